from dataclasses import replace

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QComboBox

from fujiedit.annotation.pauses import spoken
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.marking.marks import MarkingSettings, mark
from fujiedit.model.labels import find_tier


def expected(document, rules="default"):
    words = find_tier(document.shown.tiers, "words")
    return mark(document.shown.parameters, words, MarkingSettings(rules))


def test_the_marks_follow_a_drag_and_go_when_switched_off(user, window, fitted):
    assert not window.work.overlays.tiers
    user.choose("marking.shown")
    before = window.work.overlays.tiers
    assert before == list(expected(fitted).tiers) and spoken(before[0])
    QGuiApplication.processEvents()  # the lanes make room for the new tiers
    user.drag(AccentLane, (0.65, 0.3), (0.65, 0.95), release=False)
    assert fitted.is_previewing
    assert before != window.work.overlays.tiers == list(expected(fitted).tiers)
    user.release()
    user.press("Ctrl+Z")
    assert window.work.overlays.tiers == before
    user.choose("marking.shown")
    assert not window.work.overlays.tiers


def test_the_rules_are_chosen_in_a_dialog_and_remembered(user, window, fitted):
    def choose_paper(dialog):
        dialog.findChild(QComboBox).setCurrentText("paper")
        user.click_button(dialog, "OK")

    user.choose("marking.shown")
    user.will(choose_paper)
    user.choose("marking.settings")
    assert window.work.overlays.tiers == list(expected(fitted, "paper").tiers)
    assert expected(fitted, "paper") != expected(fitted)
    assert (
        window.work.preferences.get_settings("marking.settings", MarkingSettings()).rules == "paper"
    )


def test_marks_can_be_copied_and_kept_without_replacing_earlier_ones(user, fitted):
    user.choose("marking.copy")
    assert QGuiApplication.clipboard().text() == expected(fitted).sentence
    user.choose("marking.keep")
    user.choose("marking.keep")
    names = [tier.name for tier in fitted.utterance.tiers[2:]]
    assert names == ["accents", "breaks", "accents 2", "breaks 2"]


def test_without_words_the_action_says_what_to_do(user, window, fitted):
    user.choose("marking.shown")
    phones = find_tier(fitted.utterance.tiers, "phones")
    user.window.work.edits.apply("Remove Tier", replace(fitted.utterance, tiers=(phones,)))
    assert not window.work.overlays.tiers
    user.wait_until(lambda: not window.action_table["marking.keep"].isEnabled())
    assert "Marking Settings" in window.action_table["marking.keep"].statusTip()
