"""Writing a resynthesis whose phones have the durations that a model predicts."""

from functools import partial
from pathlib import Path

from fujiedit.errors import FileError, counted, naming
from fujiedit.formats.audio import write_wav
from fujiedit.formats.exporting import refuse_to_replace_recording
from fujiedit.listening.material import Material
from fujiedit.listening.sources import gain_against_clipping
from fujiedit.model.contour import contour
from fujiedit.model.recording import Recording
from fujiedit.praat.resynthesis import range_note
from fujiedit.praat.retiming import FACTORS, retime
from fujiedit.prediction.predicting import Voice, phone_durations
from fujiedit.prediction.training import Model


def write_retimed(
    path: Path | str, material: Material, model: Model, *, style: str | None = None
) -> list[str]:
    """Write the recording with the commands' F0 and predicted durations. Return notes."""
    utterance, melody = material.utterance, partial(contour, material.parameters)
    refuse_to_replace_recording(utterance, path)
    if Path(path).suffix.lower() != ".wav":
        raise FileError(path, "sound is written as WAV, so the name must end in .wav")
    with naming(utterance.recording_path or utterance.name):
        durations, notes = phone_durations(model, utterance, Voice(style, speaker=""))
    sound = retime(material.recording, material.track, melody, durations)
    write_wav(path, Recording(sound.samples * gain_against_clipping(sound.samples), sound.rate))
    if held := sum(not FACTORS[0] <= d / phone.duration <= FACTORS[1] for phone, d in durations):
        notes.append(
            f"{counted(held, 'phone')} held to {FACTORS[1]:g} times or a third of the length"
        )
    return notes + list(filter(None, [range_note(melody, material.track.voiced_times)]))
