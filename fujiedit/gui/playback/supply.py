"""Samples for playback, rendered ahead by a worker that Auto PAC cannot hold up."""

from collections.abc import Iterable

from PySide6.QtCore import QObject, Signal

from fujiedit.gui.document import Document
from fujiedit.gui.jobs import Jobs
from fujiedit.gui.playback import jobs
from fujiedit.gui.timeline import Span
from fujiedit.listening.mixer import Tape
from fujiedit.listening.sources import RATE_WITHOUT_RECORDING, PlaybackSource, gain_against_clipping
from fujiedit.model.arrays import Samples
from fujiedit.model.recording import Recording
from fujiedit.model.track import F0Track

_BLOCK_SECONDS = 12
_LOOK_AHEAD_SECONDS = 4
_KEPT_TAPES = 16
# The original is played with its peaks at no more than this share of full scale. Resynthesis an
# octave down has peaks nearly twice as high at the same loudness, and must not clip.
_ORIGINAL_PEAK = 0.5


class SourceTape(Tape):
    """A tape that knows what belongs on it: a source, from the recording's sample `first` on."""

    def __init__(self, source: PlaybackSource, first: int, stop: int, rate: int) -> None:
        super().__init__(stop - first, _BLOCK_SECONDS * rate)
        self.source, self.first, self.rate = source, first, rate

    def needed(self, position: int) -> list[int]:
        """Return the blocks of the next seconds, and the first, to which a loop returns."""
        return [*self.numbers(position, position + _LOOK_AHEAD_SECONDS * self.rate), 0]


class Supply(QObject):
    """Hands out tapes of the open utterance, and fills them in the order wanted."""

    filled = Signal()
    failed = Signal(Exception)  # for a reason that the user can be told
    gave_up = Signal()  # after any failure

    def __init__(self, document: Document, runner: Jobs) -> None:
        super().__init__(document)
        self.worker, self._runner, self._document = runner.new_worker(), runner, document
        self._tapes: dict[tuple[PlaybackSource, int, int], SourceTape] = {}
        self._wishes: list[tuple[SourceTape, int]] = []
        self._is_rendering = False
        self._recording: Recording | None = None
        self._analysis: tuple[F0Track | None, float] = (None, 0.0)
        self._gain: float | None = None
        self._worker_has_recording = self._worker_has_analysis = False
        document.committed.connect(self._follow_document)

    @property
    def rate(self) -> int:
        return self._recording.rate if self._recording else RATE_WITHOUT_RECORDING

    @property
    def is_ready(self) -> bool:
        """Whether the worker has this recording and its present F0."""
        return self._worker_has_recording and self._worker_has_analysis

    def tape(self, source: PlaybackSource, span: Span) -> SourceTape:
        """Return a source's tape, with whatever has been rendered of it."""
        first, stop = (round(time * self.rate) for time in span)
        key = (source, first, stop)
        tape = self._tapes.pop(key) if key in self._tapes else SourceTape(*key, self.rate)
        self._tapes[key] = tape
        if len(self._tapes) > _KEPT_TAPES:
            del self._tapes[next(iter(self._tapes))]
        return tape

    def fill(self, tapes: Iterable[SourceTape], position: int = 0) -> None:
        """Render what these tapes need to play from a position, in place of all earlier wishes."""
        self._wishes = []
        for tape in tapes:
            needed = tape.needed(position)
            # The audio thread is a little behind or ahead of `position`, so one more block stays.
            for number in tape.blocks.keys() - {*needed, needed[0] - 1}:
                del tape.blocks[number]
            for number in needed:
                if number in tape.blocks:
                    continue
                if tape.source.voice == "original" and self._recording:
                    self._store(tape, number, self._recording.between(*_bounds(tape, number)))
                else:
                    self._wishes.append((tape, number))
        self._render_next()

    def _follow_document(self) -> None:
        recording, utterance = self._document.recording, self._document.utterance
        analysis = (utterance.track, utterance.duration)
        if recording is not self._recording:
            self._recording, self._gain, self._worker_has_recording = recording, None, False
        elif analysis == self._analysis:
            return
        self._analysis, self._worker_has_analysis = analysis, False
        self._tapes, self._wishes = {}, []

    def _render_next(self) -> None:
        self._wishes = [(tape, n) for tape, n in self._wishes if n not in tape.blocks]
        if self._is_rendering or not self._wishes:
            return
        tape, number = self._wishes[0]
        parcel = jobs.Parcel.of(self._recording, self._document.utterance)
        job = self._runner.submit(
            "Resynthesis",
            jobs.render,
            jobs.PackedSource.of(tape.source),
            *_bounds(tape, number),
            None if self._worker_has_recording else parcel,
            None if self._worker_has_analysis else self._analysis,
            then=lambda samples: self._take(tape, number, samples),
            failed=self.failed.emit,
            worker=self.worker,
            shown=False,
        )
        self._is_rendering = self._worker_has_recording = self._worker_has_analysis = True
        job.failed.connect(self._give_up)

    def _take(self, tape: SourceTape, number: int, samples: Samples | None) -> None:
        self._is_rendering = False
        if samples is None:
            self._worker_has_recording = self._worker_has_analysis = False
        else:
            self._store(tape, number, samples)
            self.filled.emit()
        self._render_next()

    def _store(self, tape: SourceTape, number: int, samples: Samples) -> None:
        if self._gain is None:
            loudest = self._recording.samples if self._recording else samples
            self._gain = gain_against_clipping(loudest, _ORIGINAL_PEAK)
        tape.blocks[number] = self._gain * samples

    def _give_up(self) -> None:
        self._is_rendering = self._worker_has_recording = self._worker_has_analysis = False
        self._wishes = []
        self.gave_up.emit()


def _bounds(tape: SourceTape, number: int) -> tuple[int, int]:
    first = number * tape.block_length
    return tape.first + first, tape.first + min(first + tape.block_length, tape.length)
