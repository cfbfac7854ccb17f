"""The web page, from its start to the summary, in a headless Chromium."""

import os
import re
import shutil

import numpy as np
import pytest
from selenium.webdriver import Chrome, ChromeOptions, ChromeService

from fujiedit.cli.main import main
from fujiedit.formats.audio import write_wav
from fujiedit.listening.answers import read_answers, sound_code
from fujiedit.listening.experiment import Design, Experiment, Question, Wording
from fujiedit.listening.experiment_file import read_experiment, write_experiment
from fujiedit.listening.page import write_page
from fujiedit.listening.sitting import Sitting
from fujiedit.listening.trials import plan_trials, trial_sound
from fujiedit.model.recording import Recording
from tests.audio_rigs import voice, wait_for

INSTRUCTIONS = '请仔细听。</script><script>document.title = "run"</script> <!-- <b>&amp;</b>'
FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --mute-audio"
)


class Browser:
    def __init__(self, driver, downloads):
        self.driver, self.downloads, self.run = driver, downloads, driver.execute_script

    def __getitem__(self, name):
        return self.driver.find_element("id", name)

    def open(self, page):
        self.driver.get(page.as_uri())
        wait_for(self["begin"].is_enabled)

    def press(self, key, code):
        for kind in ("keyDown", "keyUp"):
            event = {"type": kind, "key": key, "code": code}
            self.driver.execute_cdp_cmd("Input.dispatchKeyEvent", event)

    def wait_for_sound(self):
        wait_for(lambda: self.run("return !!document.querySelector('#answers button:enabled')"))

    def save(self, name, folder):
        self["save"].click()
        wait_for(
            lambda: (self.downloads / name).exists() and (self.downloads / name).stat().st_size
        )
        shutil.move(self.downloads / name, folder)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    program, driver_program = shutil.which("chromium"), shutil.which("chromedriver")
    if not (program and driver_program):
        pytest.skip("needs chromium and chromium-driver")
    downloads, options = tmp_path_factory.mktemp("downloads"), ChromeOptions()
    options.binary_location = program
    flags = [*FLAGS.split(), f"--user-data-dir={tmp_path_factory.mktemp('profile')}"]
    # Chromium refuses to start as root with its sandbox on.
    for flag in flags + ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0):
        options.add_argument(flag)
    options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
    with Chrome(options, ChromeService(driver_program)) as driver:
        driver.set_network_conditions(offline=True, latency=0, throughput=0)
        yield Browser(driver, downloads)


def test_from_the_start_over_a_reload_to_the_summary(browser, continua, capsys):
    names = tuple(f"one_0{step}.wav" for step in range(1, 6))
    design = Design(blocks=2, gap=0, practice=2, counterbalance=True, break_every=7)
    questions = Question("age", "年龄？"), Question("hand", "<i>Hand</i>", ("left", "right"))
    path, page = continua / "x.toml", continua / "x.html"
    labels = ("=平", '"强", <b>')
    write_experiment(Experiment(path, names, design, Wording(INSTRUCTIONS), labels, (), questions))
    assert main(["listen", str(path), "--html", str(page)]) == 0
    assert not re.search(r"one_0|\.wav|Aa 0\.|https?:", page.read_text("utf-8"))
    experiment = read_experiment(path)

    browser.open(page)
    assert browser["instructions"].text == INSTRUCTIONS
    browser["name"].send_keys("../x\n")
    assert browser["problem"].text
    browser["name"].clear()
    for field, text in {"about_age": "=31, or so", "about_hand": "right", "name": "李2\n"}.items():
        browser[field].send_keys(text)
    planned, pauses = plan_trials(experiment, "李2"), {}
    for number, trial in enumerate(planned):
        if number == 5:
            browser.open(page)
            browser["begin"].click()
        if number and browser["pause"].is_displayed():
            pauses[number] = browser["message"].text
            browser.press(" ", "Space")
        browser.wait_for_sound()
        assert browser["counter"].text == (
            f"{number - 1} / 10" if trial.block else f"Practice {number + 1} / 2"
        )
        if number == 3:
            browser.press(" ", "Space")
        # The second participant has the buttons the other way round. The keys are those of a
        # French keyboard, a Czech one, and a keypad.
        place = 1 if trial.sounds[0] > "one_03" else 2
        keys = ("&é", "Digit"), ("+ě", "Digit"), ("12", "Numpad")
        browser.press(keys[number % 3][0][place - 1], f"{keys[number % 3][1]}{place}")
    assert pauses == {2: Wording().practice_end_text, 9: Wording().break_text}
    assert browser["problem"].text == ""
    assert browser.driver.title != "run"
    browser.save("李2.csv", experiment.results_folder)

    answers = read_answers(experiment.results_folder / "李2.csv", experiment)
    assert [answer.sounds for answer in answers] == [trial.sounds for trial in planned]
    assert [answer.replays for answer in answers] == [0, 0, 0, 1, *[0] * 8]
    assert all(0.03 <= answer.reaction_time < 20 for answer in answers)
    assert answers[-1].replies == {"age": "=31, or so", "hand": "right"}
    assert {answer.label for answer in answers} == set(labels)
    sitting = Sitting(experiment, "P1")
    while sitting.trial:
        sitting.answer(1 + (sitting.trial.sounds[0] > "one_03"), 0.5)
    capsys.readouterr()
    assert main(["listen", str(path), "--summary"]) == 0
    printed = capsys.readouterr()
    rows = [line.split("\t") for line in printed.out.splitlines()[1:]]
    assert printed.err == ""
    assert [(row[2], row[3], row[8]) for row in rows[1:10:2]] == [("4", p, "2") for p in "00111"]
    assert (rows[10][1], float(rows[10][3])) == ("boundary", pytest.approx(0.15, abs=0.01))


@pytest.mark.parametrize(
    ("count", "design"),
    [
        (5, Design("abx", pairing="all", practice=3, seed=10**9)),
        (3, Design("preference", blocks=9, practice=9)),
        (2, Design("rating", blocks=20, practice=5, allow_repeats=True)),
    ],
)
def test_the_order_is_that_of_the_window(browser, continua, count, design):
    names = tuple(f"two_0{step}.wav" for step in range(1, count + 1))
    experiment = Experiment(continua / "x.toml", names, design)
    write_page(experiment, continua / "x.html")
    browser.open(continua / "x.html")
    for name in ("P1", "Zoë", "参加者 30"):
        found = browser.run("return planTrials(experiment, arguments[0])", name)
        assert [(trial["block"], trial["sounds"]) for trial in found] == [
            (trial.block, list(map(sound_code, trial.sounds)))
            for trial in plan_trials(experiment, name)
        ]


def test_a_trial_has_the_samples_that_the_window_plays(browser, tmp_path):
    import soundfile

    write_wav(tmp_path / "a.wav", Recording(voice(120, 0.05, 22050), 22050))
    soundfile.write(tmp_path / "b.wav", voice(200, 0.05, 22050, 1e-4), 22050, "PCM_24")
    experiment = Experiment(tmp_path / "x.toml", ("a.wav", "b.wav"), Design("abx", gap=0.02))
    write_page(experiment, tmp_path / "x.html")
    browser.open(tmp_path / "x.html")
    browser["name"].send_keys("P1\n")
    browser.wait_for_sound()
    played = browser.run("return [...loudspeaker.buffer.getChannelData(0)]")
    wanted = trial_sound(experiment, plan_trials(experiment, "P1")[0])[0].samples
    # Chromium divides positive 16-bit samples by 32767, where we divide by 32768.
    np.testing.assert_allclose(played, wanted, rtol=4e-5, atol=1e-9)
    assert browser.run("return loudspeaker.context.sampleRate") == 22050
