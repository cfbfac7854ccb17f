"""Going from one doubtful place to the next, and trying the rival readings of each."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QObject

from fujiedit.annotation.links import describe_link
from fujiedit.corpus.doubtful_places import Place, doubtful_places, place_of
from fujiedit.gui.document import Selection
from fujiedit.gui.workspace import Workspace
from fujiedit.model.commands import Command, Parameters
from fujiedit.model.contour import rmse
from fujiedit.model.utterance import Utterance

_NEXT, _RIVAL = "fit.next_doubt", "fit.rival"
_FINDING = "Finding rival readings"
# In seconds to either side of a place: a melody cannot be judged without some of its context.
_CONTEXT = 0.3


@dataclass
class _Cycle:
    """The rivals of a place. `shown` counts from 1, and is 0 for the reading that they rival."""

    place: Place
    rivals: Sequence[Parameters]
    viewed: Utterance
    selected: object
    shown: int = 0


class Doubts(QObject):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self._work, self._document, self._timeline = work, work.document, work.timeline
        self._place: Place | None = None
        self._span: tuple[float, float] | None = None
        self._cycle: _Cycle | None = None
        self._document.opened.connect(self._forget)
        needs = work.needs
        work.actions.bind(_NEXT, self.go_to_next, needs.commands)
        work.actions.bind(_RIVAL, self.try_next_rival, needs.f0, needs.commands, self.need_place)

    def need_place(self) -> str | None:
        if self._timeline.selection or self._document.selection.commands:
            return None
        return f"Select a command or a stretch, or press {self._key(_NEXT)} for a doubtful place."

    def go_to_next(self) -> None:
        places = doubtful_places(self._document.viewed)
        if not places:
            is_rated = any(c.certainty is not None for c in self._document.parameters.commands)
            unrated = "No command is a likely error. Only the search gives certainties."
            self._work.notices.say("No command is doubtful." if is_rated else unrated)
            return
        if last := self._selected_place():
            # By their middles, since a place shifts a little when its commands are changed.
            later = (at for at, p in enumerate(places) if p.start > (last.start + last.end) / 2)
            index = places.index(last) + 1 if last in places else next(later, 0)
        else:
            index = next((at for at, p in enumerate(places) if p.end > self._timeline.anchor), 0)
        index %= len(places)
        place = places[index]
        self._select(place, place.commands)
        doubts = (
            ", ".join(filter(None, (describe_link(command.link), reason)))
            for command, reason in zip(place.commands, place.reasons, strict=True)
        )
        what = "; ".join(dict.fromkeys(doubts))
        self._work.notices.say(
            f"Doubt {index + 1} of {len(places)}: {what}. {self._key(_RIVAL)} tries a rival."
        )

    def try_next_rival(self) -> None:
        cycle = self._cycle
        if cycle and cycle.viewed == self._document.viewed and cycle.selected == self._selected:
            self._advance(cycle)
        elif not self._work.jobs.is_running(_FINDING):
            self._find_rivals(self._chosen_place())

    @property
    def _selected(self) -> object:
        return self._stretch, self._document.selection

    @property
    def _stretch(self) -> tuple[float, float] | None:
        return self._timeline.selection or self._timeline.passage

    def _chosen_place(self) -> Place:
        commands, place = self._document.selection.commands, self._selected_place()
        if place and (not commands or set(commands) == set(place.commands)):
            return place
        if commands:
            places = [place_of(command) for command in commands]
            return Place(min(p.start for p in places), max(p.end for p in places), commands)
        assert self._timeline.selection is not None
        return Place(*self._timeline.selection)

    def _find_rivals(self, place: Place) -> None:
        from fujiedit.extraction.refining import rival_readings

        viewed, settings = self._document.viewed, self._work.fit_settings.value

        def take(rivals: Sequence[Parameters]) -> None:
            if not rivals:
                self._work.notices.say("No other reading fits this stretch nearly as well.")
            else:
                self._cycle = _Cycle(place, rivals, viewed, None)
                self._advance(self._cycle)

        call = partial(rival_readings, viewed, settings, place.start, place.end)
        self._work.jobs.submit(_FINDING, call, then=take, depends_on=lambda: self._document.shown)

    def _advance(self, cycle: _Cycle) -> None:
        """Show the next reading. However many are tried, they leave at most one step to undo."""
        document, count = self._document, len(cycle.rivals)
        if cycle.shown:
            document.history.undo()
        cycle.shown = (cycle.shown + 1) % (count + 1)
        new = cycle.place.commands
        if cycle.shown:
            rival, old = cycle.rivals[cycle.shown - 1], set(document.parameters.commands)
            steps = document.history.index()
            self._work.edits.set_parameters("Take Rival Reading", rival)
            new = tuple(command for command in document.parameters.commands if command not in old)
            if document.history.index() == steps:
                cycle.shown = 0
        self._select(cycle.place, new)
        cycle.viewed, cycle.selected = document.viewed, self._selected
        track = document.utterance.track
        assert track is not None
        which = f"Rival {cycle.shown} of {count}" if cycle.shown else "The first reading again"
        self._work.notices.say(
            f"{which}: RMSE {rmse(document.parameters, track):.2f} st."
            f" Space plays it, and {self._key(_RIVAL)} tries the next."
        )

    def _select(self, place: Place, commands: tuple[Command, ...]) -> None:
        """Select commands, and leave their stretch as the one that Space plays."""
        first, last = self._timeline.extent
        span = max(place.start - _CONTEXT, first), min(place.end + _CONTEXT, last)
        self._timeline.select(*span)
        self._timeline.reveal(*span)
        self._place, self._span = place, self._timeline.selection
        if commands:
            self._document.select(Selection(commands))

    def _selected_place(self) -> Place | None:
        return self._place if self._place and self._span == self._stretch else None

    def _forget(self) -> None:
        self._place = self._cycle = None

    def _key(self, action: str) -> str:
        return self._work.actions.key_text(action)
