"""The small dialogs that every feature uses. Whatever text they are given is shown as it is."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import (
    QApplication,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from fujiedit.errors import AmbiguousFileError, FileError, FujieditError
from fujiedit.formats.options import NO_OPTIONS, ReadOptions

Result = TypeVar("Result")

_NARROWEST = 360


def plain_label(text: str = "", *, wrap: bool = False) -> QLabel:
    """Return a label that does not take `<p:>` for markup."""
    label = QLabel(text)
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(wrap)
    return label


def plain_tip(text: str) -> str:
    """Return a tooltip that shows the text as it is."""
    return f'<p style="white-space:pre-wrap">{escape(text)}</p>' if text else ""


def plain_menu_text(text: str) -> str:
    """Return a text for a menu or button in which `&` is no accelerator."""
    return text.replace("&", "&&")


def button(text: str, clicked: Callable[[], object]) -> QPushButton:
    """Return a button that Return in a dialog's field does not press."""
    made = QPushButton(plain_menu_text(text), autoDefault=False)
    made.clicked.connect(lambda: clicked())
    return made


def save_and_close(
    dialog: QDialog, text: str, save: Callable[[], object]
) -> tuple[QDialogButtonBox, QPushButton]:
    """Return the buttons of a dialog that shows a result, and of those the one that saves it."""
    buttons, saving = QDialogButtonBox(QDialogButtonBox.StandardButton.Close), button(text, save)
    buttons.addButton(saving, QDialogButtonBox.ButtonRole.ActionRole)
    buttons.button(QDialogButtonBox.StandardButton.Close).setAutoDefault(False)
    buttons.rejected.connect(dialog.reject)
    return buttons, saving


def stack(within: QWidget, *widgets: QWidget, has_margins: bool = True) -> None:
    """Lay out widgets from top to bottom."""
    layout = QVBoxLayout(within)
    if not has_margins:
        layout.setContentsMargins(0, 0, 0, 0)
    for widget in widgets:
        layout.addWidget(widget)


def sentence(message: object) -> str:
    """Return an error's message as the window shows it, ending in a full stop."""
    text = str(message)
    first = text.partition(" ")[0]
    # A path or a setting's name keeps its spelling.
    if first.isascii() and first.isalpha() and not isinstance(message, FileError):
        text = text[0].upper() + text[1:]
    return text if text.endswith((".", "?", "!")) else f"{text}."


@contextmanager
def waiting() -> Iterator[None]:
    """Show the busy pointer during work that is too short for a worker."""
    QGuiApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QGuiApplication.restoreOverrideCursor()


@contextmanager
def telling_errors(parent: QWidget) -> Iterator[None]:
    """Show an error that the user can put right, and go on after the block."""
    try:
        yield
    except FujieditError as error:
        tell(parent, sentence(error))


def tell(parent: QWidget, message: str) -> None:
    """Show a problem and wait until it has been read."""
    ask(parent, message, ["OK"], cancel="")


def tell_without_window(message: str) -> None:
    """Show a problem that has kept the editor from starting."""
    if QApplication.instance() is None:
        QApplication(["fujiedit"])
    ask(None, message, ["OK"], cancel="")


def ask(
    parent: QWidget | None,
    question: str,
    answers: Sequence[str],
    *,
    details: str = "",
    cancel: str = "Cancel",
) -> str | None:
    """Return the answer that is clicked, or None for `cancel`. The first answer is the default."""
    box = QMessageBox(QMessageBox.Icon.Warning, "fujiedit", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(question)
    box.setDetailedText(details)
    role = QMessageBox.ButtonRole
    buttons = [box.addButton(plain_menu_text(answer), role.AcceptRole) for answer in answers]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(box.addButton(cancel, role.RejectRole) if cancel else buttons[0])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((a for a, button in zip(answers, buttons, strict=True) if button is clicked), None)


def confirm(parent: QWidget, title: str, *widgets: QWidget, accept: str = "OK") -> bool:
    """Show widgets above OK and Cancel, and say whether OK was chosen.

    The widgets can be read until control returns to the event loop.
    """
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    standard = QDialogButtonBox.StandardButton
    buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
    buttons.button(standard.Ok).setText(accept)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    layout.addStrut(_NARROWEST)
    for widget in (*widgets, buttons):
        layout.addWidget(widget)
    accepted = dialog.exec() == QDialog.DialogCode.Accepted
    dialog.deleteLater()
    return accepted


def ask_text(parent: QWidget, title: str, prompt: str, text: str = "") -> str | None:
    """Return a line that the user types, or None."""
    line = QLineEdit(text)
    line.setAccessibleName(prompt)
    line.selectAll()
    return line.text().strip() if confirm(parent, title, plain_label(prompt), line) else None


def choose(parent: QWidget, title: str, prompt: str, choices: Sequence[str]) -> int | None:
    """Return the index of the user's choice, or None."""
    box = QComboBox()
    box.setAccessibleName(title)
    box.addItems(list(choices))
    chosen = confirm(parent, title, plain_label(prompt, wrap=True), box)
    return box.currentIndex() if chosen else None


def show_lines(parent: QWidget, text: str) -> None:
    """Show a report that may be long."""
    view = QPlainTextEdit(readOnly=True)
    view.setPlainText(text)
    view.setAccessibleName("Details")
    view.setMinimumSize(640, 300)
    confirm(parent, "Details", view)


def read_asking(
    parent: QWidget, read: Callable[[ReadOptions], Result], options: ReadOptions = NO_OPTIONS
) -> Result | None:
    """Call a reader, putting to the user whatever the file leaves open. None if it fails."""
    while True:
        try:
            with waiting():
                return read(options)
        except AmbiguousFileError as error:
            choices = [f"{value}: {meaning}" for value, meaning in error.choices]
            index = choose(parent, "How to Read the File", sentence(error), choices)
            if index is None:
                return None
            options = replace(options, **{error.option: error.choices[index][0]})  # type: ignore[arg-type]
        except FujieditError as error:
            tell(parent, sentence(error))
            return None


def file_to_open(parent: QWidget, title: str, folder: Path, kinds: str = "") -> Path | None:
    """`kinds` is a Qt name filter, such as `Models (*.json)`."""
    name, _ = QFileDialog.getOpenFileName(parent, title, str(folder), kinds)
    return Path(name) if name else None


def files_to_open(parent: QWidget, title: str, folder: Path, kinds: str = "") -> list[Path]:
    short = QFileDialog.Option.HideNameFilterDetails
    names, _ = QFileDialog.getOpenFileNames(parent, title, str(folder), kinds, options=short)
    return [Path(name) for name in names]


def folder_to_open(parent: QWidget, title: str, folder: Path) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, title, str(folder))
    return Path(name) if name else None


def file_to_write(
    parent: QWidget, title: str, suggestion: Path, kinds: str = "", *, suffix: str = ""
) -> Path | None:
    """Ask where to write. A name without extension gets `suffix`, or else the suggestion's."""
    name, _ = QFileDialog.getSaveFileName(parent, title, str(suggestion), kinds)
    if not name:
        return None
    path = Path(name)
    if path.name.lower().endswith(suffix.lower()) if suffix else path.suffix:
        return path
    path = path.with_name(path.name + (suffix or suggestion.suffix))
    # The file dialog has only asked about the name as it was typed.
    if path.exists() and not ask(parent, f"{path.name} already exists.", ["Replace"]):
        return None
    return path
