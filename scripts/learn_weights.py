"""Learn the weights by which Auto PAC judges words and commands, from labelled folders.

    python scripts/learn_weights.py FOLDER... [--out resources/weights.toml]

A folder holds, for each utterance, a recording or an F0 track and these files of tab-separated
rows:

    NAME.words    start, end, word
    NAME.accents  start, end, and `accented`, `plain` or `unknown`, for the same words
    NAME.key      `phrase` or `boundary`, and a time twice: where a phrase starts, or a minor one
                  that need not have a phrase command

The script first learns the evidence of each word. It then fits each folder with the evidence that
the others give, and learns from those fits how far to trust the search.
"""

import argparse
from collections import defaultdict
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from fujiedit.annotation.slots import BOUNDARY
from fujiedit.extraction.search.certainty import (
    command_features,
    slot_features,
)
from fujiedit.extraction.search.evidence import weigh
from fujiedit.extraction.search.guidance import labels_for
from fujiedit.extraction.search.problem import problem_for
from fujiedit.extraction.search.weights import log_odds, probability, shipped_weights
from fujiedit.extraction.search.word_evidence import word_features
from fujiedit.extraction.settings import Settings
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.options import ReadOptions
from fujiedit.model.commands import Parameters
from fujiedit.model.utterance import Utterance
from fujiedit.paths import resource_folder

# Each weight is drawn towards 0, or towards the value here. Few labelled corpora have punctuation,
# lexical stress or many hesitations, and without examples a weight keeps its value from here.
EXPECTED = {
    "accent": {"unstressed": -2.0, "hesitation": -3.0},
    "phrase": {"first_word": 6.0, "comma": 4.5, "full_stop": 8.0},
}
# The reciprocal of the variance of a weight about that value.
FIRMNESS = 5.0
# A folder counts as the geometric mean of its own number of examples and this one, so that one
# large corpus does not decide everything.
USUAL_EXAMPLES = 300
HEADING = """\
# The weights of the logistic regressions in fujiedit/extraction/search: each is the change in log
# odds for one unit of its feature. scripts/learn_weights.py wrote this file from the corpora
# {names}, whose labellers docs/measured.md credits.
"""


@dataclass(frozen=True)
class Labelled:
    """An utterance, and by word 1 for yes, 0 for no and NaN where the labels leave it open."""

    utterance: Utterance
    accented: np.ndarray
    begins_phrase: np.ndarray


def read_folder(folder):
    found = []
    for path in sorted(Path(folder).glob("*.accents")):
        sources = (path.with_suffix(suffix) for suffix in (".f0_ascii", ".wav", ".flac"))
        opened = open_utterance(
            next(filter(Path.exists, sources)), ReadOptions(labels_ext=".words")
        )
        utterance = replace(opened.utterance, versions=())
        starts = labels_for(utterance, Settings()).phrases.starts
        accented, begins = np.full(len(starts), np.nan), np.zeros(len(starts))
        for start, _, label in map(str.split, path.read_text("utf-8").splitlines()):
            accented[abs(starts - float(start)) < 1e-3] = {"accented": 1, "plain": 0}.get(label)
        for kind, start, _ in map(str.split, path.with_suffix(".key").read_text().splitlines()):
            begins[abs(starts - float(start)).argmin()] = 1 if kind == "phrase" else np.nan
        found.append(Labelled(utterance, accented, begins))
    if not found:
        raise SystemExit(f"{folder} holds no .accents files")
    return found


def regression(name, folders):
    """Fit one logistic regression by Newton's method. A folder is a list of (features, answers)."""
    names = list(dict.fromkeys(key for folder in folders for each, _ in folder for key in each))
    tables, importance = [], []
    for folder in filter(None, folders):
        rows = [[y, y * 0 + 1, *(x.get(key, y * 0) for key in names)] for x, y in folder]
        table = np.concatenate(rows, axis=1).T
        tables.append(table[~np.isnan(table[:, 0])])
        importance += [(USUAL_EXAMPLES / max(len(tables[-1]), 1)) ** 0.5] * len(tables[-1])
    answers, features = np.split(np.concatenate(tables), [1], axis=1)
    expected = np.array([0.0, *(EXPECTED.get(name, {}).get(key, 0.0) for key in names)])
    firmness, weights = np.diag([1e-3] + [FIRMNESS] * len(names)), expected * 0
    for _ in range(25):
        chances = probability(features @ weights)
        slope = features.T @ (importance * (answers[:, 0] - chances))
        curvature = (features.T * (importance * chances * (1 - chances))) @ features
        weights += np.linalg.solve(curvature + firmness, slope + firmness @ (expected - weights))
    return dict(zip(["constant", *names], weights.round(2).tolist(), strict=True))


@contextmanager
def using(weights):
    """Let the search use other weights for a while."""
    shipped = shipped_weights()
    before = dict(shipped)
    shipped.update(weights)
    try:
        yield
    finally:
        shipped.update(before)


def word_examples(folder):
    examples = defaultdict(list)
    for each in folder:
        words = labels_for(each.utterance, Settings()).text_columns
        accent, phrase = word_features(words, weigh(each.utterance.track.evenly_spaced()))
        examples["accent"].append((accent, each.accented))
        examples["phrase"].append((phrase, each.begins_phrase))
    return examples


def learnt(examples):
    return {name: regression(name, [each[name] for each in examples]) for name in examples[0]}


def searched(each, settings):
    """Return the guide, what the readings agree on, and those commands with their sizes."""
    problem = problem_for(each.utterance, settings)
    start = Parameters(problem.base)
    agreed, commands, *_ = problem.decide(start, problem.priors.base_offset[1])
    return problem.guide, agreed, start.with_commands(commands)


def slot_examples(folder, searches):
    examples = defaultdict(list)
    for each, (guide, agreed, _) in zip(folder, searches, strict=True):
        accent = slot_features(agreed.accented, guide.accent_odds)
        phrase = slot_features(agreed.begun, guide.phrase_odds)
        examples["accented_word"].append((accent, each.accented))
        examples["first_word_of_phrase"].append((phrase, each.begins_phrase))
    return examples


def kept(each, guide, fit):
    """Say of each phrase and accent command whether the labels bear it out.

    An accent command that lies across two words is kept if it suits either, as a labeller would
    then only move its link. Boundary rises are not labelled, so one at a phrase's end is left open.
    """
    slots, ends_phrase = guide.accents, np.append(each.begins_phrase[1:], 1) != 0
    accents, used = [], set()
    for accent, (first, last) in zip(fit.accents, slots.read(fit.accents), strict=True):
        rise = int(slots.next_open(accent.onset))
        fall = int(slots.earliest_offsets.searchsorted(accent.offset)) - 1
        words = {first, last} if first >= 0 else set()
        words = sorted((words | ({rise, fall} if rise <= fall else set())) - used)
        right = [word for word in words if each.accented[word] == 1]
        used.update(right[:1])
        is_open = np.isnan(each.accented[words]).any() or (first == BOUNDARY and ends_phrase[last])
        accents.append(1 if right else np.nan if is_open else 0)
    return each.begins_phrase[guide.phrases.read(fit.phrases)], np.array(accents, float)


def command_examples(folder, searches, blind_searches):
    examples = defaultdict(list)
    for each, (guide, agreed, fit), (*_, blind) in zip(
        folder, searches, blind_searches, strict=True
    ):
        accented = log_odds("accented_word", slot_features(agreed.accented, guide.accent_odds))
        begun = log_odds("first_word_of_phrase", slot_features(agreed.begun, guide.phrase_odds))
        for commands, guided_by in ((fit, guide), (blind, None)):
            features = command_features(commands, guided_by, *map(probability, (accented, begun)))
            pairs = zip(features, kept(each, guide, commands), strict=True)
            for name, pair in zip(("phrase_command", "accent_command"), pairs, strict=True):
                examples[name].append(pair)
    return examples


def learn(folders):
    """Return all weights, given two or more folders as `read_folder` gives them."""
    of_words = [word_examples(folder) for folder in folders]
    searches, blind = [], []
    for at, folder in enumerate(folders):
        with using(learnt(of_words[:at] + of_words[at + 1 :])):
            searches.append([searched(each, Settings()) for each in folder])
        blind.append([searched(each, Settings(tier="")) for each in folder])
    weights = learnt(of_words) | learnt(list(map(slot_examples, folders, searches)))
    with using(weights):
        return weights | learnt(list(map(command_examples, folders, searches, blind)))


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folders", nargs="+", type=Path, metavar="FOLDER")
    parser.add_argument("--out", type=Path, default=resource_folder() / "weights.toml")
    arguments = parser.parse_args()
    if len(arguments.folders) < 2:
        parser.error("give at least two folders, so that each can be fitted without its labels")
    text = HEADING.format(names=", ".join(folder.name for folder in arguments.folders))
    for name, weights in learn([read_folder(folder) for folder in arguments.folders]).items():
        text += f"\n[{name}]\n" + "".join(f"{key} = {value}\n" for key, value in weights.items())
    arguments.out.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
