"""The hidden Markov model of a text: its phones' states in order, with optional pauses."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import chain, groupby, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fujiedit.alignment.acoustic_model import SILENCE, STATES_PER_PHONE, acoustic_model
from fujiedit.alignment.phones import model_phones
from fujiedit.alignment.pronouncing import PronouncedWord
from fujiedit.alignment.syllables import Pronunciation
from fujiedit.model.arrays import Floats, Integers

# Penalties, as natural logarithms of a likelihood ratio.
_PAUSE_IN_CLAUSE = 12.0
_SKIPPED_STATE = 8.0
_OTHER_PRONUNCIATION = 5.0
_NOISE_HEARD = 20.0
# A cut-off word may be one consonant, which would fit almost anywhere.
_FRAGMENT_SAID = 10.0
_SHORTEST_PAUSE_FRAMES = 6
# Each mark in a row adds ways into the next word. Only so many are kept.
_MOST_WAYS = 8

# These stand for a senone in the states of a pause, and of one in which the text notes a noise.
PAUSE, NOISE = -1, -2
# Stands for the state before the first frame.
START = -1

# The states that lead into another, each with a penalty.
_Ways = list[tuple[int, float]]


@dataclass(frozen=True, slots=True)
class PhonePlace:
    """Which phone a state belongs to, by its indices."""

    word: int
    pronunciation: int
    syllable: int
    phone: int


@dataclass(frozen=True, eq=False)
class Network:
    """The arrays have a row for each state. Rows that are too short repeat their first entry.

    A state is entered from one of its `sources`, at the price in `penalties`, and sounds like the
    best of its `senones`. Its place is None in a pause. `frames_needed` is the least number of
    frames that must follow it.
    """

    places: list[PhonePlace | None]
    senones: NDArray[np.int16]
    sources: Integers
    penalties: Floats
    final_states: Integers
    frames_needed: Floats


def build_network(
    words: Sequence[PronouncedWord], *, pause_before: bool = True, pause_after: bool = True
) -> Network:
    """Return the model of the words. The flags say whether a pause may stand at either end."""
    builder = _Builder()
    ways: _Ways = [(START, 0.0)]
    if pause_before:
        ways += builder.add_pause(ways, 0.0, frames=1)
    sure = [at for at, word in enumerate(words) if word.mark is None]
    for mark, run in groupby(range(len(words)), lambda at: words[at].mark):
        entered = ways[-_MOST_WAYS:]
        if mark:
            penalty = _FRAGMENT_SAID * mark.text.endswith("-")
            ways = [(state, price + penalty) for state, price in entered]
        for index in run:
            ways = builder.add_word(words, index, ways, sure)
            if index < len(words) - 1:
                is_free = words[index].ends_clause or mark or words[index + 1].mark
                penalty = 0.0 if is_free else _PAUSE_IN_CLAUSE
                ways += builder.add_pause(ways, penalty, frames=_SHORTEST_PAUSE_FRAMES)
        if mark:
            price, sound = (_NOISE_HEARD, NOISE) if mark.is_noisy else (0.0, PAUSE)
            ways += entered + builder.add_pause(entered, price, _SHORTEST_PAUSE_FRAMES, sound)
    if pause_after:
        ways += builder.add_pause(ways, 0.0, frames=1)
    return builder.finished([state for state, _ in ways if state != START])


def _edge_phones(words: Sequence[PronouncedWord], indices: Sequence[int], edge: int) -> set[str]:
    """Return silence, and the phone at one edge of each of these words."""
    spoken = (words[at] for at in indices if 0 <= at < len(words) and words[at].pronunciations)
    return {SILENCE, *(_parts(word.pronunciations[0])[edge][1][0] for word in spoken)}


def _parts(pronunciation: Pronunciation) -> list[tuple[tuple[int, int], tuple[str, ...]]]:
    """Return the model's phones in order, each with the indices of its syllable and phone."""
    return [
        ((in_word, in_syllable), candidates)
        for in_word, syllable in enumerate(pronunciation)
        for in_syllable, phone in enumerate(syllable.phones)
        for candidates in model_phones(phone)
    ]


@dataclass
class _Builder:
    places: list[PhonePlace | None] = field(default_factory=list)
    senones: list[list[int]] = field(default_factory=list)
    ways: list[_Ways] = field(default_factory=list)

    def add_state(self, place: PhonePlace | None, senones: list[int], ways: _Ways) -> int:
        state = len(self.places)
        self.places.append(place)
        self.senones.append(senones)
        self.ways.append([(state, 0.0), *ways])
        return state

    def add_pause(self, ways: _Ways, penalty: float, frames: int, sound: int = PAUSE) -> _Ways:
        if not ways:
            return []
        ways = [(state, price + penalty) for state, price in ways]
        for _ in range(frames):
            ways = [(self.add_state(None, [sound], ways), 0.0)]
        return ways

    def add_word(
        self, words: Sequence[PronouncedWord], index: int, ways: _Ways, sure: list[int]
    ) -> _Ways:
        """Add a word's pronunciations. `sure` has the indices of the words that are no marks."""
        before, after = bisect_left(sure, index), bisect_left(sure, index + 1)
        left = _edge_phones(words, [index - 1, *sure[before - 1 : before]], -1)
        right = _edge_phones(words, [index + 1, *sure[after : after + 1]], 0)
        return [
            self.add_pronunciation(index, number, pronunciation, ways, left, right)
            for number, pronunciation in enumerate(words[index].pronunciations)
        ]

    def add_pronunciation(
        self,
        index: int,
        number: int,
        pronunciation: Pronunciation,
        ways: _Ways,
        left: set[str],
        right: set[str],
    ) -> tuple[int, float]:
        """Add one pronunciation, between phones that may stand on its left and on its right."""
        parts = _parts(pronunciation)
        contexts = [left, *({candidates[0]} for _, candidates in parts), right]
        for at, (indices, candidates) in enumerate(parts):
            options = [
                acoustic_model().senones(*trio, starts_word=at == 0, ends_word=at == len(parts) - 1)
                for trio in product(candidates, contexts[at], contexts[at + 2])
            ]
            place = PhonePlace(index, number, *indices)
            for step in range(STATES_PER_PHONE):
                state = self.add_state(place, sorted({each[step] for each in options}), ways)
                # In fast speech a phone may lack its middle state.
                ways = [(state, 0.0), (state - 1, _SKIPPED_STATE)] if step == 1 else [(state, 0.0)]
        return state, _OTHER_PRONUNCIATION if number else 0.0

    def finished(self, final_states: list[int]) -> Network:
        needed = np.full(len(self.places), np.inf)
        needed[final_states] = 0
        for state in reversed(range(len(self.places))):
            for source, _ in self.ways[state]:
                if source != START:
                    needed[source] = min(needed[source], needed[state] + 1)
        ways = _padded(self.ways, np.dtype([("source", np.intp), ("penalty", float)]))
        return Network(
            places=self.places,
            senones=_padded(self.senones, np.dtype(np.int16)),
            sources=ways["source"],
            penalties=ways["penalty"],
            final_states=np.array(final_states, np.intp),
            frames_needed=needed,
        )


def _padded(rows: Sequence[Sequence[object]], kind: np.dtype[Any]) -> NDArray[Any]:
    lengths = np.array([len(row) for row in rows])[:, None]
    columns = np.arange(lengths.max())
    starts = np.cumsum(lengths, axis=0) - lengths
    return np.fromiter(chain(*rows), kind)[starts + columns * (columns < lengths)]
