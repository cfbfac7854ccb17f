import numpy as np
import pytest

from fujiedit.errors import FujieditError
from fujiedit.listening.sources import SOURCE_TITLES, Renderer, named_source, sample_span
from fujiedit.model.recording import Recording
from tests.audio_rigs import semitones_from


@pytest.mark.parametrize("name", SOURCE_TITLES)
def test_each_source_has_its_melody_at_the_originals_loudness(speech, name):
    source = named_source(name, speech.parameters, speech.track)
    samples = Renderer(speech.recording, speech.track, speech.recording.duration).render(source)
    errors = semitones_from(source.melody(speech.track), Recording(samples, 16000))
    assert np.median(abs(errors)) < 0.25
    for span in (slice(None), slice(27000, 32000)):
        assert abs(20 * np.log10(samples[span].std() / speech.recording.samples[span].std())) < 1


def test_the_melodies_are_what_their_names_say(speech):
    def f0(name):
        melody = named_source(name, speech.parameters, speech.track).melody(speech.track)
        return melody(speech.track.voiced_times)

    assert np.allclose(f0("measured"), speech.track.f0[speech.track.voiced])
    assert np.allclose(f0("flat"), np.median(f0("measured")), rtol=0.01)
    assert np.log(f0("model") / f0("phrases")).max() == pytest.approx(0.9 * 0.4, abs=0.01)


def test_without_a_recording_the_model_is_hummed_in_spans_that_join(speech):
    renderer = Renderer(None, None, 2.5)
    source = named_source("model", speech.parameters, None)
    whole = renderer.render(source)
    errors = semitones_from(source.melody(None), Recording(whole, renderer.rate))
    assert len(errors) > 240
    assert np.median(abs(errors)) < 0.05
    assert np.allclose(renderer.render(source, 30001, 40000), whole[30001:40000], atol=1e-5)


@pytest.mark.parametrize(("start", "end"), [(2, 1), (5, 6), (-2, -1), (float("nan"), 1)])
def test_a_span_without_sound_is_refused(start, end):
    with pytest.raises(FujieditError, match="no sound"):
        sample_span(start, end, 3.0, 16000)
