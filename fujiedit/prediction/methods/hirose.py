"""Decision trees for each accent phrase, after Hirose, Katsura and Minematsu (2003)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, Self

from fujiedit.annotation import roles
from fujiedit.annotation.units import Script
from fujiedit.model.arrays import Mask
from fujiedit.model.commands import Parameters
from fujiedit.prediction.examples import Example
from fujiedit.prediction.learning.columns import Row
from fujiedit.prediction.learning.trees import Trees, fit_tree
from fujiedit.prediction.methods.predictor import Predictor, joined, where
from fujiedit.prediction.outputs import AccentOutputs, PhraseOutputs, sensible
from fujiedit.prediction.refitting import by_accent_group
from fujiedit.prediction.settings import TrainingSettings
from fujiedit.prediction.text.features import further_features, prefixed
from fujiedit.prediction.voices import ANY

GROUP_FIT = "one Fb a voice, and at most one command of each kind in an accent group"
TREE_NEEDS = {
    roles.PART_OF_SPEECH: "part of speech of the first and last word",
    roles.CONJUGATION: "conjugation type of the first and last word",
    roles.BOUNDARY_DEPTH: "boundary depth (punctuation and pauses stand in)",
    roles.ACCENT_TYPE: "accent type (the place of the stress stands in)",
    roles.SYLLABLES: "number of morae (guessed from the spelling)",
    roles.WORDS: "number of words",
}


def group_rows(script: Script) -> list[Row]:
    """Return the features of table 1 for each group, with its punctuation and the pause before."""
    rows: list[Row] = []
    preceding: Row = {}
    for index, group in enumerate(script.groups):
        own: Row = {
            "syllables": len(group.syllables),
            "accent type": group.accent,
            "words": len(group.words),
            **further_features(script, index),
        }
        place: Row = {
            "position in sentence": index - script.sentences[group.sentence].start + 1,
            "mark before": group.mark or "none",
            "mark after": group.words[-1].mark or "none",
            "pause before": group.pause,
        }
        rows.append(place | own | preceding)
        preceding = prefixed("preceding", own)
    return rows


@dataclass(frozen=True, eq=False)
class AccentTrees:
    """The second step. A group without an accent command teaches an Aa of 0, and no timing."""

    amplitude: Trees
    onset: Trees
    offset: Trees

    @classmethod
    def fit(
        cls,
        examples: Sequence[Example],
        settings: TrainingSettings,
        first_step: Callable[[Script], PhraseOutputs],
    ) -> Self:
        """Learn beside the phrase commands that `first_step` predicts, as in section 3.2.

        The fitted ones would tell the trees more than they can know of a new sentence.
        """
        two_step = settings.hirose.two_step
        fit = partial(fit_tree, leaf_size=settings.fewest_in_leaf)
        rows = [
            row
            for s in (example.script for example in examples)
            for row in (_with_phrases(s, first_step(s)) if two_step else group_rows(s))
        ]
        flag = joined(e.accents.flag for e in examples)
        return cls(
            fit(rows, joined(e.accents.amplitude for e in examples)),
            fit(*where(rows, joined(e.accents.onset for e in examples), flag)),
            fit(*where(rows, joined(e.accents.offset for e in examples), flag)),
        )

    def complete(self, script: Script, blank: Parameters, phrases: PhraseOutputs) -> Parameters:
        """Return the phrase commands together with the accent commands that go with them."""
        rows = _with_phrases(script, phrases)
        accents = AccentOutputs(*(tree.predict(rows) for tree in self.trees().values()))
        return sensible(script, blank, phrases.commands(script), accents.commands(script))

    def trees(self) -> dict[str, Trees]:
        return {"Aa": self.amplitude, "T1 offset": self.onset, "T2 offset": self.offset}


@dataclass(frozen=True, eq=False)
class StyleTrees:
    """The six trees of one speaking style."""

    flag: Trees
    magnitude: Trees
    offset: Trees
    accents: AccentTrees

    @classmethod
    def fit(cls, examples: Sequence[Example], settings: TrainingSettings) -> Self:
        fit = partial(fit_tree, leaf_size=settings.fewest_in_leaf)
        rows = [row for example in examples for row in group_rows(example.script)]
        flag = joined(e.phrases.flag for e in examples)
        first_step = (
            fit(rows, flag),
            fit(*where(rows, joined(e.phrases.magnitude for e in examples), flag)),
            fit(*where(rows, joined(e.phrases.offset for e in examples), flag)),
        )
        return cls(*first_step, AccentTrees.fit(examples, settings, partial(_phrases, *first_step)))

    def trees(self) -> dict[str, Trees]:
        phrases = {"phrase flag": self.flag, "Ap": self.magnitude, "T0 offset": self.offset}
        return phrases | self.accents.trees()


@dataclass(frozen=True, eq=False)
class Hirose(Predictor):
    """Trees for each style, and trees of all styles together for one that was not in training."""

    NEEDS: ClassVar[Mapping[str, str]] = TREE_NEEDS | {roles.PHONES: "the trees of phone durations"}
    KIND_OF_FIT: ClassVar[str] = GROUP_FIT

    styles: Mapping[str, StyleTrees]

    def __post_init__(self) -> None:
        if ANY not in self.styles:
            raise ValueError("the trees for any style are missing")

    @classmethod
    def refitted(cls, examples: Sequence[Example], settings: TrainingSettings) -> Sequence[Example]:
        return by_accent_group(examples)

    @classmethod
    def fit(cls, examples: Sequence[Example], settings: TrainingSettings) -> Self:
        return cls(
            {name: StyleTrees.fit(own, settings) for name, own in by_style(examples).items()}
        )

    def predict(self, script: Script, blank: Parameters) -> Parameters:
        trees = self._trees_for(script)
        phrases = _phrases(trees.flag, trees.magnitude, trees.offset, script)
        return trees.accents.complete(script, blank, phrases)

    def phrases_at(self, script: Script, flag: Mask) -> PhraseOutputs:
        trees, rows = self._trees_for(script), group_rows(script)
        magnitude, offset = trees.magnitude.predict(rows), trees.offset.predict(rows)
        return PhraseOutputs(flag, flag * magnitude, flag * offset)

    def trees(self) -> dict[str, Trees]:
        return {
            in_style(name, style): tree
            for style, own in self.styles.items()
            for name, tree in own.trees().items()
        }

    def _trees_for(self, script: Script) -> StyleTrees:
        return self.styles.get(script.style, self.styles[ANY])


def by_style(examples: Sequence[Example]) -> dict[str, Sequence[Example]]:
    """Return all the examples under `ANY`, and each style's own under its name."""
    styles = sorted({example.script.style for example in examples} - {ANY})
    return {ANY: examples} | {s: [e for e in examples if e.script.style == s] for s in styles}


def in_style(name: str, style: str) -> str:
    """Return the title of a style's tree."""
    return f"{name}, style {style}" if style else name


def _phrases(flags: Trees, magnitudes: Trees, offsets: Trees, script: Script) -> PhraseOutputs:
    rows = group_rows(script)
    flag = flags.predict(rows) >= 0.5
    # A tree too small to split would leave even the first group without a command.
    flag[0] |= not flag.any()
    return PhraseOutputs(flag, flag * magnitudes.predict(rows), flag * offsets.predict(rows))


def _with_phrases(script: Script, phrases: PhraseOutputs) -> list[Row]:
    values = zip(group_rows(script), phrases.flag, phrases.magnitude, phrases.offset, strict=True)
    return [
        row | {"phrase flag": float(flag), "Ap": magnitude, "T0 offset": offset}
        for row, flag, magnitude, offset in values
    ]
