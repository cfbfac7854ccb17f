"""What the search expects of commands before it has seen the F0.

Every cost is a negative natural logarithm of a probability, so the costs of commands and the cost
of a misfit add up on one scale. A cost of 2.3 makes a reading ten times less probable.
"""

import math
from dataclasses import dataclass, replace

from fujiedit.extraction.guide import Guide
from fujiedit.extraction.settings import Settings
from fujiedit.model.arrays import SEMITONES_PER_LN, percentiles
from fujiedit.model.track import F0Track


@dataclass(frozen=True)
class Misfit:
    """How far measured F0 is expected to lie from the model, as standard deviations."""

    # In semitones. Jitter is new at each step. Drift, such as consonants cause, lasts a while.
    jitter: float = 0.3
    drift: float = 0.29
    # Further jitter, as a share of how much F0 changes in one step.
    on_slopes: float = 0.0
    # In seconds: how far a T0, and a T1 or T2, may lie from the step that stands for it.
    phrase_shift: float = 0.04
    edge_shift: float = 0.015
    # Jitter and drift grow with the speaker's range when that is wide, by up to this factor.
    widening: float = 2.0

    @property
    def frame_variance(self) -> float:
        """The variance in ln units that a frame would have, if its error were all its own.

        Three frames make a step and share its jitter, and some three steps share their drift.
        """
        return 3 * (self.jitter**2 + 3 * self.drift**2) / SEMITONES_PER_LN**2

    def scaled(self, factor: float) -> "Misfit":
        return replace(self, jitter=self.jitter * factor, drift=self.drift * factor)


@dataclass(frozen=True)
class Priors:
    """Times are in seconds, and sizes in ln units. A pair is a mean and a standard deviation."""

    misfit: Misfit = Misfit()

    accent_cost: float = 5.0
    # The median, and the standard deviation of the logarithm.
    accent_duration: tuple[float, float] = (0.25, 0.5)
    # For each second that an accent command is on: a long plateau is more often a phrase.
    duration_cost: float = 2.5
    amplitude: tuple[float, float] = (0.3, 0.22)
    # An accent command that touches the last costs this much more. That fades over `usual_gap`.
    touching_cost: float = 4.0
    usual_gap: float = 0.08
    # What comes on top of `touching_cost` if the two have the same sign.
    same_sign_cost: float = 0.0
    # For an accent command with none of its response on voiced frames.
    unheard_cost: float = 64.0
    # For an accent command that is never on in a syllable nucleus.
    no_nucleus_cost: float = 2.0

    # The cost of a phrase command within running speech, at its best place in a clear pause, and
    # at its best place before the speech begins.
    phrase_cost: float = 5.0
    pause_cost: float = 0.0
    start_cost: float = -8.0
    magnitude: tuple[float, float] = (0.3, 0.14)
    # A phrase command at the least distance from the last costs this much more, and one at
    # `usual_distance` no more.
    crowding_cost: float = 5.0
    usual_distance: float = 1.5
    # For a phrase command in the midst of an accent command.
    buried_cost: float = 8.0
    # For one under even the very end of an accent command. Before a pause that is free, since a
    # boundary rise may last until the next phrase command.
    in_accent_cost: float = 0.0

    # How much less a phrase command costs because it has to hold the voice above a low Fb.
    register_reward: float = 0.0

    # ln Fb lies this far from the mean of ln F0 between these percentiles.
    base_percentiles: tuple[float, float] = (2.0, 12.0)
    base_offset: tuple[float, float] = (-0.11, 0.05)


INTONATION = Priors(accent_cost=4.75, phrase_cost=4.5)
# Unaccented words move F0 too. Where words are known, that counts as drift and gets no command.
LABELLED_INTONATION = Priors(
    misfit=Misfit(jitter=0.33, drift=0.48, widening=1.0),
    duration_cost=1.0,
    magnitude=(0.3, 0.11),
    crowding_cost=8.0,
    in_accent_cost=8.0,
)
# Nearly every accent phrase has a command over its high morae, and the next may follow at once.
# Phrase commands vary little in size, or they would pass for the long accents.
PITCH_ACCENT = Priors(
    misfit=Misfit(jitter=0.35, drift=0.49, widening=1.0),
    accent_cost=3.5,
    accent_duration=(0.32, 0.5),
    duration_cost=0.0,
    amplitude=(0.35, 0.2),
    touching_cost=4.5,
    usual_gap=0.06,
    phrase_cost=4.5,
    pause_cost=-6.0,
    magnitude=(0.21, 0.06),
    in_accent_cost=8.0,
    base_offset=(-0.05, 0.04),
)
# Labels with accent types say where the accent commands are, and mark every breath group.
ACCENT_TYPES = Priors(
    misfit=Misfit(jitter=0.35, drift=0.5, widening=1.0),
    accent_duration=(0.32, 0.5),
    duration_cost=0.0,
    touching_cost=0.0,
    phrase_cost=7.0,
    pause_cost=-12.0,
    start_cost=-12.0,
    buried_cost=20.0,
)
# A syllable has one or two short commands that swing either way from the middle of the range.
# They come too close together for one shift of T1 and one of T2 to describe them.
TONES = Priors(
    misfit=Misfit(0.45, 0.1, on_slopes=0.15, phrase_shift=0.0, edge_shift=0.0, widening=1.0),
    accent_cost=0.3,
    accent_duration=(0.14, 0.5),
    duration_cost=0.0,
    amplitude=(0.25, 0.15),
    touching_cost=0.0,
    usual_gap=0.2,
    same_sign_cost=5.0,
    unheard_cost=0.0,
    no_nucleus_cost=0.0,
    buried_cost=0.0,
    base_percentiles=(40.0, 60.0),
    base_offset=(-0.1, 0.045),
)
# From one end of the detail control to the other, the expected misfit changes by this factor.
_DETAIL_RANGE = 9.0
# A range between these percentiles of F0 is wide from these semitones on. A small bump means less
# in such speech, and the model misses its large movements by more.
_RANGE_PERCENTILES, _WIDE_RANGE = (15, 85), 6.0
# In ln units: Fb seldom lies further than this under that percentile of F0.
_BOTTOM_PERCENTILE, _USUAL_DEPTH = 7, 0.2
# What a phrase command gains for each ln unit that Fb lies lower still.
_REGISTER_REWARD = 30.0


def priors_for(settings: Settings, guide: Guide | None) -> Priors:
    """Return the priors that suit the kind of language, the labels and the wanted detail."""
    if settings.signed:
        priors = TONES
    elif guide and guide.accents and guide.accents.kind == "accent types":
        priors = ACCENT_TYPES
    elif settings.pitch_accent:
        priors = PITCH_ACCENT
    else:
        priors = LABELLED_INTONATION if guide and guide.phrases else INTONATION
    return replace(priors, misfit=priors.misfit.scaled(_DETAIL_RANGE ** (0.5 - settings.detail)))


def suited_to_range(priors: Priors, track: F0Track, held_base: float | None = None) -> Priors:
    """Return the priors for a track with this range, and with its Fb if that is not to be fitted.

    An Fb that is held for a speaker may lie far under one excited sentence. The model has only the
    phrase component to make up for that, so its commands must then be larger and more frequent.
    """
    bottom, low, high = percentiles(track.voiced_log_f0, (_BOTTOM_PERCENTILE, *_RANGE_PERCENTILES))
    factor = min(max((high - low) * SEMITONES_PER_LN / _WIDE_RANGE, 1.0), priors.misfit.widening)
    priors = replace(priors, misfit=priors.misfit.scaled(factor))
    register = bottom - _USUAL_DEPTH - math.log(held_base) if held_base else 0.0
    if register <= 0:
        return priors
    mean, deviation = priors.magnitude
    magnitude = mean + register, deviation + register
    return replace(priors, magnitude=magnitude, register_reward=_REGISTER_REWARD * register)
