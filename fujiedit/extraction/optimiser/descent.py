"""Levenberg-Marquardt descent on all values at once, at a cost in proportion to the duration."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from fujiedit.extraction.optimiser.derivatives import accent_shapes, phrase_shapes
from fujiedit.extraction.optimiser.equations import BandLayout, NormalEquations
from fujiedit.extraction.optimiser.rules import Region, Rules
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Command, Parameters, PhraseCommand
from fujiedit.model.contour import REACH

# Frames are taken in blocks, and each block computes only the commands whose response reaches it. A
# track as short as a sentence is quicker as a single block.
_BLOCK_FRAMES, _LARGEST_SINGLE_BLOCK = 200, 450
# With so few commands, finding those that reach a single block costs more than it saves.
_FEW_COMMANDS = 20
# The last three values are ln Fb and the logarithms of the factors on α and on β. They act on every
# frame, so they make a full border around the banded equations.
_BASE, _ALPHA, _BETA = -3, -2, -1
# Damping that every value has, in units of one frame's weight. It keeps a value still if almost no
# frame depends on it.
_LEAST_DAMPING = 1e-3
# The band is at least this wide, so that a rule between two neighbouring commands fits into it even
# if they share no frame.
_LEAST_WIDTH = 24
_RULES = Rules()


class Pull(NamedTuple):
    """Gaussian priors, each a pair of the wanted values and their stiffness.

    A value costs its stiffness times the square of its distance from the wanted value, on the scale
    on which a frame of weight 1 costs the square of its error in ln F0. The values are a row (T0,
    Ap) for each phrase command, (T1, T2, Aa) for each accent command, and ln Fb.
    """

    phrases: tuple[Floats, Floats]
    accents: tuple[Floats, Floats]
    base: tuple[float, float]


def optimise(
    parameters: Parameters,
    times: Floats,
    target: Floats,
    weights: Floats | None = None,
    *,
    commands: Collection[Command] | None = None,
    move_times: bool = True,
    move_base: bool = True,
    move_time_constants: bool = False,
    own_time_constants: float | None = None,
    rules: Rules = _RULES,
    spans: Mapping[Command, ArrayLike] | None = None,
    steadiness: float = 0.0,
    pull: Pull | None = None,
    iterations: int = 30,
    tolerance: float = 1e-4,
) -> Parameters:
    """Return the nearby parameters with the least weighted square error against `target`.

    `target` is ln F0 at the rising `times`. Only `commands` move, or all if that is None; locked
    commands and a locked Fb never do. To fit one kind of command alone, leave the other kind out
    of `parameters`. `move_time_constants` scales the α of all moving commands by one factor, and
    their β by another. With `own_time_constants` each α and β moves by itself instead, and that
    number is the stiffness (see `Pull`) with which its logarithm is held to where it started.

    A command in `spans` keeps its times within (earliest, latest), or an accent its T1 and its T2
    within one such pair each. `steadiness` is the stiffness with which every time and size is held
    to where it started. If a `pull` is given, its priors apply instead. Commands keep their links.
    The descent ends when a step changes the error by less than the share `tolerance`.
    """
    weights = np.ones(len(times)) if weights is None else weights
    used = weights > 0
    if not used.any():
        return parameters
    has_own = own_time_constants is not None
    problem = _Problem(parameters, times[used], target[used], weights[used], commands, has_own)
    region = problem.region(rules, spans or {}, move_times, move_base, move_time_constants)
    values = region.nearby(problem.start)
    floor = np.full(len(values), _LEAST_DAMPING * weights[used].mean())
    problem.set_priors(own_time_constants or 0.0, steadiness, pull)
    border_moves = bool((region.lows[_BASE:] < region.highs[_BASE:]).any())
    error, equations = problem.linearised(values, border_moves)
    # Marquardt's λ. It falls after a step that lowers the error, and rises after one that does not.
    scaling = 1e-3
    for _ in range(iterations):
        trial = region.nearby(
            values + equations.step(values, region, floor * (1 + 100 * scaling), scaling)
        )
        trial_error, trial_equations = problem.linearised(trial, border_moves)
        gain = error - trial_error
        if gain > 0:
            values, error, equations = trial, trial_error, trial_equations
        if abs(gain) <= tolerance * error + 1e-14:
            break
        scaling = scaling / 4 if gain > 0 else max(scaling * 8, 1e-2)
    return problem.parameters_at(values)


def _with_values(command: Command, row: list[float]) -> Command:
    if isinstance(command, PhraseCommand):
        return replace(command, onset=row[0], magnitude=row[1], alpha=row[2])
    return replace(command, onset=row[0], offset=row[1], amplitude=row[2], beta=row[3])


@dataclass(frozen=True)
class _FrameBlock:
    """Some frames, the commands that reach into them, and where their values are."""

    frames: slice
    phrases: slice
    accents: slice
    layout: BandLayout


class _Problem:
    """The parameters as one vector, in order of time so that the equations are banded."""

    def __init__(
        self,
        parameters: Parameters,
        times: Floats,
        target: Floats,
        weights: Floats,
        commands: Collection[Command] | None,
        has_own_rates: bool,
    ) -> None:
        self._parameters, self._times, self._target = parameters, times, target
        self._block = len(times) if len(times) <= _LARGEST_SINGLE_BLOCK else _BLOCK_FRAMES
        self._root_weights = np.sqrt(weights)
        phrases, accents = parameters.phrase_table, parameters.accent_table
        self._alphas, self._betas = phrases[:, 2], accents[:, 3]
        chosen = None if commands is None else set(commands)
        moving = [not c.is_fixed and (chosen is None or c in chosen) for c in parameters.commands]
        self._moving_phrases = np.array(moving[: len(phrases)], bool)
        self._moving_accents = np.array(moving[len(phrases) :], bool)
        self._known_blocks: dict[int, _FrameBlock] = {}

        order = np.argsort(np.concatenate([phrases[:, 0], accents[:, 0]]), kind="stable")
        lengths = np.where(order < len(phrases), 2, 3) + has_own_rates
        firsts = np.empty(len(order), dtype=np.intp)
        firsts[order] = lengths.cumsum() - lengths
        # Where in the vector each command has its (T0, Ap) or its (T1, T2, Aa).
        self._phrases = firsts[: len(phrases), None] + np.arange(2)
        self._accents = firsts[len(phrases) :, None] + np.arange(3)
        # After those may come the logarithm of a factor on the command's own α or β.
        self._has_own_rates = has_own_rates
        self._own_alphas, self._own_betas = self._phrases[:, -1] + 1, self._accents[:, -1] + 1
        self._inner = int(lengths.sum())
        self.start = np.zeros(self._inner + 3)
        self.start[self._phrases], self.start[self._accents] = phrases[:, :2], accents[:, :3]
        self.start[_BASE] = np.log(parameters.base_frequency)

    def region(
        self,
        rules: Rules,
        spans: Mapping[Command, ArrayLike],
        move_times: bool,
        move_base: bool,
        move_time_constants: bool,
    ) -> Region:
        """Return the allowed values. One that may not move has both bounds at its start."""
        start, parameters = self.start, self._parameters
        bounds = np.column_stack([start, start])
        for commands, places, moving, rates, at, limits in (
            (
                parameters.phrases,
                self._phrases,
                self._moving_phrases,
                self._alphas,
                _ALPHA,
                rules.alpha_range,
            ),
            (
                parameters.accents,
                self._accents,
                self._moving_accents,
                self._betas,
                _BETA,
                rules.beta_range,
            ),
        ):
            sizes = places[moving, -1]
            bounds[sizes] = np.sort(np.where(start[sizes] < 0, -1, 1)[:, None] * rules.size_range)
            if move_times:
                bounds[places[moving, :-1]] = (-np.inf, np.inf)
                for index in np.flatnonzero(moving) if spans else ():
                    bounds[places[index, :-1]] = spans.get(commands[index], (-np.inf, np.inf))
            if self._has_own_rates:
                low, high = np.log(limits / rates[moving, None]).T
                bounds[sizes + 1] = np.column_stack([low.clip(max=0), high.clip(min=0)])
            elif move_time_constants and moving.any():
                low, high = np.log(limits / np.median(rates[moving]))
                bounds[at] = min(low, 0.0), max(high, 0.0)
        if move_base and not parameters.base_locked:
            bounds[_BASE] = np.log(rules.base_range)
        edges, onsets = self._accents[:, :2].ravel(), self._phrases[:, 0]
        accent_steps = np.tile([rules.shortest_accent, rules.least_accent_gap], len(self._accents))
        phrase_steps = np.full(len(onsets), rules.least_phrase_distance)
        chains = [(edges, accent_steps[:-1]), (onsets, phrase_steps[:-1])]
        return Region(start, bounds[:, 0], bounds[:, 1], chains)

    def set_priors(self, of_rates: float, steadiness: float, pull: Pull | None) -> None:
        """Give each value its wanted value and stiffness. The "rates" are α and β."""
        self._wanted, self._stiffness = self.start.copy(), np.full(len(self.start), of_rates)
        self._stiffness[_BASE:] = 0.0
        self._stiffness[self._phrases] = self._stiffness[self._accents] = steadiness
        if pull:
            self._wanted[self._phrases], self._stiffness[self._phrases] = pull.phrases
            self._wanted[self._accents], self._stiffness[self._accents] = pull.accents
            self._wanted[_BASE], self._stiffness[_BASE] = pull.base

    def _rates(self, values: Floats) -> tuple[Floats, Floats]:
        if self._has_own_rates:
            return (
                self._alphas * np.exp(values[self._own_alphas] * self._moving_phrases),
                self._betas * np.exp(values[self._own_betas] * self._moving_accents),
            )
        return (
            self._alphas * np.exp(values[_ALPHA] * self._moving_phrases),
            self._betas * np.exp(values[_BETA] * self._moving_accents),
        )

    def _blocks(self, values: Floats, alphas: Floats, betas: Floats) -> Iterator[_FrameBlock]:
        """Give each block of frames with the phrase and accent commands that reach into it."""
        if self._block == len(self._times) and len(alphas) + len(betas) <= _FEW_COMMANDS:
            yield self._block_from(0, slice(len(alphas)), slice(len(betas)))
            return
        onsets, edges = values[self._phrases[:, 0]], np.sort(values[self._accents[:, :2]])
        firsts = np.arange(0, len(self._times), self._block)
        starts = self._times[firsts]
        ends = self._times[np.minimum(firsts + self._block, len(self._times)) - 1]
        # For each block, the first command that has not died away by its start, and the first
        # after which all begin later than its end.
        ranges = [
            (
                np.maximum.accumulate(until).searchsorted(starts),
                np.minimum.accumulate(since[::-1])[::-1].searchsorted(ends),
            )
            for since, until in (
                (onsets, onsets + REACH / alphas),
                (edges[:, 0], edges[:, 1] + REACH / betas),
            )
        ]
        for first, *limits in np.column_stack([firsts, *ranges[0], *ranges[1]]).tolist():
            yield self._block_from(first, slice(*limits[:2]), slice(*limits[2:]))

    def _block_from(self, first: int, phrases: slice, accents: slice) -> _FrameBlock:
        """Return the block that begins at a frame. From step to step it is mostly the same."""
        block = self._known_blocks.get(first)
        if block is None or (block.phrases, block.accents) != (phrases, accents):
            # In the order of the Jacobian's rows.
            columns = [*self._phrases[phrases].T, *self._accents[accents].T]
            if self._has_own_rates:
                columns += [self._own_alphas[phrases], self._own_betas[accents]]
            layout = BandLayout(np.concatenate(columns), self._inner)
            block = _FrameBlock(slice(first, first + self._block), phrases, accents, layout)
            self._known_blocks[first] = block
        return block

    def linearised(self, values: Floats, border_moves: bool) -> tuple[float, NormalEquations]:
        """Return the error at these values, and the equations for a step from them.

        The border is Fb with the two factors on the time constants.
        """
        model, (alphas, betas) = self._parameters, self._rates(values)
        blocks = list(self._blocks(values, alphas, betas))
        width = max(_LEAST_WIDTH, *(block.layout.width for block in blocks))
        equations, error = NormalEquations(self._inner, 3, width), 0.0
        for block in blocks:
            frames, phrases, accents = block.frames, block.phrases, block.accents
            times, root_weights = self._times[frames], self._root_weights[frames]
            onsets, magnitudes = values[self._phrases[phrases].T]
            table = values[self._accents[accents].T]
            lags, edge_lags = times - onsets[:, None], times - table[:2, :, None]
            amplitudes = table[2]
            impulses, by_onset = phrase_shapes(lags, alphas[phrases, None])
            pulses, by_edge = accent_shapes(
                edge_lags, betas[accents, None], model.gamma, model.convention
            )
            rows = [
                by_onset * magnitudes[:, None],
                impulses,
                *by_edge * amplitudes[:, None],
                pulses,
            ]
            if self._has_own_rates or border_moves:
                # α and β only stretch a response in time (and α scales it), so the derivatives by
                # their logarithms follow from those by the commands' times.
                by_alpha = (impulses - lags * by_onset) * magnitudes[:, None]
                by_beta = -(edge_lags * by_edge).sum(axis=0) * amplitudes[:, None]
                if self._has_own_rates:
                    rows += [by_alpha, by_beta]
                if border_moves:
                    by_factors = (
                        self._moving_phrases[phrases] @ by_alpha,
                        self._moving_accents[accents] @ by_beta,
                    )
                    rows.append(np.array([np.ones(len(times)), *by_factors]))
            modelled = values[_BASE] + magnitudes @ impulses + amplitudes @ pulses
            residual = (self._target[frames] - modelled) * root_weights
            equations.add(block.layout, np.concatenate(rows) * root_weights, residual)
            error += float(residual @ residual)
        way_back = self._wanted - values
        equations.add_pull(self._stiffness, way_back)
        return error + float(self._stiffness @ way_back**2), equations

    def parameters_at(self, values: Floats) -> Parameters:
        old, (alphas, betas) = self._parameters, self._rates(values)
        phrase_rows = np.column_stack([values[self._phrases], alphas]).tolist()
        accent_rows = np.column_stack([values[self._accents], betas]).tolist()
        moving = [*self._moving_phrases, *self._moving_accents]
        commands = [
            _with_values(command, row) if moves else command
            for command, row, moves in zip(
                old.commands, phrase_rows + accent_rows, moving, strict=True
            )
        ]
        base_moved = values[_BASE] != self.start[_BASE]
        return replace(
            old.with_commands(commands),
            base_frequency=float(np.exp(values[_BASE])) if base_moved else old.base_frequency,
            alpha=old.alpha * float(np.exp(values[_ALPHA])),
            beta=old.beta * float(np.exp(values[_BETA])),
        )
