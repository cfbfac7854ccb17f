"""Looking at a version never changes the result; only an edit, a fit or a choice does."""

from dataclasses import replace

import pytest
from PySide6.QtWidgets import QFileDialog

from fujiedit.formats.opening import open_utterance
from fujiedit.formats.reading import read_parameters
from fujiedit.gui.editing.versions import VersionBar
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.lanes.pitch import PitchLane


@pytest.fixture
def worked_on(user, fitted):
    """Saved with the result `mine`, which has two accent commands where `automatic` has three."""
    user.click(AccentLane, 1.35, 0.2)
    user.press("Del", "Ctrl+S")
    return fitted


def saved_result(document):
    pac = document.project_path.with_name("austen-0930.PAC")
    return open_utterance(document.project_path).utterance.active, len(read_parameters(pac).accents)


def bar_text(window):
    bar = window.findChild(VersionBar)
    assert bar.chooser.isVisible() and bar.role.isVisible()
    return bar.chooser.currentText(), bar.role.text()


def test_looking_changes_nothing_and_the_toolbar_names_the_result(user, window, worked_on):
    before, steps = worked_on.utterance, worked_on.history.count()
    assert bar_text(window) == ("mine", "Result:")
    user.press("V")
    user.choose("versions.overlay")
    user.press("Space", "Esc")
    assert len(worked_on.parameters.accents) == 3
    assert bar_text(window) == ("automatic", "Only viewing:")
    assert (worked_on.utterance, worked_on.history.count()) == (before, steps)
    assert not window.isWindowModified()
    user.press("Ctrl+S")
    assert "not the result" in user.message
    assert saved_result(worked_on) == ("mine", 2)


def test_other_edits_leave_both_the_result_and_the_look(user, worked_on):
    user.press("V", "K", "E", "U", "E")
    user.drag(PitchLane, (0.2, 4.7), (0.3, 4.7))
    user.choose("corpus.flag")
    user.will_type("theirs")
    user.choose("versions.rename")
    user.will_type("copy")
    user.choose("versions.copy")
    user.choose("versions.delete")
    user.press("V", "Ctrl+S")
    assert worked_on.utterance.track.corrected.any()
    assert worked_on.viewed.active == "theirs"
    assert saved_result(worked_on) == ("mine", 2)


def test_choosing_is_one_undo_step_and_withdraws_a_check(user, window, worked_on):
    user.choose("corpus.checked")
    user.press("V")
    user.wait_until(lambda: not window.action_table["corpus.checked"].isEnabled())
    user.click_button(window.toolbar, "Use as Result")
    user.press("Ctrl+S")
    assert saved_result(worked_on) == ("automatic", 3)
    assert worked_on.utterance.status == "automatic"
    user.press("Ctrl+Z")
    assert (worked_on.utterance.active, worked_on.utterance.status) == ("mine", "checked")


def test_an_edit_starts_from_what_is_on_the_screen_and_keeps_the_hand_work(user, window, worked_on):
    mine = worked_on.utterance.result
    user.press("V")
    user.drag(AccentLane, (2.4, 0.1), (2.5, 0.1))
    assert bar_text(window) == ("mine", "Result:")
    assert len(worked_on.utterance.parameters.accents) == 3
    assert worked_on.utterance.version("earlier mine").parameters == mine.parameters
    user.press("Ctrl+Z")
    assert bar_text(window) == ("automatic", "Only viewing:")


def test_own_versions_do_not_pile_up_and_none_goes_unannounced(user, window, worked_on):
    first = worked_on.utterance.parameters
    for key in ("Up", "Down"):
        assert window.banner.isHidden()
        worked_on.look_at("automatic")
        user.do("select.base", key)
    assert [v.name for v in worked_on.utterance.versions] == ["automatic", "earlier mine", "mine"]
    user.click_button(window.banner, "Keep Those Too")
    assert worked_on.utterance.version("kept").parameters == first


def test_the_fits_of_two_methods_can_be_compared(user, window, fitted):
    fits = []
    for method in ("search", "mixdorff", "search"):
        window.work.fit_settings.change(method=method, signed=method == "search")
        user.press("Ctrl+R")
        user.wait()
        fits.append(fitted.utterance.version("automatic").parameters)
    assert user.message == "Auto PAC is done: Search method, tone language."
    versions = {version.name: version.parameters for version in fitted.utterance.versions}
    assert versions == {"automatic": fits[2], "automatic (mixdorff)": fits[1]}


def test_a_message_goes_when_the_next_thing_is_done(user, window, worked_on):
    user.press("V")
    assert user.message.startswith("Showing")
    user.press("Ctrl++")
    assert not user.message
    user.press("V")
    user.qtbot.wait(1)
    user.drag(AccentLane, (0.65, 0.1), (0.7, 0.1))
    assert not user.message.startswith("Showing")


def test_a_fit_that_is_asked_for_becomes_the_result_and_is_shown(user, window, worked_on):
    user.press("V")
    user.click_button(window.toolbar, "Auto PAC")
    user.wait()
    assert bar_text(window) == ("automatic", "Result:")


def test_an_export_of_another_version_is_not_offered_the_results_name(user, worked_on):
    user.press("V")
    user.will(QFileDialog.accept)
    user.choose("file.export.pac")
    exported = worked_on.project_path.with_name("austen-0930-automatic.PAC")
    assert len(read_parameters(exported).accents) == 3
    assert saved_result(worked_on) == ("mine", 2)


def test_a_pac_file_from_elsewhere_is_only_looked_at(user, window, worked_on, examples):
    pac = examples / "austen-0930.PAC"
    user.press("V")
    user.will_pick(examples / "theirs.PAC")
    user.choose("file.export.pac")
    pac.write_bytes((examples / "theirs.PAC").read_bytes())
    user.open(pac)
    assert bar_text(window) == ("automatic", "Only viewing:")

    user.open(examples / "austen-0890.flac")
    user.will_pick(pac)
    user.choose("versions.import")
    user.press("Ctrl+S")
    assert bar_text(window) == ("austen-0930", "Only viewing:")
    assert not (examples / "austen-0890.PAC").exists()
    assert open_utterance(examples / "austen-0890.flac").utterance.result is None


def test_deleting_the_result_never_promotes_a_version_that_was_only_looked_at(user, worked_on):
    theirs = replace(worked_on.utterance.version("automatic"), name="theirs")
    user.window.work.edits.apply("Add", worked_on.utterance.with_alternative(theirs))
    user.choose("versions.delete")
    assert "The result is “automatic”" in user.message
    user.choose("versions.delete")
    assert worked_on.utterance.result is None
    user.press("V")
    assert worked_on.viewed.active == "theirs"
