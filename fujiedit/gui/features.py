"""The window's features. Their order here is their order in the menus and the toolbar."""

from fujiedit.gui import marking
from fujiedit.gui.alignment import menu as alignment_menu
from fujiedit.gui.corpus import menu as corpus_menu
from fujiedit.gui.docks import auto_pac, buttons, command_table
from fujiedit.gui.editing import (
    accenting,
    appearance,
    commands,
    doubts,
    f0_axis,
    history,
    labels,
    navigation,
    nudging,
    pitch,
    refining,
    revealing,
    tier_roles,
    versions,
)
from fujiedit.gui.files import menu as files_menu
from fujiedit.gui.files import recovery, welcome
from fujiedit.gui.finding import panel as find_panel
from fujiedit.gui.help import menu as help_menu
from fujiedit.gui.listening import menu as listening_menu
from fujiedit.gui.playback import menu as playback_menu
from fujiedit.gui.prediction import menu as prediction_menu
from fujiedit.gui.window import MainWindow


class Editor(MainWindow):
    """The window with all its features. One that builds on another is handed that one."""

    def __init__(self) -> None:
        super().__init__()
        files_menu.install(self)
        welcome.install(self)
        self.autosave = recovery.install(self)
        history.install(self)
        revealing.install(self)
        commands.install(self, accenting.install(self))
        nudging.install(self)
        navigation.install(self)
        appearance.install(self)
        auto_pac.install(self)
        playback = playback_menu.install(self)
        listening_menu.install(self, playback)
        refining.install(self)
        doubts.install(self)
        pitch.install(self)
        labels.install(self)
        tier_roles.install(self)
        marking.install(self)
        command_table.install(self)
        versions.install(self)
        file_list = corpus_menu.install(self)
        f0_axis.install(self, file_list)
        find_panel.install(self, file_list)
        aligning = alignment_menu.install(self, file_list)
        prediction_menu.install(self, file_list, aligning)
        buttons.install(self)
        help_menu.install(self)


def build_window() -> Editor:
    """Return the whole editor, ready to be shown."""
    window = Editor()
    window.restore_layout()
    window.action_table.refresh()
    return window
