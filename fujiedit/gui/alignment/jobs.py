"""What the workers are asked to align. Nothing here imports Qt, and the aligner loads on use."""

from collections.abc import Iterator, Sequence

from fujiedit.collection.entry import Entry
from fujiedit.corpus.align_files import AlignOptions, AlignOutcome, align_files
from fujiedit.model.utterance import Utterance
from fujiedit.workers.process import report_progress


def align_text(
    utterance: Utterance, text: str, tier: str | None, language: str
) -> tuple[Utterance, list[str]]:
    """Align the labels of a tier, or else the text. Also return the marks that were left out."""
    from fujiedit.alignment.aligning import align_segments, align_utterance

    left_out: list[str] = []
    align = align_segments if tier else align_utterance
    aligned = align(
        utterance,
        tier or text,
        language,
        overwrite=True,
        progress=report_progress,
        left_out=left_out,
    )
    return aligned, left_out


def align_selection(
    utterance: Utterance, start: float, end: float, language: str
) -> tuple[Utterance, list[str]]:
    from fujiedit.alignment.realigning import realign

    return realign(utterance, start, end, language), []


def align_all(entries: Sequence[Entry], options: AlignOptions) -> Iterator[AlignOutcome]:
    # Cancelling kills this process, so the writing is left to others, which stop cleanly.
    yield from align_files(entries, options, isolate=True, progress=report_progress)
