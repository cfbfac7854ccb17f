"""Align words to one stretch of sound."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from fujiedit.alignment.cepstra import FRAME_STEP, Frames
from fujiedit.alignment.doubts import decoy_for, find_doubts
from fujiedit.alignment.network import NOISE, PhonePlace, build_network
from fujiedit.alignment.pronouncing import PronouncedWord
from fujiedit.alignment.syllables import PronouncedSyllable
from fujiedit.alignment.tiers import AlignedLabels
from fujiedit.alignment.viterbi import best_path, frames_needed
from fujiedit.model.label_doubts import BADLY_ALIGNED, WRONG_TEXT
from fujiedit.model.labels import Label

Progress = Callable[[float], None]

# So many frames of speech are enough to tell how badly a decoy fits.
_DECOY_FRAMES = 1500


def align_stretch(
    words: Sequence[PronouncedWord],
    frames: Frames,
    start: float,
    end: float,
    *,
    pause_before: bool = True,
    pause_after: bool = True,
    progress: Progress | None = None,
) -> AlignedLabels:
    """Align words to the frames of the time from `start` to `end`.

    Without a pause before or after, the outer words reach the stretch's very edge.
    """
    network = build_network(words, pause_before=pause_before, pause_after=pause_after)
    # Every word gets its labels even where there is no time to say them all.
    repeats = math.ceil(frames_needed(network) / len(frames))
    frames = np.repeat(frames, repeats, axis=0) if repeats > 1 else frames
    path = best_path(network, frames, progress)
    places = [network.places[state] for state in path.states]
    spoken = [(frame, place) for frame, place in enumerate(places) if place]

    # Inner boundaries lie on the grid of the whole recording, wherever the stretch starts.
    origin = round(start / FRAME_STEP) * FRAME_STEP
    inner = [round(origin + frame * FRAME_STEP, 6) for frame in range(1, len(frames))]
    if repeats > 1:
        inner = np.linspace(start, end, len(frames) + 1)[1:-1].tolist()
    times = [start, *inner, end]
    labels = _labels(words, spoken, times)
    if not spoken:
        return labels
    stop, last = spoken[:_DECOY_FRAMES][-1]
    stop = stop if len(spoken) > _DECOY_FRAMES else len(frames)
    said = dict.fromkeys(place.word for _, place in spoken if place.word <= last.word)
    decoy = build_network(decoy_for([words[index] for index in said]))
    if repeats > 1 or frames_needed(decoy) > len(frames):
        return replace(labels, doubts=(Label(start, end, WRONG_TEXT),))
    decoy_path = best_path(decoy, frames[: max(stop, frames_needed(decoy))])
    in_word = np.array([place is not None for place in places])
    found = find_doubts(path, decoy_path, in_word, network.senones[path.states, 0] == NOISE)
    doubts = [Label(times[first], times[stop], reason) for first, stop, reason in found]
    return replace(labels, doubts=_tidied(doubts, labels.words))


def _labels(
    words: Sequence[PronouncedWord],
    spoken: Sequence[tuple[int, PhonePlace]],
    times: Sequence[float],
) -> AlignedLabels:
    """`spoken` holds the frames that are no pause, each with its place in the text."""

    def runs(
        key: Callable[[PhonePlace], object], text: Callable[[PhonePlace], str]
    ) -> tuple[Label, ...]:
        found = (list(run) for _, run in groupby(spoken, lambda pair: key(pair[1])))
        return tuple(
            Label(times[run[0][0]], times[run[-1][0] + 1], text(run[0][1])) for run in found
        )

    def syllable(place: PhonePlace) -> PronouncedSyllable:
        return words[place.word].pronunciations[place.pronunciation][place.syllable]

    said = [words[index] for index in dict.fromkeys(place.word for _, place in spoken)]
    found = runs(lambda place: place.word, lambda place: words[place.word].text)
    heard = {word.mark for word in said}
    marks = dict.fromkeys(word.mark for word in words)
    return AlignedLabels(
        words=found,
        syllables=runs(lambda place: (place.word, place.syllable), lambda p: syllable(p).text),
        phones=runs(lambda place: place, lambda place: syllable(place).phones[place.phone]),
        accent_types=tuple(
            replace(label, text=word.accent_type)
            for label, word in zip(found, said, strict=True)
            if word.accent_type is not None
        ),
        left_out=tuple(mark.text for mark in marks if mark and mark not in heard),
    )


def _tidied(doubts: Iterable[Label], words: Sequence[Label]) -> tuple[Label, ...]:
    """Widen each badly aligned stretch to whole words, and join doubts that overlap."""
    widened = []
    for doubt in doubts:
        if doubt.text == BADLY_ALIGNED:
            own = [word for word in words if word.end > doubt.start and word.start < doubt.end]
            doubt = Label(own[0].start, own[-1].end, doubt.text)
        widened.append(doubt)
    joined: list[Label] = []
    for doubt in sorted(widened, key=lambda doubt: doubt.start):
        if joined and doubt.start < joined[-1].end:
            joined[-1] = replace(joined[-1], end=max(joined[-1].end, doubt.end))
        else:
            joined.append(doubt)
    return tuple(joined)
