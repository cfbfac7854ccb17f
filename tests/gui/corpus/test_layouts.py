import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QLineEdit

from fujiedit.formats.labels.textgrid import write_textgrid
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.reading import read_tiers
from fujiedit.gui.corpus import layouts
from fujiedit.gui.corpus.batch import BatchForm
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.corpus.panel import FilePanel
from fujiedit.gui.lanes.waveform import WaveformLane
from fujiedit.model.labels import Label, Tier
from tests.corpus.conftest import speak
from tests.item_rigs import talk

__all__ = ["speak", "talk"]


@pytest.fixture
def files(window):
    return window.findChild(FileList)


@pytest.fixture
def corpus(speak, tmp_path):
    for name in "abc":
        speak(f"corpus/f0/{name}.f0_ascii")
        label(tmp_path / "corpus/TextGrid", name)
    rows = ["file;speaker;mood", "a;anna;very glad", "b;anna;sad", "c;ben;sad", "z;ben;sad"]
    (tmp_path / "corpus/design.csv").write_text("\n".join(rows))
    return tmp_path / "corpus"


def label(folder, name):
    folder.mkdir(exist_ok=True)
    tier = Tier(folder.name, (Label(0.2, 1.8, name),))
    write_textgrid(folder / f"{name}.TextGrid", (tier,), duration=2.0)


def names(files):
    return [row.entry.name for row in files.rows.shown]


def will_choose(user, text):
    def act(dialog):
        box = dialog.findChild(QComboBox)
        box.setCurrentIndex(box.findText(text, Qt.MatchFlag.MatchContains))
        user.click_button(dialog, "OK")

    return user.will(act)


def test_metadata_is_offered_shown_filtered_and_remembered(user, window, files, corpus):
    user.open(corpus)
    assert names(files) == ["f0/a", "f0/b", "f0/c"]
    assert window.document.utterance.tiers[0].name == "TextGrid"
    assert BatchForm(window.work, files).policy().rule == "estimate"
    user.click_button(window.banner, "Use as Metadata")
    assert "no utterance for 1 row: z" in user.notices
    model = window.findChild(FilePanel).table.model()
    assert model.headerData(7, Qt.Orientation.Horizontal) == "mood"
    assert model.index(0, 7).data() == "very glad"
    policy = BatchForm(window.work, files).policy()
    assert (policy.rule, policy.speakers) == ("speaker", "column:speaker")
    user.choose("corpus.find")
    user.type("speaker=anna sad")
    assert names(files) == ["f0/b"]
    user.choose("corpus.close")
    user.open(corpus)
    assert files.rows.conditions == ["speaker", "mood"]


def test_two_folders_of_labels_are_put_to_the_user(user, window, files, corpus):
    for name in "abc":
        label(corpus / "second", name)
    user.open(corpus)
    assert "3 utterances not paired" in user.notices

    def name_folder(dialog):
        dialog.findChild(QLineEdit).setText("second")
        user.click_button(dialog, "OK")

    user.will(name_folder)
    user.click_button(window.banner, "Choose Labels…")
    assert names(files) == ["f0/a", "f0/b", "f0/c"]
    assert window.document.utterance.tiers[0].name == "second"


def test_items_are_shown_in_their_own_time_and_saved_apart(user, window, files, talk):
    user.open(talk)
    will_choose(user, "“items”")
    user.choose("corpus.items")
    assert names(files) == ["talk_0001000_yes", "talk_0020503_no-thanks", "talk_0037000_yes"]
    user.press("PgDown")
    user.wait_until(lambda: window.document.utterance.track is not None)
    assert window.timeline.view == pytest.approx((19.9, 22.65), abs=0.05)
    assert np.median(window.document.utterance.track.voiced_f0) == pytest.approx(205, abs=25)
    lane = window.lanes.lane(WaveformLane)
    image = lane.viewport().grab().toImage()
    inside, before = (
        image.pixelColor(round(lane.x_of(time)), round(lane.y_of(0.15))).lightness()
        for time in (21.5, 20.2)
    )
    assert inside < before - 20
    user.press("F")
    saved = open_utterance(talk.with_name("talk_0020503_no-thanks.fuji.json")).utterance
    assert (saved.status, saved.item.label) == ("flagged", "no, thanks")
    assert [row.status == "flagged" for row in files.rows.all] == [False, True, False]
    user.choose("corpus.close")
    user.open(talk)
    assert len(files.rows.all) == 3


def test_a_very_long_recording_is_split_by_its_pauses_before_it_is_read(
    user, window, files, talk, monkeypatch
):
    monkeypatch.setattr(layouts, "_VERY_LONG", 30)
    opened = []
    window.document.opened.connect(lambda: opened.append(window.document.recording))
    will_choose(user, "pauses")
    window.files.open_paths([talk])
    user.wait_until(lambda: len(files.rows.all) == 3)
    assert names(files) == ["talk_0000900_1", "talk_0020400_2", "talk_0036900_3"]
    assert max(len(sound.samples) / sound.rate for sound in opened if sound) < 3
    tiers = read_tiers(talk.with_suffix(".TextGrid"))
    assert [tier.name for tier in tiers] == ["items", "words", "items 2"]
