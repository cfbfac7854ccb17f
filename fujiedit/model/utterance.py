"""The utterance: the one value that is edited, undone and saved."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np

from fujiedit.errors import counted
from fujiedit.model.commands import Parameters
from fujiedit.model.doubts import Place
from fujiedit.model.item import Former, Item
from fujiedit.model.labels import Label, Tier, Tiers, require_tier
from fujiedit.model.names import free_name
from fujiedit.model.origins import Origin
from fujiedit.model.reading import Statement
from fujiedit.model.track import F0Track

Status = Literal["new", "automatic", "checked", "flagged"]
# The columns of a spreadsheet, each with its value.
Conditions = tuple[tuple[str, str], ...]

AUTOMATIC = "automatic"
MINE = "mine"
PREDICTED = "predicted"
# The first line of a PAC file is a path. By this folder in it a prediction is known again.
PREDICTED_PAC_MARK = f"{PREDICTED}/"
# What `active` holds while there are versions to look at, but none is the result.
NO_RESULT = ""
_BASE_WITHOUT_F0 = 100.0
_LONGEST_LINE = 80
# The editor keeps two versions of a person's own, as numbered ones would pile up.
EARLIER_MINE = "earlier mine"


@dataclass(frozen=True)
class Version:
    """A named parameter set. `made` says how it was made; `edited`, that a person changed it.

    `guided_by` names what guided an automatic fit besides F0, such as its words and pauses.
    """

    name: str
    parameters: Parameters
    made: Origin = field(default_factory=Origin)
    edited: bool = False
    guided_by: tuple[str, ...] = ()

    @property
    def origin(self) -> str:
        """How this was made, in words."""
        return str(self.made)

    @property
    def is_prediction(self) -> bool:
        """Whether this was predicted from text, and nobody has worked on it since."""
        is_marked = "".join(self.parameters.pac_lines[:1]).startswith(PREDICTED_PAC_MARK)
        kind = self.made.kind
        return (kind == "prediction" or (kind == "read" and is_marked)) and not self.edited

    def edited_copy(self, name: str, parameters: Parameters) -> "Version":
        """Return hand work that starts from this version."""
        made = replace(self.made, kind="by hand", source=self.name, batch=None)
        return replace(self, name=name, parameters=parameters, made=made, edited=True)


@dataclass(frozen=True)
class Utterance:
    """F0, labels, versions of the parameters and review state. The samples stay in their file.

    `active` names the `result`. `channel` counts from 1; None mixes all channels.
    `text` is the punctuated sentence, where there is one, and `language` the code by which it was
    aligned. `label_doubts` are the stretches where that went badly, each with the reason as text.
    `statements` are what the user has said about words, in order of time, and `seen` the
    problems that they have looked at and left as they were.

    With an `item`, this is just that stretch of its recording, and all times are still those of
    the recording. `former` keeps hand work that the item no longer covers. `recording_id` is the
    checksum by which a project knows its recording. `subfolder` and `conditions` come from the
    collection, and are not saved.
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
    item: Item | None = None
    former: Former | None = None
    recording_id: str = field(default="", compare=False)
    statements: tuple[Statement, ...] = ()
    seen: tuple[Place, ...] = ()
    subfolder: str = field(default="", compare=False)
    conditions: Conditions = field(default=(), compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.tiers, Tiers):
            object.__setattr__(self, "tiers", Tiers(self.tiers))

    def __repr__(self) -> str:
        """A few lines, for a notebook."""
        fit, commands = self.parameters, ""
        if self.result:
            phrases = counted(len(fit.phrases), "phrase command")
            accents = counted(len(fit.accents), "accent command")
            commands = f"{self.active}, Fb {fit.base_frequency:.1f} Hz, {phrases}, {accents}"
        parts = {
            "text": self.text,
            "track": repr(self.track).removeprefix("<F0Track: ")[:-1] if self.track else "",
            "tiers": ", ".join(f"{tier.name} ({len(tier.labels)})" for tier in self.tiers),
            "result": commands,
            "other versions": ", ".join(v.name for v in self.versions if v.name != self.active),
            "conditions": ", ".join(f"{column}={value}" for column, value in self.conditions),
        }
        lines = [f"Utterance {self.name!r}, {self.start:g} to {self.duration:.2f} s, {self.status}"]
        lines += [f"  {name}: {_one_line(text)}" for name, text in parts.items() if text]
        return "<" + "\n".join(lines) + ">"

    def tier(self, name: str) -> Tier:
        """Return the tier of a name, or say which there are."""
        return require_tier(self.tiers, name)

    def version(self, name: str) -> Version | None:
        return next((version for version in self.versions if version.name == name), None)

    @property
    def result(self) -> Version | None:
        """The version that PAC files and tables give. There can be versions and yet no result."""
        return self.version(self.active)

    @cached_property
    def parameters(self) -> Parameters:
        """The result's parameters; before there is one, just a plausible Fb."""
        if version := self.result:
            return version.parameters
        if self.track is None or not self.track.voiced.any():
            return Parameters(_BASE_WITHOUT_F0)
        return Parameters(round(0.9 * float(np.exp(np.percentile(self.track.voiced_log_f0, 5))), 1))

    @property
    def start(self) -> float:
        """The time at which the speech begins, which is 0 except in an item."""
        return self.item.start if self.item else 0.0

    @property
    def duration(self) -> float:
        """The seconds from time 0 to the end of the speech, by the best evidence that there is."""
        if self.item:
            return self.item.end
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

    @property
    def corrections(self) -> dict[float, float]:
        """Each F0 that was set by hand, by its time. An item's `former` ones are among them."""
        found = dict(self.former.corrections) if self.former else {}
        if (track := self.track) is not None:
            times = np.round(track.times[track.corrected], 6).tolist()
            found |= dict(zip(times, track.corrections[track.corrected].tolist(), strict=True))
        return found

    def keeps_work_of(self, old: "Utterance") -> bool:
        """Say whether all that a person did to another's commands, F0 and review is here too."""

        def numbers(fit: Parameters) -> tuple[float, bytes, bytes]:
            return fit.base_frequency, fit.phrase_table.tobytes(), fit.accent_table.tobytes()

        checked = [old.parameters] if old.status == "checked" and old.result else []
        worked_on = checked + [version.parameters for version in old.versions if version.edited]
        return (
            set(map(numbers, worked_on)) <= {numbers(v.parameters) for v in self.versions}
            and old.status in ("new", "automatic", self.status)
            and old.note in ("", self.note)
            and set(old.statements) <= set(self.statements)
            and set(old.seen) <= set(self.seen)
            and old.corrections.items() <= self.corrections.items()
        )

    @property
    def unreviewed_status(self) -> Status:
        """The status that applies when the result is neither checked nor flagged."""
        is_fit = self.result is not None and not self.result.is_prediction
        return "automatic" if is_fit and self.version(AUTOMATIC) else "new"

    @property
    def own_fit(self) -> Version | None:
        """The newest version that a person has edited, or else the automatic fit."""
        return next((v for v in reversed(self.versions) if v.edited), self.version(AUTOMATIC))

    def unused_name(self, wanted: str) -> str:
        """Return `wanted`, numbered if a version already has that name."""
        return free_name(wanted, {version.name for version in self.versions})

    def with_version(self, version: Version, *, activate: bool = True) -> "Utterance":
        """Add a version, or replace the one of that name."""
        versions = {v.name: v for v in (*self.versions, version)}
        active = version.name if activate or not self.versions else self.active
        return replace(self, versions=tuple(versions.values()), active=active)

    def with_alternative(self, version: Version) -> "Utterance":
        """Add a version to look at. It does not become the result, even if there is none."""
        active = self.active if self.result else NO_RESULT
        return replace(self.with_version(version), active=active)

    def with_result(self, name: str) -> "Utterance":
        """Choose another version as the result. A check was of the old one, and is withdrawn."""
        if name == self.active:
            return self
        chosen = replace(self, active=name)
        is_flagged = self.status == "flagged"
        return chosen if is_flagged else replace(chosen, status=chosen.unreviewed_status)

    def with_parameters(self, parameters: Parameters) -> "Utterance":
        """Record an edit by hand.

        The first edit of an automatic or imported version goes into a new version, so that the
        original is still there to compare with.
        """
        current = self.result
        if current is None:
            return self.with_version(Version(self.unused_name(MINE), parameters, edited=True))
        if current.parameters == parameters:
            return self
        if current.edited:
            return self.with_version(replace(current, parameters=parameters))
        return self.with_version(current.edited_copy(self.unused_name(MINE), parameters))

    def with_extraction(
        self, parameters: Parameters, origin: Origin | str, guided_by: tuple[str, ...] = ()
    ) -> "Utterance":
        """Record an automatic fit as the result. Other versions stay. A script may give words."""
        made = Origin("other", origin) if isinstance(origin, str) else origin
        status = self.status if self.status == "flagged" else "automatic"
        version = Version(AUTOMATIC, parameters, made, guided_by=guided_by)
        return replace(self.with_version(version), status=status)


def _one_line(text: str) -> str:
    line = " ".join(text.split())
    return line if len(line) <= _LONGEST_LINE else f"{line[:_LONGEST_LINE]}…"


def with_own_edit(utterance: Utterance, parameters: Parameters) -> Utterance:
    """Record an edit by hand. If it starts a new version, that is `mine`.

    The `mine` that was there becomes `earlier mine`, in place of the last one of that name.
    """
    mine, result = utterance.version(MINE), utterance.result
    goes_on = result is not None and (result.edited or result.parameters == parameters)
    if mine is not None and mine.edited and not goes_on and utterance.active != EARLIER_MINE:
        others = [v for v in utterance.versions if v.name not in (MINE, EARLIER_MINE)]
        utterance = replace(utterance, versions=(*others, replace(mine, name=EARLIER_MINE)))
    return utterance.with_parameters(parameters)


def displaced_version(before: Utterance, after: Utterance) -> Version | None:
    """Return the `earlier mine` that an edit has pushed out, if it has."""
    mine, old, new = before.version(MINE), before.version(EARLIER_MINE), after.version(EARLIER_MINE)
    if mine is None or old is None or new is None or new.parameters != mine.parameters:
        return None
    return None if any(v.parameters == old.parameters for v in after.versions) else old
