"""Everything that steers an extraction. A preset is these values in a file."""

from dataclasses import dataclass

from fujiedit.model.commands import DEFAULT_ALPHA, DEFAULT_BETA
from fujiedit.model.settings import setting


@dataclass(frozen=True)
class Settings:
    """The settings of all methods. A method's own thresholds are a group named after it."""

    method: str = setting("search", "Method")
    detail: float = setting(
        0.5, "Detail", "More detail follows the F0 more closely, with more commands", limits=(0, 1)
    )
    alpha: float = setting(DEFAULT_ALPHA, "α", "Phrase time constant", unit="/s", limits=(0.2, 20))
    beta: float = setting(DEFAULT_BETA, "β", "Accent time constant", unit="/s", limits=(2, 100))
    estimate_time_constants: bool = setting(False, "Estimate α and β")
    base_frequency: float | None = setting(
        None, "Fixed Fb", unit="Hz", limits=(20, 1000), when_none="estimated"
    )
    signed: bool = setting(False, "Tone language", "Allow negative accent commands")
    tier: str = setting("", "Guiding tier", "The labels that guide the commands; none if empty")
