"""The window's features, each given what it uses."""

from PySide6.QtWidgets import QSizePolicy, QWidget

from fujiedit.gui.alignment.controller import Aligning
from fujiedit.gui.alignment.files import FileAligning
from fujiedit.gui.corpus.batch import Batch
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.corpus.layouts import Layouts
from fujiedit.gui.corpus.outputs import Outputs
from fujiedit.gui.corpus.panel import FilePanel
from fujiedit.gui.corpus.review import Review
from fujiedit.gui.docks.auto_pac import AutoPacPanel
from fujiedit.gui.docks.command_table import CommandTable
from fujiedit.gui.docks.fit_dialogs import ToneOffer
from fujiedit.gui.editing import appearance, history, tier_roles
from fujiedit.gui.editing.commands import CommandEdits
from fujiedit.gui.editing.f0_axis import F0Axis
from fujiedit.gui.editing.labels import LabelEdits
from fujiedit.gui.editing.navigation import Navigation
from fujiedit.gui.editing.nudging import Nudges
from fujiedit.gui.editing.pitch import PitchEdits
from fujiedit.gui.editing.problems import Problems
from fujiedit.gui.editing.refining import Refiner
from fujiedit.gui.editing.versions import VersionBar, Versions
from fujiedit.gui.files import menu as files_menu
from fujiedit.gui.files import welcome
from fujiedit.gui.files.recovery import Autosave
from fujiedit.gui.finding.panel import FindPanel
from fujiedit.gui.help import menu as help_menu
from fujiedit.gui.lanes.pitch import PitchLane
from fujiedit.gui.listening import menu as listening_menu
from fujiedit.gui.marking import Marking
from fujiedit.gui.playback import menu as playback_menu
from fujiedit.gui.playback.menu import SourceIndicator
from fujiedit.gui.playback.playback import Playback
from fujiedit.gui.prediction.controller import Prediction
from fujiedit.gui.window import MainWindow


class Editor(MainWindow):
    """A feature binds its actions when it is made, and lives as long as they do."""

    def __init__(self) -> None:
        super().__init__()
        work, files, lanes, panels = self.work, self.files, self.lanes, self.panels
        files_menu.install(work, files)
        welcome.install(work, files, self.pages, lanes)
        self.autosave = Autosave(work, files)
        history.install(work)
        CommandEdits(work, lanes.context.statements)
        Nudges(work, lanes.context)
        Navigation(work)
        appearance.install(work, lanes.context)
        AutoPacPanel(work, panels)
        ToneOffer(work)
        playback = playback_menu.install(work)
        listening_menu.install(work, playback)
        Refiner(work)
        pitch = PitchEdits(work, lanes, files)
        LabelEdits(work, lanes)
        tier_roles.install(work, files)
        Marking(work)
        CommandTable(work, panels, lanes.context.faults)
        Problems(work, self._add_corpus(), pitch, playback, lanes.lane(PitchLane))
        help_menu.install(work)
        self._fill_toolbar(playback, Versions(work))

    def _add_corpus(self) -> FileList:
        work, file_list = self.work, FileList(self.work, self.files)
        batch = Batch(work, file_list)
        FilePanel(work, file_list, batch, self.panels)
        Layouts(work, file_list, batch.need_idle)
        Review(work, file_list)
        Outputs(work, file_list)
        F0Axis(work, file_list, self.lanes.lane(PitchLane))
        FindPanel(work, file_list, self.panels)
        FileAligning(work, file_list)
        Prediction(work, file_list, Aligning(work))
        return file_list

    def _fill_toolbar(self, playback: Playback, versions: Versions) -> None:
        toolbar, actions = self.toolbar, self.work.actions
        for group in ("file.open file.save", "fit.run fit.refit fit.next_problem"):
            toolbar.addActions([actions[name] for name in group.split()])
            toolbar.addSeparator()
        toolbar.addActions([actions[f"listen.{name}"] for name in ("play", "original", "stop")])
        toolbar.addWidget(SourceIndicator(self.work, playback, actions.menu("Listen/Switch To")))
        VersionBar(self.document, toolbar, versions.show, actions["versions.choose"])
        gap = QWidget()
        gap.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        toolbar.addWidget(gap)
        toolbar.addActions([actions["view.stages"], actions["view.values"]])


def build_window() -> Editor:
    """Return the whole editor, ready to be shown."""
    window = Editor()
    window.restore_layout()
    window.action_table.refresh()
    return window
