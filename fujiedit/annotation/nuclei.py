"""Syllables found in the sound, which stand in for words where there are no labels."""

from functools import lru_cache

import numpy as np

from fujiedit.annotation.cues import Cues, Junction, Site
from fujiedit.annotation.label_slots import LabelSlots
from fujiedit.model.arrays import runs
from fujiedit.model.commands import Link
from fujiedit.model.track import FRAME_STEP, F0Track

NUCLEI = "syllable nuclei"
# In frames: the shortest syllable, and the longest. Without energy, voicing is cut by the second.
_SHORTEST, _LONGEST = 6, 40
# Between two nuclei, energy dips to less than this share of the weaker one.
_DIP = 0.8


@lru_cache(maxsize=2)
def nucleus_slots(track: F0Track) -> LabelSlots | None:
    """Return slots for the voiced stretches of a track, cut where the energy dips."""
    even = track.evenly_spaced()
    energy = np.convolve(even.energy, np.hanning(7))[3:-3]
    pending, spans = runs(even.voiced).tolist(), []
    while pending:
        first, stop = pending.pop()
        part = energy[first:stop]
        # For each frame, the lower of the highest energy before it and the highest after it.
        peaks = np.minimum(np.maximum.accumulate(part), np.maximum.accumulate(part[::-1])[::-1])
        depths = (part / np.maximum(peaks, 1e-12))[_SHORTEST:-_SHORTEST]
        if len(depths) and depths.min() < _DIP:
            cut = first + _SHORTEST + int(depths.argmin())
        elif stop - first > _LONGEST:
            cut = (first + stop) // 2
        else:
            spans += [(first, stop)] if stop - first >= _SHORTEST else []
            continue
        pending += [(first, cut), (cut, stop)]
    edges = (even.times[0] + FRAME_STEP * (np.array(sorted(spans)) - 0.5)).round(3).tolist()
    links = tuple(Link("syllable", start, end) for start, end in edges)
    sites = tuple(Site(link.start, link.end, "extent", link) for link in links)
    ends = [-np.inf, *(link.end for link in links)]
    junctions = tuple(
        Junction(Link("phrase", link.start, link.end), link.start - end)
        for link, end in zip(links, ends, strict=False)
    )
    return LabelSlots(Cues(sites, junctions, (NUCLEI,), None, links)) if links else None
