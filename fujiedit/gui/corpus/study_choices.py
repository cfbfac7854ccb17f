"""The choices of a study: what counts, and what the groups are."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDoubleSpinBox, QHBoxLayout, QListWidgetItem, QWidget

from fujiedit.collection.entry import Entry
from fujiedit.collection.rules import COLUMN
from fujiedit.corpus.groups import SPEAKER
from fujiedit.corpus.selection import STATUS_WORDS, StudySelection, selection_of
from fujiedit.gui import dialogs
from fujiedit.gui.corpus.choices import NameChoice
from fujiedit.gui.forms import combo_of


class SelectionChoice(QWidget):
    """The status of the utterances that count, and the least certainty of the commands."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.status = combo_of([("Any status", ""), *((w.capitalize(), w) for w in STATUS_WORDS)])
        self.status.setAccessibleName("Status")
        self.certainty = QDoubleSpinBox(maximum=1, singleStep=0.1, prefix="Certainty ≥ ")
        self.certainty.setSpecialValueText("Any certainty")
        self.certainty.setAccessibleName("Least certainty")
        hint = "Leaves out less certain commands; where a whole fit is needed, their utterances."
        self.certainty.setToolTip(dialogs.plain_tip(hint))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.status)
        layout.addWidget(self.certainty)
        self.status.currentIndexChanged.connect(self.changed)
        self.certainty.valueChanged.connect(self.changed)

    def selection(self) -> StudySelection:
        return selection_of(filter(None, [self.status.currentData()]), self.certainty.value())


class OrderedChoice(NameChoice):
    """Texts to tick, each for a value. They are numbered in the order in which they are ticked."""

    def __init__(self, values: Mapping[str, str]) -> None:
        super().__init__(values, ())
        self._values = list(values.items())
        self._rows: list[int] = []
        self.setToolTip("The order in which you tick them counts.")
        self.itemChanged.connect(self._renumber)

    def values(self) -> tuple[str, ...]:
        return tuple(self._values[row][1] for row in self._rows)

    def _renumber(self, item: QListWidgetItem) -> None:
        row = self.row(item)
        if (item.checkState() == Qt.CheckState.Checked) == (row in self._rows):
            return
        self._rows = [r for r in self._rows if r != row] + [row] * (row not in self._rows)
        for at, (text, _) in enumerate(self._values):
            place = f"{self._rows.index(at) + 1}. " if at in self._rows else ""
            self.item(at).setText(place + text)


def column_choice(entries: Sequence[Entry]) -> OrderedChoice:
    """Return a choice of rules to group by: the speaker, and the columns of the metadata."""
    columns = [column for column, _ in entries[0].conditions] if entries else []
    rules = {column: COLUMN + column for column in columns if column != SPEAKER}
    return OrderedChoice(rules | {SPEAKER: SPEAKER})
