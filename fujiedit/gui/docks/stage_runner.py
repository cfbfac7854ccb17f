"""Running Auto PAC in the worker, a stage at a time, with undo."""

from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtCore import QObject, Signal

from fujiedit.extraction.origins import fit_origin, in_plain_words, keeping_other_fit
from fujiedit.extraction.running import StageResult, run_stages, stages_of
from fujiedit.extraction.settings import Settings
from fujiedit.extraction.stages import Stage
from fujiedit.gui.worker import Job
from fujiedit.gui.workspace import Workspace
from fujiedit.model.utterance import AUTOMATIC, Utterance, Version, with_own_edit

AUTO_PAC, _BEFORE = "Auto PAC", "before Auto PAC"


@dataclass(frozen=True)
class StageRun:
    """A stage that has run: its place in its method, what it gave, and what it started from."""

    method: str
    index: int
    result: StageResult
    before: Utterance


class StageRunner(QObject):
    """The record of stages lives in the document's snapshots, so undo moves through it as well."""

    changed = Signal()

    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self._work, self._document = work, work.document
        self._job: Job | None = None
        self._chosen = range(0)
        self._started_from: Version | None = None
        self._working_on = ""
        self.running_index: int | None = None
        self._document.committed.connect(self.changed)
        work.fit_settings.changed.connect(self.changed)

    @property
    def settings(self) -> Settings:
        return self._work.fit_settings.value

    @property
    def stages(self) -> tuple[Stage, ...]:
        return stages_of(self.settings)

    @property
    def runs(self) -> list[StageRun]:
        """The stages of the present method that led to the present commands."""
        runs = [run for run in self._document.stages if isinstance(run, StageRun)]
        places = (
            [(self.settings.method, i, s.name) for i, s in enumerate(self.stages)] if runs else []
        )
        return runs if all((r.method, r.index, r.result.stage) in places for r in runs) else []

    @property
    def next_index(self) -> int:
        runs = self.runs
        return runs[-1].index + 1 if runs else 0

    def need_idle(self) -> str | None:
        return None if self._job is None else "Auto PAC is running."

    def need_next(self) -> str | None:
        is_done = self.runs and self.next_index == len(self.stages)
        return "All stages have run. Step back, or run them again." if is_done else None

    def need_previous(self) -> str | None:
        return None if self.runs else "No stage has run yet."

    def run(self, first: int = 0, last: int | None = None) -> None:
        """Run the stages from `first` to `last`, counted from 0, as one undo step."""
        stages, settings, utterance = self.stages, self.settings, self._document.viewed
        self._chosen = range(first, len(stages) if last is None else last + 1)
        self.running_index = first
        self._started_from, self._working_on = utterance.result, utterance.active
        names = stages[first].name, stages[self._chosen[-1]].name
        self._job = self._work.jobs.submit(
            AUTO_PAC,
            partial(run_stages, utterance, settings, first=names[0], last=names[1]),
            each=lambda result: self._take(result, settings),
            depends_on=lambda: (self._document.utterance, self._document.is_previewing),
        )
        self._job.ended.connect(self._end)
        self._announce()

    def step(self) -> None:
        self.run(self.next_index, self.next_index)

    def step_back(self) -> None:
        *earlier, last = self.runs
        was = last.before
        restored = replace(
            self._document.utterance, versions=was.versions, active=was.active, status=was.status
        )
        self._work.edits.apply("Step Back", restored, stages=tuple(earlier))

    def _take(self, result: StageResult, settings: Settings) -> None:
        index, before, stages = self.running_index, self._document.utterance, stages_of(settings)
        assert index is not None and self._job is not None
        is_last = index == len(stages) - 1
        # Preparing leaves the commands alone, unless a new fit pauses there: the next step must
        # not take the old commands for the user's.
        clears = self._chosen.start == 0 and index == self._chosen[-1]
        # The run goes on from the version that was on the screen when it began.
        start = before.with_result(self._working_on)
        if stages[index].prepares and not clears:
            after, shown = before, self._working_on
        elif _keeps_hand_work(start, result, afresh=self._chosen.start == 0):
            after = with_own_edit(self._with_copy_of_start(start), result.parameters)
            shown = after.active
        else:
            origin = fit_origin(settings, to_stage=None if is_last else result.stage)
            after = keeping_other_fit(before, settings.method).with_extraction(
                result.parameters, origin, result.guided_by
            )
            shown = AUTOMATIC
        runs = [run for run in self.runs if run.index < index]
        runs.append(StageRun(settings.method, index, result, before))
        name = AUTO_PAC if len(self._chosen) > 1 else stages[index].title
        self._working_on, self.running_index = shown, index + 1
        self._work.jobs.set_progress(self._job, (self._chosen.index(index) + 1) / len(self._chosen))
        continues = index > self._chosen.start
        self._work.edits.apply(name, after, stages=tuple(runs), continues=continues, look_at=shown)
        if index == self._chosen[-1]:
            self._work.notices.say(f"{name} is done: {in_plain_words(fit_origin(settings))}.")

    def _with_copy_of_start(self, utterance: Utterance) -> Utterance:
        """A new fit around locks discards the user's other commands, so a version keeps them."""
        start = self._started_from
        if self._chosen.start > 0 or start is None or not start.edited or start.name == _BEFORE:
            return utterance
        return utterance.with_version(replace(start, name=_BEFORE), activate=False)

    def _end(self) -> None:
        self._job = self.running_index = None
        self._announce()

    def _announce(self) -> None:
        self.changed.emit()
        self._work.actions.refresh()


def _keeps_hand_work(before: Utterance, result: StageResult, *, afresh: bool) -> bool:
    """Say whether a result builds on the user's commands, and so belongs to their version."""
    parameters = result.parameters
    if (
        parameters.base_locked
        or parameters.base_pinned
        or any(c.is_fixed for c in parameters.commands)
    ):
        return True
    return not afresh and before.active != AUTOMATIC and before.result is not None
