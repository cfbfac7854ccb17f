"""Running any method, whole or from one stage to another."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from fujiedit.errors import FujieditError, counted
from fujiedit.extraction.base_frequency import hirose_base_frequency
from fujiedit.extraction.methods import METHODS
from fujiedit.extraction.settings import Settings
from fujiedit.extraction.stages import Curve, Stage, State
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import rmse
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

FEWEST_VOICED_FRAMES = 5
_DEFAULTS = Settings()


@dataclass(frozen=True, eq=False)
class StageResult:
    """What the stage named `stage` left. Both errors are in semitones.

    `error` is against the stage's own target, and `rmse` against the measured F0. `guided_by`
    names the kinds of label that the method has used.
    """

    stage: str
    parameters: Parameters
    curves: tuple[Curve, ...]
    error: float | None
    rmse: float
    guided_by: tuple[str, ...] = ()


def stages_of(settings: Settings) -> tuple[Stage, ...]:
    """Return the stages of the chosen method."""
    if settings.method not in METHODS:
        known = ", ".join(METHODS)
        raise FujieditError(f"there is no method '{settings.method}'; there are {known}")
    return METHODS[settings.method].stages(settings)


def stage_range(settings: Settings, first: str | None = None, last: str | None = None) -> range:
    """Return the indices of the stages from `first` to `last`: names, or numbers from 1."""
    stages = stages_of(settings)
    names = [stage.name for stage in stages]
    numbered = (index for index, stage in enumerate(stages) if stage.has_number)
    indices = {name: index for index, name in enumerate(names)}
    indices |= {str(number): index for number, index in enumerate(numbered, 1)}
    for name in (first, last):
        if name is not None and name not in indices:
            raise FujieditError(
                f"{settings.method} has no stage '{name}'; its stages are {', '.join(names)}"
            )
    chosen = range(indices[first or names[0]], indices[last or names[-1]] + 1)
    if not chosen:
        raise FujieditError(f"the stage '{last}' comes before '{first}'")
    return chosen


def run_stages(
    utterance: Utterance, settings: Settings, *, first: str | None = None, last: str | None = None
) -> Iterator[StageResult]:
    """Run the stages from `first` to `last`, and give each one's result as it is ready.

    A run from the first stage discards the unlocked commands; a later one starts from the
    utterance's commands as they are. Locked commands and a locked or fixed Fb never change.
    """
    stages, chosen = stages_of(settings), stage_range(settings, first, last)
    track, even_track = _usable_tracks(utterance)
    given = utterance.parameters
    start = _starting_parameters(given, settings, track, afresh=chosen.start == 0)
    state = State(even_track, utterance, settings, start)
    for stage in stages[: chosen.start]:
        if stage.prepares:
            state = replace(stage.run(state), parameters=start)
    for stage in stages[chosen.start : chosen.stop]:
        state = stage.run(replace(state, curves=(), error=None))
        state = replace(state, parameters=_with_fixed_values(state.parameters, start))
        # The stages take a fixed Fb for a locked one, but the user has not locked it.
        found = replace(state.parameters, base_locked=given.base_locked)
        sources = state.guide.sources if state.guide else ()
        yield StageResult(stage.name, found, state.curves, state.error, rmse(found, track), sources)


def last_result(
    utterance: Utterance, settings: Settings, *, to_stage: str | None = None
) -> StageResult:
    """Run all stages, or those up to `to_stage`, and return what the last one left."""
    return deque(run_stages(utterance, settings, last=to_stage), maxlen=1)[0]


def extract(
    utterance: Utterance, settings: Settings = _DEFAULTS, *, to_stage: str | None = None
) -> Parameters:
    """Fit commands to the utterance's F0 track, by all stages or those up to `to_stage`."""
    return last_result(utterance, settings, to_stage=to_stage).parameters


def _usable_tracks(utterance: Utterance) -> tuple[F0Track, F0Track]:
    """Return the track as it is, and with a frame every 10 ms."""
    track = utterance.track
    if track is None:
        raise FujieditError("there is no F0 to fit; open a recording or an F0 track")
    even_track = track.evenly_spaced()
    voiced = int(even_track.voiced.sum())
    if voiced < FEWEST_VOICED_FRAMES:
        raise FujieditError(
            f"too little voiced speech to fit: {counted(voiced, 'voiced frame')},"
            f" and at least {FEWEST_VOICED_FRAMES} are needed"
        )
    return track, even_track


def _starting_parameters(
    given: Parameters, settings: Settings, track: F0Track, *, afresh: bool
) -> Parameters:
    start = given.with_commands(c for c in given.commands if c.is_fixed or not afresh)
    start = replace(start, alpha=settings.alpha, beta=settings.beta, signed=settings.signed)
    start = replace(start, chances=()) if afresh else start
    fixed = given.base_frequency if given.base_pinned else settings.base_frequency
    if fixed is None and settings.base_rule == "hirose":
        fixed = hirose_base_frequency([track])
    if fixed is not None and not given.base_locked:
        start = replace(start, base_frequency=fixed, base_locked=True)
    return _with_own_time_constants(start)


def _with_fixed_values(found: Parameters, start: Parameters) -> Parameters:
    """Put back whatever is not a method's to change."""
    free = [command for command in found.commands if not command.is_fixed]
    base = start.base_frequency if start.base_locked else found.base_frequency
    kept = replace(start, base_frequency=float(base), alpha=found.alpha, beta=found.beta)
    kept = replace(kept, chances=found.chances)
    return _with_own_time_constants(
        kept.with_commands([*free, *(command for command in start.commands if command.is_fixed)])
    )


def _with_own_time_constants(parameters: Parameters) -> Parameters:
    """Make new commands match the fitted ones, whose α and β may have been estimated."""
    alphas = (phrase.alpha for phrase in parameters.phrases if not phrase.is_fixed)
    betas = (accent.beta for accent in parameters.accents if not accent.is_fixed)
    return replace(
        parameters, alpha=_shared(alphas, parameters.alpha), beta=_shared(betas, parameters.beta)
    )


def _shared(values: Iterable[float], otherwise: float) -> float:
    distinct = set(values)
    return distinct.pop() if len(distinct) == 1 else otherwise
