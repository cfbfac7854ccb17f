"""Tables, sheets and figures from the window. They are written by workers of their own."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices, QGuiApplication
from PySide6.QtWidgets import QCheckBox, QLineEdit, QPlainTextEdit, QSpinBox

from fujiedit.corpus.figure_options import MOST_PER_PAGE, PER_PAGE, FigureOptions
from fujiedit.corpus.groups import STYLE, Grouping
from fujiedit.corpus.tables import ROW_KINDS, TableOptions
from fujiedit.errors import counted
from fujiedit.gui import dialogs
from fujiedit.gui.corpus import jobs
from fujiedit.gui.corpus.choices import NameChoice, RuleChoice, Scope
from fujiedit.gui.corpus.compare import CompareDialog
from fujiedit.gui.corpus.figure_form import FigureForm
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.corpus.study_choices import SelectionChoice, column_choice
from fujiedit.gui.corpus.study_form import StudyForm
from fujiedit.gui.forms import SettingsForm, combo_of, form_of
from fujiedit.gui.listening.menu import offer_experiment
from fujiedit.gui.marking import MARKING_SETTINGS
from fujiedit.gui.notices import Notice, Severity
from fujiedit.gui.workspace import Workspace
from fujiedit.marking.marks import MarkingSettings
from fujiedit.model.utterance import AUTOMATIC, MINE

_HINT = (
    "“measured” is the measured F0 through the same resynthesis, and so the fair control. "
    "A file that lacks one of the ticked versions is left out."
)


class Outputs:
    def __init__(self, work: Workspace, files: FileList) -> None:
        self._work, self._document, self._files = work, work.document, files
        bind = work.actions.bind
        bind("corpus.compare", self.compare, work.needs.utterance)
        bind("corpus.table", self.table, self.need_something)
        bind("corpus.methods", self.methods, self.need_something)
        bind("corpus.figure", self.figure, work.needs.utterance)
        bind("corpus.stimuli", partial(make_version_stimuli, work, files), self.need_something)
        bind("corpus.sheet", self.sheet, files.need_shown)
        bind("corpus.distributions", partial(self.study, of_contours=False), files.need_shown)
        bind("corpus.contours", partial(self.study, of_contours=True), files.need_shown)
        bind("corpus.marks", self.marks, files.need_shown)

    def need_something(self) -> str | None:
        return None if self._files.rows.shown else self._work.needs.utterance()

    def compare(self) -> None:
        for dialog in self._work.dialog_parent.findChildren(CompareDialog):
            dialog.close()
        CompareDialog(self._work, self._files).show()

    def table(self) -> None:
        scope = Scope(self._document, self._files)
        per = combo_of((kind.capitalize(), kind) for kind in ROW_KINDS if kind != "contour")
        speakers = RuleChoice(
            scope.entries(), self._files.options, without="No column for the speaker"
        )
        styles = RuleChoice(
            scope.entries(), self._files.options, thing="style", without="No column for the style"
        )
        every_version = QCheckBox("Rows for every version, not only the result")
        columns = combo_of(
            [("The main ones, about twenty", True), ("All, for each tier too", False)]
        )
        names = [tier.name for tier in self._document.utterance.tiers]
        tiers = NameChoice(names, names)
        counts, by = SelectionChoice(), column_choice(scope.entries())
        rows = [("Files", scope), ("A row per", per), ("Group by", by), ("Count", counts)]
        rows += [("Speakers", speakers), ("Styles", styles), ("Columns", columns)]
        rows += [("Tiers", tiers)] * bool(names)
        form = form_of(*rows, ("", every_version))

        def show_what_applies() -> None:
            is_grouped = per.currentData() in ("group", "tone")
            by.setEnabled(is_grouped)
            for part in (columns, every_version):
                part.setEnabled(not is_grouped)
            has_own_columns = per.currentData() == "command" and not columns.currentData()
            tiers.setEnabled(has_own_columns or per.currentData() == "label")

        for choice in (per, columns):
            choice.currentIndexChanged.connect(show_what_applies)
        show_what_applies()
        if not dialogs.confirm(self._work.dialog_parent, "Table", form, accept="Save…"):
            return
        chosen = tiers.ticked() if tiers.isEnabled() and set(tiers.ticked()) != set(names) else None
        rules = by.values() if by.isEnabled() else ()
        # The style is not among the columns to tick, so one that is given always counts.
        rules += (STYLE,) * bool(rules and styles.rule())
        grouping = Grouping(rules, speakers.rule(), styles.rule())
        all_versions = every_version.isEnabled() and every_version.isChecked()
        options = TableOptions(
            per.currentData(), all_versions, chosen, grouping, brief=columns.currentData()
        )
        corpus = replace(scope.corpus(), selection=counts.selection())
        if path := self._ask_path("Table", scope, f"{options.per}s", ".csv"):
            self._write(path, jobs.write_table, corpus, path, options)

    def methods(self) -> None:
        def show(result: tuple[str, list[str]]) -> None:
            text = QPlainTextEdit()
            text.setPlainText(result[0])
            text.setAccessibleName(title)
            text.setMinimumSize(560, 220)
            lines = [f"{scope}; choose or filter in the list for others.", *result[1]]
            notes = dialogs.plain_label("\n".join(map(dialogs.sentence, lines[:5])), wrap=True)
            if dialogs.confirm(self._work.dialog_parent, title, text, notes, accept="Copy"):
                QGuiApplication.clipboard().setText(text.toPlainText())

        title, files = "Methods Paragraph", Scope(self._document, self._files)
        scope, call = files.currentText(), partial(jobs.methods, files.corpus())
        self._work.jobs.submit(title, call, then=show, worker=self._work.jobs.spare_worker())

    def figure(self) -> None:
        scope = Scope(self._document, self._files, widest=False)
        form = FigureForm(self._work, scope)
        accepted = dialogs.confirm(self._work.dialog_parent, "Figure", form, accept="Save…")
        form.stop()
        if not accepted:
            return
        options, suffix, corpus = form.options(), form.format.currentData(), scope.corpus()
        form.remember()
        if not scope.is_single:
            if folder := dialogs.folder_to_open(
                self._work.dialog_parent, "Figures", self._files.folder
            ):
                paths = [folder / f"{entry.name}{suffix}" for entry in corpus.entries]
                if self._may_replace(paths, "figure"):
                    self._write(folder, jobs.write_figures, corpus, folder, suffix, options)
        elif path := self._ask_path("Figure", scope, "", suffix):
            self._write(path, jobs.write_figure, corpus, path, options)

    def sheet(self) -> None:
        scope = Scope(self._document, self._files, offer_open=False)
        per_page = QSpinBox(minimum=1, maximum=MOST_PER_PAGE, value=PER_PAGE)
        looks = SettingsForm(FigureOptions(), only=("semitones", "waveform", "components"))
        note = dialogs.plain_label("The utterances come in the order of the list.")
        form = form_of(("Files", scope), ("Rows on a page", per_page), ("", looks), ("", note))
        if not dialogs.confirm(
            self._work.dialog_parent, "Sheet for Checking", form, accept="Save…"
        ):
            return
        corpus, options, count = scope.corpus(), looks.value(), per_page.value()
        if path := self._ask_path("Sheet", scope, "sheet", ".pdf"):
            self._write(path, jobs.write_sheet, corpus, path, options, per_page=count)

    def study(self, *, of_contours: bool) -> None:
        title = "Mean Contours" if of_contours else "Distributions"
        form = StudyForm(self._work, self._files, of_contours=of_contours)
        accepted = dialogs.confirm(self._work.dialog_parent, title, form, accept="Save…")
        form.stop()
        if not accepted:
            return
        corpus, study, what = form.corpus(), form.study(), title.split()[-1].lower()
        if path := self._ask_path(title, form.scope, what, form.format.currentData()):
            self._write(path, jobs.write_study, corpus, path, study)

    def marks(self) -> None:
        scope, counts = Scope(self._document, self._files, offer_open=False), SelectionChoice()
        kinds = ["A TextGrid for each", "A TextGrid for each, with its labels", "One CSV table"]
        kind = combo_of((text, text) for text in kinds)
        note = dialogs.plain_label("The rules are those of Labels ▸ Marks ▸ Marking Settings.")
        form = form_of(("Files", scope), ("Count", counts), ("Write", kind), ("", note))
        if not dialogs.confirm(self._work.dialog_parent, "Mark Files", form, accept="Save…"):
            return
        corpus = replace(scope.corpus(), selection=counts.selection())
        settings = self._work.preferences.get_settings(MARKING_SETTINGS, MarkingSettings())
        with_labels, is_table = (kind.currentText() == text for text in kinds[1:])
        if is_table:
            out = self._ask_path("Marks", scope, "marks", ".csv")
        elif out := dialogs.folder_to_open(self._work.dialog_parent, "Marks", self._files.folder):
            paths = [out / f"{entry.name}.TextGrid" for entry in corpus.entries]
            out = out if self._may_replace(paths, "TextGrid") else None
        if out:
            self._write(out, jobs.write_marks, corpus, out, settings, with_labels)

    def _ask_path(self, title: str, scope: Scope, what: str, suffix: str) -> Path | None:
        folder, name = self._work.folder, self._document.utterance.name
        if not scope.is_single:
            folder = self._files.folder
            name = folder.name
        suggestion = folder / f"{'-'.join(filter(None, (name, what)))}{suffix}"
        kinds = f"{suffix[1:].upper()} (*{suffix})"
        return dialogs.file_to_write(
            self._work.dialog_parent, f"Save {title}", suggestion, kinds, suffix=suffix
        )

    def _may_replace(self, paths: list[Path], thing: str) -> bool:
        paths = [path for path in paths if path.exists()]
        question = f"{counted(len(paths), thing)} of the same name would be replaced."
        return not paths or dialogs.ask(self._work.dialog_parent, question, ["Replace"]) is not None

    def _write(self, path: Path, function: Callable[..., None], *args: Any, **options: Any) -> None:
        def report(problems: list[str]) -> None:
            done = f"Wrote {path}{', but:' if problems else '.'}"
            lines = [done, *map(dialogs.sentence, problems)]
            severity = Severity.WARNING if problems else Severity.REPORT
            topic = str(path) if problems else "written"
            notice = Notice("\n".join(lines), severity, {"Open": show}, topic=topic, lasts=True)
            self._work.notices.post(notice)

        def show() -> None:
            if not QDesktopServices.openUrl(QUrl.fromLocalFile(path)):
                self._work.notices.say(f"The system has no program to open {path.name}.")

        call = partial(jobs.write, function, *args, **options)
        worker = self._work.jobs.spare_worker()
        self._work.jobs.submit(f"Writing {path.name}", call, then=report, worker=worker)


def make_version_stimuli(work: Workspace, files: FileList) -> None:
    from fujiedit.corpus.sounds import OTHER_SOURCES, RESULT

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
