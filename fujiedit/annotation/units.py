"""The units of speech that commands belong to. Times are in seconds."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from fujiedit.annotation.pauses import SHORTEST_PAUSE
from fujiedit.annotation.punctuation import SENTENCE_ENDS
from fujiedit.model.arrays import Floats, frozen
from fujiedit.model.labels import Label, Tier

TEXT = "punctuated text"


@dataclass(frozen=True)
class Syllable:
    """A syllable or mora. It is stressed if `stress` is 1 or more; 0.5 is secondary stress."""

    start: float
    end: float
    stress: float = 0.0
    phones: tuple[Label, ...] = ()
    vowel: Label | None = None

    @property
    def stressed(self) -> bool:
        return self.stress >= 1

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


@dataclass(frozen=True)
class Word:
    """A word with at least one syllable, and the punctuation mark that follows it, if any."""

    text: str
    start: float
    end: float
    syllables: tuple[Syllable, ...]
    mark: str = ""

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2


@dataclass(frozen=True)
class Group:
    """An accent group: the words that share one accent. Japanese calls it an accent phrase.

    `accent` counts the syllables up to the accented one, and is 0 if there is none. `rise` and
    `fall` enclose the high morae, or else the stressed syllable, or else the longest word: they are
    the anchors of T1 and T2. `pause` and `mark` are what comes before the group. `sentence` counts
    from 0. `accent_type` is the Japanese one, where it is labelled.
    """

    words: tuple[Word, ...]
    accent: int
    rise: float
    fall: float
    pause: float
    mark: str
    sentence: int
    accent_type: int | None = None

    @property
    def start(self) -> float:
        return self.words[0].start

    @property
    def end(self) -> float:
        return self.words[-1].end

    @property
    def duration(self) -> float:
        return self.end - self.start

    @cached_property
    def syllables(self) -> tuple[Syllable, ...]:
        return tuple(syllable for word in self.words for syllable in word.syllables)

    @property
    def nucleus(self) -> Syllable:
        """The accented syllable, or else the first."""
        return self.syllables[max(self.accent - 1, 0)]

    @property
    def follows_break(self) -> bool:
        """Whether punctuation or a pause comes before the group."""
        return bool(self.mark) or self.pause >= SHORTEST_PAUSE


@dataclass(frozen=True)
class Script:
    """What the labels and the text say of an utterance. Nothing here is measured in its sound.

    `further` holds the tiers that become features, by their usual names. `sources` says what the
    labels and the text gave: roles, `TEXT`, and the names of the further tiers.
    """

    groups: tuple[Group, ...]
    phones: tuple[Label, ...] = ()
    further: Mapping[str, Tier] = field(default_factory=dict)
    sources: frozenset[str] = frozenset()
    style: str = ""
    speaker: str = ""

    @cached_property
    def words(self) -> tuple[Word, ...]:
        return tuple(word for group in self.groups for word in group.words)

    @cached_property
    def wording(self) -> str:
        """The words alone, by which two readings of one sentence are known."""
        return " ".join(word.text.casefold() for word in self.words).strip()

    @cached_property
    def starts(self) -> Floats:
        return frozen([group.start for group in self.groups])

    @cached_property
    def sentences(self) -> tuple[range, ...]:
        """The indices of each sentence's groups."""
        groups = self.groups
        firsts = [0, *(i for i in range(1, len(groups)) if groups[i].mark in SENTENCE_ENDS)]
        return tuple(map(range, firsts, [*firsts[1:], len(groups)]))

    @property
    def start(self) -> float:
        return self.groups[0].start

    @property
    def end(self) -> float:
        return self.groups[-1].end
