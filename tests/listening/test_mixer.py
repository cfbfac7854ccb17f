import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujiedit.listening.mixer import LOOP_PAUSE_SECONDS, Mixer, Resampler, Tape

RATE = 8000


def steady(value, length=4000):
    return Tape.of(np.full(length, value, np.float32))


@given(st.lists(st.tuples(st.integers(1, 400), st.sampled_from("abcl.")), max_size=40))
def test_no_order_of_switches_loops_and_stops_clicks(moves):
    tapes = {"a": steady(1), "b": steady(-1), "c": Tape(4000, 1000)}
    tapes["c"].blocks |= dict.fromkeys((0, 2), np.full(1000, 0.5, np.float32))
    mixer = Mixer(tapes["c"], RATE)
    played = [np.zeros(1)]
    for count, move in moves:
        mixer.wanted = tapes.get(move, mixer.wanted)
        mixer.loop ^= move == "l"
        played.append(mixer.pull(count))
    mixer.stop()
    played += [mixer.pull(200) for _ in range(3)]
    assert mixer.is_finished
    assert played[-1][-1] == 0
    assert abs(np.diff(np.concatenate(played))).max() < 0.06


def test_a_switch_keeps_the_position():
    ramp = np.arange(4000, dtype=np.float32)
    mixer = Mixer(Tape.of(ramp), RATE)
    mixer.pull(1000)
    mixer.wanted = Tape.of(-ramp)
    assert np.allclose(mixer.pull(1000)[200:], -ramp[1200:2000])


def test_the_old_source_goes_on_until_the_new_one_is_there():
    mixer = Mixer(steady(1), RATE)
    mixer.pull(500)
    mixer.wanted = late = Tape(4000, 4000)
    assert (mixer.pull(500) == 1).all()
    late.blocks[0] = np.full(4000, -1, np.float32)
    assert mixer.pull(500)[-1] == -1


def test_nothing_is_skipped_while_waiting_for_samples():
    mixer = Mixer(Tape(4000, 4000), RATE)
    assert not mixer.pull(500).any()
    assert (mixer.position, mixer.is_finished) == (0, False)


def test_a_loop_repeats_after_a_pause():
    period = 4000 + round(LOOP_PAUSE_SECONDS * RATE)
    played = Mixer(steady(1), RATE, loop=True).pull(2 * period)
    assert np.array_equal(played[:period], played[period:])
    assert np.count_nonzero(played) == 8000


@pytest.mark.parametrize(("rate", "new_rate"), [(16000, 44100), (96000, 48000), (22050, 48000)])
def test_resampling_keeps_a_tone(rate, new_rate):
    tone = np.sin(2 * np.pi * 1000 * np.arange(rate) / rate).astype(np.float32)
    resampler = Resampler(Mixer(Tape.of(tone), rate).pull, rate, new_rate)
    played = np.concatenate([resampler.pull(count) for count in (1, 500, 37, 2000, 1462)])
    expected = np.sin(2 * np.pi * 1000 * np.arange(4000) / new_rate)
    assert abs(played - expected)[400:].max() < 0.002
