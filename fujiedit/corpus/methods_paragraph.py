"""The methods paragraph of a paper, from what the projects record of how they were made."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace

from fujiedit.corpus.base_policy import how_base_was_set
from fujiedit.corpus.reading import Corpus
from fujiedit.errors import counted
from fujiedit.extraction.origins import in_plain_words
from fujiedit.model.contour import rmse
from fujiedit.model.oddities import is_at_limit
from fujiedit.model.origins import Origin
from fujiedit.model.settings import described
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance

# These have sentences of their own.
_TOLD_APART = ("alpha", "beta", "base_frequency", "base_rule")
_CONVENTIONS = {"pulse": "the whole accent pulse", "step": "each step of the accent pulse"}


def methods_paragraph(corpus: Corpus) -> str:
    """Say how the chosen fits were made. Where they differ, each way comes with its count."""
    ways: dict[str, Counter[str]] = defaultdict(Counter)
    values: dict[str, list[float]] = defaultdict(list)
    guides: dict[str, None] = {}
    for _, utterance in corpus.fitted():
        guides |= dict.fromkeys(utterance.result.guided_by if utterance.result else ())
        for subject, words in _ways(utterance):
            ways[subject][words] += 1
        for subject, value in _values(utterance):
            values[subject].append(value)
    if not (count := len(values["fb"])):
        raise corpus.nothing_found("commands", "run extract first")
    way = {subject: _alternatives(found, count) for subject, found in ways.items()}
    total = {subject: round(sum(found)) for subject, found in values.items()}
    sentences = [
        f"The Fujisaki model was fitted to {counted(count, 'utterance')} with fujiedit"
        f" {way['release']}.",
        f"F0 was {way['f0']}, and was corrected by hand in {total['corrected'] or 'none'} of them.",
        f"The commands were {way['method']}.",
        f"Labels guided the fit in {total['guided']} of the utterances ({', '.join(guides)})."
        if guides
        else "No labels guided the fit.",
        f"α was {_span(values['alpha'], '/s')} and β {_span(values['beta'], '/s')}, and the ceiling"
        f" γ was {way['gamma']}.",
        f"Fb was {way['fb']}, at {_span([round(fb, 1) for fb in values['fb']], ' Hz')}.",
        f"Of the {counted(count, 'fit')}, {_were(total['checked'])} marked as checked,"
        f" {_were(total['edited'])} changed by hand and {_were(total['flagged'])} flagged.",
        f"They have {counted(total['phrases'], 'phrase command')} and"
        f" {counted(total['accents'], 'accent command')}",
    ]
    if total["at limit"]:
        sentences[-1] += f", of which {_were(total['at limit'])} at a limit of Ap or Aa"
    if errors := values["rmse"]:
        sentences[-1] += f", and a mean RMSE of {sum(errors) / len(errors):.2f} semitones"
    sentences[-1] += "."
    if others := len(corpus.entries) - count:
        sentences.append(f"{counted(others, 'further utterance')} did not count.")
    return " ".join(sentences)


def _ways(utterance: Utterance) -> Iterator[tuple[str, str]]:
    result = utterance.result
    assert result is not None
    parameters = result.parameters
    yield "release", result.made.release or "of an unrecorded version"
    yield "f0", _f0_source(utterance.track)
    yield "method", _method(result.made)
    yield "gamma", f"{parameters.gamma:g}, applied to {_CONVENTIONS[parameters.convention]}"
    setting = how_base_was_set(utterance)
    yield (
        "fb",
        {"unknown": "set in an unrecorded way", "by hand": "set by hand"}.get(setting, setting),
    )


def _values(utterance: Utterance) -> Iterator[tuple[str, float]]:
    parameters, track = utterance.parameters, utterance.track
    yield "fb", parameters.base_frequency
    yield from (("alpha", alpha) for alpha in {p.alpha for p in parameters.phrases})
    yield from (("beta", beta) for beta in {a.beta for a in parameters.accents})
    yield "phrases", len(parameters.phrases)
    yield "accents", len(parameters.accents)
    yield "at limit", sum(map(is_at_limit, parameters.commands))
    yield "corrected", track is not None and bool(track.corrected.any())
    yield "edited", utterance.result is not None and utterance.result.edited
    yield "guided", utterance.result is not None and bool(utterance.result.guided_by)
    yield from ((status, utterance.status == status) for status in ("checked", "flagged"))
    if track is not None and track.voiced.any():
        yield "rmse", rmse(parameters, track)


def _f0_source(track: F0Track | None) -> str:
    if track is None:
        return "not saved with the fit"
    if (settings := track.settings) is None:
        return "taken from existing tracks"
    changed = [
        f"{about.label[0].lower()}{about.label[1:]} {value:g} {about.unit}".rstrip()
        for name, default, about in described(settings)
        if (value := getattr(settings, name)) != default
    ]
    is_free = settings.floor is None and settings.ceiling is None
    details = ", ".join(["pitch range chosen automatically"] * is_free + changed)
    return f"measured every 10 ms by filtered autocorrelation after Boersma ({details})"


def _method(made: Origin) -> str:
    if not made.method:
        others = {"by hand": "placed by hand", "prediction": "predicted from text"}
        return others.get(made.kind, "read from existing files")
    settings = {name: value for name, value in made.settings.items() if name not in _TOLD_APART}
    title, *details = in_plain_words(replace(made, kind="fit", settings=settings)).split(", ", 1)
    return f"found by its {title} ({''.join(details) or 'default settings'})"


def _alternatives(found: Mapping[str, int], count: int) -> str:
    ranked = sorted(found.items(), key=lambda pair: -pair[1])
    return " or ".join(words + f" [{n} of {count}]" * (n < count) for words, n in ranked)


def _span(values: list[float], unit: str) -> str:
    if not values:
        return "not used"
    low, high = (f"{value:.4g}" for value in (min(values), max(values)))
    return f"{low}{unit}" if low == high else f"{low} to {high}{unit}"


def _were(count: int) -> str:
    return f"{count or 'none'} {'were' if count > 1 else 'was'}"
