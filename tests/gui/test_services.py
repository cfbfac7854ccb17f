"""What holds for every job, notice and edit, whichever feature it comes from."""

import re
import time
from dataclasses import replace
from pathlib import Path

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QDockWidget

from fujiedit.formats.opening import open_utterance
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.lanes.phrases import PhraseLane
from fujiedit.gui.notices import Notice, Severity
from tests.gui import pixel_rig


@pytest.fixture
def checked(user, fitted):
    user.do("corpus.checked", "Ctrl+S")
    return fitted


def test_a_result_is_applied_only_while_what_it_came_from_is_current(user, window, fitted):
    taken, jobs = [], window.jobs
    for title, source in (("Fitting", "parameters"), ("Aligning", "tiers")):

        def depends_on(source=source):
            return getattr(fitted.utterance, source)

        jobs.submit(title, str, title, then=taken.append, depends_on=depends_on)
    window.work.edits.set_parameters("Fb", replace(fitted.parameters, base_frequency=70))
    assert user.message == "Fitting was stopped, because the utterance changed meanwhile."
    user.wait()
    assert taken == ["Aligning"]
    jobs.submit("Old", time.sleep, 0, then=taken.append, depends_on=lambda: 0)
    jobs.submit("Writing", str, "written", then=taken.append)
    fitted.close()
    user.wait()
    assert taken == ["Aligning", "written"]


def test_no_warning_goes_unseen(user, window, fitted):
    notices = window.work.notices
    for number in range(4):
        notices.warn([f"Warning {number}"])
    notices.post(Notice("A suggestion", Severity.SUGGESTION))
    assert user.notices.split("\n") == ["Warning 3.", "Warning 2.", "Warning 1."]
    assert window.banner.rows[-1].buttons[-1].text() == "Close (2 more)"
    user.press("Esc")
    assert len(notices.queue) == 5
    fitted.close()
    assert user.notices == "Warning 0."


def test_a_message_too_long_for_the_status_bar_is_a_notice(user, window, fitted):
    window.work.notices.say("word " * 100)
    assert user.notices == ("word " * 100).strip()


def test_a_change_to_the_commands_withdraws_the_check(user, window, checked):
    before = checked.utterance
    user.drag(AccentLane, (2.8, 0.3), (3.0, 0.3))
    assert "no longer checked" in user.notices
    user.press("Up", "Ctrl+S")
    assert open_utterance(checked.project_path).utterance.status == "automatic"
    user.click_button(window.banner, "Undo the Changes")
    assert checked.utterance == before and not user.notices


def test_locks_and_labels_leave_the_check(user, checked):
    user.do(".", "Ctrl+L", "Esc", "K", "K", "labels.remove_boundary")
    assert checked.history.index() == 3
    assert checked.utterance.status == "checked" and not user.notices


@pytest.mark.parametrize("kind", [AccentLane, PhraseLane])
def test_a_slip_of_the_hand_makes_no_command(user, window, checked, kind):
    pixel = 1 / window.lanes.lane(kind).pixels_per_second
    user.drag(kind, (2.9, -0.08), (2.9 + 8 * pixel, -0.08))
    assert window.timeline.cursor == pytest.approx(2.9, abs=0.02)
    user.drag(kind, (2.8, 0.0), (3.0, 0.0))
    assert not checked.is_modified


@pytest.mark.parametrize("keys, kept", [(["S"], "mine"), (["Up"], "before Auto PAC")])
def test_auto_pac_over_hand_work_says_so_and_offers_the_way_back(user, window, fitted, keys, kept):
    user.do(".", *keys, "corpus.checked")
    mine = fitted.parameters
    user.do("Ctrl+R")
    assert f"is not checked. What you had is kept as “{kept}”" in user.notices
    assert len(window.banner.rows) == 1 and fitted.parameters != mine
    user.click_button(window.banner, f"Go Back to “{kept}”")
    assert (fitted.utterance.parameters, fitted.utterance.status) == (mine, "checked")
    assert not user.notices


def test_saving_names_every_file(user, fitted):
    user.do(".", "Up", "Esc", "K", "K", "labels.remove_boundary", "Ctrl+S")
    assert "Saved austen-0930.fuji.json, austen-0930.PAC, austen-0930.TextGrid" in user.message


def test_a_small_screen_has_room_for_the_lanes_and_the_values_cover_no_command(
    user, window, fitted
):
    window.resize(1366, 700)
    user.open(fitted.project_path.parent)
    user.do("view.values")
    pixel_rig.settle(window)
    assert sum(dock.isVisible() for dock in window.findChildren(QDockWidget)) == 2
    assert window.width() == 1366 and window.lanes.width() > 700
    assert window.lanes.mapTo(window, QPoint()).x() > 200
    for kind, tallest in ((AccentLane, 0.4), (PhraseLane, 0.4)):
        lane = window.lanes.lane(kind)
        assert lane.y_of(tallest) > lane.fontMetrics().height() + 2


def test_the_menus_are_few_and_short(window):
    table = window.action_table
    menus = {path: table.menu(path).actions() for path, _ in table.entries() if path != "Other"}
    assert len(window.menuBar().actions()) <= 8
    assert max(sum(not a.isSeparator() for a in actions) for actions in menus.values()) <= 13
    assert all(table.declared(name).keys for name in table.card)


def test_the_manual_and_the_messages_name_menu_entries_that_exist(window):
    table, root = window.action_table, Path(__file__).parents[2]
    files = [root / "README.md", *root.glob("docs/**/*.md"), *root.glob("fujiedit/**/*.py")]
    titles = "|".join(entry.text().replace("&", "") for entry in window.menuBar().actions())
    for file in files:
        text = " ".join(file.read_text(encoding="utf-8").split())
        for found in re.finditer(r"(?<!▸ )\b([A-Z]\w+) ▸ (?=(.{0,90}))", text):
            assert re.fullmatch(titles, found[1]), (file.name, found[0])
            menu, rest = table.menu(found[1]), f"▸ {found[2]}"
            while menu and menu.actions() and rest.startswith("▸ "):
                entries = {a.text().split(" (")[0].rstrip("…"): a for a in menu.actions()}
                names = [name for name in entries if name and rest[2:].startswith(name)]
                assert names, (file.name, found[1], rest)
                name = max(names, key=len)
                menu, rest = entries[name].menu(), rest[2 + len(name) :].lstrip()
