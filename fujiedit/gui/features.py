"""The window's features. Their order here is their order in the menus and the toolbar."""

import importlib

from fujiedit.gui.window import MainWindow

# Each is a module or package under `fujiedit.gui` with a function `install(window)`.
FEATURES = (
    "files.menu",
    "files.welcome",
    "files.recovery",
    "editing.history",
    "editing.revealing",
    "editing.commands",
    "editing.nudging",
    "editing.navigation",
    "editing.appearance",
    "docks.auto_pac",
    "playback.menu",
    "listening.menu",
    "editing.refining",
    "editing.pitch",
    "editing.labels",
    "editing.tier_roles",
    "marking",
    "docks.command_table",
    "editing.versions",
    "corpus.menu",
    "alignment.menu",
    "prediction.menu",
    "docks.buttons",
    "help.menu",
)


def build_window() -> MainWindow:
    """Return the whole editor, ready to be shown."""
    window = MainWindow()
    for name in FEATURES:
        importlib.import_module(f"fujiedit.gui.{name}").install(window)
    window.restore_layout()
    window.action_table.refresh()
    return window
