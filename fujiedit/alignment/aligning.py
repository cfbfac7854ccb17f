"""From an utterance and its text to the utterance with words, syllables and phones."""

from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace

from fujiedit.alignment.cepstra import features
from fujiedit.alignment.languages import language_code
from fujiedit.alignment.pronouncing import pronounced_text
from fujiedit.alignment.stretches import Progress, align_stretch
from fujiedit.alignment.tiers import AlignedLabels, joined_tiers, made_tiers, tiers_in_the_way
from fujiedit.annotation.links import with_labels
from fujiedit.collection.opening import part_of
from fujiedit.collection.segments import items_of
from fujiedit.errors import FileError, FujieditError
from fujiedit.formats.audio import open_recording
from fujiedit.formats.excerpts import recording_of
from fujiedit.model.label_doubts import ALIGNED_TIERS
from fujiedit.model.labels import Label, require_tier
from fujiedit.model.recording import Recording, SoundSource
from fujiedit.model.utterance import Utterance
from fujiedit.workers.pool import Pool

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
    left_out: list[str] | None = None,
) -> Utterance:
    """Return the utterance with the tiers `words`, `syllables` and `phones` for a text.

    Other tiers stay, and tiers of these names are replaced only with `overwrite`. A text that does
    not fit is no error: see the result's `label_doubts`. Without `recording`, the sound is read
    from the utterance's file. The marks of the text that were not said are added to `left_out`.
    """
    utterance = replace(utterance, text=text.strip(), language=language_code(language))
    _check_room(utterance, overwrite)
    with _sound_of(utterance, recording) as sound:
        labels, span = _labels_of(utterance, sound, progress), span_of(utterance, sound)
    if not labels.words:
        raise FujieditError("the text has no words to align")
    return _with_aligned(utterance, labels, span, left_out)


def align_segments(
    utterance: Utterance,
    tier: str,
    language: str,
    *,
    overwrite: bool = False,
    pool: Pool | None = None,
    progress: Progress | None = None,
    left_out: list[str] | None = None,
) -> Utterance:
    """Align each interval of a tier to its own label, as `align_utterance` does a whole text.

    An interval that cannot be aligned becomes a doubt. If the tier has the name of one of the new
    ones, it is renamed `segments`. A `pool` shares the intervals among its processes.
    """
    utterance = replace(utterance, language=language_code(language))
    segments, items = require_tier(utterance.tiers, tier), items_of(utterance, tier)
    if segments.name.casefold() in ALIGNED_TIERS:
        renamed = replace(segments, name="segments")
        tiers = tuple(renamed if other is segments else other for other in utterance.tiers)
        utterance = replace(utterance, tiers=tiers)
    _check_room(utterance, overwrite)
    bare = replace(utterance, tiers=(), track=None)
    parts = [replace(part_of(bare, item, utterance.name), text=item.label) for item in items]
    found, errors = {}, []
    for part, result in (pool or Pool(0)).map(_labels_of, parts):
        if isinstance(result, FujieditError):
            errors.append(result)
            cause = result.cause if isinstance(result, FileError) else str(result)
            result = AlignedLabels(doubts=(Label(part.start, part.duration, cause),))
        found[part.start] = result
        if progress:
            progress(len(found) / len(parts))
    labels = sum((found[start] for start in sorted(found)), AlignedLabels())
    if not labels.words:
        raise errors[0] if errors else FujieditError(f"the tier '{tier}' has no words to align")
    return _with_aligned(utterance, labels, (utterance.start, utterance.duration), left_out)


def span_of(utterance: Utterance, recording: SoundSource) -> tuple[float, float]:
    """Return the part of the recording that the utterance is: its segment, or else all."""
    item = utterance.item
    if item is None:
        return 0.0, recording.duration
    # The excerpt's own end is rounded to a sample.
    is_whole = item.end < recording.duration + 1 / recording.rate
    return max(item.start, 0.0), item.end if is_whole else recording.duration


def _check_room(utterance: Utterance, overwrite: bool) -> None:
    if not overwrite and (taken := tiers_in_the_way(utterance.tiers)):
        raise FujieditError(f"aligning would replace the tier '{taken[0].name}'")


def _with_aligned(
    utterance: Utterance,
    labels: AlignedLabels,
    span: tuple[float, float],
    left_out: list[str] | None,
) -> Utterance:
    if left_out is not None:
        left_out += labels.left_out
    tiers = joined_tiers(made_tiers(labels, *span), utterance.tiers)
    return replace(with_labels(utterance, tiers), label_doubts=labels.doubts)


def _sound_of(
    utterance: Utterance, given: SoundSource | None
) -> AbstractContextManager[SoundSource]:
    """A whole recording is read a part at a time, as hours of samples would fill the memory."""
    if given or utterance.item or utterance.recording_path is None:
        return nullcontext(given or recording_of(utterance))
    return open_recording(utterance.recording_path, channel=utterance.channel)


def _labels_of(
    utterance: Utterance, sound: SoundSource | None = None, progress: Progress | None = None
) -> AlignedLabels:
    words = pronounced_text(utterance.text, utterance.language)
    if not any(word.pronunciations for word in words):
        return AlignedLabels(left_out=tuple(word.mark.text for word in words if word.mark))
    sound = sound or recording_of(utterance)
    start, end = span_of(utterance, sound)
    if end - start < _SHORTEST:
        raise FujieditError("there is too little sound to align")
    return align_stretch(words, features(sound, start, end), start, end, progress=progress)
