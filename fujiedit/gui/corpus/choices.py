"""The choices that several corpus dialogs offer: which files, which tiers, who is a speaker."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QListWidget,
    QListWidgetItem,
    QSpinBox,
    QWidget,
)

from fujiedit.collection.entry import Entry
from fujiedit.collection.reports import some_of
from fujiedit.collection.rules import ALL, COLUMN, FOLDER, RULES, keys_of, reads_files
from fujiedit.corpus.reading import Corpus
from fujiedit.errors import FujieditError, counted
from fujiedit.formats.options import ReadOptions
from fujiedit.gui import dialogs
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.document import Document
from fujiedit.gui.forms import combo_of

_OPEN, _CHOSEN, _CHECKED, _LISTED = "open", "chosen", "checked", "listed"
_PREFIX, _PATTERN = "prefix", "pattern"
# A rule that needs the labels is tried on only so many files while it is being typed.
_MOST_READ = 20


class Scope(QComboBox):
    """This utterance, the chosen or the checked files, or all that the list shows, in its order."""

    def __init__(
        self,
        document: Document,
        files: FileList,
        *,
        offer_open: bool = True,
        offer_checked: bool = True,
        widest: bool = True,
    ) -> None:
        super().__init__()
        self._document, self._files = document, files
        self._chosen, self._listed = list(files.chosen), list(files.rows.shown)
        self._checked = [row for row in self._listed if row.status == "checked"]
        if document.is_open and (offer_open or not self._listed):
            self.addItem("This utterance", _OPEN)
        if len(self._chosen) > (self.count() > 0):
            self.addItem(f"The {counted(len(self._chosen), 'chosen file')}", _CHOSEN)
        if offer_checked and 0 < len(self._checked) < len(self._listed):
            self.addItem(f"The {counted(len(self._checked), 'checked file')}", _CHECKED)
        if self._listed:
            hidden = " that the filter shows" if len(self._listed) < len(files.rows.all) else ""
            self.addItem(f"All {counted(len(self._listed), 'file')}{hidden}", _LISTED)
        if widest:
            self.setCurrentIndex(self.findData(_CHOSEN) if self._chosen[1:] else self.count() - 1)

    @property
    def is_single(self) -> bool:
        return self.currentData() == _OPEN

    def prefer_checked(self) -> None:
        """Turn to the checked files, if there are any."""
        if self._checked:
            is_all = len(self._checked) == len(self._listed)
            self.setCurrentIndex(self.findData(_LISTED if is_all else _CHECKED))

    def entries(self) -> list[Entry]:
        """Return the utterances as they are on the disk, with the channel of their folder."""
        if not self.is_single:
            rows = {_CHOSEN: self._chosen, _CHECKED: self._checked, _LISTED: self._listed}
            return [self._files.channels.given_to(row.entry) for row in rows[self.currentData()]]
        path, row = self._document.project_path, self._files.rows.current
        assert path is not None
        name = self._document.utterance.name
        return [replace(row.entry, is_named=True) if row else Entry(path, name, is_named=True)]

    def corpus(self, version: str | None = None) -> Corpus:
        """Return the utterances, the open one as it is in the window."""
        row, utterance = self._files.rows.current, self._document.utterance
        entries = [
            replace(entry, utterance=utterance)
            if self.is_single or (row and entry == row.entry)
            else entry
            for entry in self.entries()
        ]
        return Corpus(entries, self._files.options, version)


class RuleChoice(QWidget):
    """A rule for speakers or styles, and what it finds. `without` names having none."""

    changed = Signal()

    def __init__(
        self,
        entries: Sequence[Entry],
        options: ReadOptions,
        *,
        thing: str = "speaker",
        without: str = "",
        rule: str = "",
    ) -> None:
        super().__init__()
        self._entries, self._options, self._thing = entries, options, thing
        columns = [column for column, _ in entries[0].conditions] if entries else []
        self.kind = combo_of(
            [
                (without, "") if without else ("One for all files", ALL),
                ("One to a folder", FOLDER),
                *((f"By the column “{column}”", COLUMN + column) for column in columns),
                ("By the start of the name", _PREFIX),
                ("By a pattern in the name, or another rule", _PATTERN),
            ]
        )
        self.kind.setAccessibleName(f"{thing.capitalize()}s")
        self.length = QSpinBox(minimum=1, maximum=99, value=2, suffix=" characters")
        self.length.setAccessibleName(f"Characters that name the {thing}")
        self.pattern = QLineEdit("^[^_-]+")
        self.pattern.setAccessibleName("Regular expression or rule")
        self.pattern.setToolTip(dialogs.plain_tip(f"A rule is {RULES}."))
        self.found = dialogs.plain_label(wrap=True)
        dialogs.stack(self, self.kind, self.length, self.pattern, self.found, has_margins=False)
        self.set_rule(rule)
        for signal in (self.kind.currentIndexChanged, self.length.valueChanged):
            signal.connect(self._show_keys)
        self.pattern.textChanged.connect(self._show_keys)
        self._show_keys()

    def rule(self) -> str:
        kind = self.kind.currentData()
        return {_PREFIX: str(self.length.value()), _PATTERN: self.pattern.text()}.get(kind, kind)

    def set_rule(self, rule: str) -> None:
        index = 0 if rule in ("", ALL) else self.kind.findData(rule)
        if index < 0 or rule in (_PREFIX, _PATTERN):
            index = self.kind.findData(_PATTERN)
            self.pattern.setText(rule)
        self.kind.setCurrentIndex(index)

    def _show_keys(self) -> None:
        rule = self.rule()
        self.length.setVisible(self.kind.currentData() == _PREFIX)
        self.pattern.setVisible(self.kind.currentData() == _PATTERN)
        entries = self._entries[:_MOST_READ] if reads_files(rule) else self._entries
        try:
            keys = keys_of(entries, rule, self._options)
        except FujieditError as error:
            text = dialogs.sentence(getattr(error, "cause", error))
        else:
            names = list(dict.fromkeys(filter(None, keys)))
            some = (
                f" in the first {len(entries)} files" if len(entries) < len(self._entries) else ""
            )
            text = f"{counted(len(names), self._thing)}{some}: {some_of(names)}"
            text += f"; none for {counted(keys.count(''), 'file')}" if "" in keys else ""
        self.found.setText(text)
        self.found.setVisible(rule not in ("", ALL))
        self.changed.emit()


class NameChoice(QListWidget):
    """Names to tick, such as those of tiers."""

    changed = Signal()

    def __init__(self, names: Iterable[str], ticked: Iterable[str]) -> None:
        super().__init__()
        wanted = set(ticked)
        for name in dict.fromkeys(names):
            item = QListWidgetItem(name, self)
            item.setCheckState(Qt.CheckState.Checked if name in wanted else Qt.CheckState.Unchecked)
        self.fit_height()
        self.itemChanged.connect(self.changed)

    def fit_height(self, rows: int = 4) -> None:
        self.setFixedHeight(max(1, min(self.count(), rows)) * self.sizeHintForRow(0) + 6)

    def ticked(self) -> tuple[str, ...]:
        items = (self.item(number) for number in range(self.count()))
        return tuple(item.text() for item in items if item.checkState() == Qt.CheckState.Checked)
