"""The utterance: the one value that is edited, undone and saved."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import count
from pathlib import Path
from typing import Literal

import numpy as np

from fujiedit.model.commands import Parameters
from fujiedit.model.labels import Label, Tier
from fujiedit.model.track import F0Track

Status = Literal["new", "automatic", "checked", "flagged"]

AUTOMATIC = "automatic"
MINE = "mine"
_BASE_WITHOUT_F0 = 100.0


@dataclass(frozen=True)
class Version:
    """A named parameter set. `origin` says how it was made; `edited`, that a person changed it.

    `guided_by` names what guided an automatic fit besides F0, such as its words and pauses.
    """

    name: str
    parameters: Parameters
    origin: str = "by hand"
    edited: bool = False
    guided_by: tuple[str, ...] = ()


@dataclass(frozen=True)
class Utterance:
    """F0, labels, versions of the parameters and review state. The samples stay in their file.

    `active` names the version being edited. `channel` counts from 1; None mixes all channels.
    `text` is the punctuated sentence, where there is one, and `language` the code by which it was
    aligned. `label_doubts` are the stretches where that went badly, each with the reason as text.
    """

    name: str
    track: F0Track | None = None
    tiers: tuple[Tier, ...] = ()
    versions: tuple[Version, ...] = ()
    active: str = MINE
    status: Status = "new"
    note: str = ""
    text: str = ""
    recording_path: Path | None = None
    recording_duration: float = 0.0
    channel: int | None = None
    labels_path: Path | None = None
    language: str = ""
    label_doubts: tuple[Label, ...] = ()

    def version(self, name: str) -> Version | None:
        return next((version for version in self.versions if version.name == name), None)

    @cached_property
    def parameters(self) -> Parameters:
        """The active version's parameters; before there is one, just a plausible Fb."""
        if version := self.version(self.active):
            return version.parameters
        if self.track is None or not self.track.voiced.any():
            return Parameters(_BASE_WITHOUT_F0)
        return Parameters(round(0.9 * float(np.exp(np.percentile(self.track.voiced_log_f0, 5))), 1))

    @property
    def duration(self) -> float:
        """How long the speech lasts, by the best evidence that there is."""
        if self.recording_duration:
            return self.recording_duration
        if self.track is not None:
            return self.track.end
        ends = [tier.end for tier in self.tiers]
        ends += [accent.offset + 0.3 for accent in self.parameters.accents]
        ends += [phrase.onset + 1.5 for phrase in self.parameters.phrases]
        return max(ends, default=0.0)

    @property
    def has_hand_work(self) -> bool:
        """Whether a person has edited or judged the commands."""
        return self.status in ("checked", "flagged") or any(v.edited for v in self.versions)

    def unused_name(self, wanted: str) -> str:
        """Return `wanted`, numbered if a version already has that name."""
        names = (wanted if number == 1 else f"{wanted} {number}" for number in count(1))
        return next(name for name in names if self.version(name) is None)

    def with_version(self, version: Version, *, activate: bool = True) -> "Utterance":
        """Add a version, or replace the one of that name."""
        versions = {v.name: v for v in (*self.versions, version)}
        active = version.name if activate or not self.versions else self.active
        return replace(self, versions=tuple(versions.values()), active=active)

    def with_parameters(self, parameters: Parameters) -> "Utterance":
        """Record an edit by hand.

        The first edit of an automatic or imported version goes into a new version, so that the
        original is still there to compare with.
        """
        current = self.version(self.active)
        if current is None:
            return self.with_version(Version(self.unused_name(MINE), parameters, edited=True))
        if current.parameters == parameters:
            return self
        if current.edited:
            return self.with_version(replace(current, parameters=parameters))
        origin = f"by hand, from {current.name}"
        return self.with_version(Version(self.unused_name(MINE), parameters, origin, edited=True))

    def with_extraction(self, parameters: Parameters, origin: str) -> "Utterance":
        """Record an automatic fit as the active version. Other versions stay."""
        status = self.status if self.status == "flagged" else "automatic"
        return replace(self.with_version(Version(AUTOMATIC, parameters, origin)), status=status)
