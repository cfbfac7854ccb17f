"""Everything that steers an extraction. A preset is these values in a file."""

from dataclasses import dataclass, field, replace
from typing import Any

from fujiedit.model.commands import DEFAULT_ALPHA, DEFAULT_BETA
from fujiedit.model.settings import Group, setting

METHOD_NAMES = ("search", "mixdorff", "narusawa", "kruschke", "autofuji")
# As the guiding tier: every tier but those that were labelled from the melody.
ALL_TIERS = "*"


@dataclass(frozen=True)
class Settings:
    """The settings that all methods share, and in `groups` the changed thresholds of each."""

    method: str = setting("search", "Method", choices=METHOD_NAMES)
    detail: float = setting(
        0.5, "Detail", "More detail follows the F0 more closely, with more commands", limits=(0, 1)
    )
    alpha: float = setting(DEFAULT_ALPHA, "α", "Phrase time constant", unit="/s", limits=(0.2, 20))
    beta: float = setting(DEFAULT_BETA, "β", "Accent time constant", unit="/s", limits=(2, 100))
    estimate_time_constants: bool = setting(False, "Estimate α and β")
    base_frequency: float | None = setting(
        None, "Fixed Fb", unit="Hz", limits=(20, 1000), when_none="estimated"
    )
    base_rule: str = setting(
        "method",
        "Fb rule",
        "Unless Fb is fixed: the method's own estimate, or the mean F0 of all the files less three"
        " standard deviations (Hirose and colleagues)",
        choices=("method", "hirose"),
    )
    signed: bool = setting(False, "Tone language", "Allow negative accent commands")
    pitch_accent: bool = setting(
        False,
        "Pitch-accent language",
        "Expect a long accent command in nearly every accent phrase, as in Japanese",
    )
    tier: str = setting(
        ALL_TIERS,
        "Guiding tier",
        f"{ALL_TIERS} for whatever labels there are, a name to let that tier say where accents lie,"
        " or empty to use no labels",
    )
    accented: str = setting(
        "",
        "Accented labels",
        "Which labels of the guiding tier take accents, with commas between; * stands for any"
        " text. If empty: those marked as stressed or accented, or else all",
    )
    groups: frozenset[Any] = frozenset()
    # The name of the preset that these settings started from, for the origin of a fit.
    preset: str = field(default="default", compare=False)

    @property
    def named_tier(self) -> str:
        """The tier that the user has named, or an empty string."""
        return "" if self.tier == ALL_TIERS else self.tier

    def group(self, kind: type[Group]) -> Group:
        """Return a method's own settings, given their class: a `Method.options`."""
        return next((group for group in self.groups if type(group) is kind), kind())

    def with_group(self, group: Any) -> "Settings":
        """Return these settings with a method's own settings replaced."""
        others = {other for other in self.groups if type(other) is not type(group)}
        # Defaults are left out, so that settings which mean the same are equal.
        return replace(self, groups=frozenset((others | {group}) - {type(group)()}))
