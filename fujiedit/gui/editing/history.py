"""Undo and redo, each named after the step that it would take."""

from PySide6.QtGui import QKeySequence

from fujiedit.gui import dialogs
from fujiedit.gui.actions import Action
from fujiedit.gui.window import MainWindow


def install(window: MainWindow) -> None:
    history, table = window.document.history, window.action_table

    def name_the_steps() -> None:
        table["edit.undo"].setText(dialogs.plain_menu_text(f"Undo {history.undoText()}".strip()))
        table["edit.redo"].setText(dialogs.plain_menu_text(f"Redo {history.redoText()}".strip()))

    def undo() -> None:
        window.say(f"Undone: {history.undoText()}")
        history.undo()

    def redo() -> None:
        window.say(f"Redone: {history.redoText()}")
        history.redo()

    table.add(
        "Edit",
        Action(
            "edit.undo",
            "Undo",
            "Take back the last step",
            undo,
            [QKeySequence.StandardKey.Undo, "Ctrl+Z"],
            [lambda: None if history.canUndo() else "There is nothing to undo."],
        ),
        Action(
            "edit.redo",
            "Redo",
            "Do again what was undone",
            redo,
            [QKeySequence.StandardKey.Redo, "Ctrl+Shift+Z"],
            [lambda: None if history.canRedo() else "There is nothing to redo."],
        ),
    )
    table.menu("Edit").aboutToShow.connect(name_the_steps)
