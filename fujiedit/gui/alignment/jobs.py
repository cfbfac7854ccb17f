"""What the workers are asked to align. Nothing here imports Qt, and the aligner loads on use."""

from collections.abc import Iterator, Sequence

from fujiedit.collection.entry import Entry
from fujiedit.corpus.align_files import AlignOptions, AlignOutcome, align_files
from fujiedit.model.utterance import Utterance
from fujiedit.workers.process import report_progress


def align_text(utterance: Utterance, text: str, language: str) -> Utterance:
    from fujiedit.alignment.aligning import align_utterance

    return align_utterance(utterance, text, language, overwrite=True, progress=report_progress)


def align_selection(utterance: Utterance, start: float, end: float, language: str) -> Utterance:
    from fujiedit.alignment.realigning import realign

    return realign(utterance, start, end, language)


def align_all(entries: Sequence[Entry], options: AlignOptions) -> Iterator[AlignOutcome]:
    # Cancelling kills this process, so the writing is left to others, which stop cleanly.
    yield from align_files(entries, options, isolate=True, progress=report_progress)
