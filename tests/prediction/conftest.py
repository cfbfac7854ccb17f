"""Generated corpora in a made-up language, with commands that follow known rules."""

from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import pytest

from fujiedit.formats.exporting import export
from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.model.contour import contour
from fujiedit.model.labels import Label, Tier
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance
from fujiedit.prediction.examples import Example, script_of
from fujiedit.prediction.settings import CorpusSettings

PHONE_SECONDS = {"m": 0.06, "t": 0.09, "k": 0.09, "a": 0.16, "i": 0.11, "o": 0.13}
CONJUNCTION = "kimo"


@dataclass
class Planted:
    """An accent group as it was generated, so that rules need nothing from the code under test."""

    start: float
    kind: str
    mark: str
    pause: float
    head: str = ""
    stressed: int = 0
    rise: float = 0.0
    fall: float = 0.0
    end: float = 0.0
    after_focus: int = 0


@dataclass
class Sentence:
    groups: list = field(default_factory=list)
    labels: dict = field(default_factory=dict)
    text: str = ""
    style: str = "a"

    def add(self, tier, start, end, text):
        self.labels.setdefault(tier, []).append(Label(round(start, 4), round(end, 4), text))

    def say(self, time, syllables, stressed, kind):
        start, slowness = time, 1.3 if self.style == "b" else 1
        for number, syllable in enumerate(syllables):
            begin = time
            for phone in syllable:
                self.add("phones", time, time := time + slowness * PHONE_SECONDS[phone], phone)
            self.add("syllables", begin, time, "'" * (number == stressed) + syllable)
            if number == stressed:
                self.groups[-1].rise, self.groups[-1].fall = begin, time
        self.add("words", start, time, "".join(syllables))
        self.add("pos", start, time, kind)
        self.text += " " + "".join(syllables)
        return time


def sentence_of(random, clauses, style):
    """Each clause is its number of groups and what begins it: a mark, or the conjunction."""
    sentence, time = Sentence(style=style), 0.5
    for length, opening in clauses:
        for place in range(length):
            mark = opening if place == 0 and opening != CONJUNCTION else ""
            pause = float(random.uniform(0.1, 0.5)) if mark else 0.0
            sentence.text += mark
            group = Planted(time := time + pause, str(random.choice(["noun", "verb"])), mark, pause)
            sentence.groups.append(group)
            syllables = [random.choice([*"mt"]) + random.choice([*"aio"]) for _ in range(3)]
            group.stressed = int(random.integers(2))
            if place == 0 and opening == CONJUNCTION:
                group.head, time = CONJUNCTION, sentence.say(time, ["ki", "mo"], None, "particle")
            group.end = time = sentence.say(time, syllables, group.stressed, group.kind)
    focus = int(random.integers(len(sentence.groups)))
    sentence.add("focus", sentence.groups[focus].start, sentence.groups[focus].end, "F")
    for index, group in enumerate(sentence.groups):
        group.after_focus = index - focus
    sentence.text = sentence.text.strip() + str(random.choice([".", ".", "?"]))
    return sentence


def plain_accents(sentence):
    scale = 1.5 if sentence.style == "b" else 1
    return [
        AccentCommand(g.rise - 0.06, g.fall + 0.03, 0.4 * scale)
        if g.kind == "noun"
        else AccentCommand(g.rise - 0.02, g.fall - 0.02, 0.2 * scale)
        for g in sentence.groups
    ]


def by_word_class(sentence):
    """Phrases at the start and after commas; nouns have larger and longer accents than verbs."""
    phrases = [PhraseCommand(sentence.groups[0].start - 0.3, 0.5)]
    phrases += [PhraseCommand(g.start - 0.15, 0.25) for g in sentence.groups if g.mark == ","]
    return phrases + plain_accents(sentence)


def by_focus(sentence):
    """One phrase; the focus sets amplitude, the accent position, and the place duration."""
    asks, last = sentence.text.endswith("?"), sentence.groups[-1]
    commands = [PhraseCommand(sentence.groups[0].start - 0.32, 0.6 if asks else 0.4)]
    for index, group in enumerate(sentence.groups):
        onset = group.start + (0.12 if group.stressed else -0.04)
        amplitude = {-1: 0.3, 0: 0.6, 1: 0.12}[int(np.sign(group.after_focus))]
        commands.append(AccentCommand(onset, onset + (0.3 if index == 0 else 0.18), amplitude))
    return commands + [AccentCommand(last.start + 0.48, last.start + 0.63, 0.8)] * asks


def by_clause(sentence):
    """Phrases at commas and the conjunction. Ap grows with the pause, the lead with the clause."""
    heads = [g for i, g in enumerate(sentence.groups) if not i or g.mark == "," or g.head]
    lengths = [b - a for a, b in pairwise([*(g.start for g in heads), sentence.groups[-1].end])]
    return plain_accents(sentence) + [
        PhraseCommand(g.start - 0.15 * length, 0.2 + 0.6 * g.pause + 0.4 * (g is heads[0]))
        for g, length in zip(heads, lengths, strict=True)
    ]


def clauses_for(rules, random):
    if rules is by_focus:
        return [(int(random.integers(3, 6)), "")]
    openings = [",", ",", "-"] if rules is by_word_class else [",", CONJUNCTION]
    later = [str(random.choice(openings)).replace("-", " -") for _ in range(random.integers(1, 4))]
    return [(int(random.integers(3, 5)), opening) for opening in ["", *later]]


class Corpora:
    by_word_class = staticmethod(by_word_class)
    by_focus = staticmethod(by_focus)
    by_clause = staticmethod(by_clause)
    phone_seconds = PHONE_SECONDS

    @staticmethod
    def utterances(rules, count, *, seed=0, styles="a", noise=0.02):
        """The second letter of a name is its style. Style b is higher, livelier and slower."""
        random, made = np.random.default_rng(seed), []
        for number in range(count):
            style = styles[number % len(styles)]
            sentence = sentence_of(random, clauses_for(rules, random), style)
            parameters = Parameters(160.0 if style == "b" else 100.0).with_commands(rules(sentence))
            tiers = tuple(Tier(name, tuple(labels)) for name, labels in sentence.labels.items())
            times = np.arange(round(100 * sentence.groups[-1].end) + 30) / 100
            spoken = np.array([tiers[0].index_at(time) is not None for time in times])
            f0 = contour(parameters, times) * np.exp(random.normal(0, noise, len(times))) * spoken
            track = F0Track.from_frames(times, f0)
            utterance = Utterance(f"u{style}{number:03}", track, tiers, text=sentence.text)
            made.append(utterance.with_extraction(parameters, "planted"))
        return made

    @staticmethod
    def examples(utterances, **settings):
        corpus = CorpusSettings(**settings)
        return [Example(u.name, script_of(u, corpus), u.parameters, u.track) for u in utterances]

    @staticmethod
    def write(utterances, folder, suffixes=(".PAC", ".f0_ascii")):
        folder.mkdir(parents=True, exist_ok=True)
        for u in utterances:
            write_textgrid(folder / f"{u.name}.TextGrid", u.tiers, duration=u.duration)
            (folder / f"{u.name}.txt").write_text(u.text, encoding="utf-8")
            for suffix in suffixes:
                export(u, folder / f"{u.name}{suffix}")
        return folder

    @staticmethod
    def unfitted(utterance):
        return replace(utterance, track=None, versions=())


@pytest.fixture(scope="session")
def corpora():
    return Corpora
