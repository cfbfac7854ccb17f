"""Regression trees for the pulses of each accent group, after Navas and colleagues."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import ClassVar, Self

import numpy as np

from fujiedit.annotation import roles
from fujiedit.annotation.units import TEXT, Script
from fujiedit.model.arrays import Floats, Mask
from fujiedit.model.commands import AccentCommand, Parameters
from fujiedit.prediction.examples import Example
from fujiedit.prediction.learning.columns import Row
from fujiedit.prediction.learning.trees import Trees, fit_tree
from fujiedit.prediction.methods.predictor import Predictor, where
from fujiedit.prediction.outputs import PhraseOutputs, accents_by_group, largest, sensible
from fujiedit.prediction.refitting import by_autofuji
from fujiedit.prediction.settings import NavasSettings, TrainingSettings
from fujiedit.prediction.text.features import (
    focused_group,
    further_features,
    is_question,
    sentence_type,
)
from fujiedit.prediction.voices import ANY

_FINAL = "final rise"
# The paper has about a hundred sentences of each type. Trees of a type with fewer pulses than this
# could hardly split, so the trees of all types serve it better.
_FEWEST_PULSES = 40


@dataclass(frozen=True, eq=False)
class PulseTrees:
    """The three trees of section 4. A pulse's position counts from its group's start."""

    amplitude: Trees
    position: Trees
    duration: Trees

    @classmethod
    def fit(
        cls, pulses: Sequence[tuple[Row, tuple[float, ...]]], settings: TrainingSettings
    ) -> Self:
        rows = [row for row, _ in pulses]
        amplitude, position, duration = np.array([values for _, values in pulses]).T
        fit = partial(fit_tree, leaf_size=settings.fewest_in_leaf, prune=not settings.leaf_size)
        return cls(
            fit(rows, amplitude),
            fit(*where(rows, position, amplitude)),
            fit(*where(rows, duration, amplitude)),
        )

    def predict(self, rows: Sequence[Row]) -> Floats:
        """Return each pulse's amplitude, position and duration."""
        trees = (self.amplitude, self.position, self.duration)
        return np.column_stack([tree.predict(rows) for tree in trees])

    def trees(self) -> dict[str, Trees]:
        return {"position": self.position, "amplitude": self.amplitude, "duration": self.duration}


@dataclass(frozen=True, eq=False)
class Navas(Predictor):
    """One phrase command a sentence, one pulse a group, and one more at the end of a question.

    `pulses` holds trees for each sentence type (section 5), and under `ANY` those of all types
    together. `magnitudes` gives Ap by sentence type.
    """

    NEEDS: ClassVar[Mapping[str, str]] = {
        roles.FOCUS: "the focus (gl, gl_pal, dgl, dgl_rsn)",
        roles.STRESS: "the place of the accent (acc, tacc, msi_acc and its ratios)",
        TEXT: "the type of sentence (tsn, tpul), unless a tier gives it",
    }
    KIND_OF_FIT: ClassVar[str] = "one phrase command a sentence and one pulse an accent group"

    pulses: Mapping[str, PulseTrees]
    magnitudes: Mapping[str, float]
    usual_magnitude: float
    settings: NavasSettings

    def __post_init__(self) -> None:
        if ANY not in self.pulses:
            raise ValueError("the trees for any sentence type are missing")

    @classmethod
    def refitted(cls, examples: Sequence[Example], settings: TrainingSettings) -> Sequence[Example]:
        return by_autofuji(examples, settings.navas)

    @classmethod
    def fit(cls, examples: Sequence[Example], settings: TrainingSettings) -> Self:
        pulses, magnitudes = defaultdict(list), defaultdict(list)
        for example in examples:
            script = example.script
            for row, pulse in _labelled_pulses(example, settings.navas):
                pulses[ANY].append((row, pulse))
                if settings.navas.by_sentence_type:
                    pulses[str(row["tsn"])].append((row, pulse))
            for sentence in script.sentences:
                kind = sentence_type(script, script.groups[sentence.start])
                magnitudes[kind].append(example.phrases.magnitude[sentence.start])
        fewest = max(_FEWEST_PULSES, 2 * settings.fewest_in_leaf)
        return cls(
            {
                kind: PulseTrees.fit(own, settings)
                for kind, own in pulses.items()
                if kind == ANY or fewest <= len(own) < len(pulses[ANY])
            },
            {kind: float(np.mean(values)) for kind, values in magnitudes.items()},
            float(np.concatenate(list(magnitudes.values())).mean()),
            settings.navas,
        )

    def predict(self, script: Script, blank: Parameters) -> Parameters:
        indices, rows = zip(*pulse_rows(script), strict=True)
        values = self.pulses[ANY].predict(rows)
        for kind, trees in self.pulses.items():
            if own := [at for at, row in enumerate(rows) if row["tsn"] == kind]:
                values[own] = trees.predict([rows[at] for at in own])
        accents: list[AccentCommand] = []
        for index, row, (amplitude, position, duration) in zip(indices, rows, values, strict=True):
            group = script.groups[index]
            if row["tpul"] == _FINAL:
                position = max(position, self.settings.final_pulse_after * group.duration)
            onset = group.start + position
            accents.append(AccentCommand(onset, onset + duration, amplitude))
        flag = np.isin(range(len(script.groups)), [own.start for own in script.sentences])
        phrases = self.phrases_at(script, flag).commands(script)
        shortest, gap = self.settings.shortest_pulse, self.settings.shortest_gap
        return sensible(script, blank, phrases, accents, shortest=shortest, gap=gap)

    def phrases_at(self, script: Script, flag: Mask) -> PhraseOutputs:
        kinds = [sentence_type(script, group) for group in script.groups]
        magnitude = np.array([self.magnitudes.get(kind, self.usual_magnitude) for kind in kinds])
        return PhraseOutputs(flag, flag * magnitude, np.where(flag, -self.settings.phrase_lead, 0))

    def trees(self) -> dict[str, Trees]:
        return {
            f"{name}, sentence type {kind}" if kind else name: tree
            for kind, own in self.pulses.items()
            for name, tree in own.trees().items()
        }


def pulse_rows(script: Script) -> Iterator[tuple[int, Row]]:
    """Give each pulse's group, and the variables of table 2 under the paper's own names."""
    # These two tiers have their own variables.
    own = (roles.FOCUS, roles.SENTENCE_TYPE)
    others = replace(script, further={n: t for n, t in script.further.items() if n not in own})
    for sentence in script.sentences:
        begin = script.groups[sentence.start].start
        length = script.groups[sentence[-1]].end - begin
        focus = focused_group(script, sentence)
        for number, index in enumerate(sentence, 1):
            group = script.groups[index]
            times = {"msi": group.start - begin, "msf": group.end - begin, "dpal": group.duration}
            row: Row = {
                "tsn": sentence_type(script, group),
                "tpul": "accent",
                "tacc": "marked" if group.accent else "unmarked",
                "df": script.end - script.start,
                "ipul": number,
                "pal": index + 1,
                "palsn": number,
                "pal_rnpalsn": number / len(sentence),
            }
            if group.accent:
                times["msi_acc"] = group.nucleus.start - group.start
                row |= {"acc": group.accent, "msi_acc_rp": times["msi_acc"] / group.duration}
            if focus is not None:
                times["dgl"] = group.start - script.groups[focus].start
                row |= {"gl": focus - sentence.start + 1, "gl_pal": focus - index}
            row |= times | {f"{name}_rsn": time / length for name, time in times.items()}
            row |= further_features(others, index) | (
                {"style": script.style} if script.style else {}
            )
            yield index, row
            if index == sentence[-1] and is_question(script, group):
                yield index, row | {"tpul": _FINAL, "ipul": number + 1}


def _labelled_pulses(
    example: Example, settings: NavasSettings
) -> Iterator[tuple[Row, tuple[float, float, float]]]:
    """Give each pulse's variables with its amplitude, position and duration; 0 if it is absent."""
    script = example.script
    by_group, rows = accents_by_group(script, example.parameters), list(pulse_rows(script))
    asking = {index for index, row in rows if row["tpul"] == _FINAL}
    for index, row in rows:
        group, accents = script.groups[index], by_group[index]
        if index in asking:
            late = group.start + settings.final_pulse_after * group.duration - 1e-4
            accents = [a for a in accents if (a.onset >= late) == (row["tpul"] == _FINAL)]
        pulse = largest(accents)
        values = (pulse.amplitude, pulse.onset - group.start, pulse.duration) if pulse else None
        yield row, values or (0.0, 0.0, 0.0)
