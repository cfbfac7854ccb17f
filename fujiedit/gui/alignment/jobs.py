"""What the workers are asked to align. Nothing here imports Qt, and the aligner loads on use."""

from fujiedit.model.utterance import Utterance
from fujiedit.workers.process import report_progress


def align_text(utterance: Utterance, text: str, language: str) -> Utterance:
    from fujiedit.alignment.aligning import align_utterance

    return align_utterance(utterance, text, language, overwrite=True, progress=report_progress)


def align_selection(utterance: Utterance, start: float, end: float, language: str) -> Utterance:
    from fujiedit.alignment.realigning import realign

    return realign(utterance, start, end, language)
