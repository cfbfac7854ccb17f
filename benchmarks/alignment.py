"""The aligner against the TextGrids of several corpora, beside Praat's own.

    python benchmarks/alignment.py SPEECH [boundaries] [praat] [wrong] [marks] [long] [fits]

SPEECH holds the folders named in LANGUAGES. Where a recording has no NAME.txt, the corpus's word
labels are its text. The aligner's settings were chosen on files from the even places of each
folder, so the figures for the odd places are given too.
"""

import argparse
import re
import time
import tracemalloc
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import pairwise
from pathlib import Path

import numpy as np
from measured import record
from threadpoolctl import threadpool_limits

from fujiedit.alignment.aligning import align_utterance
from fujiedit.annotation.pauses import spoken
from fujiedit.corpus.comparison import agreement, compare
from fujiedit.extraction.running import extract
from fujiedit.extraction.settings import Settings
from fujiedit.formats.excerpts import recording_of
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.opening import open_utterance
from fujiedit.model.label_doubts import WRONG_TEXT
from fujiedit.model.labels import Label, find_tier
from fujiedit.model.recording import Recording
from fujiedit.model.utterance import Utterance

# The aligner's code and Praat's name for each folder's language.
LANGUAGES = {
    "en-ljspeech": ("en", "English (America)"),
    "en-arctic-bdl": ("en", "English (America)"),
    "en-tobi-ae": ("en", "English (America)"),
    "pt-falabrasil": ("pt-br", "Portuguese (Brazil)"),
    "de-emodb": ("de", "German"),
    "zh-aishell3": ("zh", "Chinese (Mandarin)"),
}
PARTS = ("boundaries", "praat", "wrong", "marks", "long", "fits")


@dataclass
class Item:
    """A recording with its text, and the corpus's words, or its syllables if it has no words."""

    utterance: Utterance
    recording: Recording
    text: str
    reference: list[Label]
    language: str

    def aligned(self, text=None, **options):
        bare, text = replace(self.utterance, tiers=()), text or self.text
        return align_utterance(bare, text, self.language, recording=self.recording, **options)


def read_items(folder):
    items = []
    for path in sorted(folder.glob("*.TextGrid")):
        utterance = open_utterance(path).utterance
        tier = find_tier(utterance.tiers, "words", "Text", "syllables")
        if tier is None:
            continue
        reference = [label for label in spoken(tier) if letters(label.text)]
        text = utterance.text or " ".join(label.text for label in reference)
        language = LANGUAGES[folder.name][0]
        items.append(Item(utterance, recording_of(utterance), text, reference, language))
    return items


def letters(text):
    return re.sub(r"\W", "", text.casefold())


def same_starts(found, reference):
    """Return pairs of indices of the labels that begin at the same letter of the text."""
    spelt = [[letters(label.text) for label in labels] for labels in (found, reference)]
    ours, theirs = (
        {len("".join(texts[:at])): at for at in range(len(texts)) if texts[at]} for texts in spelt
    )
    blocks = SequenceMatcher(None, *map("".join, spelt), autojunk=False).get_matching_blocks()
    pairs = ((a + step, b + step) for a, b, size in blocks for step in range(size))
    return [(ours[a], theirs[b]) for a, b in pairs if a in ours and b in theirs]


def word_errors(words, reference):
    return [words[a].start - reference[b].start for a, b in same_starts(words, reference)]


def syllable_errors(aligned, reference):
    """Compare the syllables of each word in order. One that the aligner lacks is a miss."""
    words, syllables = (spoken(tier) for tier in aligned.tiers[:2])
    pairs = [*same_starts(words, reference), (len(words), len(reference))]
    errors = []
    for (word, first), (next_word, stop) in pairwise(pairs):
        own = [
            s.start for s in syllables if words[word].start <= s.start < words[next_word - 1].end
        ]
        own += [np.inf] * (stop - first)
        errors += [t - label.start for t, label in zip(own, reference[first:stop], strict=False)]
    return errors


def shares(errors_by_file):
    if not errors_by_file:
        return ""
    errors = np.abs(np.concatenate(errors_by_file))
    within = (100 * np.mean(errors <= limit + 1e-6) for limit in (0.05, 0.1))
    return "{:.1f} / {:.1f}".format(*within)


def boundaries(corpora):
    next(iter(corpora.values()))[0].aligned()
    for name, items in corpora.items():
        began = time.process_time()
        pairs = [(item, item.aligned()) for item in items]
        speed = sum(item.recording.duration for item in items) / (time.process_time() - began)
        whole = sum(
            letters(item.text) == letters("".join(word.text for word in found.tiers[0].labels))
            for item, found in pairs
        )
        errors = [word_errors(spoken(found.tiers[0]), item.reference) for item, found in pairs]
        doubts = [found.label_doubts for _, found in pairs if found.label_doubts]
        whole_texts = sum(each[0].text == WRONG_TEXT for each in doubts)
        row = {"Corpus": name, "Files with all words": f"{whole} of {len(items)}"}
        row |= {"All": shares(errors), "Odd files": shares(errors[1::2])}
        record("alignment", {**row, "× real time": f"{speed:.0f}"})
        doubted = f"{len(doubts)}, {whole_texts} as a whole"
        record("alignment-doubts", {"Corpus": name, "Right texts with a doubt": doubted})
        if name == "de-emodb":
            errors = [syllable_errors(found, item.reference) for item, found in pairs]
            row = {"All": shares(errors), "Odd files": shares(errors[1::2])}
            record("alignment", {"Corpus": f"{name}, syllables", **row})


def praat_words(item, voice):
    """Return the words of Praat's aligner, with its usual settings."""
    import parselmouth
    from parselmouth.praat import call

    sound = parselmouth.Sound(item.recording.samples, item.recording.rate).resample(44100)
    grid = call(sound, "To TextGrid", "text", "")
    call(grid, "Set interval text", 1, 1, " ".join(item.text.split()))
    speaker = call("Create SpeechSynthesizer", voice, "Female1")
    found = call([speaker, sound, grid], "To TextGrid (align)", 1, 1, 1, -35, 0.1, 0.1)
    queries = ("Get start time of interval", "Get end time of interval", "Get label of interval")
    numbers = range(1, call(found, "Get number of intervals", 3) + 1)
    return [Label(*(call(found, query, 3, number) for query in queries)) for number in numbers]


def praat(corpora):
    import parselmouth

    for name, items in corpora.items():
        errors = []
        for item in items:
            try:
                errors.append(word_errors(praat_words(item, LANGUAGES[name][1]), item.reference))
            except parselmouth.PraatError:
                continue
        record("alignment", {"Corpus": name, "Praat": shares(errors)})


def wrong(corpora):
    for name, items in corpora.items():
        if len(items) < 2:
            continue
        count = 0
        for item in items:
            others = (other.text for other in items if letters(other.text) != letters(item.text))
            text = min(others, key=lambda text: abs(len(text) - len(item.text)))
            count += bool(item.aligned(text).label_doubts)
        reported = f"{count} of {len(items)}"
        record("alignment-doubts", {"Corpus": name, "Wrong texts with a doubt": reported})


def marks(corpora):
    """Put a mark that was not said before a word, and brackets round one that was."""
    chance = np.random.default_rng(0)
    for name, items in corpora.items():
        unsaid, said = [], []
        for item in items[1::2]:
            words = item.text.split()
            at, mark = chance.integers(len(words)), chance.choice(["(laughs)", "+", "th-", "[um]"])
            for left_out, new in ((unsaid, f"{mark} {words[at]}"), (said, f"({words[at]})")):
                found = []
                item.aligned(" ".join([*words[:at], new, *words[at + 1 :]]), left_out=found)
                left_out.append(new.split()[0] in found)
        row = {
            "Corpus": name,
            "Marks left out": f"{sum(unsaid)} of {len(said)}",
            "Words in brackets kept": f"{len(said) - sum(said)} of {len(said)}",
        }
        record("alignment-doubts", row)


def long(corpora):
    items = next(iter(corpora.values()))
    items[0].aligned()
    for count in (len(items) // 8, len(items) // 4):
        reference, offset = [], 0.0
        for item in items[:count]:
            reference += [Label(w.start + offset, w.end + offset, w.text) for w in item.reference]
            offset += item.recording.duration
        samples = np.concatenate([item.recording.samples for item in items[:count]])
        text = " ".join(item.text for item in items[:count])
        joined = replace(items[0], recording=Recording(samples, items[0].recording.rate), text=text)
        began = time.process_time()
        words = spoken(joined.aligned().tiers[0])
        speed = offset / (time.process_time() - began)
        tracemalloc.start()
        joined.aligned()
        peak = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        accuracy = shares([word_errors(words, reference)])
        print(f"{offset:.0f} s joined: {accuracy}, {speed:.0f} × real time, peak {peak:.0f} MB")


def fits(corpora):
    for name, items in corpora.items():
        guided, blind = [], []
        for item in items:
            own = with_f0(replace(item.utterance, text=item.text))
            reference = extract(own, Settings())
            for found, tiers in ((guided, item.aligned().tiers), (blind, ())):
                found.append(compare(reference, extract(replace(own, tiers=tiers), Settings())))
        for column, found in (("Guided by the aligner's tiers", guided), ("Without labels", blind)):
            scores = "{accent_f1:.2f} / {phrase_f1:.2f}".format(**agreement(found))
            record("alignment-fits", {"Corpus": name, column: scores})


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("speech", type=Path)
    parser.add_argument("parts", nargs="*", default=PARTS, metavar="|".join(PARTS))
    parser.add_argument("--most", type=int, help="take only so many files of each folder")
    arguments = parser.parse_args()
    folders = [arguments.speech / name for name in LANGUAGES]
    corpora = {f.name: read_items(f)[: arguments.most] for f in folders if f.is_dir()}
    with threadpool_limits(1):
        for part in (boundaries, praat, wrong, marks, long, fits):
            if part.__name__ in arguments.parts:
                part(corpora)


if __name__ == "__main__":
    main()
