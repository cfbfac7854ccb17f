"""Japanese from its text, for a copy of JSUT that has labels and F0 but no sound.

    python benchmarks/japanese.py TRACKS TRANSCRIPTS OUT

TRACKS holds NAME.lab and NAME.f0_ascii, and TRANSCRIPTS is a list such as transcript_utf8.txt.
Open JTalk's voice speaks each .lab file, and the ordinary text is aligned to that sound. The tiers
are then warped, phone by phone, to the times of the real speaker, and written to OUT with her F0.
So they have the dictionary's errors, and the aligner's on a synthetic voice. Fit OUT and score it.
"""

import shutil
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pyopenjtalk

from fujiedit.alignment.aligning import align_utterance
from fujiedit.collection.listing import Layout, collect
from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.model.labels import Label
from fujiedit.model.recording import Recording
from fujiedit.model.utterance import Utterance


def aligned_tiers(labels: Path, text: str):
    rows = [line.split() for line in labels.read_text().splitlines()]
    contexts = [context for _, _, context in rows]
    samples, rate = pyopenjtalk.synthesize(contexts)
    # The voice gives a phone the same duration alone as in its sentence, but for rounding.
    ends = np.cumsum([0, *(len(pyopenjtalk.synthesize([each])[0]) for each in contexts)])
    synthetic = ends / ends[-1] * len(samples) / rate
    real = np.array([0, *(int(end) for _, end, _ in rows)]) / 1e7
    sound = Recording((samples / 2**15).astype(np.float32), rate)

    def warped(label):
        return Label(*np.interp([label.start, label.end], synthetic, real).tolist(), label.text)

    found = align_utterance(Utterance(labels.stem), text, "ja", recording=sound)
    return [replace(tier, labels=tuple(map(warped, tier.labels))) for tier in found.tiers]


def main():
    tracks, transcripts, out = map(Path, sys.argv[1:])
    out.mkdir(exist_ok=True)
    for entry in collect([tracks], Layout(metadata=transcripts)).entries:
        tiers = aligned_tiers(entry.path.with_suffix(".lab"), entry.text)
        write_textgrid(out / f"{entry.stem}.TextGrid", tiers, duration=tiers[0].end)
        (out / f"{entry.stem}.txt").write_text(entry.text, encoding="utf-8")
        shutil.copyfile(entry.path.with_suffix(".f0_ascii"), out / f"{entry.stem}.f0_ascii")


if __name__ == "__main__":
    main()
