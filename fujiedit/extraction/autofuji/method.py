"""The stages of AutoFuji, and the constraints that the labels put on the commands."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from fujiedit.annotation import roles
from fujiedit.annotation.script import read_tiers_by_role
from fujiedit.annotation.sentences import Sentence, read_sentences
from fujiedit.errors import FujieditError
from fujiedit.extraction.autofuji.grid import best_pulses
from fujiedit.extraction.fitting import rules_for, smoothed, with_base_under
from fujiedit.extraction.guide import Guide
from fujiedit.extraction.optimiser import optimise
from fujiedit.extraction.placing import frames_between, locked_part
from fujiedit.extraction.smoothing import bridged, stretches
from fujiedit.extraction.stages import Curve, Method, Stage, State
from fujiedit.model.arrays import Floats, nearest
from fujiedit.model.commands import Parameters, PhraseCommand
from fujiedit.model.contour import log_contour, phrase_response, rms_semitones
from fujiedit.model.oddities import LARGEST_SIZE, LEAST_PHRASE_DISTANCE
from fujiedit.model.settings import setting

WORDS_AS_GROUPS = "each word as an accent group"
WORDS_AS_GROUPS_WARNING = (
    "there is no tier of accent groups, so autofuji gave every word an accent command; label the"
    " groups, or name their tier"
)
# A long group gets a coarser grid, which keeps the cost in proportion to duration.
_MOST_GRID_TIMES = 32
_MOST_ROUNDS = 8
# The share of the frames that the first guess at the phrase component leaves under it.
_UNDER_PHRASE = 0.15


@dataclass(frozen=True)
class AutoFujiSettings:
    """The first four are the paper's (section 3.2). It does not give its grid or its Ap."""

    phrase_lead: float = setting(
        0.32, "Phrase lead", "From the phrase command to the sentence", unit="s", limits=(0, 1)
    )
    least_gap: float = setting(
        0.02, "Least gap", "Between accent commands", unit="s", limits=(0, 0.5)
    )
    least_duration: float = setting(0.1, "Least duration", unit="s", limits=(0.05, 0.5))
    question_share: float = setting(
        0.6, "Question rise", "It starts after this share of the last group", limits=(0.1, 0.95)
    )
    pulse_lead: float = setting(
        0.15,
        "Accent lead",
        "How early a first-syllable accent may start",
        unit="s",
        limits=(0, 0.5),
    )
    time_step: float = setting(0.02, "Time step", unit="s", limits=(0.01, 0.1))
    amplitude_step: float = setting(0.05, "Amplitude step", "For Aa and Ap", limits=(0.02, 0.25))
    statement_magnitude: float | None = setting(
        None, "Ap of statements", limits=(0.02, LARGEST_SIZE), when_none="searched"
    )
    question_magnitude: float | None = setting(
        None, "Ap of questions", limits=(0.02, LARGEST_SIZE), when_none="searched"
    )
    sentence_pause: float = setting(
        0.7, "Sentence pause", "A pause this long ends a sentence", unit="s", limits=(0.1, 100)
    )
    count_unvoiced: bool = setting(
        False, "Count unvoiced frames", "Their error is against the interpolated F0"
    )


def _sentences(state: State) -> list[Sentence]:
    pause = state.settings.group(AutoFujiSettings).sentence_pause
    found = read_sentences(
        state.utterance.tiers,
        tier_name=state.settings.named_tier,
        text=state.utterance.text,
        pause=pause,
    )
    if not found:
        raise FujieditError(
            "autofuji needs labels: an interval tier of accent groups, or else of words"
        )
    return found


def _target(state: State) -> tuple[Floats, Floats]:
    """Return the times and ln F0 of the frames that count."""
    counted = state.contours["counted"] > 0
    return state.track.times[counted], state.contours["smooth"][counted]


def _with_fit(state: State, parameters: Parameters) -> State:
    times, target = _target(state)
    error = rms_semitones(target - log_contour(parameters, times))
    curves = (Curve("Frames that count", times, target, as_points=True),)
    return replace(state, parameters=parameters, curves=curves, error=error)


def _read_groups(state: State) -> State:
    options, track = state.settings.group(AutoFujiSettings), state.track
    sentences = _sentences(state)
    labelled = np.zeros(len(track.times), dtype=bool)
    for sentence in sentences:
        labelled[frames_between(track.times, sentence.start, sentence.end)] = True
    if not (labelled & track.voiced).any():
        raise FujieditError("no voiced frame lies within the labels; do they belong to this F0?")
    contour = bridged(track, track.voiced, pause=options.sentence_pause)
    state = smoothed(state, contour, stretches(track.voiced, options.sentence_pause))
    counted = labelled & (track.voiced | options.count_unvoiced)
    state = replace(state, contours={**state.contours, "counted": counted.astype(np.float64)})
    state = _with_fit(state, state.parameters)
    # Each range is drawn as a tent, so that overlapping ones can be told apart.
    ranges = [(timings.min(), timings.max()) for timings in _choices(state)]
    corners = np.array([(start, (start + end) / 2, end) for start, end in ranges]).ravel()
    tents = Curve("Where accents may lie", corners, np.tile([0, 0.1, 0], len(ranges)), "accent")
    has_groups = roles.GROUPS in read_tiers_by_role(state.utterance.tiers, state.utterance.text)
    source = roles.GROUPS if has_groups or state.settings.named_tier else WORDS_AS_GROUPS
    return replace(state, curves=(*state.curves, tents), guide=Guide(sources=(source,)))


def _choices(state: State) -> Iterator[Floats]:
    """Yield the allowed timings of each pulse as rows (T1, T2), unless it is there and locked."""
    options = state.settings.group(AutoFujiSettings)
    locked = locked_part(state.parameters).accent_table
    for earliest, latest_onset, latest in _ranges(_sentences(state), options):
        if ((locked[:, :2].mean(axis=1) > earliest) & (locked[:, :2].mean(axis=1) < latest)).any():
            continue
        step = options.time_step * np.ceil(
            (latest - earliest) / options.time_step / _MOST_GRID_TIMES
        )
        grid = step * np.arange(np.ceil(earliest / step - 1e-6), np.floor(latest / step + 1e-6) + 1)
        onsets, offsets = (edges.ravel() for edges in np.meshgrid(grid, grid))
        allowed = (offsets - onsets >= options.least_duration - 1e-9) & (onsets <= latest_onset)
        for onset, offset in locked[
            (locked[:, 0] < latest + 1) & (locked[:, 1] > earliest - 1), :2
        ]:
            allowed &= (offsets <= onset - options.least_gap) | (
                onsets >= offset + options.least_gap
            )
        if allowed.any():
            yield np.column_stack([onsets, offsets])[allowed].round(6)


def _ranges(sentences: list[Sentence], options: AutoFujiSettings) -> Iterator[tuple[float, ...]]:
    """Yield for each pulse the earliest T1, the latest T1 and the latest T2."""
    for sentence in sentences:
        for group in sentence.groups:
            lead = 0.0 if group.has_late_accent else options.pulse_lead
            yield group.start - lead, group.end, group.end
        if sentence.is_question:
            last = sentence.groups[-1]
            # The rise lasts to the end of the speech, so the pulse may outlast it.
            beyond = last.end + options.least_duration + options.least_gap + options.time_step
            yield last.start + options.question_share * (last.end - last.start), last.end, beyond


def _amplitudes(state: State) -> Floats:
    step = state.settings.group(AutoFujiSettings).amplitude_step
    return (step * np.arange(1, np.floor(LARGEST_SIZE / step + 1e-6) + 1)).round(6)


def _fixed_magnitudes(state: State) -> dict[float, float | None]:
    """Return each sentence's T0 with the Ap that is set for its type, if one is."""
    options, magnitudes = state.settings.group(AutoFujiSettings), {}
    locked, last = locked_part(state.parameters).phrase_table[:, 0], -np.inf
    for sentence in _sentences(state):
        onset = round(sentence.start - options.phrase_lead, 6)
        if abs(np.append(locked, last) - onset).min() >= LEAST_PHRASE_DISTANCE:
            fixed = (
                options.question_magnitude if sentence.is_question else options.statement_magnitude
            )
            magnitudes[last := onset] = fixed
    return magnitudes


def _place_phrases(state: State) -> State:
    alpha, (times, target) = state.settings.alpha, _target(state)
    parameters = with_base_under(state, state.contours["smooth"])
    locked = locked_part(parameters)
    rest = target - log_contour(locked, times)
    phrases = list(locked.phrases)
    for onset, fixed in _fixed_magnitudes(state).items():
        frames = frames_between(times, onset, onset + 6 / alpha)
        tried = _amplitudes(state) if fixed is None else np.array([fixed])
        left = rest[frames] - np.outer(tried, phrase_response(times[frames] - onset, alpha))
        # This is the loss of quantile regression: F0 under the component costs more than F0 above.
        best = np.maximum(_UNDER_PHRASE * left, (_UNDER_PHRASE - 1) * left).sum(axis=1).argmin()
        phrases.append(PhraseCommand(onset, float(tried[best]), alpha))
        rest[frames] = left[best]
    return _with_fit(state, replace(parameters, phrases=tuple(phrases)))


def _search_pulses(state: State) -> State:
    times, target = _target(state)
    locked = locked_part(state.parameters).accents
    model = replace(state.parameters, accents=locked, beta=state.settings.beta)
    amplitudes = _amplitudes(state)
    pulses = best_pulses(
        list(_choices(state)),
        np.concatenate([-amplitudes, amplitudes]) if model.signed else amplitudes,
        times,
        target - log_contour(model, times),
        model=model,
        least_gap=state.settings.group(AutoFujiSettings).least_gap,
    )
    return _with_fit(state, replace(model, accents=(*locked, *pulses)))


def _search_jointly(state: State) -> State:
    """Fit Fb and Ap to the pulses and search for the pulses again, while the error falls."""
    best = _with_fit(state, state.parameters)
    for _ in range(_MOST_ROUNDS):
        tried = _search_pulses(replace(best, parameters=_with_levels_refitted(best)))
        if (tried.error or 0.0) >= (best.error or 0.0) - 1e-3:
            break
        best = tried
    return best


def _with_levels_refitted(state: State) -> Parameters:
    (times, target), start = _target(state), state.parameters
    fixed, grid = _fixed_magnitudes(state), _amplitudes(state)
    held = [replace(p, locked=p.is_fixed or fixed.get(p.onset) is not None) for p in start.phrases]
    found = optimise(
        replace(start, phrases=tuple(held)), times, target, move_times=False, rules=rules_for(state)
    )
    phrases = tuple(
        old if new.locked else replace(old, magnitude=float(grid[nearest(grid, new.magnitude)]))
        for old, new in zip(start.phrases, found.phrases, strict=True)
    )
    base = start.base_frequency if start.base_locked else float(round(found.base_frequency))
    return replace(start, phrases=phrases, base_frequency=base)


_STAGES = (
    Stage(
        "groups",
        "Read the accent groups",
        "The labels say where each accent command may lie, and which frames count",
        _read_groups,
        prepares=True,
    ),
    Stage(
        "phrases",
        "Place phrase commands",
        "One before each sentence, with Fb and Ap at the bottom of the F0",
        _place_phrases,
    ),
    Stage(
        "accents",
        "Search for the accent commands",
        "The best command on the grid for each group, and one more for a question",
        _search_pulses,
    ),
    Stage(
        "joint",
        "Search jointly",
        "Fit Fb and Ap to the accent commands and search again, until nothing improves",
        _search_jointly,
    ),
)

METHOD = Method(
    "autofuji",
    "AutoFuji (Navas)",
    "One accent command per group, on a grid. Needs a tier of accent groups or words.",
    lambda _: _STAGES,
    AutoFujiSettings,
)
