"""What is measured of each fit for a comparison of groups, and its means and spreads."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from fujiedit.annotation.links import is_accent
from fujiedit.corpus.base_policy import FittedBase, base_cautions, base_settings
from fujiedit.corpus.groups import NO_SPEAKERS, Grouping, Groups, Key, semitones_from
from fujiedit.corpus.reading import Corpus
from fujiedit.corpus.selection import StudySelection
from fujiedit.corpus.timing import timings
from fujiedit.model.contour import rmse
from fujiedit.model.utterance import Utterance

# The name in tables and options, and the title of a panel.
QUANTITIES = {
    "fb": "Fb (Hz)",
    "fb_st": "Fb (st re speaker)",
    "ap": "Ap",
    "t0_from_phrase": "T0 − phrase start (s)",
    "phrase_interval": "T0 to next T0 (s)",
    "phrases_per_s": "Phrase commands/s",
    "aa": "Aa",
    "aa_negative": "Aa of negative commands",
    "t1_from_syllable": "T1 − syllable start (s)",
    "t2_from_syllable_end": "T2 − syllable end (s)",
    "t1_from_vowel": "T1 − vowel start (s)",
    "t2_from_vowel_end": "T2 − vowel end (s)",
    "accent_duration": "T2 − T1 (s)",
    "accents_per_s": "Accent commands/s",
    "rmse": "RMSE (st)",
    "alpha": "α (1/s)",
    "beta": "β (1/s)",
}

# By the name of the utterance: its Fb, and its values by quantity.
Measures = Mapping[str, tuple[FittedBase, Mapping[str, list[float]]]]


@dataclass(frozen=True)
class Sample:
    """A group's values of one quantity, and the utterances that gave any."""

    values: list[float]
    utterances: list[str]


def measure(corpus: Corpus) -> Measures:
    """Read the corpus, and return the quantities of each fit that its selection lets through."""
    measures = {
        entry.name: (
            FittedBase.of(utterance),
            quantities_of(corpus.measured(utterance), corpus.selection),
        )
        for entry, utterance in corpus.fitted(means=True)
    }
    if not measures:
        raise corpus.nothing_found("commands", "run extract first")
    unknown = np.isnan([t for _, found in measures.values() for t in found["t1_from_syllable"]])
    if unknown.any() and not unknown.all():
        corpus.warnings.append(
            f"the means of timing leave out {unknown.sum()} of {len(unknown)} accent commands, as"
            " the labels mark no stressed syllable in their words; aligning the text marks those"
        )
    return measures


def samples_by_group(
    corpus: Corpus, measures: Measures, groups: Groups
) -> dict[str, dict[Key, Sample]]:
    """Return for each quantity the sample of every group, in order. A sample may be empty."""
    bases = {name: base.hertz for name, (base, _) in measures.items()}
    own, members = groups.own_bases(bases), groups.members(list(measures))
    corpus.warnings += [NO_SPEAKERS] if len(members) > 1 and not groups.speakers else []
    corpus.warnings += base_cautions({name: each[0] for name, each in measures.items()}, groups)
    samples: dict[str, dict[Key, Sample]] = defaultdict(dict)
    for key, names in members.items():
        for quantity in QUANTITIES:
            sample = samples[quantity][key] = Sample([], [])
            for name in names:
                relative = [semitones_from(own.get(name), bases[name])]
                found = relative if quantity == "fb_st" else measures[name][1][quantity]
                if values := [value for value in found if np.isfinite(value)]:
                    sample.values.extend(values)
                    sample.utterances.append(name)
    return {q: found for q, found in samples.items() if any(s.values for s in found.values())}


def group_rows(
    corpus: Corpus, grouping: Grouping
) -> Iterator[tuple[dict[str, str], dict[str, object]]]:
    """Yield for each quantity and group the cells that name the group, and its statistics."""
    groups, measures = Groups(corpus, grouping), measure(corpus)
    members = groups.members(list(measures))
    for quantity, samples in samples_by_group(corpus, measures, groups).items():
        for key, sample in samples.items():
            values = np.array(sample.values or [np.nan])
            spread = np.percentile(values, [0, 25, 50, 75, 100])
            yield (
                dict(zip(groups.columns, key, strict=True)),
                {
                    "quantity": quantity,
                    "n": len(sample.values),
                    "utterances": len(sample.utterances),
                    "speakers": groups.speaker_count(sample.utterances),
                    "mean": values.mean(),
                    "sd": values.std(ddof=1) if len(values) > 1 else None,
                    **dict(zip(("min", "q1", "median", "q3", "max"), spread, strict=True)),
                    "fb_set": base_settings(measures[name][0] for name in members[key]),
                },
            )


def quantities_of(utterance: Utterance, selection: StudySelection) -> dict[str, list[float]]:
    """Return the values that a fit gives to each of `QUANTITIES` but `fb_st`. NaN is unknown.

    Aa and its timing in the syllable are those of positive commands: a mean over both polarities
    would describe neither.
    """
    whole, track, timing = utterance.parameters, utterance.track, timings(utterance)
    counted = selection.trusted(whole)
    phrases = [phrase for phrase in whole.phrases if selection.measures(phrase)]
    accents = [accent for accent in whole.accents if selection.measures(accent)]
    positive = [accent for accent in accents if accent.amplitude > 0]
    timed = [timing[accent] for accent in positive if is_accent(accent)]
    spoken = float(np.ptp(track.voiced_times)) if track and track.voiced.any() else 0.0
    # Across a command that was left out there is no interval.
    neighbours = (pair for pair in pairwise(whole.phrases) if all(map(selection.measures, pair)))
    return {
        "fb": [whole.base_frequency],
        "ap": [phrase.magnitude for phrase in phrases],
        "t0_from_phrase": [timing[phrase].t0_from_phrase for phrase in phrases],
        "phrase_interval": [second.onset - first.onset for first, second in neighbours],
        "phrases_per_s": [len(counted.phrases) / spoken] if spoken else [],
        "aa": [accent.amplitude for accent in positive],
        "aa_negative": [accent.amplitude for accent in accents if accent.amplitude < 0],
        "t1_from_syllable": [each.t1_from_syllable for each in timed],
        "t2_from_syllable_end": [each.t2_from_syllable_end for each in timed],
        "t1_from_vowel": [each.t1_from_vowel for each in timed],
        "t2_from_vowel_end": [each.t2_from_vowel_end for each in timed],
        "accent_duration": [accent.duration for accent in accents],
        "accents_per_s": [len(counted.accents) / spoken] if spoken else [],
        "rmse": [rmse(whole, track)] if track else [],
        "alpha": [phrase.alpha for phrase in phrases],
        "beta": [accent.beta for accent in accents],
    }
