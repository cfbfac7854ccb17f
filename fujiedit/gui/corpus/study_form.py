"""Distributions and Mean Contours: the groups of a study, beside the figure that compares them."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QComboBox, QLineEdit, QSizePolicy

from fujiedit.collection.rules import ALL, known_speakers
from fujiedit.corpus.figure_options import FigureOptions
from fujiedit.corpus.groups import Grouping, split_list
from fujiedit.corpus.mean_contours import ContourOptions
from fujiedit.corpus.quantities import QUANTITIES
from fujiedit.corpus.reading import Corpus
from fujiedit.formats.figures import FIGURE_SUFFIXES
from fujiedit.gui import dialogs
from fujiedit.gui.corpus import jobs
from fujiedit.gui.corpus.choices import RuleChoice, Scope
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.corpus.jobs import Study
from fujiedit.gui.corpus.preview import PreviewedForm
from fujiedit.gui.corpus.study_choices import OrderedChoice, SelectionChoice, column_choice
from fujiedit.gui.forms import SettingsForm, combo_of, form_of
from fujiedit.gui.workspace import Workspace


class StudyForm(PreviewedForm):
    """The files are read once, and again only when a choice changes what is taken from them."""

    def __init__(self, work: Workspace, files: FileList, *, of_contours: bool) -> None:
        super().__init__(work.jobs)
        self._of_contours = of_contours
        self._read: tuple[object, Any, list[str]] = (None, None, [])
        self._wanted: object = None
        self.scope = Scope(work.document, files, offer_open=False)
        entries = self.scope.entries()
        self.counted = SelectionChoice()
        self.by = column_choice(entries)
        self.further = RuleChoice(entries, files.options, thing="group", without="Nothing else")
        self.speakers = RuleChoice(
            entries,
            files.options,
            without="As the metadata or folders tell",
            rule=known_speakers(entries),
        )
        self.order = QLineEdit(placeholderText="Groups to put first, with commas")
        self.baseline = QLineEdit(placeholderText="All groups")
        hint = "Semitones count from each speaker's mean Fb in this group, such as neutral."
        self.baseline.setToolTip(dialogs.plain_tip(hint))
        self.panels = OrderedChoice({title: name for name, title in QUANTITIES.items()})
        self.panels.fit_height(rows=6)
        self.tier = QComboBox(editable=True)
        tiers = [tier.name for tier in work.document.utterance.tiers if not tier.is_points]
        self.tier.addItems(list(dict.fromkeys(["words", *tiers])))
        self.contours = SettingsForm(ContourOptions())
        formats = [(suffix[1:].upper(), suffix) for suffix in FIGURE_SUFFIXES]
        self.format = combo_of([*formats, ("CSV: a table of the means", ".csv")])
        self.looks = SettingsForm(FigureOptions(), only=("width", "height", "title", "dpi"))
        own = (
            [("Tier", self.tier), ("", self.contours)] if of_contours else [("Panels", self.panels)]
        )
        for part in (self.counted, self.by, self.further, self.speakers, self.panels):
            part.changed.connect(self.redraw)
        for signal in (
            *(self.contours.changed, self.looks.changed, self.scope.currentIndexChanged),
            *(self.order.textChanged, self.baseline.textChanged, self.tier.currentTextChanged),
        ):
            signal.connect(self.redraw)
        form = form_of(
            ("Files", self.scope),
            ("Count", self.counted),
            ("Group by", self.by),
            ("And by", self.further),
            ("Order", self.order),
            ("Speakers", self.speakers),
            ("Own Fb from", self.baseline),
            *own,
            ("Format", self.format),
            ("", self.looks),
        )
        # Otherwise the spare height would be shared out between the rows.
        form.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self.lay_out(form, lines_of_notes=6)

    def corpus(self) -> Corpus:
        return replace(self.scope.corpus(), selection=self.counted.selection())

    def study(self) -> Study:
        by = (*self.by.values(), *filter(None, [self.further.rule()])) or (ALL,)
        order, baseline = split_list(self.order.text()), self.baseline.text().strip()
        grouping = Grouping(by, self.speakers.rule(), "", order, baseline)
        contours = replace(self.contours.value(), tier=self.tier.currentText().strip())
        shown = contours if self._of_contours else None
        return Study(grouping, self.looks.value(), self.panels.values(), shown)

    def draw(self, pixels: int) -> None:
        corpus, study = self.corpus(), self.study()
        sampling = study.contours and (study.contours.tier, study.contours.points)
        source = (self.scope.currentIndex(), corpus.selection, sampling)
        is_being_read, self._wanted = source == self._wanted, source
        if source == self._read[0]:
            self.submit(self._show, jobs.preview_study, corpus, study, self._read[1], pixels)
        elif not is_being_read:
            self.picture.setText("Reading the files…")
            self.submit(partial(self._keep, source), jobs.read_study, corpus, study)

    def _keep(self, source: object, result: tuple[Any, list[str]]) -> None:
        self._read = (source, *result)
        self.picture.setText("Drawing…")
        self.redraw()

    def _show(self, result: tuple[bytes, list[str]]) -> None:
        self.show_picture((result[0], [*result[1], *self._read[2]]))
