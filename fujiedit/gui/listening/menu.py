"""The Listen menu's way from an edit to a blind check, to stimuli, an experiment and its results.

The dialogs are imported when they are first wanted, to keep the editor's start quick.
"""

from functools import partial
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog

from fujiedit.gui import dialogs
from fujiedit.gui.notices import Notice, Severity
from fujiedit.gui.playback import jobs
from fujiedit.gui.playback.playback import DEVICE, Playback
from fujiedit.gui.workspace import Workspace

if TYPE_CHECKING:
    from fujiedit.listening.experiment import Experiment

_LAST_EXPERIMENT = "listen.last_experiment"


def install(work: Workspace, playback: Playback) -> None:
    needs = work.needs

    def has_two_sources() -> str | None:
        is_enough = len(playback.choices.available()) > 1
        return None if is_enough else playback.choices.model.obstacle()

    def is_settled() -> str | None:
        # A result that arrived meanwhile would change the sounds under the dialog.
        return "Wait for the running task, or cancel it." if work.jobs.is_busy else None

    def new_or_open() -> None:
        steps = {"Set Up a New One…": "new_experiment", "Open One…": "open_experiment"}
        question = "An experiment plays stimuli to listeners, and gathers their answers."
        if answer := dialogs.ask(work.dialog_parent, question, list(steps)):
            work.actions[f"listen.{steps[answer]}"].trigger()

    bind, has_model = work.actions.bind, playback.choices.model.obstacle
    check, make = partial(_check_blind, work, playback), _StimulusMaker(work, playback)
    bind("listen.abx", check, has_two_sources, playback.span_obstacle, is_settled)
    bind("listen.stimuli", make.ask_and_write, needs.recording, has_model, is_settled)
    bind("listen.experiment", new_or_open)
    bind("listen.new_experiment", partial(_new_experiment, work, None))
    bind("listen.open_experiment", partial(_open_experiment, work, for_results=False))
    bind("listen.results", partial(_open_experiment, work, for_results=True))


def offer_experiment(work: Workspace, folder: Path, written: int, notes: list[str]) -> None:
    """Say that stimuli have been written, and offer to go on with them."""
    done = "; ".join([f"{written} stimuli are in {folder}", *notes]) + "."
    set_up = partial(_new_experiment, work, folder)
    offers = {"Set Up an Experiment…": set_up}
    work.notices.post(Notice(done, Severity.REPORT, offers, topic="stimuli", lasts=True))


def _show(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setModal(True)
    dialog.show()


def _check_blind(work: Workspace, playback: Playback) -> None:
    from fujiedit.gui.listening.abx_dialog import AbxDialog

    _show(AbxDialog(work.dialog_parent, playback, work.timeline.selection_or_view))


class _StimulusMaker:
    """A folder that the user has named is offered again, as a study has several sentences."""

    def __init__(self, work: Workspace, playback: Playback) -> None:
        self._work, self._playback = work, playback
        self._named_folder: Path | None = None

    def ask_and_write(self) -> None:
        from fujiedit.gui.listening.stimuli_dialog import StimuliDialog

        work = self._work
        own_folder = work.folder / f"{work.document.utterance.name}-stimuli"

        def write() -> None:
            folder, steps, utterance = dialog.folder, dialog.steps, work.document.utterance
            self._named_folder = None if folder == own_folder else folder
            parcel = jobs.Parcel.of(work.document.recording, utterance)
            request = folder, steps, utterance, parcel, dialog.span, dialog.overwrite
            offer = partial(offer_experiment, work, folder, len(steps))
            work.jobs.submit("Making stimuli", jobs.export_stimuli, *request, then=offer)

        self._playback.stop()
        dialog = StimuliDialog(work, self._playback, self._named_folder or own_folder)
        dialog.accepted.connect(write)
        _show(dialog)


def _new_experiment(work: Workspace, stimuli: Path | None) -> None:
    from fujiedit.listening.experiment import Experiment
    from fujiedit.listening.manifest import manifests_in, read_manifest

    folder = stimuli or work.folder
    names = tuple(n for m in manifests_in(folder) for n in read_manifest(m)) if stimuli else ()
    drafts = (Experiment(folder / f"experiment-{number}.toml", names) for number in count(1))
    draft = next(e for e in drafts if not e.path.exists() and not e.results_folder.exists())
    _set_up(work, draft, is_placed=stimuli is not None)


def _open_experiment(work: Workspace, *, for_results: bool) -> None:
    from fujiedit.gui.listening.experiment_dialog import EXPERIMENT_KINDS
    from fujiedit.gui.listening.results_dialog import ResultsDialog
    from fujiedit.listening.experiment_file import read_experiment

    last = Path(work.preferences.get(_LAST_EXPERIMENT, str(work.folder)))
    path = dialogs.file_to_open(work.dialog_parent, "Open Experiment", last, EXPERIMENT_KINDS)
    if path is None:
        return
    experiment = read_experiment(path)
    work.preferences.set(_LAST_EXPERIMENT, str(path))
    if for_results:
        with dialogs.waiting():
            _show(ResultsDialog(work.dialog_parent, experiment))
    else:
        _set_up(work, experiment, is_placed=True)


def _set_up(work: Workspace, experiment: "Experiment", *, is_placed: bool) -> None:
    from fujiedit.gui.listening.experiment_dialog import ExperimentDialog

    def remember() -> None:
        if dialog.path.exists():
            work.preferences.set(_LAST_EXPERIMENT, str(dialog.path))

    work.actions["listen.stop"].trigger()
    device = work.preferences.get(DEVICE, "")
    dialog = ExperimentDialog(work.dialog_parent, experiment, device, is_placed=is_placed)
    dialog.finished.connect(remember)
    _show(dialog)
