"""Make resources/examples from the LibriVox clips of Debian's pocketsphinx-testdata.

The labels come from PocketSphinx's own decoder, and not from `fujiedit align`. Install the
package pocketsphinx, which fujiedit does not need, and run this once:

    python scripts/align_examples.py /usr/share/pocketsphinx/test/data/librivox resources/examples
"""

import argparse
import re
from pathlib import Path

import soundfile
from pocketsphinx import Decoder

from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.model.labels import Label, Tier

# The words as they are spoken, slips included, punctuated after the novel.
TEXTS = {
    "0870": "And Mister John Dashwood had then leisure to consider how much there might be "
    "prudently in his power to do for them.",
    "0880": "He was not an ill-disposed young man,",
    "0890": "unless to be rather cold-hearted and rather selfish is to be ill-disposed:",
    "0920": "Had he married a more, a amiable woman, he might have been made still more "
    "respectable than he was:",
    "0930": "he might even have been made amiable himself;",
}
FRAMES_PER_SECOND = 100


def align(sound: bytes, rate: int, text: str) -> tuple[Tier, Tier]:
    """Return the word tier and the phone tier of 16-bit sound."""
    decoder = Decoder(samprate=rate, bestpath=False, loglevel="ERROR")

    def decode() -> None:
        decoder.start_utt()
        decoder.process_raw(sound, full_utt=True)
        decoder.end_utt()

    decoder.set_align_text(" ".join(re.findall("[a-z]+", text.lower())))
    decode()
    decoder.set_alignment()
    decode()
    alignment = decoder.get_alignment()
    return tier("words", alignment.words()), tier("phones", alignment.phones())


def tier(name: str, entries) -> Tier:
    """Return the entries but for pauses, and without the numbers of pronunciation variants."""
    labels = (
        Label(
            entry.start / FRAMES_PER_SECOND,
            (entry.start + entry.duration) / FRAMES_PER_SECOND,
            re.sub(r"\(\d+\)", "", entry.name),
        )
        for entry in entries
        if entry.name != "SIL" and entry.name[0].isalpha()
    )
    return Tier(name, tuple(labels))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clips", type=Path)
    parser.add_argument("out", type=Path)
    arguments = parser.parse_args()
    for number, text in TEXTS.items():
        [clip] = arguments.clips.glob(f"*-{number}.wav")
        samples, rate = soundfile.read(clip, dtype="int16")
        stem = arguments.out / f"austen-{number}"
        soundfile.write(stem.with_suffix(".flac"), samples, rate)
        tiers = align(samples.tobytes(), rate, text)
        write_textgrid(stem.with_suffix(".TextGrid"), tiers, duration=len(samples) / rate)
        stem.with_suffix(".txt").write_text(text + "\n", encoding="utf-8")


if __name__ == "__main__":
    main()
