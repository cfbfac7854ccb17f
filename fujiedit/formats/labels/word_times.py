"""Of several label files of one utterance, the one with word times wins."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from fujiedit.annotation.roles import SENTENCES, roles_of
from fujiedit.annotation.words import word_tier
from fujiedit.errors import FileError
from fujiedit.formats.format import Source
from fujiedit.formats.registry import format_of
from fujiedit.model.labels import Tier, find_tier

# People edit these, so they stay the utterance's label file even if its words come from another.
_EDITED_BY_HAND = (".textgrid", ".eaf")


def with_word_times(
    first: Source, tiers: tuple[Tier, ...], others: Iterable[Path]
) -> tuple[Path, tuple[Tier, ...]]:
    """Return the label file and the tiers, with another file's if the `first` has no words.

    So TIMIT's phones get their words, and a recogniser's JSON takes the place of its subtitles.
    """
    for path in () if word_tier(tiers) else others:
        source = replace(first, path=path, warnings=[])
        more = _tiers_in(source, first.warnings)
        words = word_tier(more)
        if words and words.end < 1.1 * (first.recording_duration or words.end):
            first.warnings.extend(source.warnings)
            if first.suffix in _EDITED_BY_HAND:
                return first.path, _joined(tiers, more)
            is_repeated = {*roles_of(tiers)} == {SENTENCES} and SENTENCES in roles_of(more)
            return path, more if is_repeated else _joined(more, tiers)
    return first.path, tiers


def _tiers_in(source: Source, warnings: list[str]) -> tuple[Tier, ...]:
    found = None
    try:
        found = format_of(source)
        return found.read(source).tiers if found.holds == "labels" else ()
    except FileError as error:
        if found and not any(str(error) in warning for warning in warnings):
            warnings.append(f"{error}; the other files were opened without it")
        return ()


def _joined(tiers: tuple[Tier, ...], more: tuple[Tier, ...]) -> tuple[Tier, ...]:
    return *tiers, *(
        replace(t, name=f"{t.name} 2") if find_tier(tiers, t.name) else t for t in more
    )
