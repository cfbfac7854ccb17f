"""From an utterance and its text to the utterance with words, syllables and phones."""

from dataclasses import replace

from fujiedit.alignment.cepstra import features
from fujiedit.alignment.languages import language_code
from fujiedit.alignment.pronouncing import pronounced_text
from fujiedit.alignment.stretches import Progress, align_stretch
from fujiedit.alignment.tiers import AlignedLabels, tiers_in_the_way, with_aligned_labels
from fujiedit.annotation.pauses import spoken
from fujiedit.errors import FujieditError
from fujiedit.formats import excerpts
from fujiedit.model.label_doubts import ALIGNED_TIERS
from fujiedit.model.labels import Label, require_tier
from fujiedit.model.recording import Recording
from fujiedit.model.utterance import Utterance

# In seconds. Less sound than this holds no word.
_SHORTEST = 0.03


def align_utterance(
    utterance: Utterance,
    text: str,
    language: str,
    *,
    overwrite: bool = False,
    recording: Recording | None = None,
    progress: Progress | None = None,
) -> Utterance:
    """Return the utterance with the tiers `words`, `syllables` and `phones` for a text.

    Other tiers stay, and tiers of these names are replaced only with `overwrite`. A text that does
    not fit is no error: see the result's `label_doubts`. Without `recording`, the sound is read
    from the utterance's file.
    """
    language = language_code(language)
    _check_room(utterance, overwrite)
    recording = recording or recording_of(utterance)
    whole = Label(*span_of(utterance, recording), text)
    labels = _align_interval(whole, recording, language, progress)
    if not labels.words:
        raise FujieditError("the text has no words to align")
    aligned = with_aligned_labels(utterance, labels, whole.start, whole.end)
    return replace(aligned, text=text.strip(), language=language)


def align_segments(
    utterance: Utterance,
    tier: str,
    language: str,
    *,
    overwrite: bool = False,
    recording: Recording | None = None,
    progress: Progress | None = None,
) -> Utterance:
    """Align each interval of a tier to its own label, as `align_utterance` does a whole text.

    A tier that has the name of one of the new ones is renamed `segments`.
    """
    language = language_code(language)
    segments = require_tier(utterance.tiers, tier)
    if segments.is_points:
        raise FujieditError(f"the tier '{segments.name}' has points, and segments are intervals")
    if segments.name.casefold() in ALIGNED_TIERS:
        renamed = replace(segments, name="segments")
        tiers = tuple(renamed if other is segments else other for other in utterance.tiers)
        utterance = replace(utterance, tiers=tiers)
    _check_room(utterance, overwrite)
    recording = recording or recording_of(utterance)
    labels = AlignedLabels()
    for segment in spoken(segments):
        labels += _align_interval(segment, recording, language, None)
        if progress:
            progress(min(1.0, segment.end / recording.duration))
    if not labels.words:
        raise FujieditError(f"the tier '{segments.name}' has no words to align")
    aligned = with_aligned_labels(utterance, labels, *span_of(utterance, recording))
    return replace(aligned, language=language)


def recording_of(utterance: Utterance) -> Recording:
    if utterance.recording_path is None:
        raise FujieditError("there is no recording to align the text to")
    return excerpts.recording_of(utterance)


def span_of(utterance: Utterance, recording: Recording) -> tuple[float, float]:
    """Return the part of the recording that the utterance is: its segment, or else all."""
    item = utterance.item
    return (item.start, item.end) if item else (0.0, recording.duration)


def _check_room(utterance: Utterance, overwrite: bool) -> None:
    if not overwrite and (taken := tiers_in_the_way(utterance.tiers)):
        raise FujieditError(f"aligning would replace the tier '{taken[0].name}'")


def _align_interval(
    interval: Label, recording: Recording, language: str, progress: Progress | None
) -> AlignedLabels:
    words = pronounced_text(interval.text, language)
    if not words:
        return AlignedLabels()
    start, end = max(interval.start, 0.0), min(interval.end, recording.duration)
    if end - start < _SHORTEST:
        raise FujieditError(f"there is too little sound at {start:.2f} s for “{words[0].text}”")
    return align_stretch(words, features(recording.part(start, end)), start, end, progress=progress)
