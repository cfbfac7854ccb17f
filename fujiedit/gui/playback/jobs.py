"""What the worker processes do for playback and stimuli. Nothing here imports Qt."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from fujiedit.formats.excerpts import recording_of
from fujiedit.listening.continuum import Step
from fujiedit.listening.export import write_source
from fujiedit.listening.sources import PlaybackSource, Renderer
from fujiedit.listening.stimuli import write_stimuli
from fujiedit.model.arrays import Floats, Samples
from fujiedit.model.commands import AccentCommand, PhraseCommand
from fujiedit.model.recording import Recording
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance
from fujiedit.workers.process import report_progress

# Sending more would stall the window and hold several copies in memory.
_MOST_SAMPLES_SENT = 4_000_000

_renderer: Renderer | None = None


@dataclass(frozen=True)
class Parcel:
    """A recording on its way to a worker: its samples, or if it is long, where to read them."""

    recording: Recording | None
    source: Utterance | None = None

    @classmethod
    def of(cls, recording: Recording | None, utterance: Utterance) -> "Parcel":
        path = utterance.recording_path
        if recording and len(recording.samples) > _MOST_SAMPLES_SENT and path and path.is_file():
            return cls(
                None,
                Utterance("", recording_path=path, channel=utterance.channel, item=utterance.item),
            )
        return cls(recording)

    def open(self) -> Recording | None:
        return recording_of(self.source) if self.source else self.recording


@dataclass(frozen=True)
class PackedSource:
    """A source on its way to a worker after an edit, with its commands as two tables.

    Pickling the commands of a long recording one by one would take longer than their refit.
    """

    without_commands: PlaybackSource
    tables: tuple[Floats, Floats] | None = None

    @classmethod
    def of(cls, source: PlaybackSource) -> "PackedSource":
        if (model := source.parameters) is None:
            return cls(source)
        bare = replace(model, phrases=(), accents=(), pac_lines=())
        return cls(replace(source, parameters=bare), (model.phrase_table, model.accent_table))

    def open(self) -> PlaybackSource:
        source = self.without_commands
        if source.parameters is None or self.tables is None:
            return source
        phrases = tuple(PhraseCommand(*row) for row in self.tables[0].tolist())
        accents = tuple(AccentCommand(*row) for row in self.tables[1].tolist())
        model = replace(source.parameters, phrases=phrases, accents=accents)
        return replace(source, parameters=model)


def render(
    source: PackedSource,
    first: int,
    stop: int,
    parcel: Parcel | None,
    analysis: tuple[F0Track | None, float] | None,
) -> Samples | None:
    """Render samples. The recording, and the track with the duration, are sent only when new.

    Returns None if this process does not have them, as after a restart.
    """
    global _renderer
    if parcel is not None and analysis is not None:
        _renderer = None  # so that two long recordings are never in memory together
        _renderer = Renderer(parcel.open(), *analysis)
    elif _renderer is not None and analysis is not None:
        _renderer.use_track(*analysis)
    return _renderer.render(source.open(), first, stop) if _renderer else None


def export_source(
    path: Path,
    source: PlaybackSource,
    utterance: Utterance,
    parcel: Parcel,
    span: tuple[float, float],
) -> list[str]:
    start, end = span
    return write_source(
        path, source, utterance, parcel.open(), start=start, end=end, progress=report_progress
    )


def export_stimuli(
    folder: Path,
    steps: Sequence[Step],
    utterance: Utterance,
    parcel: Parcel,
    span: tuple[float, float],
    overwrite: bool,
) -> list[str]:
    recording, path = parcel.open(), utterance.recording_path
    assert recording is not None and utterance.track is not None
    return write_stimuli(
        recording,
        utterance.track,
        steps,
        folder,
        name=utterance.name,
        start=span[0],
        end=span[1],
        inputs=[path] if path and path.exists() else [],
        overwrite=overwrite,
        progress=report_progress,
    )
