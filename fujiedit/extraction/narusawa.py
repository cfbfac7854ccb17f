"""After Narusawa, Fujisaki and colleagues: accents from the contour's slope, then phrases.

The outline is theirs. Their thresholds are not known, so all but the piece duration are ours.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from fujiedit.extraction.fitting import (
    curve,
    error_against,
    refine,
    smoothed,
    speech_times,
    with_base_under,
)
from fujiedit.extraction.placing import (
    PhrasePlacer,
    command_edges,
    flanks,
    frames_between,
    with_accents,
)
from fujiedit.extraction.smoothing import (
    CleaningSettings,
    bridged,
    piecewise_cubic,
    reliable_frames,
    stretches,
)
from fujiedit.extraction.stages import Curve, Method, Stage, State
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats
from fujiedit.model.commands import AccentCommand
from fujiedit.model.contour import accent_component, log_contour, rms_semitones
from fujiedit.model.settings import setting
from fujiedit.model.track import FRAME_STEP


@dataclass(frozen=True)
class NarusawaSettings:
    piece_duration: float = setting(
        0.2, "Cubic pieces", "0.2 s for Japanese, 0.1 s for Mandarin", unit="s", limits=(0.05, 1)
    )
    pause: float = setting(
        0.33, "Pause", "Longer gaps are bridged by a straight line", unit="s", limits=(0.1, 5)
    )
    least_movement: float = setting(
        1.0, "Least movement", "Smaller rises and falls are ignored", unit="st", limits=(0, 12)
    )
    least_phrase_rise: float = setting(
        1.0, "Least phrase rise", "What calls for a new phrase command", unit="st", limits=(0.1, 12)
    )
    least_phrase_distance: float = setting(1.0, "Least phrase distance", unit="s", limits=(0.5, 10))
    cleaning: CleaningSettings = setting(CleaningSettings(), "Cleaning")


def _clean(state: State) -> State:
    options, track = state.settings.group(NarusawaSettings), state.track
    kept = reliable_frames(track, options.cleaning)
    contour, dropped = bridged(track, kept, pause=options.pause), track.voiced & ~kept
    curves = (
        Curve("Bridged", track.times, contour),
        Curve("Left out", track.times[dropped], np.log(track.f0[dropped]), as_points=True),
    )
    error = rms_semitones(track.voiced_log_f0 - contour[track.voiced])
    contours = {"bridged": contour, "kept": kept.astype(np.float64)}
    return replace(state, contours=contours, curves=curves, error=error)


def _smooth(state: State) -> State:
    options, kept = state.settings.group(NarusawaSettings), state.contours["kept"] > 0
    contour = piecewise_cubic(
        state.contours["bridged"], kept, piece=options.piece_duration, pause=options.pause
    )
    return smoothed(state, contour, stretches(kept, options.pause))


def _place_accents(state: State) -> State:
    options, beta = state.settings.group(NarusawaSettings), state.settings.beta
    times, smooth = state.track.times, state.contours["smooth"]
    least_height = options.least_movement / SEMITONES_PER_LN
    guesses: list[AccentCommand] = []
    for span in speech_times(state):
        found = flanks(span, smooth[times.searchsorted(span)], least_height=least_height)
        guesses += _commands_between(found, span, beta, signed=state.settings.signed)
    parameters = with_accents(state.parameters, guesses)
    slope = np.gradient(smooth, FRAME_STEP)
    modelled = np.gradient(accent_component(parameters, times), FRAME_STEP)
    # The slope is shown and compared as the Aa that it stands for.
    curves = (curve(state, "Slope × e/β", slope * np.e / beta, "accent"),)
    error = error_against(state, slope * np.e / beta, modelled * np.e / beta)
    return replace(state, parameters=parameters, curves=curves, error=error)


def _commands_between(
    found: Floats, span: Floats, beta: float, *, signed: bool
) -> Iterator[AccentCommand]:
    """Yield a command between each two flanks, with its size from their slopes.

    The response to a step of Aa has a greatest slope of Aa β/e. Where a tone command gives way to
    one of the other sign, each makes half of the step.
    """
    if not len(found):
        return
    steps = found[:, 1] * np.e / beta
    amplitudes = [-steps[0], *((steps[:-1] - steps[1:]) / 2), steps[-1]]
    edges = pairwise(command_edges(span, found, beta))
    for amplitude, (onset, offset) in zip(amplitudes, edges, strict=True):
        yield AccentCommand(onset, offset, amplitude / 2 if signed else amplitude, beta)


def _place_phrases(state: State) -> State:
    options, alpha = state.settings.group(NarusawaSettings), state.settings.alpha
    times, smooth = state.track.times, state.contours["smooth"]
    without_accents = smooth - accent_component(state.parameters, times)
    parameters = with_base_under(state, without_accents)
    target = without_accents - np.log(parameters.base_frequency)
    placer = PhrasePlacer(parameters, times, target, alpha)
    threshold, last = options.least_phrase_rise / SEMITONES_PER_LN, -np.inf
    for span in speech_times(state):
        for start in span[:: round(0.1 / FRAME_STEP)]:
            # The response to a command that is due here would peak among these frames.
            frames = frames_between(times, start, min(start + 1 / alpha, span[-1]))
            if (
                len(frames) * FRAME_STEP < 0.25 / alpha
                or np.median(placer.rest[frames]) < threshold
            ):
                continue
            peak = times[frames[placer.rest[frames].argmax()]]
            onset = min(peak - 1 / alpha, start - 0.25 / alpha)
            if onset - last >= options.least_phrase_distance:
                placer.place(onset, frames)
                last = onset
    error = error_against(state, smooth, log_contour(placer.parameters, times))
    curves = (curve(state, "Less accents and Fb", target, "phrase"),)
    return replace(state, parameters=placer.parameters, curves=curves, error=error)


_STAGES = (
    Stage(
        "clean",
        "Clean and bridge",
        "Leave out gross errors and steep frames beside consonants, and bridge the gaps",
        _clean,
        prepares=True,
    ),
    Stage("smooth", "Smooth", "Fit cubic pieces that join without a kink", _smooth, prepares=True),
    Stage(
        "accents",
        "Place accent commands",
        "From each maximum of the slope to the minimum that follows",
        _place_accents,
    ),
    Stage(
        "phrases",
        "Place phrase commands",
        "From left to right, wherever the accents leave too much",
        _place_phrases,
    ),
    Stage("refine", "Refine", "Fit all commands and Fb to the smooth contour", refine),
)

METHOD = Method(
    "narusawa",
    "After Narusawa",
    "Reads accents off the slope of a cubic smoothing, then phrases off the rest.",
    lambda _: _STAGES,
    NarusawaSettings,
)
