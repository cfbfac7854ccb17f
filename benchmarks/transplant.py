"""How close the melody of one reading comes when it is put on another of the same sentence.

    python benchmarks/transplant.py EMODB

EMODB holds recordings of the Berlin EmoDB, each with a tier "syllables". The third to the fifth
character of a name give the sentence. Syllables that are spelt alike in both readings count.
"""

import sys
from difflib import SequenceMatcher
from functools import partial
from itertools import permutations
from pathlib import Path

import numpy as np
from measured import record

from fujiedit.annotation.pauses import spoken
from fujiedit.extraction.running import extract
from fujiedit.formats.excerpts import recording_of
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.opening import open_utterance
from fujiedit.listening.transplant import transplanted
from fujiedit.model.arrays import SEMITONES_PER_LN
from fujiedit.model.contour import contour
from fujiedit.pitch.tracker import measure_f0
from fujiedit.praat.resynthesis import Resynthesizer


def distance(commands, source, heard, target):
    """Return the mean over syllables of how far the heard F0 is from the source's contour."""
    ours, theirs = (spoken(utterance.tier("syllables")) for utterance in (source, target))
    matcher = SequenceMatcher(None, [s.text for s in ours], [s.text for s in theirs])
    misses = []
    for i, j, length in matcher.get_matching_blocks():
        for old, new in zip(ours[i : i + length], theirs[j : j + length], strict=True):
            share = (heard.voiced_times - new.start) / new.duration
            if (inside := (share >= 0) & (share < 1)).any():
                wanted = np.log(contour(commands, old.start + share[inside] * old.duration))
                misses.append(abs(np.mean(heard.voiced_log_f0[inside] - wanted)))
    return SEMITONES_PER_LN * np.mean(misses)


def main():
    paths = sorted(Path(sys.argv[1]).glob("*.flac"))
    utterances = [with_f0(open_utterance(path).utterance) for path in paths]
    fits = {utterance.name: extract(utterance) for utterance in utterances}
    voices = {u.name: Resynthesizer(recording_of(u), u.track) for u in utterances}
    rows = []
    for source, target in permutations(utterances, 2):
        if source.name[2:5] == target.name[2:5]:
            fit, render = fits[source.name], voices[target.name].render
            both = fit, transplanted(fit, source, target).commands
            heard = (measure_f0(render(partial(contour, commands))) for commands in both)
            rows.append([distance(fit, source, track, target) for track in heard])
    for name, column in zip(
        ("At their own times", "Carried over"), np.transpose(rows), strict=True
    ):
        distances = {"Mean (st)": f"{column.mean():.2f}", "Worst (st)": f"{column.max():.2f}"}
        record("transplant", {"Commands": name, "Pairs": len(column), **distances})


if __name__ == "__main__":
    main()
