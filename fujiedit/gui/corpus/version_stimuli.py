"""Make Stimuli from Versions: the files of the list, each as several versions to listen to."""

from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QLineEdit

from fujiedit.errors import counted
from fujiedit.gui import dialogs
from fujiedit.gui.corpus import jobs
from fujiedit.gui.corpus.choices import NameChoice, Scope
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.forms import form_of
from fujiedit.gui.listening.menu import offer_experiment
from fujiedit.gui.workspace import Workspace
from fujiedit.model.utterance import AUTOMATIC, MINE

_HINT = (
    "“measured” is the measured F0 through the same resynthesis, and so the fair control. "
    "A file that lacks one of the ticked versions is left out."
)


def make_version_stimuli(work: Workspace, files: FileList) -> None:
    from fujiedit.corpus.version_stimuli import OTHER_SOURCES, RESULT

    scope = Scope(work.document, files)
    own = [AUTOMATIC, MINE, *(version.name for version in work.document.utterance.versions)]
    names = [*OTHER_SOURCES[:2], *own, *OTHER_SOURCES[2:]]
    versions = NameChoice(names, ("original", "measured", RESULT))
    versions.setFixedHeight(versions.count() * versions.sizeHintForRow(0) + 6)
    home = files.folder if files.rows.all else work.folder
    place = QLineEdit(str(home / "version-stimuli"))
    overwrite = QCheckBox("Replace earlier stimuli there, unless listeners have answered them")
    hint = dialogs.plain_label(_HINT, wrap=True)
    form = form_of(
        ("Files", scope), ("Versions", versions), ("", hint), ("Folder", place), ("", overwrite)
    )
    if not dialogs.confirm(work.dialog_parent, "Make Stimuli from Versions", form, accept="Write"):
        return
    folder = home / Path(place.text().strip()).expanduser()

    def report(outcome: tuple[int, list[str]]) -> None:
        count, notes = outcome
        more = [counted(len(notes) - 3, "more note")] if notes[3:] else []
        offer_experiment(work, folder, count, [*notes[:3], *more])

    request = scope.corpus(), versions.ticked(), folder, overwrite.isChecked()
    worker = work.jobs.spare_worker()
    work.jobs.submit("Making stimuli", jobs.write_versions, *request, then=report, worker=worker)
