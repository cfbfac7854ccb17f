"""Fitting a corpus again, so that it has the kind of commands that a paper learnt from.

A free fit may have commands that a method cannot predict, such as a second phrase command in a
sentence. The other commands make sense only together with those, so they are fitted again
without them. The saved fits are never changed.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from fujiedit.annotation.units import Script
from fujiedit.extraction.autofuji.method import AutoFujiSettings
from fujiedit.extraction.optimiser import Rules, optimise
from fujiedit.extraction.running import FEWEST_VOICED_FRAMES, extract
from fujiedit.extraction.settings import Settings
from fujiedit.model.commands import Command, Parameters
from fujiedit.model.contour import contour
from fujiedit.model.labels import Label, Tier
from fujiedit.model.track import FRAME_STEP, F0Track
from fujiedit.model.utterance import Utterance
from fujiedit.prediction.examples import Example, base_voices, usual_constants
from fujiedit.prediction.outputs import SHORTEST_GAP, sensible
from fujiedit.prediction.settings import NavasSettings
from fujiedit.prediction.text.features import is_question, sentence_type

_RULES = Rules(least_accent_gap=SHORTEST_GAP)
# In seconds: how far a command may move, which keeps it in its accent group.
_LARGEST_SHIFT = 0.05
# In frames: how firmly each time and size is held where the first fit had it.
_STEADINESS = 1.0
# AutoFuji fits each utterance by itself, so the folds of a cross-validation can share its work.
_AUTOFUJI_FITS: WeakKeyDictionary[Example, dict[Settings, Example]] = WeakKeyDictionary()


def by_accent_group(examples: Sequence[Example]) -> list[Example]:
    """Return fits like those of Hirose and colleagues (sections 3.2 and 3.3).

    Each voice has one Fb. Each accent group has at most one accent command, and at most one phrase
    command at its head. A fit that is like this already stays as it is.
    """
    bases, usual = base_voices(examples), usual_constants(examples)
    return [_per_group(e, replace(usual, base_frequency=bases.of(e.script))) for e in examples]


def by_autofuji(examples: Sequence[Example], navas: NavasSettings) -> list[Example]:
    """Return fits like those of Navas and colleagues (sections 3.2 and 3.3).

    Each sentence has one phrase command, each accent group one pulse, and a question one more.
    If all fits are like this already, they stay as they are. Otherwise all are made anew, since
    the two kinds would differ in Fb.
    """
    if all(map(_has_one_phrase_a_sentence, examples)):
        return list(examples)
    usual = usual_constants(examples)
    constraints = AutoFujiSettings(
        phrase_lead=navas.phrase_lead,
        least_gap=navas.shortest_gap,
        least_duration=navas.shortest_pulse,
        question_share=navas.final_pulse_after,
        # The method knows sentences by their punctuation alone.
        sentence_pause=np.inf,
    )
    settings = Settings("autofuji", alpha=usual.alpha, beta=usual.beta, signed=usual.signed)
    settings = settings.with_group(constraints)
    for example in examples:
        if settings not in (fits := _AUTOFUJI_FITS.setdefault(example, {})):
            utterance = Utterance(example.name, _track_of(example), (_group_tier(example.script),))
            fits[settings] = replace(example, parameters=extract(utterance, settings))
    return _with_mean_phrases([_AUTOFUJI_FITS[example][settings] for example in examples])


def _with_mean_phrases(examples: Sequence[Example]) -> list[Example]:
    """Give each sentence the mean Ap of its type, as the paper does, and fit Aa to that.

    Fb becomes the voice's mean as well, since a prediction has no other.
    """
    bases, magnitudes = base_voices(examples), defaultdict(list)
    kinds = [_types_of_phrases(example) for example in examples]
    for example, own in zip(examples, kinds, strict=True):
        for phrase, kind in zip(example.parameters.phrases, own, strict=True):
            magnitudes[kind].append(phrase.magnitude)
    means, refitted = {kind: float(np.mean(own)) for kind, own in magnitudes.items()}, []
    for example, own in zip(examples, kinds, strict=True):
        fit = example.parameters
        phrases = (replace(p, magnitude=means[k]) for p, k in zip(fit.phrases, own, strict=True))
        start = replace(fit, base_frequency=bases.of(example.script), phrases=tuple(phrases))
        fit = optimise(
            start,
            *example.target,
            commands=start.accents,
            move_base=False,
            move_times=False,
            iterations=3,
        )
        refitted.append(replace(example, parameters=fit))
    return refitted


def _types_of_phrases(example: Example) -> list[str]:
    """Return the type of the sentence that each phrase command comes before."""
    script = example.script
    heads = [script.groups[sentence.start] for sentence in script.sentences]
    places = np.searchsorted([head.start for head in heads], example.parameters.phrase_table[:, 0])
    return [sentence_type(script, heads[min(place, len(heads) - 1)]) for place in places]


def _per_group(example: Example, blank: Parameters) -> Example:
    script, given = example.script, example.parameters
    phrases, accents = example.phrases.commands(script), example.accents.commands(script)
    is_whole = (len(phrases), len(accents)) == (len(given.phrases), len(given.accents))
    if is_whole and abs(given.base_frequency - blank.base_frequency) < 0.01:
        return example
    start = sensible(script, blank, phrases, accents)
    spans: dict[Command, list[tuple[float, float]] | tuple[float, float]] = {
        **{p: _around(p.onset) for p in start.phrases},
        **{a: [_around(a.onset), _around(a.offset)] for a in start.accents},
    }
    fitted = optimise(
        start,
        *example.target,
        move_base=False,
        rules=_RULES,
        spans=spans,
        steadiness=_STEADINESS,
        iterations=6,
        tolerance=0.01,
    )
    return replace(example, parameters=fitted)


def _around(time: float) -> tuple[float, float]:
    return time - _LARGEST_SHIFT, time + _LARGEST_SHIFT


def _has_one_phrase_a_sentence(example: Example) -> bool:
    """Say whether a fit has just those phrase commands, and no more pulses than it may have."""
    script, fit = example.script, example.parameters
    heads = [sentence.start for sentence in script.sentences]
    questions = sum(is_question(script, script.groups[head]) for head in heads)
    return (
        np.flatnonzero(example.phrases.flag).tolist() == heads
        and len(fit.phrases) == len(heads)
        and len(fit.accents) <= int(example.accents.flag.sum() + questions)
    )


def _group_tier(script: Script) -> Tier:
    """Return the script's groups as AutoFuji reads them, with the marks that end the sentences."""
    lasts = {sentence[-1] for sentence in script.sentences}
    labels = []
    for index, group in enumerate(script.groups):
        mark = ("?" if is_question(script, group) else ".") if index in lasts else ""
        stress = "ta.'ta" if group.accent > 1 else "'ta"
        labels.append(Label(group.start, group.end, stress + mark))
    return Tier("accent groups", tuple(labels))


def _track_of(example: Example) -> F0Track:
    """Return the measured F0, or without it the contour of the fit."""
    track = example.track
    if track is not None and track.evenly_spaced().voiced.sum() >= FEWEST_VOICED_FRAMES:
        return track
    start, end = example.script.start, example.script.end
    times = np.arange(start, end + FEWEST_VOICED_FRAMES * FRAME_STEP, FRAME_STEP)
    return F0Track.from_frames(times, contour(example.parameters, times))
