"""Two versions side by side in figures: of the open utterance as it is edited, or of many."""

import math
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QGridLayout,
    QHeaderView,
    QTreeWidget,
    QTreeWidgetItem,
)

from fujiedit.collection.listing import Layout, collect
from fujiedit.corpus.compare_corpora import comparison_table
from fujiedit.corpus.comparison import MEASURES, Comparison, Tolerances, agreement
from fujiedit.corpus.reading import Corpus
from fujiedit.errors import FujieditError, counted
from fujiedit.gui import dialogs
from fujiedit.gui.corpus import jobs
from fujiedit.gui.corpus.choices import Scope
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.forms import SettingsForm, combo_of, flat_list, form_of
from fujiedit.gui.workspace import Workspace
from fujiedit.model.editing import span_of
from fujiedit.model.utterance import AUTOMATIC

_RESULT, _ELSEWHERE = "The result", "Another file or folder…"
_COMPARING = "Comparing"
_SETTLING_MS = 150
_COUNTS = ("matched", "inserted", "deleted")
_COMMAND_HEADINGS = ["Command", "At (s)", "Outcome", "Size in A", "Size in B"]
_FILE_HEADINGS = ["Utterance", *(outcome.capitalize() for outcome in _COUNTS), "F0MSE"]


class CompareDialog(QDialog):
    """It stays open beside the editor. A click on a line shows that command or utterance."""

    def __init__(self, work: Workspace, files: FileList) -> None:
        super().__init__(work.dialog_parent)
        self.setWindowTitle("Compare")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._work, self._document, self._files = work, work.document, files
        self._elsewhere: Path | None = None
        self.comparisons: dict[str, Comparison] = {}
        self.scope = Scope(work.document, files, widest=False)
        # A checker has mostly just gone on to a file that has nothing to compare yet.
        if len(self._document.utterance.versions) < 2:
            self.scope.prefer_checked()
        self.a, self.b = QComboBox(), QComboBox()
        tiers = dict.fromkeys(tier.name for tier in self._document.utterance.tiers)
        starts = [(f"The start of its label on {name}", name) for name in tiers]
        self.origin = combo_of([("The start of the recording", None), *starts])
        self.tolerances = SettingsForm(Tolerances())
        self.figures = flat_list("Agreement", ["Measure", "Accents", "Phrases"])
        self.figures.header().setSectionResizeMode(0, QHeaderView.ResizeMode.ResizeToContents)
        self.lines = flat_list("Details", _COMMAND_HEADINGS)
        self.lines.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verdict = dialogs.plain_label(wrap=True)
        self._timer = QTimer(self, singleShot=True, interval=_SETTLING_MS)
        self._lay_out()
        self._list_versions()
        self._connect()
        self._compare()

    def done(self, result: int) -> None:
        self._timer.stop()
        self._work.jobs.cancel(_COMPARING)
        super().done(result)

    def _lay_out(self) -> None:
        buttons, self.save_button = dialogs.save_and_close(self, "Save as CSV…", self._save)
        sides = form_of(("Files", self.scope), ("Reference A", self.a), ("B", self.b))
        grid = QGridLayout(self)
        grid.addWidget(sides, 0, 0)
        grid.addWidget(form_of(("", self.tolerances), ("Position from", self.origin)), 0, 1)
        grid.addWidget(self.figures, 1, 0)
        grid.addWidget(self.lines, 1, 1)
        grid.addWidget(self.verdict, 2, 0, 1, 2)
        grid.addWidget(buttons, 3, 0, 1, 2)
        grid.setColumnStretch(0, 4)
        grid.setColumnStretch(1, 5)
        self.resize(860, 440)

    def _connect(self) -> None:
        self._timer.timeout.connect(self._compare)
        for box in (self.scope, self.a, self.origin):
            box.currentIndexChanged.connect(lambda: self._timer.start())
        self.b.activated.connect(self._choose_b)
        self.tolerances.changed.connect(self._timer.start)
        self.lines.itemClicked.connect(self._reveal)
        self.lines.itemActivated.connect(self._reveal)
        self._document.committed.connect(self._follow_document)

    def _follow_document(self) -> None:
        if self.scope.is_single:
            self._list_versions()
            self._timer.start()

    def _list_versions(self) -> None:
        utterance = self._document.utterance
        names = [version.name for version in utterance.versions]
        others = [name for name in names if name != utterance.active]
        for box, first_choice in ((self.a, _RESULT), (self.b, next(iter(others), AUTOMATIC))):
            chosen = box.currentText() or first_choice
            with QSignalBlocker(box):
                box.clear()
                box.addItem(_RESULT, None)
                for name in dict.fromkeys([*names, AUTOMATIC]):
                    box.addItem(name, name)
                if box is self.b and self._elsewhere:
                    box.addItem(self._elsewhere.name, self._elsewhere)
                box.setCurrentIndex(
                    box.findText(chosen if box.findText(chosen) >= 0 else first_choice)
                )
        self.b.addItem(_ELSEWHERE)

    def _choose_b(self, index: int) -> None:
        if index == self.b.count() - 1:
            choose = dialogs.file_to_open if self.scope.is_single else dialogs.folder_to_open
            self._elsewhere = choose(self, "Compare With", self._work.folder) or self._elsewhere
            self._list_versions()
            self.b.setCurrentIndex(self.b.count() - 2)
        self._timer.start()

    def _other_side(self, a: Corpus) -> Corpus:
        chosen = self.b.currentData()
        if not isinstance(chosen, Path):
            return self.scope.corpus(chosen)
        entries = collect([chosen], Layout(segments=self._files.layout.segments), a.options).entries
        names = {entry.name.casefold() for entry in a.entries}
        partners = [entry for entry in entries if entry.name.casefold() in names]
        return Corpus(partners or entries, a.options)

    def _compare(self) -> None:
        self._work.jobs.cancel(_COMPARING)
        self._show(({}, []))
        try:
            if self.scope.is_single and (obstacle := self._work.needs.commands()):
                raise FujieditError(obstacle)
            active = self._document.utterance.active if self.scope.is_single else None
            if (self.a.currentData() or active) == (self.b.currentData() or active):
                raise FujieditError("A and B are the same. Choose another version, file or folder.")
            a = self.scope.corpus(self.a.currentData())
            request = (a, self._other_side(a), self.tolerances.value(), self.origin.currentData())
            # With its F0 at hand, one utterance takes no time.
            if self.scope.is_single and self._document.utterance.track is not None:
                self._show(jobs.compare(*request))
                return
        except FujieditError as error:
            self._show_error(error)
            return
        self.verdict.setText("Comparing…")
        job = self._work.jobs.submit(
            _COMPARING,
            partial(jobs.compare, *request),
            then=self._show,
            failed=self._show_error,
            worker=self._work.jobs.spare_worker(),
            shown=False,
        )
        job.progressed.connect(lambda done: self.verdict.setText(f"Comparing… {done:.0%}"))

    def _show_error(self, error: FujieditError) -> None:
        self.verdict.setText(dialogs.sentence(error))

    def _show(self, result: tuple[dict[str, Comparison], list[str]]) -> None:
        self.comparisons, problems = result
        self.figures.clear()
        self.lines.clear()
        self.lines.setHeaderLabels(_COMMAND_HEADINGS if self.scope.is_single else _FILE_HEADINGS)
        self.save_button.setEnabled(bool(self.comparisons))
        if not self.comparisons:
            return
        figures = agreement(list(self.comparisons.values()))
        _fill_figures(self.figures, figures)
        (_fill_commands if self.scope.is_single else _fill_utterances)(self.lines, self.comparisons)
        parts = [f"F0MSE {figures['f0mse']:.5f}"]
        if not math.isnan(figures["rmse_a"]):
            parts.append(f"RMSE of A {figures['rmse_a']:.2f} st, of B {figures['rmse_b']:.2f} st")
        if not self.scope.is_single:
            parts.append(f"means over {counted(len(self.comparisons), 'utterance')}")
        more = f" (and {len(problems) - 1} more)" if problems[1:] else ""
        self.verdict.setText(" · ".join(parts) + (f"\n{problems[0]}{more}" if problems else ""))
        self.verdict.setToolTip(dialogs.plain_tip("\n".join(problems[:30])))

    def _reveal(self, item: QTreeWidgetItem) -> None:
        if self.scope.is_single:
            pairings = next(iter(self.comparisons.values())).pairings
            start, end = span_of(pairings[self.lines.indexOfTopLevelItem(item)].command)
            self._work.timeline.select(start, end)
            self._work.timeline.reveal(start, end)
        elif row := next((r for r in self._files.rows.all if r.entry.name == item.text(0)), None):
            self._files.open(row)

    def _save(self) -> None:
        table = comparison_table(self.comparisons, per_command=self.scope.is_single)
        suggestion = self._work.folder / "comparison.csv"
        kinds = "CSV (*.csv)"
        if path := dialogs.file_to_write(self, "Save Comparison", suggestion, kinds, suffix=".csv"):
            with dialogs.telling_errors(self):
                table.write(path)
                self._work.notices.say(f"Wrote {path.name}.")


def _number(value: float, form: str = ".3f") -> str:
    return "" if math.isnan(value) else format(value, form)


def _fill_figures(tree: QTreeWidget, figures: dict[str, float]) -> None:
    def add(title: str, name: str, form: str = ".3f") -> None:
        values = (figures.get(kind + name, math.nan) for kind in MEASURES)
        QTreeWidgetItem(tree, [title, *(_number(value, form) for value in values)])

    for outcome, title in zip(_COUNTS, ("", " (only in B)", " (only in A)"), strict=True):
        add(outcome.capitalize() + title, f"s_{outcome}", ".0f")
    add("F1", "_f1", ".2f")
    for measure in MEASURES["accent"]:
        unit = "" if measure == "amplitude" else " (s)"
        add(f"{measure.capitalize()}: mean error{unit}", f"_{measure}_mean_error")
        add(f"{measure.capitalize()}: relative error", f"_{measure}_relative_error")


def _fill_commands(tree: QTreeWidget, comparisons: dict[str, Comparison]) -> None:
    for pairing in next(iter(comparisons.values())).pairings:
        cells = [pairing.kind, f"{pairing.command.onset:.2f}", pairing.outcome]
        QTreeWidgetItem(tree, [*cells, *(_number(v, ".2f") for v in pairing.values("amplitude"))])


def _fill_utterances(tree: QTreeWidget, comparisons: dict[str, Comparison]) -> None:
    for name, each in sorted(comparisons.items(), key=lambda item: -item[1].f0_mse):
        counts = [
            sum(pairing.outcome == outcome for pairing in each.pairings) for outcome in _COUNTS
        ]
        QTreeWidgetItem(tree, [name, *map(str, counts), _number(each.f0_mse, ".5f")])
