from dataclasses import replace

import pytest
from PySide6.QtWidgets import QComboBox

from fujiedit.formats.opening import open_utterance
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.lanes.phrases import PhraseLane
from fujiedit.model.commands import Link


def changed(document, **values):
    """Give the second accent command, from 1.2 s to 1.5 s, what a guided fit would."""
    parameters, version = document.parameters, document.utterance.result
    first, second, third = parameters.accents
    accents = first, replace(second, **values), third
    version = replace(version, parameters=replace(parameters, accents=accents))
    document.amend(lambda utterance: utterance.with_version(version))


def word_at(document, time):
    words = next(tier for tier in document.utterance.tiers if tier.name == "words")
    word = words.labels[words.index_at(time)]
    return Link("word", word.start, word.end, word.text)


def picture(window, kind):
    return window.lanes.lane(kind).viewport().grab().toImage()


def test_doubts_links_and_guidance_are_painted(window, fitted):
    plain = picture(window, AccentLane)
    changed(fitted, certainty=0.95)
    assert picture(window, AccentLane) == plain
    changed(fitted, certainty=0.4)
    assert picture(window, AccentLane) != plain
    changed(fitted, certainty=0.95, link=word_at(fitted, 1.4))
    assert picture(window, AccentLane) != plain
    blind = picture(window, PhraseLane)
    fitted.amend(lambda u: u.with_version(replace(u.result, guided_by=("words",))))
    assert picture(window, PhraseLane) != blind


def test_a_dragged_command_stays_selected_with_its_new_word_and_no_certainty(user, fitted):
    changed(fitted, certainty=0.4, link=word_at(fitted, 1.4))
    user.drag(AccentLane, (1.35, 0.15), (1.95, 0.15))
    moved = fitted.parameters.accents[1]
    assert fitted.selection.commands == (moved,) and moved.certainty is None
    assert moved.link == word_at(fitted, 2.0) != word_at(fitted, 1.4)
    user.press("Ctrl+Z")
    assert fitted.parameters.accents[1].link == word_at(fitted, 1.4)


@pytest.mark.usefixtures("fitted")
def test_a_role_is_changed_in_a_dialog_and_holds_for_the_next_file(user, window, examples):
    def choose(dialog):
        box = dialog.findChildren(QComboBox)[0]
        assert box.currentText() == "words (automatic)"
        box.setCurrentText("accent groups")
        user.click_button(dialog, "OK")

    user.open(examples)
    user.will(choose)
    user.choose("labels.roles")
    user.press("Ctrl+S")
    saved = window.document.project_path
    assert open_utterance(saved).utterance.tiers[0].role == "accent groups"
    user.press("PgUp")
    user.wait()
    assert window.document.project_path != saved
    assert window.document.utterance.tiers[0].role == "accent groups"
