"""The measured F0, with the user's corrections kept apart from the measurement."""

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fujiedit.errors import FujieditError
from fujiedit.model.arrays import Floats, Integers, Mask, frozen, nearest
from fujiedit.model.origins import TrackOrigin, this_release
from fujiedit.model.settings import setting

FRAME_STEP = 0.01
# Points further apart than this are never taken for neighbouring frames.
LONGEST_STEP = 0.05
# In Hz: what a correction may set.
F0_LIMITS = (20.0, 2000.0)


@dataclass(frozen=True)
class PitchSettings:
    """How F0 is measured. The defaults are those of Praat's filtered autocorrelation."""

    floor: float | None = setting(None, "Lowest F0", unit="Hz", limits=(30, 600))
    ceiling: float | None = setting(None, "Highest F0", unit="Hz", limits=(60, 2000))
    voicing_threshold: float = setting(
        0.5, "Voicing threshold", "Lower it to find more frames voiced", limits=(0, 1)
    )
    silence_threshold: float = setting(
        0.09, "Silence threshold", "Lower it to measure quieter speech", limits=(0, 1)
    )
    octave_cost: float = setting(
        0.055, "Octave cost", "Raise it to favour higher F0", limits=(0, 1)
    )
    octave_jump_cost: float = setting(
        0.35, "Octave-jump cost", "Raise it to allow fewer jumps", limits=(0, 5)
    )
    voicing_change_cost: float = setting(
        0.14, "Voiced/unvoiced cost", "Raise it to allow fewer changes of voicing", limits=(0, 5)
    )


@dataclass(frozen=True, eq=False)
class F0Track:
    """F0 in Hz at strictly rising times, 0 where unvoiced. Build one with `from_frames`.

    The frames need not start at 0 or be evenly spaced: a PitchTier lists voiced points only.
    `corrections` is NaN where the measurement stands. `energy` has any scale, and `voicing` runs
    from 0 to 1. `settings` is None for a track that was read from a file. `missed` gives the
    first and last time of each stretch where the measurement found loud, periodic sound but no F0,
    and is None if that was not looked for.
    """

    times: Floats
    measured: Floats
    energy: Floats
    voicing: Floats
    corrections: Floats
    settings: PitchSettings | None = None
    missed: tuple[tuple[float, float], ...] | None = None
    origin: TrackOrigin = TrackOrigin()  # noqa: RUF009 (frozen)

    def __post_init__(self) -> None:
        for name in _ARRAYS:
            object.__setattr__(self, name, frozen(getattr(self, name)))

    @classmethod
    def from_frames(
        cls,
        times: ArrayLike,
        f0: ArrayLike,
        *,
        energy: ArrayLike | None = None,
        voicing: ArrayLike | None = None,
        settings: PitchSettings | None = None,
    ) -> "F0Track":
        """Make a track from times in seconds and F0 in Hz, 0 or NaN where unvoiced."""
        given = frozen(f0)
        voiced = given > 0
        if voiced.any() and (usual := np.median(given[voiced])) < F0_LIMITS[0]:
            raise FujieditError(
                f"F0 should be in Hz, but the values are around {usual:.3g}; convert a logarithm"
                " first"
            )
        return cls(
            frozen(times),
            np.where(voiced, given, 0.0),
            np.ones(len(given)) if energy is None else frozen(energy),
            frozen(voiced if voicing is None else voicing),
            np.full(len(given), np.nan),
            settings,
            origin=TrackOrigin(release=this_release() if settings else ""),
        )

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, F0Track)
            and (self.settings, self.missed) == (other.settings, other.missed)
            and np.array_equal(self.corrected, other.corrected)
            and np.array_equal(self.corrections[self.corrected], other.corrections[self.corrected])
            and all(_are_equal(getattr(self, name), getattr(other, name)) for name in _MEASUREMENT)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickle no cached array, and make the others read-only again, so that edits share them."""
        return F0Track, tuple(getattr(self, field.name) for field in fields(self))

    def __repr__(self) -> str:
        frames = f"{len(self.times)} frames, {len(self.voiced_f0)} voiced"
        if len(self.voiced_f0):
            frames += f", {self.voiced_f0.min():.0f} to {self.voiced_f0.max():.0f} Hz"
        return f"<F0Track: {frames}>"

    def __hash__(self) -> int:
        return hash((len(self.times), self.settings))

    @property
    def source(self) -> str:
        """The file, and perhaps its column, that the track was read from."""
        return str(self.origin)

    @property
    def provenance(self) -> str:
        """Where the F0 came from, to follow "F0" in a sentence."""
        if self.settings is not None:
            return self.origin.how_measured
        return f"read from {self.source or 'a file'}"

    @cached_property
    def corrected(self) -> Mask:
        """Which frames the user has changed."""
        return ~np.isnan(self.corrections)

    @cached_property
    def f0(self) -> Floats:
        """The F0 that everything works from: the measurement with the corrections."""
        return frozen(np.where(self.corrected, self.corrections, self.measured))

    @cached_property
    def voiced(self) -> Mask:
        return self.f0 > 0

    @cached_property
    def voiced_times(self) -> Floats:
        return frozen(self.times[self.voiced])

    @cached_property
    def voiced_f0(self) -> Floats:
        return frozen(self.f0[self.voiced])

    @cached_property
    def voiced_log_f0(self) -> Floats:
        return frozen(np.log(self.voiced_f0))

    @cached_property
    def step(self) -> float:
        """The usual time from one frame to the next."""
        usual = float(np.median(np.diff(self.times))) if len(self.times) > 1 else FRAME_STEP
        return usual if usual <= LONGEST_STEP + 1e-9 else FRAME_STEP

    @property
    def end(self) -> float:
        """The time of the last frame."""
        return float(self.times[-1]) if len(self.times) else 0.0

    def f0_at(self, times: Floats) -> Floats:
        """Return F0 at any times: interpolated within a voiced stretch, 0 outside of one."""
        if not len(self.voiced_times) or not len(times):
            return np.zeros(len(times))
        # Only the frames around the times count, so one time costs little on a long track.
        first, last = self.voiced_times.searchsorted([np.min(times), np.max(times)])
        around = slice(max(first - 1, 0), last + 1)
        known, hertz = self.voiced_times[around], self.voiced_f0[around]
        closest, reach = nearest(known, times), self.step / 2 + 1e-9
        after = np.minimum(known.searchsorted(times), len(known) - 1)
        gap = known[after] - known[np.maximum(after - 1, 0)]
        inside = (times > known[0]) & (times <= known[-1]) & (gap < 1.5 * self.step)
        at_edge = np.where(abs(known[closest] - times) <= reach, hertz[closest], 0.0)
        return np.where(inside, np.interp(times, known, hertz), at_edge)

    def resampled(self, times: Floats) -> "F0Track":
        """Return the corrected track at other times. Pauses stay unvoiced."""
        if not len(self.times):
            return F0Track.from_frames(times, np.zeros(len(times)))
        f0, frames = self.f0_at(times), nearest(self.times, times)
        # The user vouches for a corrected frame, whatever the measurement thought of it.
        voicing = np.where(self.corrected, 1.0, self.voicing)[frames] * (f0 > 0)
        return F0Track.from_frames(times, f0, energy=self.energy[frames], voicing=voicing)

    def between(self, start: float, end: float) -> "F0Track":
        """Return the frames from one time to another, with their corrections."""
        frames = slice(self.times.searchsorted(start - 1e-9), self.times.searchsorted(end + 1e-9))
        missed = self.missed and tuple(
            (max(a, start), min(b, end)) for a, b in self.missed if a < end and b > start
        )
        arrays: dict[str, Any] = {name: getattr(self, name)[frames] for name in _ARRAYS}
        return replace(self, missed=missed, **arrays)

    def frame_numbers(self, start: float, end: float) -> tuple[int, int]:
        """Return the ends of a stretch within the track, in steps of 10 ms from its first frame."""
        origin = self.times[0]
        first, last = (np.clip([start, end], origin, self.end) - origin) / FRAME_STEP
        return round(first), round(last)

    def later_by(self, seconds: float) -> "F0Track":
        """Return the track moved in time."""
        missed = self.missed and tuple(
            (round(start + seconds, 9), round(end + seconds, 9)) for start, end in self.missed
        )
        return replace(self, times=np.round(self.times + seconds, 9), missed=missed)

    def evenly_spaced(self) -> "F0Track":
        """Return the corrected track with a frame every 10 ms, from its first frame to its last."""
        start = self.times[0] if len(self.times) else 0.0
        count = int(np.floor((self.end - start) / FRAME_STEP + 0.5)) + 1
        return self.resampled(start + FRAME_STEP * np.arange(count))

    def with_corrections(self, frames: Integers, f0: Floats | float) -> "F0Track":
        """Return the track with new F0 at some frames: 0 unvoices them, NaN restores them."""
        corrections = self.corrections.copy()
        corrections[frames] = f0
        corrections.flags.writeable = False
        mended = replace(self, corrections=corrections)
        # The frames stay, and finding their step again takes a while in a long recording.
        object.__setattr__(mended, "step", self.step)
        return mended

    def shares_measurement(self, other: "F0Track") -> bool:
        """Say at once whether one track was made from the other by corrections alone."""
        return self.times is other.times and self.measured is other.measured

    def with_corrections_of(self, other: "F0Track") -> "F0Track":
        """Return the track with another's corrections, each on the frames closest to it."""
        if not other.corrected.any():
            return self
        frames = nearest(other.times, self.times)
        close = abs(other.times[frames] - self.times) <= other.step / 2 + 1e-9
        return replace(self, corrections=np.where(close, other.corrections[frames], np.nan))


_MEASUREMENT = ("times", "measured", "energy", "voicing")
_ARRAYS = (*_MEASUREMENT, "corrections")


def _are_equal(one: Floats, other: Floats) -> bool:
    return one is other or np.array_equal(one, other, equal_nan=True)
