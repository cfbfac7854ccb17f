"""Hand and machine together: fitting part of an utterance, and proposals for single commands."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt

from fujiedit.gui.actions import Action
from fujiedit.gui.document import Selection
from fujiedit.gui.following import FOLLOW, FOLLOW_LIVE
from fujiedit.gui.overlays import Overlay
from fujiedit.gui.window import MainWindow
from fujiedit.gui.worker import Job
from fujiedit.model import editing
from fujiedit.model.commands import Command, Parameters
from fujiedit.model.contour import residual, rms_semitones, rmse

# A click asks for a proposal only where the error this close to it is this large.
_NEAR_SECONDS, _BAD_SEMITONES = 0.1, 0.7


def install(window: MainWindow) -> None:
    refiner, needs = Refiner(window), window.needs
    fitted = [needs.f0, needs.commands]
    window.action_table.add(
        "Fit",
        Action(
            "fit.span",
            "Re-extract Selection",
            "Fit the selection and what is around it anew, leaving the rest as it is",
            refiner.extract_span,
            ["R"],
            [needs.f0, needs.surroundings],
        ),
        Action(
            "fit.polish",
            "Polish",
            "Optimise the commands in and around the selection, or else all",
            refiner.polish,
            ["O"],
            fitted,
        ),
        Action(
            "fit.amplitudes",
            "Refit Amplitudes",
            "As Polish, but keeping all times",
            refiner.refit_amplitudes,
            ["Shift+O"],
            fitted,
        ),
        Action(
            "fit.propose",
            "Propose Command",
            "Show the single command that would help most at the cursor",
            refiner.propose_at_cursor,
            ["G"],
            [needs.f0],
        ),
        Action(
            "fit.accept",
            "Accept Proposal",
            "Take the proposed command",
            refiner.accept,
            ["Y"],
            [refiner.need_proposal],
        ),
    )
    window.action_table.add(
        "Fit",
        window.action_table.toggle(
            FOLLOW,
            "Neighbours Follow",
            "Refit nearby commands when one is added, deleted, split or merged, or F0 is mended",
            default=True,
            keys=["Shift+N"],
        ),
        window.action_table.toggle(
            FOLLOW_LIVE,
            "Neighbours Follow a Drag",
            "Refit the commands nearby while one is dragged or nudged",
            keys=["Shift+F"],
        ),
    )


class Refiner(QObject):
    """Imports what the worker is to run only when it is asked for, to keep the launch quick."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document = window, window.document
        self._proposal: Parameters | None = None
        self._proposing: Job | None = None
        window.lanes.context.fit_clicked.connect(self._propose_if_bad)
        self._document.committed.connect(self._withdraw)
        window.escaped.connect(self._withdraw)
        # Queued, so that it comes after what the mending itself has to say.
        window.lanes.context.follower.f0_mended.connect(
            self._offer_refit, Qt.ConnectionType.QueuedConnection
        )

    def need_proposal(self) -> str | None:
        return None if self._proposal else "Click a badly fitted stretch of F0 to get a proposal."

    def extract_span(self) -> None:
        from fujiedit.extraction.refining import extract_span

        name, stretch = "Re-extract Selection", self._window.timeline.surroundings
        assert stretch is not None
        if span := self._window.timeline.selected_span:
            # Only commands that lie wholly in the stretch are found anew.
            touched = editing.commands_touching(self._document.parameters, *span)
            times = [*stretch, *(time for command in touched for time in editing.span_of(command))]
            stretch = min(times), max(times)
        self._start(name, partial(self._apply, name, select_new=False), extract_span, *stretch)

    def polish(self) -> None:
        from fujiedit.extraction.refining import polish

        self._adjust("Polish", polish)

    def refit_amplitudes(self) -> None:
        from fujiedit.extraction.refining import refit_amplitudes

        self._adjust("Refit Amplitudes", refit_amplitudes)

    def _adjust(self, name: str, function: Callable[..., Parameters]) -> None:
        timeline, parameters = self._window.timeline, self._document.parameters
        selected, chosen = self._document.selection.commands, parameters.commands
        if timeline.selection:
            chosen = editing.commands_between(parameters, *timeline.selection)
        elif around := timeline.surroundings:
            chosen = editing.commands_touching(parameters, *around)
        if all(command.locked for command in chosen):
            self._window.say("There is no unlocked command in the selection.")
            return

        def take(adjusted: Parameters) -> None:
            # The optimiser keeps commands in their order, and on their words.
            become = dict(zip(parameters.commands, adjusted.commands, strict=True))
            selection = Selection(tuple(become[c] for c in selected)) if selected else None
            gain, document = self._gain(adjusted), self._document
            is_same = document.selection.commands == selected
            document.edit(
                name,
                document.with_parameters(adjusted),
                selection=selection if is_same else None,
                keeps_links=True,
            )
            self._window.say(f"{name}: {gain}.")

        self._start(name, take, function, chosen)

    def propose_at_cursor(self) -> None:
        timeline = self._window.timeline
        time = (timeline.anchor + timeline.cursor) / 2
        timeline.reveal(time, time)
        self._propose(time)

    def accept(self) -> None:
        if self._proposal is not None:
            self._apply("Accept Proposal", self._proposal, select_new=True)

    def _offer_refit(self, have_followed: bool) -> None:
        window, key = self._window, self._window.action_table.key_text("fit.span")
        said = window.statusBar().currentMessage()
        notes = ["The commands have followed."] * have_followed + [f"{key} fits this place anew."]
        window.say(" ".join([said, *(note for note in notes if note not in said)]).strip())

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
        self._proposing = self._start("Proposing", self._offer, propose, time)

    def _offer(self, proposal: Parameters | None) -> None:
        if proposal is None:
            self._window.say("No single command would help here.")
            return
        self._proposal = proposal
        self._window.overlays.set("proposal", Overlay({"proposal": proposal}, accept=self.accept))
        self._window.action_table.refresh()
        key = self._window.action_table.key_text("fit.accept")
        self._window.say(
            f"Proposal, in dashes: {self._gain(proposal)}. Press {key} or click it to accept."
        )

    def _withdraw(self) -> None:
        if self._proposing is not None:
            self._proposing.abandon()
        self._proposal = self._proposing = None
        self._window.overlays.set("proposal", None)

    def _start(
        self,
        title: str,
        take: Callable[[Any], None],
        function: Callable[..., Any],
        *arguments: object,
    ) -> Job:
        utterance, settings = self._document.viewed, self._window.fit_settings.value

        def take_unless_stale(result: object) -> None:
            if self._document.viewed == utterance and not self._document.is_previewing:
                take(result)
            else:
                self._window.say(f"{title} was dropped, because the utterance changed meanwhile.")

        job = self._window.tasks.start(title, function, utterance, settings, *arguments)
        job.finished.connect(take_unless_stale)
        return job

    def _apply(self, name: str, parameters: Parameters, *, select_new: bool) -> None:
        old, gain = set(self._document.parameters.commands), self._gain(parameters)
        new: list[Command] = [command for command in parameters.commands if command not in old]
        self._document.edit_parameters(name, parameters, select=new if select_new and new else None)
        self._window.say(f"{name}: {gain}.")

    def _gain(self, parameters: Parameters) -> str:
        track = self._document.utterance.track
        assert track is not None
        return (
            f"RMSE {rmse(self._document.parameters, track):.2f} → {rmse(parameters, track):.2f} st"
        )
