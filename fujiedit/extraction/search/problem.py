"""One F0 track with its priors and labels, and the steps of fitting commands to it."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace

import numpy as np

from fujiedit.annotation.links import with_links
from fujiedit.annotation.slots import BARRED, BOUNDARY, PHRASE_WINDOW, AccentSlots, PhraseSlots
from fujiedit.errors import FujieditError
from fujiedit.extraction.guide import Guide
from fujiedit.extraction.optimiser import Rules, optimise
from fujiedit.extraction.search.automaton import automaton_for
from fujiedit.extraction.search.beam import Lattice, search_lattice
from fujiedit.extraction.search.certainty import with_certainties
from fujiedit.extraction.search.consensus import Agreed, agreed_commands
from fujiedit.extraction.search.costs import Costs
from fujiedit.extraction.search.evidence import Evidence, weigh
from fujiedit.extraction.search.guidance import guide_from
from fujiedit.extraction.search.moves import accent_costs, moves_for
from fujiedit.extraction.search.priors import Misfit, Priors, priors_for, suited_to_range
from fujiedit.extraction.search.pull import pull_of, time_bounds
from fujiedit.extraction.search.readings import draw_readings
from fujiedit.extraction.search.sizes import with_sizes
from fujiedit.extraction.search.steps import GRIDS, TURN, TURN_PHASES, make_grids
from fujiedit.extraction.search.word_evidence import CONTEXT
from fujiedit.extraction.settings import Settings
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats
from fujiedit.model.commands import Command, Parameters
from fujiedit.model.contour import log_contour
from fujiedit.model.editing import size_of
from fujiedit.model.reading import WordChances
from fujiedit.model.track import FRAME_STEP
from fujiedit.model.utterance import Utterance

EVERYWHERE = (-np.inf, np.inf)

# In semitones: a frame this far from the model counts half in refining.
_OUTLIER = 5.0
_BEAM_WIDTH = 300
_READINGS = 240
# The most that a boundary rise which the user has asked for is rewarded. With more, the search
# would put several commands there to collect the reward for each.
_STATED_RISE_REWARD = 6.0
_ITERATIONS, _TOLERANCE = 5, 5e-3
# A command that refining shrinks to this size moves F0 by less than a semitone.
IDLE_SIZE = 0.04
# Phrase commands can stand in for Fb, so one sentence says little about it. It stays within this
# factor of what the range suggests.
_BASE_FACTOR = 1.1
# In seconds: a longer track is searched piece by piece, which bounds the memory. Each piece is
# decided with some F0 after it in view, and with the commands of some time before it in force.
_PIECE, _LOOK_AHEAD, _LOOK_BACK = 15.0, 2.5, 10.0
# Somewhere in a long track there is always a little to gain, so its descent would never stop early.
_LONG_TRACK_ITERATIONS = 4


def expected_base(evidence: Evidence, priors: Priors) -> float:
    """Return the Fb in Hz that the speaker's range suggests."""
    return float(np.exp(evidence.level(priors.base_percentiles) + priors.base_offset[0]))


@dataclass(frozen=True)
class Found:
    """The parameters that a search chose, and a cost that compares searches of the same F0."""

    parameters: Parameters
    cost: float


@dataclass(frozen=True, eq=False)
class FitProblem:
    """The one objective of Auto PAC, of a refit and of the neighbours of an edit.

    `base` is the Fb in Hz that is expected, if Fb is to be fitted.
    """

    evidence: Evidence
    priors: Priors
    guide: Guide | None
    base: float | None = None

    @property
    def rules(self) -> Rules:
        base = self.base
        return Rules(base_range=(base / _BASE_FACTOR, base * _BASE_FACTOR)) if base else Rules()

    @property
    def _is_long(self) -> bool:
        return bool(self.evidence.times[-1] - self.evidence.times[0] > _PIECE + _LOOK_AHEAD)

    def between(self, start: float, end: float) -> "FitProblem":
        guide = self.guide and self.guide.between(start - _LOOK_AHEAD, end)
        return replace(self, evidence=self.evidence.between(start, end), guide=guide)

    def search(self, fixed: Parameters, span: tuple[float, float] = EVERYWHERE) -> Found:
        """Add the best-supported commands within `span` to `fixed`, with certainty and links."""
        found = self._search_once(fixed, span)
        # The beam may lose a command that the user has asked for, where the F0 is all against it.
        if self.guide and (planted := self.guide.missing(found.parameters, fixed, span)):
            found = self._search_once(fixed.with_commands([*fixed.commands, *planted]), span)
        return replace(found, parameters=self.linked(found.parameters, keep=fixed.commands))

    def _search_once(self, fixed: Parameters, span: tuple[float, float]) -> Found:
        base = fixed.base_frequency
        if self._is_long:
            # The range of a long track says more about Fb than any one piece does.
            commands, chances, cost = self._search_pieces(fixed, span)
        else:
            spread = self.priors.base_offset[1] if self.base and not fixed.base_locked else 0.0
            commands, chances, shift, cost = self._search_whole(fixed, spread, span)
            if spread:
                base = float(np.clip(base * np.exp(shift), *self.rules.base_range))
        inside = [word for word in chances if span[0] <= (word.start + word.end) / 2 <= span[1]]
        others = [w for w in fixed.chances if not span[0] <= (w.start + w.end) / 2 <= span[1]]
        found = replace(
            fixed.with_commands([*fixed.commands, *commands]),
            base_frequency=base,
            chances=tuple(sorted([*inside, *others], key=lambda word: word.start)),
        )
        return Found(found, cost)

    def linked(self, fit: Parameters, *, keep: Collection[Command] = ()) -> Parameters:
        """Return the fit with links for the commands that lack one, but for those to `keep`."""
        if not self.guide or all(command.link for command in fit.commands):
            return fit
        linked = with_links(fit, self.guide.accents, self.guide.phrases)
        kept, pairs = set(keep), zip(fit.commands, linked.commands, strict=True)
        return fit.with_commands(old if old in kept or old.is_fixed else new for old, new in pairs)

    def open_slots(self, fixed: Parameters) -> tuple[AccentSlots | None, PhraseSlots | None]:
        """Return the slots that limit the search, without those that `fixed` has filled."""
        if not (guide := self.guide):
            return None, None
        accents, phrases = guide.accents if guide.limits_accents else None, guide.phrases
        start, end = self.evidence.times[0] - _LOOK_AHEAD, self.evidence.times[-1]
        if accents:
            costs = accents.costs.copy()
            rises = np.maximum(accents.rise_costs, -_STATED_RISE_REWARD)
            for first, last in accents.read([a for a in fixed.accents if start < a.onset < end]):
                if first >= 0:
                    costs[first : last + 1] = 0.0 if accents.kind == "tones" else BARRED
                elif first == BOUNDARY:
                    rises[last] = BARRED
            accents = replace(accents, costs=costs, rise_costs=rises)
        if phrases and (given := [p for p in fixed.phrases if start < p.onset < end]):
            costs = phrases.costs.copy()
            costs[phrases.read(given)] = BARRED
            phrases = replace(phrases, costs=costs)
        return accents, phrases

    def lattice(self, fixed: Parameters, base_spread: float, span: tuple[float, float]) -> Lattice:
        """Search for commands to add to `fixed`, whose ln Fb is known to within `base_spread`."""
        priors, (words, junctions) = self.priors, self.open_slots(fixed)
        costs = Costs(self.evidence, priors, fixed)
        frames = np.arange(len(costs.times))
        shapes, alone = costs.beside(fixed, span)
        accents = accent_costs(
            costs.times, shapes + costs.accents(frames), words, signed=fixed.signed
        )
        own, in_accent = costs.phrases(frames, junctions)
        phrases = np.array([own + alone, own + alone + in_accent])
        whole_grids = make_grids(self.evidence, fixed, priors)
        grids = [steps.part(phase) for steps in whole_grids for phase in TURN_PHASES]
        turns = [frames[grid][phase][::TURN] for grid in GRIDS for phase in TURN_PHASES]
        moves = moves_for(costs.times, np.transpose(turns), accents, phrases, junctions)
        # The automaton does not use these three priors. They differ from track to track, so they
        # are reset here, and one cached automaton serves all tracks.
        automaton = automaton_for(
            replace(priors, misfit=Misfit(), magnitude=Priors.magnitude, register_reward=0.0),
            fixed.alpha,
            fixed.beta,
            fixed.gamma,
            fixed.convention,
            fixed.signed,
        )
        return search_lattice(grids, moves, automaton, priors, base_spread, _BEAM_WIDTH)

    def decide(
        self, fixed: Parameters, base_spread: float, span: tuple[float, float] = EVERYWHERE
    ) -> tuple[Agreed, list[Command], float, float]:
        """Return what the readings agree on, its commands, ln Fb's change, and the cost."""
        lattice = self.lattice(fixed, base_spread, span)
        agreed = agreed_commands(draw_readings(lattice, _READINGS), fixed, *self.open_slots(fixed))
        given = lattice.grids[0], fixed, self.priors, base_spread
        return agreed, *with_sizes(agreed.phrases, agreed.accents, *given), lattice.cost

    def _search_whole(
        self, fixed: Parameters, base_spread: float, span: tuple[float, float]
    ) -> tuple[list[Command], list[WordChances], float, float]:
        agreed, commands, shift, cost = self.decide(fixed, base_spread, span)
        return *with_certainties(fixed.with_commands(commands), agreed, self.guide), shift, cost

    def _search_pieces(
        self, fixed: Parameters, span: tuple[float, float]
    ) -> tuple[list[Command], list[WordChances], float]:
        times, given = self.evidence.times, fixed.commands
        given_onsets = np.array([command.onset for command in given])
        commands: list[Command] = []
        recent: list[Command] = []
        chances: dict[float, WordChances] = {}
        start, total = -np.inf, 0.0
        while (first := times.searchsorted(start)) < len(times):
            start = max(start, times[first] - PHRASE_WINDOW[1])
            end = start + _PIECE if start + _PIECE + _LOOK_AHEAD < times[-1] else np.inf
            near = (given_onsets > start - _LOOK_BACK) & (given_onsets < end + _LOOK_AHEAD)
            recent = [command for command in recent if command.onset > start - _LOOK_BACK]
            known = fixed.with_commands([*recent, *(given[i] for i in np.flatnonzero(near))])
            piece = self.between(start - PHRASE_WINDOW[1], end + _LOOK_AHEAD)
            found, words, _, cost = piece._search_whole(known, 0.0, (max(start, span[0]), span[1]))
            decided = [command for command in found if command.onset < end]
            commands += decided
            recent += decided
            # A word near this piece's start keeps the chances that the piece before gave it, since
            # that piece saw the whole word and made its commands.
            chances |= {w.start: w for w in words if w.start > start + PHRASE_WINDOW[1]}
            chances = {word.start: word for word in words} | chances
            start, total = end, total + cost
        return commands, list(chances.values()), total

    def refine(
        self,
        fit: Parameters,
        commands: Collection[Command] | None = None,
        *,
        span: tuple[float, float] = EVERYWHERE,
        bounds: Mapping[Command, Floats] | None = None,
        weights: Floats | None = None,
        rules: Rules | None = None,
        move_times: bool = True,
        move_time_constants: bool = False,
        iterations: int | None = None,
    ) -> Parameters:
        """Move the given commands, or all, to the most probable fit nearby.

        They stay on their words and within `span`, or else within their own `bounds`.
        """
        evidence = self.evidence
        if weights is None:
            misfit = (evidence.log_f0 - log_contour(fit, evidence.times)) * SEMITONES_PER_LN
            weights = evidence.weights / (1 + (misfit / _OUTLIER) ** 2)
        return optimise(
            fit,
            evidence.times,
            evidence.log_f0,
            weights,
            commands=commands,
            move_times=move_times,
            move_base=self.base is not None,
            move_time_constants=move_time_constants,
            rules=rules or self.rules,
            spans=time_bounds(fit, self.guide, span) | dict(bounds or {}),
            pull=pull_of(
                fit, Costs(evidence, self.priors, fit), self.priors, self.guide, self.base
            ),
            iterations=iterations or (_LONG_TRACK_ITERATIONS if self._is_long else _ITERATIONS),
            tolerance=_TOLERANCE,
        )

    def without_idle(self, fit: Parameters, *, keep: Collection[Command] = ()) -> Parameters:
        """Drop the commands that have shrunk to nothing, unless they were asked for."""
        idle = {c for c in fit.commands if abs(size_of(c)) <= IDLE_SIZE and not c.is_fixed}
        if idle and self.guide:
            idle.difference_update(self.guide.asked_for(fit).values())
        return fit.with_commands(c for c in fit.commands if c not in idle or c in keep)


def problem_for(
    utterance: Utterance, settings: Settings, stretch: tuple[float, float] = EVERYWHERE
) -> FitProblem:
    """Weigh only the F0 of a stretch, so that the length of the utterance does not matter.

    Fb is fitted only if the stretch holds all of the speech.
    """
    track = utterance.track
    if track is None or not len(track.voiced_times):
        raise FujieditError("there is no F0 to fit; open a recording or an F0 track")
    start, end = np.clip(np.add(stretch, (-CONTEXT, CONTEXT)), *track.times[[0, -1]]).tolist()
    first, last = track.frame_numbers(start, end)
    times = track.times[0] + FRAME_STEP * np.arange(first, last + 1)
    evidence = weigh(track.between(start - CONTEXT, end + CONTEXT).resampled(times))
    guide = guide_from(utterance, settings, evidence)
    held = utterance.parameters.base_frequency if utterance.result else None
    priors = suited_to_range(priors_for(settings, guide), track, held)
    if stretch[0] <= track.voiced_times[0] and stretch[1] > track.voiced_times[-1]:
        return FitProblem(evidence, priors, guide, expected_base(evidence, priors))
    return FitProblem(evidence, priors, guide).between(*stretch)
