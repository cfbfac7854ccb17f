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
from fujiedit.gui.actions import Action
from fujiedit.gui.playback import jobs
from fujiedit.gui.playback.playback import DEVICE, Playback
from fujiedit.gui.window import MainWindow

if TYPE_CHECKING:
    from fujiedit.listening.experiment import Experiment

_LAST_EXPERIMENT = "listen.last_experiment"


def install(window: MainWindow, playback: Playback) -> None:
    needs = window.needs

    def has_two_sources() -> str | None:
        is_enough = len(playback.choices.available()) > 1
        return None if is_enough else playback.choices.model.obstacle()

    def is_settled() -> str | None:
        # A result that arrived meanwhile would change the sounds under the dialog.
        return "Wait for the running task, or cancel it." if window.tasks.is_busy else None

    window.action_table.add(
        "Listen",
        Action(
            "listen.abx",
            "Blind Check (ABX)…",
            "Find out whether you can hear the difference between two sources",
            partial(_check_blind, window, playback),
            needs=[has_two_sources, playback.span_obstacle, is_settled],
        ),
        Action(
            "listen.stimuli",
            "Make Stimuli…",
            "Write a continuum, a grid or a morph as WAV files",
            _StimulusMaker(window, playback).ask_and_write,
            needs=[needs.recording, playback.choices.model.obstacle, is_settled],
        ),
        Action(
            "listen.new_experiment",
            "New Experiment…",
            "Set up an identification, rating, ABX or preference experiment",
            partial(_new_experiment, window, None),
        ),
        Action(
            "listen.open_experiment",
            "Open Experiment…",
            "Run, resume or change an experiment, or export it as a web page or for Praat",
            partial(_open_experiment, window, for_results=False),
        ),
        Action(
            "listen.results",
            "Experiment Results…",
            "See an experiment's proportions or means, with their plot",
            partial(_open_experiment, window, for_results=True),
        ),
    )


def offer_experiment(window: MainWindow, folder: Path, written: int, notes: list[str]) -> None:
    """Say that stimuli have been written, and offer to go on with them."""
    done = "; ".join([f"{written} stimuli are in {folder}", *notes]) + "."
    set_up = partial(_new_experiment, window, folder)
    window.banner.show_notice(done, {"Set Up an Experiment…": set_up})


def _show(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setModal(True)
    dialog.show()


def _check_blind(window: MainWindow, playback: Playback) -> None:
    from fujiedit.gui.listening.abx_dialog import AbxDialog

    _show(AbxDialog(window, playback, window.timeline.selection_or_view))


class _StimulusMaker:
    """A folder that the user has named is offered again, as a study has several sentences."""

    def __init__(self, window: MainWindow, playback: Playback) -> None:
        self._window, self._playback = window, playback
        self._named_folder: Path | None = None

    def ask_and_write(self) -> None:
        from fujiedit.gui.listening.stimuli_dialog import StimuliDialog

        window = self._window
        own_folder = window.files.folder / f"{window.document.utterance.name}-stimuli"

        def write() -> None:
            folder, steps, utterance = dialog.folder, dialog.steps, window.document.utterance
            self._named_folder = None if folder == own_folder else folder
            parcel = jobs.Parcel.of(window.document.recording, utterance)
            request = folder, steps, utterance, parcel, dialog.span, dialog.overwrite
            job = window.tasks.start("Making stimuli", jobs.export_stimuli, *request)
            job.finished.connect(partial(offer_experiment, window, folder, len(steps)))

        self._playback.stop()
        dialog = StimuliDialog(window, self._playback, self._named_folder or own_folder)
        dialog.accepted.connect(write)
        _show(dialog)


def _new_experiment(window: MainWindow, stimuli: Path | None) -> None:
    from fujiedit.listening.experiment import Experiment
    from fujiedit.listening.manifest import manifests_in, read_manifest

    folder = stimuli or window.files.folder
    names = tuple(n for m in manifests_in(folder) for n in read_manifest(m)) if stimuli else ()
    drafts = (Experiment(folder / f"experiment-{number}.toml", names) for number in count(1))
    draft = next(e for e in drafts if not e.path.exists() and not e.results_folder.exists())
    _set_up(window, draft, is_placed=stimuli is not None)


def _open_experiment(window: MainWindow, *, for_results: bool) -> None:
    from fujiedit.gui.listening.experiment_dialog import EXPERIMENT_KINDS
    from fujiedit.gui.listening.results_dialog import ResultsDialog
    from fujiedit.listening.experiment_file import read_experiment

    last = Path(window.preferences.get(_LAST_EXPERIMENT, str(window.files.folder)))
    path = dialogs.file_to_open(window, "Open Experiment", last, EXPERIMENT_KINDS)
    if path is None:
        return
    experiment = read_experiment(path)
    window.preferences.set(_LAST_EXPERIMENT, str(path))
    if for_results:
        with dialogs.waiting():
            _show(ResultsDialog(window, experiment))
    else:
        _set_up(window, experiment, is_placed=True)


def _set_up(window: MainWindow, experiment: "Experiment", *, is_placed: bool) -> None:
    from fujiedit.gui.listening.experiment_dialog import ExperimentDialog

    def remember() -> None:
        if dialog.path.exists():
            window.preferences.set(_LAST_EXPERIMENT, str(dialog.path))

    window.action_table["listen.stop"].trigger()
    device = window.preferences.get(DEVICE, "")
    dialog = ExperimentDialog(window, experiment, device, is_placed=is_placed)
    dialog.finished.connect(remember)
    _show(dialog)
