"""The web page, from its start to the summary, in headless browsers."""

import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from selenium.webdriver import Keys

from fujiedit.cli.main import main
from fujiedit.formats.audio import write_wav
from fujiedit.listening.answers import read_answers, sound_code
from fujiedit.listening.experiment import Design, Experiment, Question, Wording
from fujiedit.listening.experiment_file import read_experiment, write_experiment
from fujiedit.listening.page import write_page
from fujiedit.listening.sitting import Sitting
from fujiedit.listening.summary import summarize
from fujiedit.listening.trials import plan_trials, trial_sound
from fujiedit.model.recording import Recording
from tests.audio_rigs import voice, wait_for
from tests.listening.browser_rig import chromium, firefox

INSTRUCTIONS = '请仔细听。</script><script>document.title = "run"</script> <!-- <b>&amp;</b>'
ENTER = Keys.ENTER
SCALE = ("0 überhaupt nicht", *map(str, range(1, 10)), "10 außerordentlich")


@pytest.fixture(scope="module", params=[chromium, firefox])
def browser(request, tmp_path_factory):
    with request.param(tmp_path_factory.mktemp("browser")) as started:
        yield started


@pytest.fixture
def short(continua):
    """Three ratings, after a question about the listener's age."""
    names = ("one_01.wav", "one_02.wav", "one_03.wav")
    design, questions = Design("rating", blocks=1, gap=0), (Question("age"),)
    return Experiment(continua / "x.toml", names, design, answers=SCALE, questions=questions)


def exported(experiment):
    write_experiment(experiment)
    write_page(experiment, experiment.path.with_suffix(".html"))
    return experiment.path.with_suffix(".html")


def start(browser, page, code, age="30"):
    browser.open(page)
    browser.type(f"{code}{ENTER}{age}{ENTER}")


def resume(browser, label):
    next(button for button in browser.all("#runs button") if button.text == label).click()
    wait_for(lambda: not browser["welcome"].is_displayed())


def saved(browser, experiment, code):
    browser.type(ENTER)
    assert browser["saved"].text.endswith(f" {code}.csv")
    return read_answers(browser.collect(f"{code}.csv", experiment.results_folder), experiment)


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
    browser.type(f"李2{ENTER}=31, or so{ENTER}r{ENTER}")
    planned, pauses = plan_trials(experiment, "李2"), {}
    for number, trial in enumerate(planned):
        if number == 5:
            browser.wait_for_sound()
            browser.open(page)
            resume(browser, "Continue as 李2 (3 / 10)")
        if number and browser["pause"].is_displayed():
            pauses[number] = browser["message"].text
            browser.type(" ")
        browser.wait_for_sound()
        assert browser["counter"].text == (
            f"{number - 1} / 10" if trial.block else f"Practice {number + 1} / 2"
        )
        if number == 3:
            browser.type(" ")
        # The second participant has the buttons the other way round. The keys are those of a
        # French keyboard, a Czech one, and a keypad.
        place = 1 if trial.sounds[0] > "one_03" else 2
        keys = ("&é", "Digit"), ("+ě", "Digit"), ("12", "Numpad")
        browser.press(keys[number % 3][0][place - 1], f"{keys[number % 3][1]}{place}")
    assert pauses == {2: Wording().practice_end_text, 9: Wording().break_text}
    assert browser["problem"].text == ""
    assert browser.driver.title != "run"

    answers = saved(browser, experiment, "李2")
    assert [answer.sounds for answer in answers] == [trial.sounds for trial in planned]
    assert [answer.replays for answer in answers] == [0, 0, 0, 1, 0, 1, *[0] * 6]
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


def test_a_second_listener_starts_afresh_and_resuming_is_a_choice(browser, short):
    page = exported(short)
    start(browser, page, "Anna", "54")
    browser.answer("0")
    browser.open(page)
    assert [browser[field].get_property("value") for field in ("name", "about_age")] == ["", ""]
    assert browser.texts("#runs button") == ["Continue as Anna (1 / 3)"]
    browser.type(f"anna{ENTER}19{ENTER}{ENTER}")
    choices = ["Continue as Anna (1 / 3)", "Start again as anna"]
    wait_for(lambda: browser.run("return runs.innerText").endswith("anna"))
    assert (browser["refusal"].text, browser.texts("#runs button")) == (
        Wording().used_name_text,
        choices,
    )
    resume(browser, choices[1])
    browser.answer("777")
    assert [(a.label, a.replies["age"]) for a in saved(browser, short, "anna")] == [("7", "19")] * 3
    browser.open(page)
    assert browser.texts("#runs button") == choices[:1]
    resume(browser, choices[0])
    browser.answer(["a", Keys.RIGHT * 3 + ENTER])
    given = [(a.label, a.replies["age"]) for a in saved(browser, short, "Anna")]
    assert given == [(SCALE[0], "54"), (SCALE[10], "54"), ("2", "54")]


def test_progress_outlasts_new_words_and_is_saved_after_any_change(browser, short):
    start(browser, exported(short), "P1")
    browser.answer("4")
    twin = replace(short, path=short.path.with_name("twin.toml"))
    # Under the same address, as Firefox keeps the storage of local files apart anyway.
    page = shutil.copy(exported(twin), short.path.with_suffix(".html"))
    browser.open(page)
    assert browser.texts("#runs button") == []
    browser.open(exported(replace(short, wording=Wording("Mended"), questions=())))
    resume(browser, "Continue as P1 (1 / 3)")
    browser.answer("5")
    browser.open(exported(replace(short, design=replace(short.design, practice=2))))
    resume(browser, "Save my answers: P1")
    answers = saved(browser, short, "P1")
    assert [(a.label, a.replies) for a in answers] == [(n, {"age": "30"}) for n in "45"]
    assert sorted(row.estimate for row in summarize(short).estimates) == [4, 5]


def test_a_moved_study_keeps_its_identity_and_a_copy_gets_its_own(short, tmp_path_factory):
    def identity(folder):
        page = exported(replace(short, path=folder / "x.toml")).read_text("utf-8")
        return re.search(r'"id": "(\w+)"', page)[1]

    first, elsewhere = identity(short.path.parent), tmp_path_factory.mktemp("elsewhere")
    assert identity(shutil.copytree(short.path.parent, elsewhere / "copy")) != first
    assert identity(short.path.parent.rename(elsewhere / "moved")) == first


def test_a_second_tab_takes_over_and_no_reload_gives_replays_back(browser, short):
    page, driver = exported(short), browser.driver
    browser.open(page)
    waiting = driver.current_window_handle
    driver.switch_to.new_window("tab")
    first = driver.current_window_handle
    start(browser, page, "P1", "41")
    browser.answer("1 ")
    driver.switch_to.window(waiting)
    browser.type(f"p1{ENTER}{ENTER}")
    wait_for(lambda: browser.run("return runs.innerText").endswith("p1"))
    resume(browser, "Continue as P1 (1 / 3)")
    browser.wait_for_sound()
    assert not browser["replay"].is_enabled()
    driver.switch_to.window(first)
    wait_for(lambda: browser["refusal"].text == Wording().other_tab_text)
    driver.close()
    driver.switch_to.window(waiting)
    browser.answer("23")
    given = [(a.label, a.replays, a.replies["age"]) for a in saved(browser, short, "P1")]
    assert given == [("1", 0, "41"), ("2", 2, "41"), ("3", 0, "41")]


def test_a_listener_is_told_when_the_sound_has_stopped(browser, short):
    start(browser, exported(short), "P1")
    browser.wait_for_sound()
    browser.evaluate("loudspeaker.context.suspend()")
    wait_for(lambda: browser["silent"].text == Wording().no_sound_text)
    browser["silent"].click()
    wait_for(lambda: not browser["silent"].is_displayed())


def test_a_refused_code_is_told_why(browser, short):
    browser.open(exported(replace(short, questions=())))
    for code, fault in {"a/b": "✗ /\n", ".x": "✗ .\n", " ": "", "x" * 61: ""}.items():
        browser["name"].clear()
        browser["name"].send_keys(code + ENTER)
        assert browser["refusal"].text == fault + Wording().bad_name_text


# The words that are broken over lines, and the lowest contrast (WCAG 2) of any text.
LEGIBILITY = """
const light = (colour) => colour.match(/[\\d.]+/g).slice(0, 3).map((c) => c / 255)
  .map((c) => (c <= 0.04045 ? c / 12.92 : ((c + 0.055) / 1.055) ** 2.4))
  .reduce((sum, c, n) => sum + c * [0.2126, 0.7152, 0.0722][n], 0.05);
const broken = [], contrasts = [];
for (const element of document.querySelectorAll("p, small, button")) {
  const behind = getComputedStyle(element.matches("button") ? element : document.body);
  const ratio = light(getComputedStyle(element).color) / light(behind.backgroundColor);
  contrasts.push(Math.max(ratio, 1 / ratio));
  for (const word of element.textContent.matchAll(/\\p{L}+/gu)) {
    const range = new Range();
    range.setStart(element.firstChild, word.index);
    range.setEnd(element.firstChild, word.index + word[0].length);
    if (range.getClientRects().length > 1) broken.push(word[0]);
  }
}
return [broken, Math.min(...contrasts), document.body.scrollWidth - document.body.clientWidth];
"""


@pytest.mark.parametrize("task", ["rating", "identification"])
def test_all_is_legible_on_a_phone(browser, short, task):
    start(browser, exported(replace(short, design=replace(short.design, task=task))), "P1")
    browser.wait_for_sound()
    # Browsers refuse windows as narrow as a phone.
    browser.run("document.body.style.width = '300px'; dispatchEvent(new Event('resize'))")
    broken, contrast, overflow = browser.run(LEGIBILITY)
    assert (broken, overflow) == ([], 0)
    assert contrast >= 4.5
    boxes = [button.rect for button in browser.all("#answers button")]
    assert min(min(box["width"], box["height"]) for box in boxes) >= 44
    assert task != "rating" or len({box["x"] for box in boxes}) == 1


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
        found = browser.evaluate(f"planTrials(experiment, {name!r})")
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
    browser.type(f"P1{ENTER}")
    browser.wait_for_sound()
    played = browser.evaluate("[...loudspeaker.buffer.getChannelData(0)]")
    wanted = trial_sound(experiment, plan_trials(experiment, "P1")[0])[0].samples
    # Chromium divides positive 16-bit samples by 32767, where we divide by 32768.
    np.testing.assert_allclose(played, wanted, rtol=4e-5, atol=1e-9)
    assert browser.evaluate("loudspeaker.context.sampleRate") == 22050
