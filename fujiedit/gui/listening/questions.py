"""The questions about a participant: the table that sets them up, and the form that asks them."""

from collections.abc import Sequence

from PySide6.QtWidgets import (
    QComboBox,
    QHeaderView,
    QLineEdit,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from fujiedit.gui import dialogs
from fujiedit.listening.experiment import Question

_HEADINGS = ("Column", "Question", "Choices")
_SPARE_ROWS = 6
_SEPARATOR = ";"


class QuestionTable(QTableWidget):
    """A row per question. Empty rows do not count."""

    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__(len(questions) + _SPARE_ROWS, len(_HEADINGS))
        # A choice from the file may hold the separator, and stays whole unless it is edited.
        self._given = {f"{_SEPARATOR} ".join(q.choices): q.choices for q in questions}
        self.setAccessibleName("Questions about the participant")
        self.setHorizontalHeaderLabels(_HEADINGS)
        for column in (1, 2):
            self.horizontalHeader().setSectionResizeMode(column, QHeaderView.ResizeMode.Stretch)
        self.verticalHeader().hide()
        for row, question in enumerate(questions):
            cells = question.name, question.text, f"{_SEPARATOR} ".join(question.choices)
            for column, text in enumerate(cells):
                self.setItem(row, column, QTableWidgetItem(text))

    def questions(self) -> tuple[Question, ...]:
        found = []
        for row in range(self.rowCount()):
            items = (self.item(row, column) for column in range(len(_HEADINGS)))
            name, text, listed = (item.text() if item else "" for item in items)
            typed = tuple(filter(None, map(str.strip, listed.split(_SEPARATOR))))
            if name or text or listed:
                found.append(Question(name.strip(), text, self._given.get(listed, typed)))
        return tuple(found)


class ReplyForm(QWidget):
    """Any question may be left open."""

    def __init__(self, questions: Sequence[Question]) -> None:
        super().__init__()
        self.fields: dict[str, QComboBox | QLineEdit] = {}
        layout = QVBoxLayout(self)
        for question in questions:
            field = self.fields[question.name] = QComboBox() if question.choices else QLineEdit()
            if isinstance(field, QComboBox):
                field.addItems(["", *question.choices])
            field.setAccessibleName(question.text or question.name)
            layout.addWidget(dialogs.plain_label(question.text or question.name, wrap=True))
            layout.addWidget(field)

    def replies(self) -> dict[str, str]:
        return {
            name: field.currentText() if isinstance(field, QComboBox) else field.text().strip()
            for name, field in self.fields.items()
        }
