"""What the search expects of commands before it has seen the F0.

Every cost is a negative natural logarithm of a probability, so the costs of commands and the cost
of a misfit add up on one scale. A cost of 2.3 makes a reading ten times less probable.
"""

from dataclasses import dataclass, replace

from fujiedit.extraction.guide import Guide
from fujiedit.extraction.settings import Settings


@dataclass(frozen=True)
class Priors:
    """Times are in seconds, and sizes in ln units. A pair is a mean and a standard deviation."""

    # The misfit has two parts, each with a standard deviation in semitones. Jitter is new at each
    # step. Drift, such as consonants cause, fades with the time constant `drift_time`.
    jitter: float = 0.33
    drift: float = 0.35
    drift_time: float = 0.08
    timing: float = 0.0
    phrase_shift: float = 0.04
    edge_shift: float = 0.015
    level: float = 0.08
    margin: float = 25.0

    accent_cost: float = 5.2
    # The median, and the standard deviation of the logarithm.
    accent_duration: tuple[float, float] = (0.25, 0.5)
    amplitude: tuple[float, float] = (0.3, 0.22)
    # An accent command that touches the last costs this much more. That fades over `usual_gap`.
    touching_cost: float = 4.0
    usual_gap: float = 0.08
    # What comes on top of `touching_cost` if the two have the same sign.
    same_sign_cost: float = 0.0
    # For an accent command with only a quarter of its response on voiced frames.
    unheard_cost: float = 8.0
    # For an accent command that is never on in a syllable nucleus.
    no_nucleus_cost: float = 2.0

    # The cost of a phrase command within running speech, and at its best place in a clear pause.
    phrase_cost: float = 5.0
    pause_cost: float = -1.0
    # The time from a phrase command to the speech that it introduces, in units of 1/α.
    phrase_lead: tuple[float, float] = (0.55, 0.25)
    magnitude: tuple[float, float] = (0.3, 0.14)
    # A phrase command at the least distance from the last costs this much more, and one at
    # `usual_distance` no more.
    crowding_cost: float = 5.0
    usual_distance: float = 1.5
    # For a phrase command in the midst of an accent command.
    buried_cost: float = 8.0

    # ln Fb lies this far from the mean of ln F0 between these percentiles.
    base_percentiles: tuple[float, float] = (2.0, 12.0)
    base_offset: tuple[float, float] = (-0.11, 0.05)

    width: int = 200
    samples: int = 240
    phases: tuple = (0, 0.02, 0.04)
    phrase_threshold: float = 0.45
    cover: float = 1.0
    threshold: float = 0.5
    energy_power: float = 0.5
    stiff: tuple[float, float, float] = (0.5, 2.0, 0.2)
    start_cost: float = -8.0


INTONATION = Priors()
# An accent command spans the high morae of a whole accent phrase, and the next may follow at once.
PITCH_ACCENT = Priors(
    accent_duration=(0.32, 0.5),
    touching_cost=1.0,
    pause_cost=-6.0,
    jitter=0.35,
    drift=0.5,
    phrase_cost=6.0,
)
# Labels with accent types say where the commands are, and also mark every breath group.
ACCENT_TYPES = replace(
    PITCH_ACCENT,
    touching_cost=0.0,
    phrase_cost=7.0,
    pause_cost=-12.0,
    start_cost=-12.0,
    buried_cost=20.0,
)
# A syllable has one or two short commands that swing either way from the middle of the range.
TONES = Priors(
    jitter=0.5,
    drift=0.2,
    accent_cost=2.5,
    edge_shift=0.008,
    cover=0.0,
    accent_duration=(0.14, 0.5),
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
# From one end of the detail control to the other, the tolerated misfit changes by this factor.
_DETAIL_RANGE = 9.0


def priors_for(settings: Settings, guide: Guide | None) -> Priors:
    priors = TONES if settings.signed else PITCH_ACCENT if settings.pitch_accent else INTONATION
    if guide is not None and any(target.is_timed for target in guide.targets):
        priors = ACCENT_TYPES
    factor = _DETAIL_RANGE ** (0.5 - settings.detail)
    return replace(priors, jitter=priors.jitter * factor, drift=priors.drift * factor)
