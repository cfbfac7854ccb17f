import shutil
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QPushButton

from fujiedit.formats.audio import read_recording
from fujiedit.formats.opening import open_utterance
from fujiedit.gui.forms import SettingsForm
from fujiedit.gui.prediction.controller import Prediction
from fujiedit.gui.prediction.evaluation_dialog import EvaluationDialog
from fujiedit.gui.prediction.forms import TrainingForm
from fujiedit.gui.prediction.model_dialog import ModelDialog
from fujiedit.prediction.model_file import save_model
from fujiedit.prediction.settings import TrainingSettings
from fujiedit.prediction.training import train
from tests.gui import pixel_rig
from tests.gui.test_aligning import will_enter
from tests.prediction.conftest import Corpora


def filling(user, button, **texts):
    """Choose and type in the next dialog's fields, and press its button."""

    def act(dialog):
        for form in dialog.findChildren(SettingsForm):
            for name in texts.keys() & form.fields.keys():
                user.qtbot.keyClicks(form.fields[name], texts[name])
        if "style" in texts:
            dialog.findChild(TrainingForm).style_choice.set_rule(texts["style"])
        user.click_button(dialog, button)

    return user.will(act)


@pytest.fixture
def folder(user, examples):
    user.open(examples)
    user.wait_until(lambda: user.window.document.utterance.track is not None)
    return examples


def test_actions_say_what_they_need(window):
    assert window.action_table["prediction.train"].statusTip() == "Open a folder first."
    assert "Train a model" in window.action_table["prediction.predict"].statusTip()


def test_train_predict_look_save_load_and_export(user, window, folder, tmp_path):
    document = window.document
    filling(user, "Train", method="hirose", style="folder")
    user.choose("prediction.train")
    user.wait()
    assert "Trained. Read 5 utterances" in user.notices
    assert "Warning: hirose does worse than a flat contour" in user.notices

    window.work.edits.apply("Check", replace(document.utterance, status="checked"))
    user.choose("prediction.predict")
    user.wait()
    assert (document.viewed.active, document.utterance.result) == ("predicted", None)
    assert document.utterance.status == "checked"
    assert document.parameters.phrases and document.parameters.accents
    assert "F0MSE" in user.message
    user.choose("prediction.predict")
    user.wait()
    user.will_click("OK")
    user.choose("prediction.style")
    user.wait()
    assert [v.name for v in document.utterance.versions] == ["predicted", "predicted examples"]
    user.press("Ctrl+Z")
    assert document.viewed.active == "predicted"

    user.choose("prediction.show")
    dialog = window.findChild(ModelDialog)
    first = dialog.picture.pixmap().toImage()
    (item,) = dialog.titles.findItems("phone duration", Qt.MatchFlag.MatchExactly)
    place = dialog.titles.visualItemRect(item).center()
    user.qtbot.mouseClick(dialog.titles.viewport(), Qt.MouseButton.LeftButton, pos=place)
    assert dialog.picture.pixmap().height() > first.height() > 50
    user.click_button(dialog, "Close")

    user.will_click("Discard Changes")
    asked = user.will_click("Cancel")
    assert not window.close()
    assert "model that you trained is not saved" in asked.text
    user.activate()
    user.will_pick(tmp_path / "model.json")
    user.choose("prediction.save")
    window.findChild(Prediction).model = None
    user.will_pick(tmp_path / "model.json")
    user.choose("prediction.load")
    user.will_click("OK")
    user.will_pick(tmp_path / "retimed.wav")
    user.choose("prediction.durations")
    user.wait()
    retimed = read_recording(tmp_path / "retimed.wav").duration
    assert 0.01 < abs(retimed - document.utterance.duration) < 2


def test_a_prediction_stays_out_of_the_result_and_a_model_is_not_dropped_unasked(
    user, window, fitted, folder, tmp_path
):
    prediction, pac = window.findChild(Prediction), folder / "austen-0930.PAC"
    user.open(pac)
    before, written = fitted.utterance, pac.read_bytes()
    filling(user, "Train", method="hirose")
    user.choose("prediction.train")
    user.wait()
    user.choose("prediction.predict")
    user.wait()
    user.press("Ctrl+S")
    saved = open_utterance(fitted.project_path).utterance
    assert fitted.parameters == saved.version("predicted").parameters != before.parameters
    assert (saved.result, saved.status, pac.read_bytes()) == (before.result, "automatic", written)

    # Not even a prediction that was chosen as the result is replaced by the next.
    user.choose("versions.choose")
    user.choose("prediction.predict")
    user.wait()
    assert (fitted.utterance.active, fitted.utterance.status) == ("predicted", "new")
    assert fitted.viewed.active == "predicted 2"

    model = prediction.model
    save_model(model, tmp_path / "other.json")
    filling(user, "Train")
    user.will_click("Cancel")
    user.choose("prediction.train")
    user.will_pick(tmp_path / "other.json")
    user.will_click("Cancel")
    user.choose("prediction.load")
    assert prediction.model is model and not window.jobs.is_busy
    user.will_pick(tmp_path / "other.json")
    user.will_click("Save…")
    user.will_pick(tmp_path / "trained.json")
    user.choose("prediction.load")
    assert prediction.model is not model and (tmp_path / "trained.json").exists()


def test_a_recording_and_its_typed_sentence_are_enough_to_predict(user, window, examples, tmp_path):
    seen = Corpora.examples(Corpora.utterances(Corpora.by_word_class, 4), ignore="pos,focus")
    window.findChild(Prediction).model, _ = train(seen, TrainingSettings("hirose"))
    document = window.document
    user.open(shutil.copy(examples / "austen-0880.flac", tmp_path / "new.flac"))
    user.will_click("Cancel")
    user.choose("prediction.predict")
    will_enter(user, "Seven bright ships sailed out of the harbour")
    user.choose("prediction.predict")
    user.wait()
    assert "does not seem to fit" in user.notices
    assert not document.utterance.versions
    user.press("Ctrl+Z")
    will_enter(user, "He was not an ill-disposed young man.")
    user.choose("prediction.predict")
    user.wait_until(lambda: document.utterance.versions)
    assert document.viewed.active == "predicted" and "F0MSE" in user.message
    assert document.parameters.phrases and len(document.parameters.accents) >= 3
    pixel_rig.check_ink(window)


def test_evaluation_shows_a_table_and_mistakes_a_message(user, window, folder, tmp_path):
    filling(user, "Evaluate", method="navas")
    user.choose("prediction.evaluate")
    user.wait()
    dialog = window.findChild(EvaluationDialog)
    headings = [dialog.table.headerItem().text(column) for column in (1, 2, 3)]
    assert headings == ["navas", "mean commands", "flat contour"]
    assert float(dialog.table.topLevelItem(0).text(3)) > 0
    user.will_pick(tmp_path / "e.csv")
    user.click_button(dialog, "Save as CSV…")
    assert (tmp_path / "e.csv").read_text("utf-8").startswith("measure,navas,")
    user.click_button(dialog, "Close")

    filling(user, "Train", style="sixth")
    told = user.will_click("OK")
    user.choose("prediction.train")
    user.wait_until(lambda: told.text)
    assert "'sixth' is not a rule" in told.text

    user.will_pick(folder / "austen-0870.txt")
    told = user.will_click("OK")
    user.choose("prediction.load")
    assert "austen-0870.txt" in told.text


def test_the_dialog_offers_what_can_be_done_now(user, window, examples):
    user.choose("prediction.open")
    buttons = window.findChild(QDialog, "prediction").findChildren(QPushButton)

    def enabled():
        return [button.text() for button in buttons if button.isEnabled()]

    assert enabled() == ["Load Model…", "Close"]
    user.open(examples)
    user.wait_until(lambda: "Train on Folder…" in enabled())
    asked = user.will_click("Cancel")
    buttons[0].click()
    assert "Files in the list: 5" in asked.text
