from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from fujiedit.gui.finding.panel import FindPanel
from fujiedit.model.labels import Label, Tier
from tests.gui.test_labels import cut_at, give_tiers


def test_text_is_found_in_the_utterance(user, window, fitted):
    words = [Label(n / 2, n / 2 + 0.5, text) for n, text in enumerate(["He", "saw", "the", "<b>"])]
    give_tiers(fitted, [cut_at("other"), Tier("words", tuple(words))])
    user.press("Ctrl+F")
    user.type("he")
    user.press("Return")
    assert window.timeline.selection == (0.0, 0.5)
    user.press("Esc")
    user.choose("find.next")
    assert (window.timeline.selection, window.work.tiers.guide.name) == ((1.0, 1.5), "words")
    user.press("F2")
    user.type("a")
    user.press("Return")
    assert window.findChild(FindPanel).count.text() == "1 match in this utterance."
    user.press("Ctrl+F")
    user.type("nothing")
    user.press("Return")
    assert user.message == "“nothing” was not found."


def test_text_is_found_in_the_folder(user, window, examples):
    for number, path in enumerate(sorted(examples.glob("*.TextGrid"))):
        path.unlink()
        path.with_suffix(".lab").write_text(f"0 1 the\n1 2 word{min(number, 1)}\n", "utf-8")
    (examples / "broken.fuji.json").write_text("{", "utf-8")
    user.open(examples)
    first, panel = window.document.utterance.name, window.findChild(FindPanel)
    user.press("Ctrl+F")
    user.type("the word1")
    assert panel.count.text() == "No matches in this utterance."
    QTest.mouseClick(panel.in_folder, Qt.MouseButton.LeftButton, pos=QPoint(8, 8))
    user.wait()
    assert panel.rows.rowCount() == number
    assert panel.count.text().endswith("1 file could not be read.")
    user.press("Return")
    assert window.document.utterance.name != first
    assert window.timeline.selection == (0.0, 2.0)
    assert panel.list.currentIndex().row() == 0
