"""The commands and the F0 around an edit, and their refit.

Nothing here costs more in a long recording than in a sentence, except for finding the commands.
"""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from fujiedit.extraction.following import bounds
from fujiedit.extraction.following.burial import limits_apart
from fujiedit.extraction.optimiser import Rules, optimise
from fujiedit.extraction.search.evidence import Evidence, weigh
from fujiedit.model import editing
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats, Mask
from fujiedit.model.commands import AccentCommand, Command, Parameters, PhraseCommand
from fujiedit.model.contour import REACH, log_contour, rms_semitones
from fujiedit.model.oddities import LARGEST_SIZE, SMALLEST_SIZE
from fujiedit.model.track import FRAME_STEP, F0Track

Span = tuple[float, float]
Changes = dict[Command, Command]

# A refit avoids making a command smaller, or an accent command shorter in seconds,
# than this.
LEAST_SIZE, SHORTEST_ACCENT = 0.04, 0.08
# In seconds: commands this close to a changed accent command, or to mended F0, are neighbours.
_NEAR = 0.5
# A changed phrase command has neighbours from this long before it to this long after it.
_BEFORE_PHRASE, _AFTER_PHRASE = 1.2, 2.0
# The response to a phrase command matters for this long, and that to an accent command after T2.
_PHRASE_TAIL, _ACCENT_TAIL = 3.0, 0.6
# In semitones: F0 this far above the model, where no accent command is, counts a quarter. It is
# likely to be an accent that has no command yet, so the phrase component should pass under it.
_UNEXPLAINED = 1.6
# In seconds: how long after T2 an accent command still explains high F0.
_FALL = 0.1
# In semitones: how much the weights may cost in plain RMSE, before a refit does without them.
TOLERATED_RISE = 0.03
# It then leans towards plain least squares by these shares in turn, only as far as it has to.
PLAIN_SHARES = (0.15, 0.5, 1.0, 1.0)
# In semitones: how much RMSE it may cost to get a phrase command out of an accent command.
_UNBURYING_COST = 0.2
_STEADINESS = 0.5
# A neighbour that would move by less than this, in seconds and in size, is left exactly alone.
_NEGLIGIBLE = 0.002
_ITERATIONS, _TOLERANCE = 4, 1e-2
# In semitones: a round that moves the model by less than this is the last.
_SETTLED = 0.3
# Of more frames than this, every second or third is enough for the descent, and quicker.
_MOST_FRAMES = 250


def stretch_around(commands: Collection[Command]) -> Span:
    """Return the stretch whose commands are the neighbours of some changed ones."""
    spans = [
        (c.onset - _BEFORE_PHRASE, c.onset + _AFTER_PHRASE)
        if isinstance(c, PhraseCommand)
        else widened(editing.span_of(c))
        for c in commands
    ]
    return min(start for start, _ in spans), max(end for _, end in spans)


def widened(span: Span) -> Span:
    """Return the stretch whose commands are the neighbours of a short one."""
    return span[0] - _NEAR, span[1] + _NEAR


class Neighbourhood:
    """The commands that touch a stretch, and the phrase command in force at its start.

    `parameters` has just those and the next on either side, which bar their way. `target` is ln F0
    at `times`, less the responses to all other commands.
    """

    def __init__(self, whole: Parameters, track: F0Track, stretch: Span) -> None:
        start, end = stretch
        t0, _, alpha = whole.phrase_table.T
        # Files may hold an accent command whose T2 is before its T1. It never follows.
        (t1, t2), beta = np.sort(whole.accent_table[:, :2]).T, whole.accent_table[:, 3]
        onsets = whole.accent_table[:, 0]
        in_force = np.append(t0[1:] > start, True)[: len(t0)] & (t0 > start - _PHRASE_TAIL)
        phrases, accents = in_force & (t0 <= end), (t2 >= start) & (t1 <= end)
        movable = _chosen(whole, phrases, accents & (t2 > onsets))
        self.neighbours = [command for command in movable.commands if not command.locked]
        first = min([start, *t0[phrases], *t1[accents]]) - _NEAR
        last = max([end, *t0[phrases] + _PHRASE_TAIL, *t2[accents] + _ACCENT_TAIL])
        phrases, accents = _with_next(phrases, t0, start), _with_next(accents, onsets, start)
        self.parameters = _chosen(whole, phrases, accents)
        others = _chosen(
            whole,
            ~phrases & (t0 < last) & (t0 + REACH / alpha > first),
            ~accents & (t1 < last) & (t2 + REACH / beta > first),
        )
        near, evidence = _weighed_part(track, *track.frame_numbers(first, last))
        self.times, self.weights = evidence.times, evidence.weights
        rest = log_contour(replace(others, base_frequency=1.0), self.times)
        # The evidence has likely octave errors mended, but the RMSE on the screen does not.
        self.target, self._as_measured = evidence.log_f0 - rest, near.voiced_log_f0 - rest
        self._covered = _frames_of(self.times, [editing.span_of(a) for a in others.accents])
        self._other_accents = others.accents
        self._models: list[tuple[Parameters, Floats]] = []

    def residual(self, parameters: Parameters) -> Floats:
        return self.target - self._model(parameters)

    def error(self, parameters: Parameters) -> float:
        """Return the RMSE in semitones, as the window shows it."""
        return rms_semitones(self._as_measured - self._model(parameters))

    def refit(
        self,
        start: Parameters,
        placed: Mapping[Command, Floats],
        *,
        trusted: Sequence[Span] = (),
        to_beat: Parameters | None = None,
        rounds: int = 3,
        unburies: bool = False,
    ) -> Changes:
        """Fit the neighbours that are still in `start`, and the `placed` commands within bounds.

        `start` is an edit of `self.parameters`, and its other commands stay. F0 in the `trusted`
        stretches counts in full, however far off it is. The RMSE ends no higher than that of
        `to_beat`, or else of `start`, if the descent can get there. If it `unburies`, phrase
        commands also leave the midst of accent commands, if that costs little.
        """
        present = set(start.commands)
        spans = {c: bounds.nearby(c) for c in self.neighbours if c in present} | dict(placed)
        if not spans or not len(self.times):
            return {}
        limits = [spans.get(command) for command in start.commands]
        explained = [*trusted, *(editing.span_of(accent) for accent in start.accents)]
        is_open = ~(self._covered | _frames_of(self.times, explained))
        rules, found = rules_keeping(start, spans), start
        last = np.full(len(self.times), np.inf)
        for _ in range(rounds):
            misfit = self.residual(found) * SEMITONES_PER_LN
            if abs(misfit - last).max() < _SETTLED:
                break
            last, misfit = misfit, misfit * is_open
            misfit = misfit if start.signed else np.maximum(misfit, 0.0)
            weights = self.weights / (1 + (misfit / _UNEXPLAINED) ** 2) ** 2
            found = self._descend(found, limits, self.target, weights, rules)
        error_at_start, error = self.error(start), self.error(found)
        error_to_beat = self.error(to_beat or start)
        allowed = min(error_at_start, error_to_beat) + TOLERATED_RISE
        aim = self.target, weights
        for share in PLAIN_SHARES:
            if error <= allowed:
                break
            if share == 1:
                least, most = rules.size_range
                rules = replace(rules, size_range=(min(least, SMALLEST_SIZE), most))
            aim = towards_plain(share, self._as_measured, self.target, weights)
            found = self._descend(found, limits, *aim, rules)
            error = self.error(found)
        if error > error_at_start + TOLERATED_RISE:
            return {}
        if unburies and (narrowed := limits_apart(found, limits, self._other_accents)):
            apart = self._descend(found, narrowed, *aim, rules)
            if self.error(apart) <= min(error + _UNBURYING_COST, error_to_beat + TOLERATED_RISE):
                found = apart
        pairs = zip(start.commands, found.commands, strict=True)
        changes = {old: _moved_to(old, new) for old, new in pairs if old in spans}
        return {
            old: new
            for old, new in changes.items()
            if new != old and (old in placed or not _can_stay(old, new, found))
        }

    def _model(self, parameters: Parameters) -> Floats:
        """Return ln F0 at the frames. A refit asks about the same parameters several times."""
        for known, model in self._models:
            if known is parameters:
                return model
        self._models.append((parameters, log_contour(parameters, self.times)))
        return self._models[-1][1]

    def _descend(
        self,
        start: Parameters,
        limits: Sequence[Floats | None],
        target: Floats,
        weights: Floats,
        rules: Rules,
    ) -> Parameters:
        stride = 1 + len(self.times) // _MOST_FRAMES
        frames = self.times[::stride], target[::stride], weights[::stride] * stride
        return descend_within(start, limits, frames, rules, _STEADINESS, _ITERATIONS, _TOLERANCE)


def descend_within(
    start: Parameters,
    limits: Sequence[Floats | None],
    frames: tuple[Floats, Floats, Floats],
    rules: Rules,
    steadiness: float,
    iterations: int,
    tolerance: float,
) -> Parameters:
    """Optimise against `frames`, which are times, ln F0 and weights, with Fb held.

    `limits` has the bounds of each command in order, or None for one that stays as it is.
    """
    pairs = zip(start.commands, limits, strict=True)
    spans = {command: limit for command, limit in pairs if limit is not None}
    return optimise(
        start,
        *frames,
        commands=spans,
        move_base=False,
        rules=rules,
        spans=spans,
        steadiness=steadiness,
        iterations=iterations,
        tolerance=tolerance,
    )


def towards_plain(
    share: float, measured: Floats, target: Floats, weights: Floats
) -> tuple[Floats, Floats]:
    """Return a target and weights that give `share` of the say to the unweighted, measured F0."""
    robust = (1 - share) * weights
    return (share * measured + robust * target) / (share + robust), share + robust


def _chosen(whole: Parameters, phrases: Mask, accents: Mask) -> Parameters:
    return replace(
        whole,
        phrases=tuple(whole.phrases[i] for i in np.flatnonzero(phrases)),
        accents=tuple(whole.accents[i] for i in np.flatnonzero(accents)),
    )


def _with_next(chosen: Mask, onsets: Floats, start: float) -> Mask:
    """Widen a choice of commands by one on either side."""
    places, gap = np.flatnonzero(chosen), int(onsets.searchsorted(start))
    first, stop = (places[0], places[-1] + 1) if len(places) else (gap, gap)
    wider = np.zeros(len(chosen), dtype=bool)
    wider[max(first - 1, 0) : stop + 1] = True
    return wider


# Most steps of a drag have the same neighbours, and so the same frames.
@lru_cache(maxsize=1)
def _weighed_part(track: F0Track, first: int, last: int) -> tuple[F0Track, Evidence]:
    """Return a stretch of the track with a frame every 10 ms, and the weights of those."""
    times = track.times[0] + FRAME_STEP * np.arange(first, last + 1)
    part = track.between(times[0] - _NEAR, times[-1] + _NEAR).resampled(times)
    return part, weigh(part)


def _frames_of(times: Floats, spans: Sequence[Span]) -> Mask:
    inside = np.zeros(len(times), dtype=bool)
    for start, end in spans:
        inside[slice(*times.searchsorted([start, end + _FALL]))] = True
    return inside


def rules_keeping(start: Parameters, moving: Collection[Command]) -> Rules:
    """Return rules that make no command odd, and yet forbid nothing that the user has done."""
    sizes = [abs(editing.size_of(command)) for command in moving]
    durations = [c.duration for c in moving if isinstance(c, AccentCommand)]
    distance = np.diff(start.phrase_table[:, 0]).min(initial=Rules.least_phrase_distance)
    return Rules(
        shortest_accent=min([SHORTEST_ACCENT, *durations]),
        least_phrase_distance=float(distance),
        size_range=(min([LEAST_SIZE, *sizes]), max([LARGEST_SIZE, *sizes])),
    )


def _can_stay(old: Command, new: Command, found: Parameters) -> bool:
    """Say whether a command has hardly moved, and no other has moved into its old place."""
    moves = [
        *(bounds.times_of(new) - bounds.times_of(old)),
        editing.size_of(new) - editing.size_of(old),
    ]
    if max(map(abs, moves)) >= _NEGLIGIBLE:
        return False
    t1, t2 = found.accent_table[:, :2].T
    return isinstance(old, PhraseCommand) or int(((t1 < old.offset) & (t2 > old.onset)).sum()) == 1


def _moved_to(old: Command, new: Command) -> Command:
    """Return the old command, with its link, at the values of the new one."""
    is_phrase = isinstance(old, PhraseCommand)
    names = ("onset", "magnitude") if is_phrase else ("onset", "offset", "amplitude")
    values = {n: getattr(new, n) for n in names if abs(getattr(new, n) - getattr(old, n)) > 1e-9}
    return editing.changed(old, **{name: round(value, 6) for name, value in values.items()})
