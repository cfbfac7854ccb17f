"""Refit: finding a part of an utterance anew, or adjusting its commands."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject

from fujiedit.gui.actions import Action, one_of
from fujiedit.gui.following import AFTER_EDITS, ALWAYS, FOLLOW, NEVER
from fujiedit.gui.jobs import Take
from fujiedit.gui.workspace import Workspace
from fujiedit.model import editing
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import rmse

_FOLLOWING = {NEVER: "Never", AFTER_EDITS: "When Commands Come or Go", ALWAYS: "Also in Drags"}


class Refiner(QObject):
    """Imports what the worker is to run only when it is asked for, to keep the launch quick."""

    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self._work, self._document = work, work.document
        bind, needs = work.actions.bind, work.needs
        bind("fit.refit", self.refit, needs.f0, lambda: needs.surroundings() and needs.commands())
        bind("fit.amplitudes", self.refit_amplitudes, needs.f0, needs.commands)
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
        self._start(self._take_found, extract_span, *stretch)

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
        if all(command.is_fixed for command in chosen):
            self._work.notices.say(
                "All commands here are locked or placed by hand, so Refit leaves them."
            )
            return

        def take(adjusted: Parameters) -> None:
            # The optimiser keeps commands in their order, and on their words.
            become = dict(zip(parameters.commands, adjusted.commands, strict=True))
            is_same = selected and self._document.selection.commands == selected
            select, gain = [become[c] for c in selected] if is_same else None, self._gain(adjusted)
            self._work.edits.set_parameters("Refit", adjusted, select=select, keeps_links=True)
            self._work.notices.say(f"Refit: {gain}.")

        self._start(take, function, chosen)

    def _start(self, take: Take, function: Callable[..., Any], *more: object) -> None:
        call = partial(function, self._document.viewed, self._work.fit_settings.value, *more)
        self._work.jobs.submit("Refit", call, then=take, depends_on=lambda: self._document.shown)

    def _take_found(self, parameters: Parameters) -> None:
        gain = self._gain(parameters)
        self._work.edits.set_parameters("Refit", parameters)
        self._work.notices.say(f"Refit: {gain}.")

    def _gain(self, parameters: Parameters) -> str:
        track = self._document.utterance.track
        assert track is not None
        return (
            f"RMSE {rmse(self._document.parameters, track):.2f} → {rmse(parameters, track):.2f} st"
        )
