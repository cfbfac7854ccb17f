"""Mean time-normalised contours by group, measured and modelled.

As in Xu's ProsodyPro, each labelled interval is sampled at the same number of points, F0 is
interpolated through unvoiced stretches, and means are taken on a logarithmic scale.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fujiedit.annotation.pauses import spoken
from fujiedit.annotation.words import require_words
from fujiedit.corpus.base_policy import FittedBase, base_settings
from fujiedit.corpus.groups import NO_SPEAKERS, Grouping, Groups, Key
from fujiedit.corpus.reading import Corpus
from fujiedit.errors import FujieditError
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats
from fujiedit.model.contour import log_contour
from fujiedit.model.labels import Label, find_tier
from fujiedit.model.settings import setting
from fujiedit.model.utterance import Utterance

AUTOMATIC, ORDER, LABEL, WHOLE = INTERVALS = ("automatic", "order", "label", "whole")
_POINTS_IN_INTERVAL, _POINTS_IN_WHOLE = 10, 40


@dataclass(frozen=True)
class ContourOptions:
    """`tier` is the words if it is empty."""

    intervals: str = setting(
        AUTOMATIC,
        "Intervals go by",
        "order: the first with the first, and so on; label: those of one label together; whole:"
        " one stretch from the first to the last; automatic: by order if they are as many",
        choices=INTERVALS,
    )
    points: float | None = setting(None, "Points in each", limits=(2, 200))
    tier: str = ""

    def over(self, tiers: Sequence[str] | None) -> "ContourOptions":
        """Return the options with the tier that the user named, if any."""
        if tiers and len(tiers) > 1:
            raise FujieditError("contours are taken over one tier at a time")
        return replace(self, tier=tiers[0]) if tiers else self


@dataclass(frozen=True)
class Sampled:
    """One utterance. A stretch has three rows: measured ln F0, model ln F0, and 1 where voiced."""

    base: FittedBase
    labels: tuple[str, ...]
    intervals: Floats
    whole: Floats


@dataclass(frozen=True)
class MeanStretch:
    """The tokens of one group at one place, as an array by token, row of `Sampled`, and point.

    `own` is for each token the logarithm of its speaker's Fb, or NaN. `label` is empty unless
    all tokens have the same.
    """

    place: int
    label: str
    utterances: list[str]
    tokens: Floats
    own: Floats

    def hertz(self, row: int) -> Floats:
        """Return the geometric mean."""
        return np.exp(self.tokens[:, row].mean(axis=0))

    def semitones(self, row: int) -> Floats:
        """Return each token whose speaker is known, from that speaker's Fb."""
        known = np.isfinite(self.own)
        return SEMITONES_PER_LN * (self.tokens[known, row] - self.own[known, None])


@dataclass(frozen=True)
class MeanContours:
    """`intervals` says how they were matched, and is never automatic."""

    intervals: str
    stretches: dict[Key, list[MeanStretch]]


MEASURED, MODEL, _VOICED = range(3)


def sample_contours(corpus: Corpus, options: ContourOptions) -> dict[str, Sampled]:
    """Read the corpus, and return by name each fit that its selection lets through."""
    found = {}
    for entry, utterance in corpus.fitted(whole=True):
        with corpus.noting_errors(entry):
            found[entry.name] = _sampled(corpus.measured(utterance), options)
    if not found:
        # A mistyped tier is one mistake, however many files lack it.
        del corpus.errors[1:]
        raise corpus.nothing_found("commands", "run extract first")
    return found


def mean_contours(
    corpus: Corpus, sampled: Mapping[str, Sampled], groups: Groups, intervals: str
) -> MeanContours:
    """Gather the tokens that are to be averaged."""
    members = groups.members(list(sampled))
    own = groups.own_bases({name: each.base.hertz for name, each in sampled.items()})
    if len(members) > 1 and not groups.speakers:
        corpus.warnings.append(NO_SPEAKERS)
    counts = [{len(sampled[name].labels) for name in names} for names in members.values()]
    if (uneven := next((c for c in counts if len(c) > 1), None)) and intervals in INTERVALS[:2]:
        outcome = (
            "so each is taken as one stretch; to go interval by interval, group by sentence too"
            if intervals == AUTOMATIC
            else "so the later means rest on fewer of them"
        )
        corpus.warnings.append(
            f"the utterances of a group have from {min(uneven)} to {max(uneven)} intervals,"
            f" {outcome}"
        )
    if intervals == AUTOMATIC:
        intervals = WHOLE if uneven else ORDER
    texts = sorted({text for each in sampled.values() for text in each.labels}, key=groups.rank)
    places = {text: place for place, text in enumerate(texts)}
    stretches: dict[Key, list[MeanStretch]] = {}
    for key, names in members.items():
        tokens: dict[int, list[tuple[str, str, Floats]]] = defaultdict(list)
        for name in names:
            each = sampled[name]
            pieces = zip(each.labels, each.intervals, strict=True)
            for at, (text, values) in enumerate(
                [("", each.whole)] if intervals == WHOLE else pieces
            ):
                tokens[places[text] if intervals == LABEL else at].append((name, text, values))
        stretches[key] = [_gathered(place, tokens[place], own) for place in sorted(tokens)]
    return MeanContours(intervals, stretches)


def contour_rows(
    corpus: Corpus, grouping: Grouping, options: ContourOptions
) -> Iterator[tuple[dict[str, str], dict[str, object]]]:
    """Yield for each group, interval and point the cells that name the group, and the means."""
    groups = Groups(corpus, grouping)
    sampled = sample_contours(corpus, options)
    means = mean_contours(corpus, sampled, groups, options.intervals)
    for key, stretches in means.stretches.items():
        for stretch in stretches:
            count = stretch.tokens.shape[2]
            setting = base_settings(sampled[name].base for name in stretch.utterances)
            columns = {
                "time": stretch.place + fractions(count),
                "voiced": stretch.tokens[:, _VOICED].mean(axis=0),
                "f0": stretch.hertz(MEASURED),
                "model_f0": stretch.hertz(MODEL),
            }
            for name, row in (("f0_st", MEASURED), ("model_f0_st", MODEL)):
                tokens, unknown = stretch.semitones(row), np.full(count, np.nan)
                columns[name] = tokens.mean(axis=0) if len(tokens) else unknown
                columns[f"{name}_sd"] = tokens.std(axis=0, ddof=1) if len(tokens) > 1 else unknown
            for point in range(count):
                yield (
                    dict(zip(groups.columns, key, strict=True)),
                    {
                        "interval": stretch.place + 1,
                        "label": stretch.label,
                        "point": point + 1,
                        "n": len(stretch.tokens),
                        "n_st": int(np.isfinite(stretch.own).sum()),
                        "speakers": groups.speaker_count(stretch.utterances),
                        **{name: values[point] for name, values in columns.items()},
                        "fb_set": setting,
                    },
                )


def fractions(count: int) -> Floats:
    """Return where the points lie in an interval: in the middle of so many equal parts."""
    return (np.arange(count) + 0.5) / count


def _gathered(
    place: int, tokens: Sequence[tuple[str, str, Floats]], own: Mapping[str, float]
) -> MeanStretch:
    names, texts, values = zip(*tokens, strict=True)
    label = texts[0] if len(set(map(str.casefold, texts))) == 1 else ""
    bases = np.log([own.get(name, np.nan) for name in names])
    return MeanStretch(place, label, list(names), np.array(values), bases)


def _sampled(utterance: Utterance, options: ContourOptions) -> Sampled:
    # Words that are pieced together from syllables or phones can be asked for by name too.
    is_implied = options.tier == "words" and not find_tier(utterance.tiers, options.tier)
    name = "" if is_implied else options.tier
    if (named := find_tier(utterance.tiers, name)) and name and named.is_points:
        raise FujieditError(f"the tier '{name}' has points, and contours need intervals")
    tier = require_words(utterance.tiers, name=name, text=utterance.text)
    labels = spoken(tier)
    if not labels:
        raise FujieditError(f"the tier '{tier.name}' has no labelled intervals")
    span = Label(labels[0].start, labels[-1].end, "")
    return Sampled(
        FittedBase.of(utterance),
        tuple(label.text.strip() for label in labels),
        _at_points(utterance, labels, round(options.points or _POINTS_IN_INTERVAL)),
        _at_points(utterance, [span], round(options.points or _POINTS_IN_WHOLE))[0],
    )


def _at_points(utterance: Utterance, labels: Sequence[Label], count: int) -> Floats:
    track = utterance.track
    if track is None or not track.voiced.any():
        raise FujieditError("there is no F0 to average")
    times = np.concatenate([label.start + label.duration * fractions(count) for label in labels])
    # Beyond the first and the last F0 both contours are held, as nothing there bound the model.
    held = times.clip(track.voiced_times[0], track.voiced_times[-1])
    rising, back = np.unique(held, return_inverse=True)
    measured = np.interp(held, track.voiced_times, track.voiced_log_f0)
    rows = [measured, log_contour(utterance.parameters, rising)[back], track.f0_at(times) > 0]
    return np.array(rows).reshape(len(rows), len(labels), count).swapaxes(0, 1)
