"""Auto PAC on many files from the window, while the user goes on working."""

import time
from collections import Counter
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from fujiedit.collection.entry import Entry
from fujiedit.collection.reports import folded
from fujiedit.corpus.base_policy import ESTIMATE, HIROSE, SPEAKER, BasePolicy, SpeakerBase
from fujiedit.corpus.batch import tally
from fujiedit.corpus.fitting import FitOptions, Outcome
from fujiedit.extraction.origins import fit_origin, in_plain_words
from fujiedit.formats.stamps import changed_files
from fujiedit.gui import dialogs
from fujiedit.gui.corpus import jobs
from fujiedit.gui.corpus.choices import RuleChoice, Scope
from fujiedit.gui.corpus.file_list import FileList, is_at_rest
from fujiedit.gui.docks.fit_dialogs import edit_fit_settings
from fujiedit.gui.forms import combo_of, form_of
from fujiedit.gui.notices import Notice, Severity
from fujiedit.gui.workspace import Workspace

# Any sooner, the time left would be a guess from too few files.
_SECONDS_BEFORE_ESTIMATE = 10
_TITLE = "Auto PAC on Files"


class BatchForm(QWidget):
    def __init__(self, work: Workspace, files: FileList) -> None:
        super().__init__()
        self._work, self._files = work, files
        everyone = (self._on_chosen_channel(row.entry) for row in files.rows.all)
        self._peers = sorted(everyone, key=lambda entry: entry.name)
        self.scope = Scope(work.document, files, offer_open=False, offer_checked=False)
        self.summary = dialogs.plain_label(wrap=True)
        change = dialogs.button("Change Settings…", lambda: edit_fit_settings(work))
        self.base = combo_of(
            [
                ("Estimated for each utterance", ESTIMATE),
                ("Held per speaker, under all their speech", SPEAKER),
                ("Held per speaker, at mean F0 less 3 SD (Hirose)", HIROSE),
            ]
        )
        self.base.setToolTip("To compare Ap and Aa, hold Fb. To compare Fb, estimate it.")
        usual = BasePolicy().settled(self._peers, work.fit_settings.value)
        self.base.setCurrentIndex(self.base.findData(usual.rule))
        self.speakers = RuleChoice(self._peers, files.options, rule=usual.speakers)
        self.styles = RuleChoice(
            self._peers, files.options, thing="style", without="One Fb for all styles"
        )
        self.redo = QCheckBox("Fit again what is up to date")
        self.overwrite = QCheckBox(
            "Also fit edited, checked and flagged files, and others' PAC files"
        )
        self.overwrite.setToolTip(
            "Your versions stay in the project, and a PAC file as NAME.PAC.bak"
        )
        channel = self._channel_text()
        form_of(
            ("Files", self.scope),
            *([("Channel", dialogs.plain_label(channel, wrap=True))] if channel else []),
            ("Settings", self.summary),
            (" ", change),
            ("Fb", self.base),
            ("Speakers", self.speakers),
            ("Styles", self.styles),
            ("", self.redo),
            ("", self.overwrite),
            within=self,
        )
        change.setAccessibleName("")
        self.base.currentIndexChanged.connect(self._enable)
        work.fit_settings.changed.connect(self._follow_settings)
        self._follow_settings()

    def entries(self) -> list[Entry]:
        return [self._on_chosen_channel(entry) for entry in self.scope.entries()]

    def options(self) -> FitOptions:
        rule = HIROSE if self.base.currentData() == HIROSE else "method"
        return FitOptions(
            replace(self._work.fit_settings.value, base_rule=rule),
            reading=self._files.options,
            overwrite=self.overwrite.isChecked(),
            redo=self.redo.isChecked(),
        )

    def policy(self) -> BasePolicy:
        rules = self.speakers.rule(), self.styles.rule(), self.base.currentData()
        return BasePolicy(*rules, peers=self._peers)

    def _on_chosen_channel(self, entry: Entry) -> Entry:
        # It is often a first run on the mix that shows the need for a channel.
        return self._files.channels.given_to(entry, replaces_mix=True)

    def _channel_text(self) -> str:
        """Say which channel is fitted, if the open recording has several."""
        path = self._work.document.utterance.recording_path
        if path is None or self._files.opener.channel_count() < 2:
            return ""
        if channel := self._files.channels.of_folder(path.parent):
            return f"{channel.number}, unless a file was saved with another"
        return "The mix. Choose one under Edit ▸ Pitch ▸ Channel"

    def _follow_settings(self) -> None:
        settings = self._work.fit_settings.value
        self.summary.setText(in_plain_words(fit_origin(settings)))
        self.base.setEnabled(settings.base_frequency is None)
        if settings.base_rule == HIROSE:
            self.base.setCurrentIndex(self.base.findData(HIROSE))
        self._enable()

    def _enable(self) -> None:
        for choice in (self.speakers, self.styles):
            choice.setEnabled(self.base.isEnabled() and self.base.currentData() != ESTIMATE)


class Batch(QObject):
    """A run on many files. It stays out of the status bar, where a stray Esc would cancel it."""

    advanced = Signal(object, float)  # a text and the fraction done; None when it is over

    def __init__(self, work: Workspace, files: FileList) -> None:
        super().__init__(work)
        self._work, self._document, self._files = work, work.document, files
        self._total = 0
        self._first_fit_at = 0.0
        self._counts: Counter[str] = Counter()
        self._details: list[str] = []
        self._warnings: list[str] = []
        work.actions.bind("corpus.batch", self.ask_and_start, files.need_shown, self.need_idle)
        work.actions.bind("corpus.stop", self.stop, self.need_run)

    @property
    def is_running(self) -> bool:
        return self._work.jobs.is_running(_TITLE)

    def need_idle(self) -> str | None:
        return "Auto PAC is already running on the files." if self.is_running else None

    def need_run(self) -> str | None:
        return None if self.is_running else "Auto PAC is not running on the files."

    def ask_and_start(self) -> None:
        form = BatchForm(self._work, self._files)
        note = "Each result is saved beside its recording. A run that is stopped goes on next time."
        if dialogs.confirm(
            self._work.dialog_parent,
            _TITLE,
            form,
            dialogs.plain_label(note, wrap=True),
            accept="Run",
        ):
            self.start(form.entries(), form.options(), form.policy())

    def start(self, entries: list[Entry], options: FitOptions, policy: BasePolicy) -> None:
        self._total, self._counts, self._details, self._warnings = len(entries), Counter(), [], []
        row = self._files.rows.current
        if self._document.is_modified and row is not None and row.entry in entries:
            entries = [entry for entry in entries if entry != row.entry]
            self._count(Outcome(row.entry, "kept", "open, with changes that are not saved"))
        job = self._work.jobs.submit(
            _TITLE,
            partial(jobs.batch, entries, options, policy),
            each=self._take,
            then=lambda _: self._report("Auto PAC is done"),
            failed=lambda error: self._report(f"{dialogs.sentence(error)} Auto PAC has stopped"),
            worker=self._work.jobs.spare_worker(),
            shown=False,
        )
        job.progressed.connect(lambda fraction: self.advanced.emit("Finding Fb", fraction))
        job.ended.connect(lambda: self.advanced.emit(None, 0.0))
        self.advanced.emit("Starting", 0.0)

    def stop(self) -> None:
        self._work.jobs.cancel(_TITLE)
        self._report("Auto PAC was stopped, and goes on from here next time")
        # The files that were just being written have not been reported.
        self._files.refresh()

    def _take(self, event: SpeakerBase | tuple[Outcome, jobs.Finding | None]) -> None:
        if isinstance(event, SpeakerBase):
            self._details.append(str(event))
            return
        outcome, finding = event
        self._count(outcome)
        done = self._counts.total()
        self.advanced.emit(f"{done} of {self._total}{self._time_left()}", done / self._total)
        row = self._files.row_of(outcome.entry.own_path)
        if row is None:
            return
        if outcome.error:
            self._files.note_failure(row, outcome.error)
        elif finding is not None:
            self._files.take(row, finding)
            if row is self._files.rows.current:
                self._show_new_fit()

    def _time_left(self) -> str:
        """Only fits set the pace: a resumed run passes what is up to date in no time."""
        fits, now = self._counts["fitted"] + self._counts["refitted"], time.monotonic()
        if fits <= 1:
            self._first_fit_at = now
        if now - self._first_fit_at < _SECONDS_BEFORE_ESTIMATE:
            return ""
        left = (now - self._first_fit_at) / (fits - 1) * (self._total - self._counts.total())
        hours, minutes = divmod(max(1, round(left / 60)), 60)
        return f", about {f'{hours} h ' if hours else ''}{minutes} min left"

    def _count(self, outcome: Outcome) -> None:
        self._counts[outcome.state] += 1
        self._warnings += outcome.warnings
        if outcome.error:
            self._details.append(str(outcome.error))
        elif outcome.reason:
            self._details.append(f"kept {outcome.entry.name}: {outcome.reason}")

    def _show_new_fit(self) -> None:
        files = self._files.opener
        changed = changed_files(files.stamps) if files.stamps else []
        if not changed:
            return
        if not self._document.is_modified and is_at_rest(self._work):
            files.reload()
            return
        # The user's work counts for more than an automatic fit, so saving it need not ask.
        for path in changed:
            if path != self._document.utterance.labels_path:
                files.accept_own_change(path)
        notice = "Auto PAC has just fitted this utterance. Saving your work replaces that fit."
        self._work.notices.warn([notice], {"Open the Fit": files.reload})

    def _report(self, state: str) -> None:
        text = f"{state}: {tally(self._counts)}."
        if details := "\n".join([*self._details, *folded(self._warnings)]):
            notice = Notice(text, Severity.REPORT, details=details, topic=_TITLE, lasts=True)
            self._work.notices.post(notice)
        else:
            self._work.notices.say(text)
