"""How Fb is set in a corpus. The window, the command line and Python all ask here.

Fb and Ap trade against each other, so this choice can decide the result of a comparison.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

from fujiedit.collection.entry import Entry
from fujiedit.collection.reports import some_of
from fujiedit.collection.rules import COLUMN, FOLDER, keys_of, known_speakers
from fujiedit.corpus.groups import Groups
from fujiedit.errors import FujieditError
from fujiedit.extraction.base_frequency import common_base_frequency, hirose_base_frequency
from fujiedit.extraction.running import extract
from fujiedit.extraction.settings import Settings
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.rows import is_number, to_number
from fujiedit.model.arrays import SEMITONES_PER_LN
from fujiedit.model.origins import Origin
from fujiedit.model.settings import updated
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import AUTOMATIC, Utterance
from fujiedit.workers.pool import Pool

ESTIMATE, SPEAKER, HIROSE = RULES = ("estimate", "speaker", "hirose")


@dataclass(frozen=True)
class BasePolicy:
    """`rule` is one of `RULES`, and `speakers` and `styles` are rules of `keys_of`.

    Without a rule, Fb is held if the speakers are named, here or by a column of the metadata.
    Subfolders do not name them: they may as well hold conditions, and an Fb that is held for
    several voices spoils every fit. `given` has Fb in Hz by speaker. Any other is found from
    `peers` too, if the utterances to be fitted are only a part of those.
    """

    speakers: str = ""
    styles: str = ""
    rule: str = ""
    given: Mapping[str, float] = field(default_factory=dict)
    peers: Sequence[Entry] = ()

    def settled(self, entries: Sequence[Entry], settings: Settings) -> "BasePolicy":
        """Return the policy with a rule and speakers, whatever was left open."""
        known = known_speakers(entries)
        is_named = self.speakers or self.styles or known.startswith(COLUMN)
        rule = HIROSE if settings.base_rule == HIROSE else SPEAKER if is_named else ESTIMATE
        speakers = self.speakers or (known if known.startswith(COLUMN) else FOLDER)
        return replace(self, rule=self.rule or rule, speakers=speakers)


@dataclass(frozen=True)
class SpeakerBase:
    """The Fb in Hz that is held for a speaker, or for one style of theirs, and by which `rule`."""

    speaker: str
    style: str
    base_frequency: float
    rule: str

    def __str__(self) -> str:
        whose = ", ".join(filter(None, (self.speaker, self.style)))
        return f"Fb of {whose}: {self.base_frequency:g} Hz"

    def applied_to(self, settings: Settings) -> Settings:
        return replace(settings, base_frequency=self.base_frequency)

    def noted_in(self, origin: Origin) -> Origin:
        return replace(
            origin, base_policy=self.rule, base_group=self.speaker, base_style=self.style
        )


class FittedBase(NamedTuple):
    """A result's Fb, how it was set, and the speaker for whom it was held, if that is recorded."""

    hertz: float
    how_set: str
    speaker: str

    @classmethod
    def of(cls, utterance: Utterance) -> "FittedBase":
        speaker = utterance.result.made.base_group if utterance.result else ""
        return cls(utterance.parameters.base_frequency, how_base_was_set(utterance), speaker)


def chosen_policy(
    settings: Settings, fb: str | float | Mapping[str, float] | None, speakers: str, styles: str
) -> tuple[Settings, BasePolicy]:
    """Read a user's choice of Fb: Hz, one of `RULES`, or Hz by speaker, as in "anna=170,ben=85"."""
    policy = BasePolicy(speakers, styles)
    if fb is None:
        return settings, policy
    if isinstance(fb, str) and "=" in fb:
        # A comma between pairs, unlike a decimal one, has a name after it.
        pairs = (pair.rpartition("=") for pair in re.split(r",(?!\d+(?:,|$))", fb))
        fb = {speaker.strip(): _hertz(value) for speaker, _, value in pairs}
    free = replace(settings, base_frequency=None, base_rule=HIROSE if fb == HIROSE else "method")
    if isinstance(fb, Mapping):
        given = {str(speaker): _hertz(value) for speaker, value in fb.items()}
        return free, replace(policy, rule=SPEAKER, given=given)
    if fb in RULES:
        return free, replace(policy, rule=str(fb))
    return replace(free, base_frequency=_hertz(fb)), policy


def held_bases(
    pool: Pool,
    entries: Sequence[Entry],
    settings: Settings,
    policy: BasePolicy,
    track_of: Callable[[Entry], F0Track],
    reading: ReadOptions = NO_OPTIONS,
    progress: Callable[[float], None] | None = None,
) -> Iterator[tuple[SpeakerBase, list[Entry]]]:
    """Yield each Fb that is to be held, with the utterances that it is for.

    Files that fail are passed over here, and reported when their own turn comes.
    """
    everyone = list(dict.fromkeys([*policy.peers, *entries]))
    policy = policy.settled(everyone, settings)
    if policy.rule == ESTIMATE or settings.base_frequency is not None:
        return
    speakers = keys_of(everyone, policy.speakers, reading)
    styles = keys_of(everyone, policy.styles, reading) if policy.styles else [""] * len(everyone)
    if unknown := policy.given.keys() - speakers:
        known = some_of(sorted(set(speakers)))
        raise FujieditError(f"there is no speaker '{min(unknown)}'; the speakers are: {known}")
    groups, wanted = defaultdict(list), set(entries)
    for entry, speaker, style in zip(everyone, speakers, styles, strict=True):
        # An utterance whose speaker is not known keeps an Fb of its own.
        if speaker:
            groups[speaker, "" if speaker in policy.given else style].append(entry)
    needed = {key: members for key, members in groups.items() if wanted.intersection(members)}
    total, done = sum(map(len, needed.values())), 0

    def found(function: Callable[[Entry], object], members: list[Entry]) -> Iterator[object]:
        nonlocal done
        for _, result in pool.map(function, members):
            done += 1
            if progress:
                progress(done / total)
            yield result

    for (speaker, style), members in needed.items():
        try:
            if base := policy.given.get(speaker):
                yield SpeakerBase(speaker, style, base, "fixed"), members
                continue
            if policy.rule == HIROSE:
                tracks = found(track_of, members)
                base = hirose_base_frequency(t for t in tracks if isinstance(t, F0Track))
            else:
                bases = found(partial(_first_estimate, track_of, settings), members)
                estimates = [each for each in bases if isinstance(each, float)]
                base = common_base_frequency(estimates, signed=settings.signed)
        except FujieditError:
            continue
        yield SpeakerBase(speaker, style, base, policy.rule), members


def how_base_was_set(utterance: Utterance) -> str:
    """Say how the result came by its Fb, in a few words for a table."""
    result, fit = utterance.result, utterance.version(AUTOMATIC)
    if result is None or not (made := result.made).base_policy:
        return "by hand" if result and result.made.kind == "by hand" else "unknown"
    if made.base_policy == "estimated":
        if result.parameters.base_locked or result.parameters.base_pinned:
            return "by hand"
        return "estimated per utterance"
    fitted = made.settings.get("base_frequency") or (fit and fit.parameters.base_frequency)
    if result.parameters.base_frequency != fitted:
        return "by hand"
    scope = "speaker and style" if made.base_style else "speaker"
    if made.base_policy == HIROSE:
        is_shared = "base_frequency" in made.settings
        return f"held at the mean F0 less 3 SD per {scope if is_shared else 'utterance'}"
    if made.base_policy == SPEAKER:
        return f"held per {scope}"
    return "given per speaker" if made.base_group else "fixed"


def base_cautions(bases: Mapping[str, FittedBase], groups: Groups) -> Iterator[str]:
    """Yield what the setting of Fb does to a comparison of these utterances' groups."""
    members = groups.members(list(bases))
    if len(members) < 2:
        return
    values, keys = defaultdict(set), defaultdict(set)
    for name, base in bases.items():
        speaker = groups.speakers.get(name) or base.speaker
        values[speaker].add(base.hertz)
        keys[speaker].add(groups.keys[name])
    if widest := max(SEMITONES_PER_LN * math.log(max(own) / min(own)) for own in values.values()):
        whose = "" if "" in values else " within a speaker"
        yield (
            f"Ap is compared across Fb that differs by up to {widest:.1f} st{whose}, and a higher"
            " Fb leaves less for Ap and Aa; to compare those, fit with one Fb held for each speaker"
        )
    elif any(len(own) > 1 for own in keys.values()):
        yield (
            "each speaker's Fb was held in fitting, so a change of register shows in Ap and Aa; to"
            " compare Fb, fit again with an Fb for each utterance"
        )


def base_settings(bases: Iterable[FittedBase]) -> str:
    """Return the cell `fb_set` of a group."""
    return "; ".join(sorted({base.how_set for base in bases}))


def _first_estimate(
    track_of: Callable[[Entry], F0Track], settings: Settings, entry: Entry
) -> float:
    """This is the search's, whatever the method, so that all methods get the same Fb."""
    search = Settings(signed=settings.signed, pitch_accent=settings.pitch_accent)
    return extract(Utterance("", track_of(entry)), search, to_stage="base").base_frequency


def _hertz(value: object) -> float:
    if not is_number(str(value)):
        raise FujieditError(f"Fb is in Hz, or {', '.join(RULES)} or NAME=HZ, and not '{value}'")
    return updated(Settings(), {"base_frequency": to_number(str(value))}).base_frequency or 0.0
