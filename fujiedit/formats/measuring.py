"""Measuring the F0 of a recording on disk, within the pitch range that the user asks for."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from fujiedit.errors import FujieditError, naming
from fujiedit.formats.audio import open_recording
from fujiedit.formats.excerpts import read_excerpt
from fujiedit.formats.format import Source
from fujiedit.formats.registry import format_of
from fujiedit.model.item import Item
from fujiedit.model.settings import updated
from fujiedit.model.track import F0Track, PitchSettings
from fujiedit.model.utterance import Utterance

# In seconds: the sound on either side of an item that its first and last frames need.
_CONTEXT = 0.06
# In seconds: a shorter item may hold no pause, in which alone hum is clearly heard.
_SHORT_ITEM = 2.0


@dataclass(frozen=True)
class PitchRange:
    """A floor and a ceiling in Hz. None leaves a limit as it was, which at first is automatic."""

    floor: float | None = None
    ceiling: float | None = None

    def __post_init__(self) -> None:
        self.settings_for(None)

    def __bool__(self) -> bool:
        return self.floor is not None or self.ceiling is not None

    def settings_for(self, track: F0Track | None) -> PitchSettings:
        """Return the settings that a track was measured with, or the defaults, in this range."""
        limits = {"floor": self.floor, "ceiling": self.ceiling}
        given = {name: hertz for name, hertz in limits.items() if hertz is not None}
        settings = updated((track and track.settings) or PitchSettings(), given)
        if given and settings.floor and settings.ceiling and settings.floor >= settings.ceiling:
            raise FujieditError(
                f"the pitch floor ({settings.floor:g} Hz) must be below the ceiling"
                f" ({settings.ceiling:g} Hz)"
            )
        return settings

    def holds_for(self, track: F0Track) -> bool:
        """Whether there is no need to measure the track again."""
        return not self or track.settings == self.settings_for(track)


def measure_file(
    path: Path,
    channel: int | None,
    settings: PitchSettings = PitchSettings(),  # noqa: B008 (frozen)
    progress: Callable[[float], None] | None = None,
    *,
    item: Item | None = None,
) -> F0Track:
    """Measure a recording, or just an item of it. Only a little is in memory at a time."""
    from fujiedit.pitch.hum import SURROUNDINGS, find_hums
    from fujiedit.pitch.low_band import LowBand
    from fujiedit.pitch.tracker import measure_f0

    if item is not None:
        # Starting on a frame keeps the frames of all items on the grid of the whole recording.
        start = max(round(item.start - _CONTEXT, 2), 0.0)
        excerpt = read_excerpt(path, channel, start, item.end + _CONTEXT)
        hums = None
        if item.end - item.start < _SHORT_ITEM:
            around = read_excerpt(path, channel, start - SURROUNDINGS, item.end + SURROUNDINGS)
            hums = find_hums(LowBand.whole(replace(around, first=0)))
        with naming(path):
            track = measure_f0(replace(excerpt, first=0), settings, progress=progress, hums=hums)
        return track.later_by(start).between(item.start, item.end)
    with open_recording(path, channel=channel) as recording, naming(path):
        return measure_f0(recording, settings, progress=progress)


def with_f0(utterance: Utterance) -> Utterance:
    """Return the utterance with F0 measured from its recording, unless it has a track already."""
    if utterance.track is not None or utterance.recording_path is None:
        return utterance
    track = measure_file(utterance.recording_path, utterance.channel, item=utterance.item)
    return replace(utterance, track=track)


def obstacle_to_range(utterance: Utterance, named: Path | None) -> str:
    """Say why a pitch range cannot apply, or return "". `named` is the file that the user gave."""
    if named is not None and format_of(Source(named)).holds == "track":
        return "the pitch floor and ceiling do not apply, as F0 is read from this file"
    if utterance.recording_path is None or not utterance.recording_path.is_file():
        return "the pitch floor and ceiling do not apply, as there is no recording to measure"
    return ""


def with_pitch_range(
    utterance: Utterance, pitch_range: PitchRange, named: Path
) -> tuple[Utterance, list[str]]:
    """Return the utterance with F0 measured in a range and its corrections kept, and warnings."""
    old, path = utterance.track, utterance.recording_path
    with naming(named):
        if not pitch_range or (old is not None and pitch_range.holds_for(old)):
            return utterance, []
    if obstacle := obstacle_to_range(utterance, named):
        return utterance, [f"{named}: {obstacle}"]
    assert path is not None
    track = measure_file(
        path, utterance.channel, pitch_range.settings_for(old), item=utterance.item
    )
    return replace(utterance, track=track.with_corrections_of(old) if old else track), []
