"""The wide view that the default method takes of each group, and of points in each syllable."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from fujiedit.annotation.label_finder import text_at
from fujiedit.annotation.syllables import tone_of
from fujiedit.annotation.units import Group, Script, Syllable, Word
from fujiedit.model.arrays import Floats
from fujiedit.model.labels import Tier
from fujiedit.prediction.learning.columns import Row, Value
from fujiedit.prediction.text.features import (
    focused_group,
    further_features,
    label_features,
    prefixed,
    sentence_type,
)

# In seconds. A longer pause says no more than one of this length; the edges count as such.
_LONG_PAUSE = 0.6
_CLEAR_PAUSE = 0.15
_LONG_SYLLABLE = 0.16
# As shares of a syllable.
_POINTS = (0.17, 0.5, 0.83)


def group_context(script: Script) -> list[Row]:
    """Describe each group: itself, its neighbours, and its place between breaks."""
    groups = script.groups
    marks = ["start", *(g.mark or "none" for g in groups[1:]), groups[-1].words[-1].mark or "end"]
    pauses = np.minimum([_LONG_PAUSE, *(g.pause for g in groups[1:]), _LONG_PAUSE], _LONG_PAUSE)
    marked = np.array([mark != "none" for mark in marks])
    breaks = {
        "mark": np.flatnonzero(marked),
        "break": np.flatnonzero(marked | (pauses > _CLEAR_PAUSE)),
    }
    focuses = [focused_group(script, sentence) for sentence in script.sentences]
    own = [_group_itself(script, index) for index in range(len(groups))]
    rows = []
    for index, group in enumerate(groups):
        sentence, focus = script.sentences[group.sentence], focuses[group.sentence]
        row: Row = {
            "style": script.style or "none",
            "speaker": script.speaker or "none",
            "sentence type": sentence_type(script, group),
            "position in sentence": index - sentence.start + 1,
            "groups left in sentence": sentence.stop - index - 1,
            "mark before": marks[index],
            "mark after": marks[index + 1],
            "pause before": pauses[index],
            "pause after": pauses[index + 1],
            "time since the start": group.start - script.start,
            "time to the end": script.end - group.start,
        }
        for kind, places in breaks.items():
            first, stop = places[places.searchsorted(index, "right") - 1 :][:2]
            row |= {
                f"groups since the {kind}": index - first,
                f"groups to the {kind}": stop - index - 1,
                f"time since the {kind}": group.start - groups[first].start,
                f"time to the {kind}": groups[stop - 1].end - group.start,
                f"last {kind}": marks[first],
                f"next {kind}": marks[stop],
                f"pause at the last {kind}": pauses[first],
                f"pause at the next {kind}": pauses[stop],
            }
        if focus is not None:
            row["groups after the focus"] = index - focus
        row |= prefixed("preceding", own[index - 1]) if index else {}
        row |= prefixed("following", own[index + 1]) if index + 1 < len(own) else {}
        rows.append(row | own[index] | {"first word": group.words[0].text.casefold() or "none"})
    return rows


def point_times(script: Script) -> Floats:
    """Return the times at which the contour is predicted: a few in each syllable."""
    edges = np.array([(s.start, s.end) for group in script.groups for s in group.syllables])
    return (edges[:, :1] + np.diff(edges) * _POINTS).ravel()


def point_context(script: Script) -> list[Row]:
    """Describe each of the `point_times`: its phone, syllable, word and group."""
    phones = Tier("", script.phones)
    long = [s for group in script.groups for s in group.syllables if _is_prominent(s)]
    prominent = np.array([-np.inf, *(syllable.start for syllable in long), np.inf])
    rows = []
    for group, word, syllable, shared in _syllable_context(script):
        for share in _POINTS:
            time = syllable.start + share * (syllable.end - syllable.start)
            passed, after = time - group.start, prominent.searchsorted(time, "right")
            row: Row = shared | {
                "place in syllable": share,
                "phone": text_at(phones, time) or "none",
                "time since the accent's start": time - group.rise,
                "time since the accent's end": time - group.fall,
                "time in group": passed,
                "time left in group": group.end - time,
                "time in word": time - word.start,
                "time left in word": word.end - time,
                "time since a long stress": min(time - prominent[after - 1], 1.0),
                "time to a long stress": min(prominent[after] - time, 1.0),
                "place in utterance": (time - script.start) / (script.end - script.start),
            }
            for back, ahead in (("start", "end"), ("mark", "mark"), ("break", "break")):
                row[f"time since the {back}"] = float(shared[f"time since the {back}"]) + passed
                row[f"time to the {ahead}"] = float(shared[f"time to the {ahead}"]) - passed
            since, until = float(row["time since the break"]), float(row["time to the break"])
            rows.append(row | {"place between breaks": since / (since + until)})
    return rows


def _syllable_context(script: Script) -> Iterator[tuple[Group, Word, Syllable, Row]]:
    words, syllables = script.words, [s for group in script.groups for s in group.syllables]
    of_words = [{"letters": len(w.text), "duration": w.end - w.start} for w in words]
    of_syllables: list[Row] = [
        {"stress": s.stress, "tone": tone_of(s) or "none", "duration": s.end - s.start}
        for s in syllables
    ]
    word_index = syllable_index = 0
    for group, of_group in zip(script.groups, group_context(script), strict=True):
        first = syllable_index
        for word in group.words:
            of_word = _with_neighbours("word", of_words, word_index, reach=2)
            of_word["word"] = word.text.casefold() or "none"
            for place, syllable in enumerate(word.syllables):
                vowel, number = syllable.vowel, syllable_index - first + 1
                row: Row = {
                    "vowel duration": vowel.duration if vowel else 0.0,
                    "vowel": vowel.text if vowel else "none",
                    "first phone": syllable.phones[0].text if syllable.phones else "none",
                    "syllable in group": number,
                    "syllables left in group": len(group.syllables) - number,
                    "syllables after the accent": number - group.accent,
                    "syllable in word": place + 1,
                    "syllables left in word": len(word.syllables) - place - 1,
                    **_with_neighbours("syllable", of_syllables, syllable_index, reach=1),
                    **label_features(script, syllable, "of the syllable"),
                }
                yield group, word, syllable, of_group | of_word | row
                syllable_index += 1
            word_index += 1


def _with_neighbours(unit: str, rows: Sequence[Mapping[str, Value]], index: int, reach: int) -> Row:
    found: Row = {}
    for at in range(max(index - reach, 0), min(index + reach + 1, len(rows))):
        found |= prefixed(unit if at == index else f"{unit} {at - index:+d}", rows[at])
    return found


def _is_prominent(syllable: Syllable) -> bool:
    return syllable.stressed and syllable.end - syllable.start > _LONG_SYLLABLE


def _group_itself(script: Script, index: int) -> Row:
    group = script.groups[index]
    return {
        "syllables": len(group.syllables),
        "words": len(group.words),
        "accent type": group.accent,
        "duration": group.duration,
        "accent's stress": group.nucleus.stress,
        "accent's tone": tone_of(group.nucleus) or "none",
        "accent's duration": group.fall - group.rise,
        "time before the accent": group.rise - group.start,
        "time after the accent": group.end - group.fall,
        **further_features(script, index),
    }
