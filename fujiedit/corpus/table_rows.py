"""The rows that one utterance gives to a table: per command, per label, or its own."""

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from statistics import fmean

import numpy as np

from fujiedit.annotation.label_finder import LabelFinder
from fujiedit.annotation.links import fully_linked, is_accent, is_boundary_rise
from fujiedit.annotation.pauses import ROUNDING, is_pause
from fujiedit.annotation.reading import WordReading, reading_of
from fujiedit.corpus.base_policy import how_base_was_set
from fujiedit.corpus.quantities import quantities_of
from fujiedit.corpus.review import summarise
from fujiedit.corpus.selection import StudySelection
from fujiedit.corpus.timing import timings
from fujiedit.corpus.tones import POLARITY_NAMES
from fujiedit.model.commands import AccentCommand, Command, PhraseCommand
from fujiedit.model.contour import log_contour, rms_semitones
from fujiedit.model.doubts import faulty_commands
from fujiedit.model.editing import size_of
from fujiedit.model.labels import Label, Tier
from fujiedit.model.names import distinct_names
from fujiedit.model.oddities import is_at_limit
from fujiedit.model.reading import Mark
from fujiedit.model.utterance import Utterance

Row = dict[str, object]


def command_rows(
    utterance: Utterance, tiers: Sequence[Tier], selection: StudySelection
) -> Iterator[Row]:
    """Yield a row per command in time order, with its label on each tier."""
    utterance = fully_linked(utterance)
    parameters = utterance.parameters
    odd, numbers = faulty_commands(parameters, utterance.track), Counter[str]()
    names = distinct_names(tier.name or "tier" for tier in tiers)
    alignments = dict(zip(names, map(LabelFinder, tiers), strict=True))
    timing = timings(utterance)
    for command in sorted(parameters.commands, key=lambda command: command.onset):
        accent = command if isinstance(command, AccentCommand) else None
        kind = "accent" if accent else "phrase"
        link = command.link
        numbers[kind] += 1
        if not selection.trusts(command):
            continue
        row: Row = {
            "command": kind,
            "number": numbers[kind],
            "onset": command.onset,
            "offset": accent and accent.offset,
            "duration": accent and accent.duration,
            "amplitude": size_of(command),
            "alpha": command.alpha if isinstance(command, PhraseCommand) else None,
            "beta": accent and accent.beta,
            "fb": parameters.base_frequency,
            "locked": command.locked,
            "odd": odd.get(command),
            "certainty": command.certainty,
            "linked_to": link and link.kind,
            "linked_text": link and link.text,
            "linked_start": link and link.start,
            "linked_end": link and link.end,
            "second_text": accent and accent.second_link and accent.second_link.text,
            "at_limit": is_at_limit(command),
            **timing[command]._asdict(),
        }
        for name, alignment in alignments.items():
            label = alignment.label_of(command)
            cells = {
                "label": label and label.text,
                "all": " ".join(under.text for under in alignment.labels_under(command)),
                "start": label and label.start,
                "end": label and label.end,
                **_relative_times(command, label),
            }
            row |= {f"{name}_{column}": value for column, value in cells.items()}
        yield row


def label_rows(
    utterance: Utterance, tiers: Sequence[Tier], selection: StudySelection
) -> Iterator[Row]:
    """Yield a row per label that has a text, with its F0 and its largest command of each kind.

    A syllable of a tone language may have a command of each polarity, so both are given.
    """
    utterance = fully_linked(utterance)
    parameters, words = selection.trusted(utterance.parameters), reading_of(utterance)
    names = distinct_names(tier.name or "tier" for tier in tiers)
    for name, tier in zip(names, tiers, strict=True):
        alignment = LabelFinder(tier)
        phrases = alignment.commands_by_label(parameters.phrases)
        accents = alignment.commands_by_label(parameters.accents)
        for number, label in enumerate((each for each in tier.labels if each.text.strip()), 1):
            rises = [command for command in accents.get(label, []) if is_boundary_rise(command)]
            proper = [command for command in accents.get(label, []) if is_accent(command)]
            phrase, accent, rise = (
                max(found, key=lambda c: abs(size_of(c)), default=None)
                for found in (phrases.get(label, []), proper, rises)
            )
            yield {
                "tier": name,
                "number": number,
                "label": label.text,
                "pause": is_pause(label.text),
                "start": label.start,
                "end": label.end,
                "duration": label.duration,
                **_f0_within(utterance, label),
                "accents": len(accents.get(label, [])) if utterance.result else None,
                "aa": accent and size_of(accent),
                "t1": accent and accent.onset,
                "t2": accent.offset if isinstance(accent, AccentCommand) else None,
                **_relative_times(accent, label),
                "phrases": len(phrases.get(label, [])) if utterance.result else None,
                "ap": phrase and size_of(phrase),
                "t0": phrase and phrase.onset,
                "t0_from_start": phrase and phrase.onset - label.start,
                "rise_aa": rise and size_of(rise),
                **_probabilities(words, label),
                "at_limit": any(map(is_at_limit, filter(None, (phrase, accent, rise)))),
                **(_by_polarity(accents.get(label, [])) if parameters.signed else {}),
            }


def utterance_rows(
    utterance: Utterance, _: Sequence[Tier], selection: StudySelection
) -> Iterator[Row]:
    """Yield the one row of an utterance. Rates are per second from first voiced frame to last."""
    parameters = selection.trusted(utterance.parameters)
    summary, track = summarise(utterance), utterance.track
    voiced = track.voiced_times if track else np.empty(0)
    spoken = float(voiced[-1] - voiced[0]) if len(voiced) > 1 else math.nan
    version, sized = utterance.result, quantities_of(utterance, selection)
    fit: Row = {
        "fb": parameters.base_frequency,
        "alpha": _mean([phrase.alpha for phrase in parameters.phrases]),
        "beta": _mean([accent.beta for accent in parameters.accents]),
        "gamma": parameters.gamma,
        "convention": parameters.convention,
        "phrases": len(parameters.phrases),
        "accents": len(parameters.accents),
        "phrases_per_s": len(parameters.phrases) / spoken,
        "accents_per_s": len(parameters.accents) / spoken,
        "mean_ap": _mean(sized["ap"]),
        "mean_aa": _mean(sized["aa"]),
        "mean_aa_negative": _mean(sized["aa_negative"]),
        "mean_accent_duration": _mean(sized["accent_duration"]),
        "at_limit": sum(map(is_at_limit, parameters.commands)),
        "rmse": summary.rmse,
        "suspicion": summary.suspicion,
        "suspect_for": "; ".join(summary.reasons),
        "origin": version and version.origin,
        "fb_set": how_base_was_set(utterance),
        "guided_by": version and "; ".join(version.guided_by),
    }
    yield {
        "duration": utterance.duration - utterance.start,
        "speech_duration": spoken,
        "median_f0": float(np.median(track.f0[track.voiced])) if track and len(voiced) else None,
        **(fit if version else dict.fromkeys(fit)),
        "note": utterance.note,
        "text": utterance.text,
    }


def _probabilities(words: Sequence[WordReading], label: Label) -> Row:
    """They are those of whole words, so the parts of a word have none."""
    at = bisect_left(words, label.start - ROUNDING, key=lambda each: each.word.start)
    is_word = at < len(words) and abs(words[at].word.end - label.end) < ROUNDING
    word = words[at] if is_word and not is_pause(label.text) else None
    known = {**word.chances, **word.stated} if word else {}
    marks: tuple[Mark, ...] = ("accent", "phrase")
    return {f"{m}_probability": float(known[m]) if m in known else None for m in marks}


def _by_polarity(accents: Sequence[Command]) -> Row:
    cells: Row = {}
    for sign, name in POLARITY_NAMES.items():
        own = [c for c in accents if isinstance(c, AccentCommand) and sign * c.amplitude > 0]
        usable = (accent for accent in own if not is_at_limit(accent))
        largest = max(usable, key=lambda accent: abs(accent.amplitude), default=None)
        cells[f"aa_{name}"] = largest and largest.amplitude
        cells[f"t1_{name}"] = largest and largest.onset
        cells[f"t2_{name}"] = largest and largest.offset
    return cells


def _relative_times(command: Command | None, label: Label | None) -> Row:
    """The fractions are 0 at the label's start and 1 at its end."""
    onset = command.onset if command else math.nan
    offset = command.offset if isinstance(command, AccentCommand) else math.nan
    start, end = (label.start, label.end) if label else (math.nan, math.nan)
    return {
        "onset_from_start": onset - start,
        "offset_from_end": offset - end,
        "onset_fraction": (onset - start) / (end - start or math.nan),
        "offset_fraction": (offset - start) / (end - start or math.nan),
    }


def _f0_within(utterance: Utterance, label: Label) -> Row:
    """A point has the F0 at its time, and an interval that of its voiced frames."""
    track, times, f0 = utterance.track, np.empty(0), np.empty(0)
    if track is not None and label.duration:
        frames = slice(*track.voiced_times.searchsorted([label.start, label.end]))
        times, f0 = track.voiced_times[frames], np.exp(track.voiced_log_f0[frames])
    elif track is not None and (at_point := track.f0_at(np.array([label.start]))).any():
        times, f0 = np.array([label.start]), at_point
    cells: Row = dict.fromkeys(("f0_mean", "f0_min", "f0_max", "model_f0_mean", "rmse"))
    if len(f0):
        cells |= {"f0_mean": f0.mean(), "f0_min": f0.min(), "f0_max": f0.max()}
    if len(f0) and utterance.result:
        model = log_contour(utterance.parameters, times)
        cells |= {"model_f0_mean": np.exp(model).mean(), "rmse": rms_semitones(np.log(f0) - model)}
    return cells


def _mean(values: Sequence[float]) -> float | None:
    return fmean(values) if values else None
