"""Hand and machine together: fitting part of an utterance, and proposals for single commands."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject

from fujiedit.gui.actions import Action, one_of
from fujiedit.gui.following import AFTER_EDITS, ALWAYS, FOLLOW, NEVER
from fujiedit.gui.jobs import Take
from fujiedit.gui.lanes.context import LaneContext
from fujiedit.gui.overlays import Overlay
from fujiedit.gui.workspace import Workspace
from fujiedit.model import editing
from fujiedit.model.commands import Command, Parameters
from fujiedit.model.contour import residual, rms_semitones, rmse

# A click asks for a proposal only where the error this close to it is this large.
_NEAR_SECONDS, _BAD_SEMITONES = 0.1, 0.7
_PROPOSING = "Proposing"
_FOLLOWING = {NEVER: "Never", AFTER_EDITS: "When Commands Come or Go", ALWAYS: "Also in Drags"}


class Refiner(QObject):
    """Imports what the worker is to run only when it is asked for, to keep the launch quick."""

    def __init__(self, work: Workspace, gestures: LaneContext) -> None:
        super().__init__(work)
        self._work, self._document = work, work.document
        self._proposal: Parameters | None = None
        gestures.fit_clicked.connect(self._propose_if_bad)
        self._document.committed.connect(self._withdraw)
        work.escaped.connect(self._withdraw)
        bind, needs = work.actions.bind, work.needs
        bind("fit.refit", self.refit, needs.f0, lambda: needs.surroundings() and needs.commands())
        bind("fit.amplitudes", self.refit_amplitudes, needs.f0, needs.commands)
        bind("fit.propose", self.propose_or_accept, needs.f0)
        work.actions.bind_list("Fit/Neighbours Follow", self._ways_to_follow)

    def refit(self) -> None:
        """Selected time or F0 is fitted anew. Commands are kept, and only adjusted."""
        from fujiedit.extraction.refining import extract_span, polish

        stretch = self._work.timeline.surroundings
        if stretch is None or self._document.selection.commands:
            self._adjust(polish)
            return
        if span := self._work.timeline.selected_span:
            # Only commands that lie wholly in the stretch are found anew.
            touched = editing.commands_touching(self._document.parameters, *span)
            times = [*stretch, *(time for command in touched for time in editing.span_of(command))]
            stretch = min(times), max(times)
        self._start(
            "Refit", partial(self._apply, "Refit", select_new=False), extract_span, *stretch
        )

    def refit_amplitudes(self) -> None:
        from fujiedit.extraction.refining import refit_amplitudes

        self._adjust(refit_amplitudes)

    def _ways_to_follow(self) -> list[Action]:
        choose = partial(self._work.preferences.set, FOLLOW)
        hint = "Say when the commands near an edit, or near mended F0, are refitted"
        return one_of(_FOLLOWING, self._work.edits.follower.when, choose, hint)

    def _adjust(self, function: Callable[..., Parameters]) -> None:
        timeline, parameters = self._work.timeline, self._document.parameters
        selected, chosen = self._document.selection.commands, parameters.commands
        if timeline.selection:
            chosen = editing.commands_between(parameters, *timeline.selection)
        elif around := timeline.surroundings:
            chosen = editing.commands_touching(parameters, *around)
        if all(command.locked for command in chosen):
            self._work.notices.say("There is no unlocked command in the selection.")
            return

        def take(adjusted: Parameters) -> None:
            # The optimiser keeps commands in their order, and on their words.
            become = dict(zip(parameters.commands, adjusted.commands, strict=True))
            is_same = selected and self._document.selection.commands == selected
            select, gain = [become[c] for c in selected] if is_same else None, self._gain(adjusted)
            self._work.edits.set_parameters("Refit", adjusted, select=select, keeps_links=True)
            self._work.notices.say(f"Refit: {gain}.")

        self._start("Refit", take, function, chosen)

    def propose_or_accept(self) -> None:
        if self._proposal is not None:
            self.accept()
            return
        time = (self._work.timeline.anchor + self._work.timeline.cursor) / 2
        self._work.timeline.reveal(time, time)
        self._propose(time)

    def accept(self) -> None:
        if self._proposal is not None:
            self._apply("Accept Proposal", self._proposal, select_new=True)

    def _propose_if_bad(self, time: float) -> None:
        self._withdraw()
        track = self._document.utterance.track
        if track is not None:
            near = abs(track.voiced_times - time) <= _NEAR_SECONDS
            if rms_semitones(residual(self._document.parameters, track)[near]) > _BAD_SEMITONES:
                self._propose(time)

    def _propose(self, time: float) -> None:
        from fujiedit.extraction.refining import propose

        self._withdraw()
        self._start(_PROPOSING, self._offer, propose, time)

    def _offer(self, proposal: Parameters | None) -> None:
        if proposal is None:
            self._work.notices.say("No single command would help here.")
            return
        self._proposal = proposal
        self._work.overlays.set("proposal", Overlay({"proposal": proposal}, accept=self.accept))
        self._work.notices.say(
            f"Proposal, in dashes: {self._gain(proposal)}. Click it, or propose again, to accept."
        )

    def _withdraw(self) -> None:
        self._work.jobs.cancel(_PROPOSING, gently=True)
        self._proposal = None
        self._work.overlays.set("proposal", None)

    def _start(self, title: str, take: Take, function: Callable[..., Any], *more: object) -> None:
        call = partial(function, self._document.viewed, self._work.fit_settings.value, *more)
        self._work.jobs.submit(title, call, then=take, depends_on=lambda: self._document.shown)

    def _apply(self, name: str, parameters: Parameters, *, select_new: bool) -> None:
        old, gain = set(self._document.parameters.commands), self._gain(parameters)
        new: list[Command] = [command for command in parameters.commands if command not in old]
        self._work.edits.set_parameters(
            name, parameters, select=new if select_new and new else None
        )
        self._work.notices.say(f"{name}: {gain}.")

    def _gain(self, parameters: Parameters) -> str:
        track = self._document.utterance.track
        assert track is not None
        return (
            f"RMSE {rmse(self._document.parameters, track):.2f} → {rmse(parameters, track):.2f} st"
        )
