"""What the headings of a table of frames say. Each pattern is for a heading in words."""

import re

from fujiedit.formats.headed_table import HeadedTable
from fujiedit.formats.time_units import UNIT_HEADING

TIME = (
    r"(t|times?|time ?stamps?|(frame|sample|actual|real|abs|absolute) ?times?|zeit|ti?emp[so]"
    rf"|时间|時間|время){UNIT_HEADING}|secs?|seconds|ms|msec"
)
LIKE_TIME = r"(?!.*(norm|rel|dur|f0|pitch|start|begin|end)).*(time.*| (s|ms|secs?))"
# openSMILE's Python package gives each frame a start and an end.
START = rf"(start|begin|onset)( ?time)?{UNIT_HEADING}"
NORMALISED_TIME = r"norm\w* ?time|time norm\w*"
FRAME = r"frames?( ?(index|idx|number|no|nr|id))?"
VOICED = r"(is )?(voiced|voicing)( ?(flags?|decision))?|v ?uv|(f0 )?flag"
UNVOICED = r"(is )?unvoiced( ?flag)?"
CONFIDENCE = r"((f0|pitch) )?(conf|confidence|periodicity)"
PROBABILITY = r"(voic(e|ed|ing) ?)?prob(s|ability)?( voic\w+| sma)?|voicing( final.*)?|pov"

_F0_NAMES = "pitch|f0|fo|f 0|f₀|tonhöhe|grundfrequenz|基频|基本周波数"
_PLAIN_F0 = rf"({_F0_NAMES}|frequency|freq|hz)( ?(in )?hz| values?)?"
_F0 = rf".*((?<![a-z])({_F0_NAMES})(?![a-z])|f0|fundamental).*|freq(uency)?( in)?( [a-z]+)?|hz"
_SCALE_ALONE = r"(semi ?tones?|st|cents|mels?|erb|midi)( .*)?"
# What is worked out from F0, or said of it, without being F0.
_ABOUT_F0 = (
    r"conf|prob|strength|periodicity|veloc|accel|delta|slope|range|jitter|shimmer|amplitude|energy"
    r"|intensity|error|floor|ceiling|zscore|norm|period|deriv|accent|diff|excursion|bandwidth"
    r"|(?<![a-z])(de|db|z|sd|std|stddev|var|min|max|rel|env|flag|time|marks?|h\d)(?![a-z])"
)
_OTHER_MEASURES = (
    r"(?<![a-z])(db|rms|hnr|cpp|[fbh][1-9])(?![a-z])|intensity|energy|loudness|amplitude|power"
    r"|formant|harmonicity|mfcc"
)


def f0_columns(table: HeadedTable) -> list[int]:
    """Return the columns that say they hold F0."""
    named = [i for i, name in enumerate(table.names) if names_f0(name)]
    named = named or table.columns(_SCALE_ALONE)
    return [i for i in named if table.is_numeric(i) or is_plain_f0(table.names[i])]


def names_f0(name: str) -> bool:
    return re.fullmatch(_F0, name) is not None and not names_other_measure(name)


def is_plain_f0(name: str) -> bool:
    """Say whether a heading is just "F0" or the like, and not that of one variant of it."""
    return re.fullmatch(_PLAIN_F0, name) is not None


def names_other_measure(name: str) -> bool:
    return re.search(f"{_ABOUT_F0}|{_OTHER_MEASURES}", name) is not None
