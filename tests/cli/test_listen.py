import subprocess
import sys
from pathlib import Path

import pytest

from fujiedit.cli.main import main
from fujiedit.formats.audio import write_wav
from fujiedit.listening.answers import read_answers
from fujiedit.listening.experiment_file import read_experiment
from fujiedit.listening.sitting import Sitting
from fujiedit.listening.trials import plan_trials
from fujiedit.model.recording import Recording
from tests.audio_rigs import voice

# The real command, with a fake loudspeaker, and a participant who presses the given keys. Each
# key is printed once it has been pressed.
SCRIPTED = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtTest import QTest
from fujiedit.cli.main import main
from fujiedit.gui.listening.participant import ParticipantWindow
from tests.audio_rigs import FakeSounddevice

sys.modules["sounddevice"] = FakeSounddevice()
keys = list(sys.argv[2])

def act(window):
    if window.sitting.trial is None:
        window.close()
    elif window.start_button.isVisible():
        QTest.keyClick(window, " ")
    elif keys and window.answer_buttons[0].isEnabled():
        QTest.keyClick(window, keys[0])
        print(keys.pop(0), flush=True)

def sit_down(window, _):
    QTimer(window, interval=10, timeout=lambda: act(window)).start()

ParticipantWindow.showEvent = sit_down
sys.exit(main(["listen", sys.argv[1], "--participant", "P1"]))
"""


@pytest.fixture
def path(tmp_path):
    for name in "abc":
        write_wav(tmp_path / f"{name}.wav", Recording(voice(ord(name), 0.05), 16000))
    (tmp_path / "manifest.csv").write_text("file;label\na.wav;low\nb.wav;mid\nc.wav;high\n")
    path = tmp_path / "test.toml"
    text = 'task = "rating"\r\nstimuli = "manifest.csv"\r\ngap = 0\r\nquestion = "¿Qué tal?"\r\n'
    path.write_bytes(text.encode("utf-8-sig"))
    return path


def test_answers_come_back_exactly_after_a_kill_halfway(path):
    def start(keys):
        command = [sys.executable, "-c", SCRIPTED, str(path), keys]
        root = Path(__file__).parents[2]
        return subprocess.Popen(command, cwd=root, stdout=subprocess.PIPE, text=True)

    with start("3152") as first:
        pressed = [first.stdout.readline().strip() for _ in range(4)]
        first.kill()
    assert pressed == list("3152")
    with start("44213") as second:
        assert "9 of 9 answers" in second.communicate(timeout=60)[0]
    answers = read_answers(path.with_name("test-results") / "P1.csv")
    assert "".join(str(answer.answer) for answer in answers) == "315244213"
    planned = plan_trials(read_experiment(path), "P1")
    assert [answer.sounds for answer in answers] == [trial.sounds for trial in planned]
    assert all(answer.reaction_time >= 0.04 for answer in answers)


def test_results_and_the_praat_file_need_no_window(path, capsys):
    assert main(["listen", str(path), "--summary"]) == 1
    assert "no answers yet" in capsys.readouterr().err
    sitting = Sitting(read_experiment(path), "P1")
    while sitting.trial:
        sitting.answer(sitting.trial.block, 1.5)
    files = {
        name: path.with_name(f"out.{suffix}")
        for name, suffix in [("csv", "csv"), ("plot", "png"), ("praat", "txt")]
    }
    assert main(["listen", str(path), "--summary", *(f"--{n}={f}" for n, f in files.items())]) == 0
    lines = capsys.readouterr().out.splitlines()
    assert lines[1] == "low\trating\t3\t2\t1\t4.484\t\t1.5\t1\t"
    assert all(file.stat().st_size for file in files.values())
    recording = path.with_name("another.wav")
    recording.write_bytes(b"RIFF")
    for option, target in [
        ("--csv", sitting.path),
        ("--praat", path),
        ("--csv", recording),
        ("--praat", recording),
    ]:
        before = target.read_bytes()
        assert main(["listen", str(path), option, str(target)]) == 1
        assert target.read_bytes() == before
