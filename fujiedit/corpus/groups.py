"""The groups of a study, and each speaker's own Fb, from which semitones are counted."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import geometric_mean

from fujiedit.collection.reports import some_of
from fujiedit.collection.rules import ALL, COLUMN, FOLDER, keys_of, known_speakers, tier_of
from fujiedit.corpus.reading import Corpus
from fujiedit.errors import FujieditError, counted
from fujiedit.model.arrays import SEMITONES_PER_LN
from fujiedit.model.names import distinct_names

# A group's value for each of the rules.
Key = tuple[str, ...]

SPEAKER, STYLE = "speaker", "style"
NO_SPEAKERS = "voices are pooled in Hz; for semitones from each one's own Fb, name the speakers"


@dataclass(frozen=True)
class Grouping:
    """`by`, `speakers` and `styles` are rules of `keys_of`.

    In `by`, "speaker" and "style" stand for the other two, and no rule at all for both together.
    Groups with the values in `order` come first. A speaker's own Fb is taken from the utterances
    with the value `baseline`, in their group or their metadata, or else from all.
    """

    by: tuple[str, ...] = ()
    speakers: str = ""
    styles: str = ""
    order: tuple[str, ...] = ()
    baseline: str = ""


UNGROUPED = Grouping()


class Groups:
    """A grouping applied to a corpus. Utterances are told by their entries' names."""

    def __init__(self, corpus: Corpus, grouping: Grouping) -> None:
        self._corpus, self._grouping = corpus, grouping
        speakers = grouping.speakers or known_speakers(corpus.entries)
        # Folders that are said to be conditions are no evidence of speakers.
        conditions = (*grouping.by, grouping.styles)
        if not grouping.speakers and speakers == FOLDER and FOLDER in conditions:
            speakers = ""
        if SPEAKER in grouping.by and not speakers:
            raise FujieditError("to group by speaker, say who the speakers are")
        roles = {SPEAKER: speakers, STYLE: grouping.styles}
        given = ((SPEAKER, grouping.speakers), (STYLE, grouping.styles))
        wanted = dict.fromkeys(grouping.by or [role for role, rule in given if rule])
        wanted.pop(ALL, None)
        self.columns = _column_names(list(wanted))
        found = [self._keys(roles.get(rule) or rule) for rule in wanted]
        names = [entry.name for entry in corpus.entries]
        self.keys: dict[str, Key] = {
            name: tuple(keys[at] for keys in found) for at, name in enumerate(names)
        }
        self.speakers = dict(zip(names, self._keys(speakers), strict=True)) if speakers else {}
        self._in_baseline = {
            entry.name
            for entry in corpus.entries
            if grouping.baseline in (*self.keys[entry.name], *dict(entry.conditions).values())
        }
        self._check_values()

    def members(self, names: Sequence[str]) -> dict[Key, list[str]]:
        """Return these utterances by group, with the groups in order."""
        found: dict[Key, list[str]] = defaultdict(list)
        for name in names:
            found[self.keys[name]].append(name)
        return {key: found[key] for key in sorted(found, key=lambda k: [*map(self.rank, k)])}

    def rank(self, value: str) -> tuple[object, ...]:
        """Return what to sort a value by: the user's order, then with 2 before 10, empty last."""
        order = self._grouping.order
        parts = re.split(r"([0-9]{1,18})", value.casefold())
        natural = [int(part) if at % 2 else part for at, part in enumerate(parts)]
        return order.index(value) if value in order else len(order), not value, natural, value

    def speaker_count(self, names: Sequence[str]) -> int | None:
        """Return how many speakers these utterances have, if that is known."""
        return len({self.speakers[name] for name in names} - {""}) if self.speakers else None

    def own_bases(self, bases: Mapping[str, float]) -> dict[str, float]:
        """From each utterance's Fb in Hz, return that of its speaker: the geometric mean."""
        baseline = self._grouping.baseline
        values: dict[str, list[float]] = defaultdict(list)
        for name, base in bases.items():
            if self.speakers.get(name) and (not baseline or name in self._in_baseline):
                values[self.speakers[name]].append(base)
        own = {speaker: geometric_mean(found) for speaker, found in values.items()}
        known = {name: own[self.speakers[name]] for name in bases if self.speakers.get(name) in own}
        if self.speakers and (others := [name for name in bases if name not in known]):
            cause = f"is unknown or has nothing in '{baseline}'" if baseline else "is unknown"
            self._corpus.warnings.append(
                f"no semitones for {counted(len(others), 'utterance')}, whose speaker {cause}:"
                f" {some_of(others)}"
            )
        return known

    def _keys(self, rule: str) -> list[str]:
        return keys_of(self._corpus.entries, rule, self._corpus.options)

    def _check_values(self) -> None:
        baseline = self._grouping.baseline
        values = {value for key in self.keys.values() for value in key}
        for value in filter(None, (*self._grouping.order, "" if self._in_baseline else baseline)):
            if value not in values:
                present = some_of(sorted(values - {""}))
                hint = f"there are: {present}" if present else "nothing to group by is chosen"
                raise FujieditError(f"there is no group '{value}'; {hint}")
        if baseline and not self.speakers:
            raise FujieditError("a baseline is each speaker's own, so say who the speakers are")


def group_name(key: Key) -> str:
    """Return what a figure calls a group."""
    return ", ".join(value or "(none)" for value in key) or "all"


def semitones_from(own: float | None, base: float) -> float:
    """Return how far an Fb lies above the speaker's own, or NaN if that is unknown."""
    return SEMITONES_PER_LN * math.log(base / own) if own else math.nan


def split_list(text: str) -> tuple[str, ...]:
    """Return the parts of "a, b". A regular expression keeps its commas."""
    parts = [text] if re.search(r"\{\d*,\d*\}|\[[^]]*,", text) else text.split(",")
    return tuple(filter(None, map(str.strip, parts)))


def _column_names(rules: Sequence[str]) -> tuple[str, ...]:
    """A column of the metadata or a tier gives its name. Other rules give `group`, `group_2`."""
    names: list[str] = []
    for rule in rules:
        is_named = rule.startswith(COLUMN) or tier_of(rule) or re.fullmatch(r"[^\W\d][\w -]*", rule)
        names.append((tier_of(rule) or rule.removeprefix(COLUMN)) if is_named else "group")
    return tuple(distinct_names(names))
