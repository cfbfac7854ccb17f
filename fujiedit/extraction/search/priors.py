"""What the search expects of commands before it has seen the F0.

A cost is a negative log probability, so prices and misfit add up on one scale.
"""

from dataclasses import dataclass, replace

from fujiedit.extraction.settings import Settings


@dataclass(frozen=True)
class Priors:
    """Times are in seconds, and sizes in ln units. A pair is a mean and a standard deviation."""

    # In semitones: how far 30 ms of clean F0 may be expected to lie from the model.
    misfit: float = 0.57
    accent_price: float = 3.0
    phrase_price: float = 1.5
    # For each second that an accent is on: a long plateau is more often a phrase.
    duration_price: float = 3.0
    # The median, and the standard deviation of the logarithm.
    accent_duration: tuple[float, float] = (0.27, 0.45)
    amplitude: tuple[float, float] = (0.3, 0.22)
    magnitude: tuple[float, float] = (0.3, 0.13)
    # An accent that touches the last costs this much more, and the cost fades over `usual_gap`.
    touching_cost: float = 8.0
    usual_gap: float = 0.08
    # Likewise for a phrase command at the least distance; none is left at `usual_distance`.
    crowding_cost: float = 6.0
    usual_distance: float = 1.5
    # What comes on top of `touching_cost` if two accents have the same sign.
    same_sign_cost: float = 0.0
    # For an accent that lies in an unvoiced gap, and shows only by its decay.
    unheard_cost: float = 15.0
    # What a phrase command saves by lying just before speech resumes.
    pause_reward: float = 3.0
    # Fb lies this far from this percentile of ln F0.
    base_percentile: float = 5.0
    base_offset: tuple[float, float] = (-0.12, 0.06)


INTONATION = Priors()
# A syllable has one or two short commands that swing either way from the middle of the range.
TONES = Priors(
    misfit=0.55,
    accent_price=0.0,
    phrase_price=3.0,
    duration_price=0.0,
    accent_duration=(0.14, 0.5),
    amplitude=(0.25, 0.15),
    touching_cost=0.0,
    usual_gap=0.2,
    same_sign_cost=5.0,
    unheard_cost=0.0,
    base_percentile=50.0,
    base_offset=(-0.1, 0.045),
)
# From one end of the detail control to the other, the tolerated misfit changes by this factor.
_DETAIL_RANGE = 9.0


def priors_for(settings: Settings) -> Priors:
    priors = TONES if settings.signed else INTONATION
    return replace(priors, misfit=priors.misfit * _DETAIL_RANGE ** (0.5 - settings.detail))
