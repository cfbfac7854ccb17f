"""One F0 track with its priors and labels, and the steps of fitting commands to it."""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from fujiedit.extraction.guide import Guide
from fujiedit.extraction.optimiser import Rules, optimise
from fujiedit.extraction.search.automaton import automaton_for, move_costs
from fujiedit.extraction.search.beam import Lattice, search_lattice
from fujiedit.extraction.search.consensus import agreed_commands
from fujiedit.extraction.search.costs import accent_costs, phrase_costs, rewards_on_the_way
from fujiedit.extraction.search.evidence import Evidence
from fujiedit.extraction.search.leeway import leeway
from fujiedit.extraction.search.linking import met_targets, with_links
from fujiedit.extraction.search.priors import Misfit, Priors
from fujiedit.extraction.search.readings import draw_readings
from fujiedit.extraction.search.sizes import with_sizes
from fujiedit.extraction.search.steps import PHRASE_AHEAD, TURN_PHASES, make_grids
from fujiedit.model.arrays import SEMITONES_PER_LN, percentiles
from fujiedit.model.commands import AccentCommand, Command, Parameters
from fujiedit.model.contour import log_contour
from fujiedit.model.editing import size_of
from fujiedit.model.track import F0Track

EVERYWHERE = (-np.inf, np.inf)

# In semitones: a frame this far from the model counts half in refining.
_OUTLIER = 5.0
# How firmly refining holds T0, T1 and T2, and sizes to their start, if the search put them there,
# and how firmly otherwise.
_FIRM, _LOOSE = (0.3, 1.0, 0.1), 0.1
# The widths of the beam. Labels charge for a command's place before the F0 can speak for it, so
# with them the best reading is further behind on the way.
_BLIND_WIDTH, _GUIDED_WIDTH = 300, 500
_READINGS = 240
_ITERATIONS, _TOLERANCE = 5, 5e-3
# A command that refining shrinks to this size has no work left to do, and stays only if its
# certainty is this high.
_IDLE_SIZE, _SURE = 0.05, 0.9
# Fb stays above this share of the 5th percentile of F0.
_LOWEST_BASE = 0.61
# Phrase commands can stand in for Fb, so one sentence says little about it. It stays within this
# factor of what the range suggests.
_BASE_LEEWAY = 1.1
# In seconds: a longer track is searched piece by piece, which bounds the memory. Each piece is
# decided with some F0 after it in view, and with the commands of some time before it in force.
_PIECE, _LOOK_AHEAD, _LOOK_BACK = 15.0, 2.5, 10.0
# Somewhere in a long track there is always a little to gain, so its descent would never stop early.
_LONG_TRACK_ITERATIONS = 4


def expected_base(evidence: Evidence, priors: Priors) -> float:
    """Return the Fb in Hz that the speaker's range suggests."""
    return float(np.exp(evidence.level(priors.base_percentiles) + priors.base_offset[0]))


def base_range(track: F0Track, expected: float, *, signed: bool) -> tuple[float, float]:
    """Return the Fb in Hz that a labeller would accept: low in the range, but not far under it."""
    bottom, middle = percentiles(track.voiced_f0, (5, 75 if signed else 50))
    # A hair less than the median, or the upper quartile, so that rounding cannot take Fb over it.
    least, most = _LOWEST_BASE * bottom, 0.999 * middle
    low, high = (min(max(expected * _BASE_LEEWAY**way, least), most) for way in (-1, 1))
    return low, high


@dataclass(frozen=True)
class Found:
    """The parameters that a search chose, and a cost that compares searches of the same F0."""

    parameters: Parameters
    cost: float


@dataclass(frozen=True, eq=False)
class FitProblem:
    """What the stages of the search and the partial refits all work from."""

    evidence: Evidence
    priors: Priors
    guide: Guide | None
    rules: Rules

    @property
    def _is_long(self) -> bool:
        return bool(self.evidence.times[-1] - self.evidence.times[0] > _PIECE + _LOOK_AHEAD)

    def between(self, start: float, end: float) -> "FitProblem":
        guide = self.guide and self.guide.between(start - _LOOK_AHEAD, end)
        return replace(self, evidence=self.evidence.between(start, end), guide=guide)

    def search(
        self, fixed: Parameters, *, move_base: bool = True, span: tuple[float, float] = EVERYWHERE
    ) -> Found:
        """Add the best-supported commands within `span` to `fixed`, with certainty and links."""
        if self._is_long:
            # The range of a long track says more about Fb than any one piece does.
            commands, cost = self._search_pieces(fixed, span)
            base = fixed.base_frequency
        else:
            is_free = move_base and not fixed.base_locked
            spread = self.priors.base_offset[1] if is_free else 0.0
            commands, shift, cost = self._search_whole(fixed, spread, span)
            moved = np.clip(fixed.base_frequency * np.exp(shift), *self.rules.base_range)
            base = float(moved) if is_free else fixed.base_frequency
        found = replace(fixed.with_commands([*fixed.commands, *commands]), base_frequency=base)
        return Found(with_links(found, self.guide, keep=set(fixed.commands)), cost)

    def lattice(self, fixed: Parameters, base_spread: float, span: tuple[float, float]) -> Lattice:
        """Search for commands to add to `fixed`, whose ln Fb is known to within `base_spread`."""
        priors = self.priors
        given = self.evidence, fixed, priors, self.guide, span
        grids, costs = [], []
        for steps in make_grids(self.evidence, fixed, priors):
            accents, phrases = accent_costs(steps, *given), phrase_costs(steps, *given)
            rewards = rewards_on_the_way(steps, self.guide, signed=fixed.signed)
            for phase in TURN_PHASES:
                earned = None if rewards is None else rewards[:, phase]
                grids.append(steps.part(phase))
                costs.append(move_costs(accents[:, phase], earned, phrases[:, phase]))
        # The misfit differs from track to track, and would defeat the automaton's cache.
        automaton = automaton_for(
            replace(priors, misfit=Misfit()),
            fixed.alpha,
            fixed.beta,
            fixed.gamma,
            fixed.convention,
            fixed.signed,
        )
        width = _BLIND_WIDTH if self.guide is None else _GUIDED_WIDTH
        return search_lattice(grids, costs, automaton, priors, base_spread, width)

    def _search_whole(
        self, fixed: Parameters, base_spread: float, span: tuple[float, float]
    ) -> tuple[list[Command], float, float]:
        """Return the new commands, the change to ln Fb, and the cost."""
        lattice, priors = self.lattice(fixed, base_spread, span), self.priors
        agreed = agreed_commands(draw_readings(lattice, _READINGS), fixed)
        return *with_sizes(*agreed, lattice.grids[0], fixed, priors, base_spread), lattice.cost

    def _search_pieces(
        self, fixed: Parameters, span: tuple[float, float]
    ) -> tuple[list[Command], float]:
        times, given = self.evidence.times, fixed.commands
        given_onsets = np.array([command.onset for command in given])
        commands: list[Command] = []
        recent: list[Command] = []
        start, total = -np.inf, 0.0
        while (first := times.searchsorted(start)) < len(times):
            start = max(start, times[first] - PHRASE_AHEAD)
            end = start + _PIECE if start + _PIECE + _LOOK_AHEAD < times[-1] else np.inf
            near = (given_onsets > start - _LOOK_BACK) & (given_onsets < end + _LOOK_AHEAD)
            recent = [command for command in recent if command.onset > start - _LOOK_BACK]
            known = fixed.with_commands([*recent, *(given[i] for i in np.flatnonzero(near))])
            piece = self.between(start - PHRASE_AHEAD, end + _LOOK_AHEAD)
            found, _, cost = piece._search_whole(known, 0.0, (max(start, span[0]), span[1]))
            decided = [command for command in found if command.onset < end]
            commands += decided
            recent += decided
            start, total = end, total + cost
        return commands, total

    def refine(
        self,
        parameters: Parameters,
        commands: Collection[Command] | None = None,
        *,
        span: tuple[float, float] = EVERYWHERE,
        held: Collection[AccentCommand] = (),
        move_times: bool = True,
        move_base: bool = True,
        move_time_constants: bool = False,
        iterations: int | None = None,
    ) -> Parameters:
        """Move the given commands, or all, to the best fit nearby that stays within `span`.

        Commands keep to their links, and the `held` ones their times.
        If the search placed them all, they are held near where it
        did, since it has weighed the priors and the labels as well as the F0.
        """
        evidence = self.evidence
        moving = [
            c for c in (parameters.commands if commands is None else commands) if not c.locked
        ]
        is_from_search = all(command.certainty is not None for command in moving)
        misfit = (evidence.log_f0 - log_contour(parameters, evidence.times)) * SEMITONES_PER_LN
        return optimise(
            parameters,
            evidence.times,
            evidence.log_f0,
            evidence.weights / (1 + (misfit / _OUTLIER) ** 2),
            commands=commands,
            move_times=move_times,
            move_base=move_base,
            move_time_constants=move_time_constants,
            rules=self.rules,
            spans=leeway(parameters, evidence, self.guide, span)
            | {a: np.array([[a.onset] * 2, [a.offset] * 2]) for a in held},
            steadiness=_FIRM if is_from_search else _LOOSE,
            iterations=iterations or (_LONG_TRACK_ITERATIONS if self._is_long else _ITERATIONS),
            tolerance=_TOLERANCE,
        )

    def without_idle(self, parameters: Parameters, *, keep: Collection[Command] = ()) -> Parameters:
        """Drop unlocked commands that have shrunk to nothing, unless there is other cause for them.

        A tone or an accent type is such a cause, and so is the search being sure of the command.
        """

        def is_wanted(command: Command) -> bool:
            if command.locked or command in keep or (command.certainty or 0) >= _SURE:
                return True
            guide = self.guide
            return bool(
                guide and isinstance(command, AccentCommand) and met_targets(command, guide)
            )

        return parameters.with_commands(
            c for c in parameters.commands if abs(size_of(c)) > _IDLE_SIZE or is_wanted(c)
        )
