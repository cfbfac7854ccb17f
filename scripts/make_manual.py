"""Make the manual's screenshots and its page of keys from the editor itself.

xvfb-run -s "-screen 0 1366x768x24" .venv/bin/python scripts/make_manual.py
"""

import os
import re
import shutil
import tempfile
import time
from itertools import groupby
from pathlib import Path

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtWidgets import QApplication, QLabel, QLineEdit

from fujiedit.collection.listing import collect
from fujiedit.corpus.batch import run_batch
from fujiedit.corpus.quantities import QUANTITIES
from fujiedit.gui.application import start_application
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.corpus.study_form import StudyForm
from fujiedit.gui.document import Selection
from fujiedit.gui.features import build_window
from fujiedit.gui.help.keys import GESTURES
from fujiedit.paths import resource_folder

DOCS = Path(__file__).parent.parent / "docs"
# Long enough for a dialog to open and be filled in.
DIALOG_MS = 3000
KEYS_INTRODUCTION = """\
# Keys and mouse

Help ▸ Keys and Mouse (F1) shows these lists as they are on your system, and gives any action a key
of your choice. Help ▸ Find an Action (Ctrl+K) also reaches the actions that are in no menu. On
macOS, read Cmd for Ctrl and Option for Alt. While you type in a panel, keys go to the panel; Esc
brings them back to the lanes.
"""


def keys_page(table):
    """Return docs/keys.md. Of an action's keys, it has the first."""
    lines = [KEYS_INTRODUCTION, "## The daily keys", "", "| Key | Does |", "|---|---|"]
    lines += [f"| `{table.key_text(name)}` | {does} |" for name, does in table.card.items()]
    lines += ["", "## Mouse", "", "| Gesture | Effect |", "|---|---|"]
    lines += [f"| {gesture} | {effect} |" for gesture, effect in GESTURES]
    lines += ["", "## All keys", "", "| Menu | Keys |", "|---|---|"]
    with_keys = (entry for entry in table.entries() if entry[1].keys)
    for menu, entries in groupby(with_keys, lambda entry: entry[0].split("/")[0]):
        keys = (f"{action.text} `{table.key_text(action.name)}`" for _, action in entries)
        lines.append(f"| {menu} | {', '.join(keys)} |")
    return "\n".join([*lines, ""])


def is_working(window):
    """A dialog that waits for its preview or its sounds shows a word such as "Drawing…"."""
    dialog = QApplication.activeModalWidget()
    labels = dialog.findChildren(QLabel) if dialog else []
    is_waiting = any(label.isVisible() and label.text().endswith("…") for label in labels)
    return is_waiting or window.jobs.is_busy or window.findChild(FileList).is_reading


def settle(window, seconds=0.4):
    """Let the tasks finish, and then the timers."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        time.sleep(0.01)
        if is_working(window):
            deadline = time.monotonic() + seconds


def do(window, *names):
    for name in names:
        window.action_table.refresh()
        assert window.action_table[name].isEnabled(), name
        window.action_table[name].trigger()
        settle(window)


def shoot(window, name, widget=None):
    settle(window, 2)
    window.statusBar().clearMessage()
    (widget or window).grab().save(str(DOCS / "images" / f"{name}.png"))


def shoot_dialog(window, action, name):
    def shoot_and_close():
        dialog = QApplication.activeModalWidget()
        # The temporary folder's path would mean nothing to a reader.
        for line in dialog.findChildren(QLineEdit):
            if Path(line.text()).is_absolute():
                line.setText(Path(line.text()).name)
        shoot(window, name, dialog)
        dialog.reject()

    # Some actions return only when their dialog is closed.
    QTimer.singleShot(DIALOG_MS, shoot_and_close)
    do(window, action)
    while QApplication.activeModalWidget():
        settle(window)


def open_afresh(window, path):
    window.document.close()
    window.files.open_paths([path])
    settle(window)


def select_accent_at(window, seconds):
    accents = window.document.parameters.accents
    window.document.select(Selection((min(accents, key=lambda a: abs(a.onset - seconds)),)))


def shoot_labelling_and_hearing(window, examples):
    open_afresh(window, examples / "austen-0890.flac")
    do(window, "fit.run")
    select_accent_at(window, 1.25)
    shoot(window, "editor")
    do(window, "nudge.lower.5", "nudge.lower.5", "nudge.lower.5")
    window.timeline.select(0.7, 2.25)
    shoot_dialog(window, "listen.abx", "blind-check")
    select_accent_at(window, 1.25)
    shoot_dialog(window, "listen.stimuli", "stimuli")

    open_afresh(window, examples / "austen-0890.flac")
    window.work.fit_settings.change(method="mixdorff")
    do(window, "fit.step", "fit.step")
    shoot(window, "stages")
    do(window, "view.stages")
    window.work.fit_settings.change(method="search")

    open_afresh(window, examples / "austen-0870.flac")
    do(window, "pitch.mend")
    track = window.document.utterance.track
    high = track.voiced & (track.times > 6.1) & (track.f0 > 125)
    window.document.select(Selection(frames=tuple(high.nonzero()[0].tolist())))
    window.timeline.show(4.8, 7.0)
    shoot(window, "mending")
    do(window, "pitch.mend")


def shoot_checking(window, examples):
    list(run_batch(collect([examples]).entries, jobs=1))
    open_afresh(window, examples)
    settle(window, 2)
    do(window, "corpus.worst_first", "fit.next_problem")
    shoot(window, "checking")
    open_afresh(window, examples / "austen-0880.flac")
    shoot_dialog(window, "corpus.figure", "figure")


def shoot_study(window, examples):
    def group_by_length(dialog):
        form = dialog.findChild(StudyForm)
        form.by.item(0).setCheckState(Qt.CheckState.Checked)
        for row in map(list(QUANTITIES).index, ["fb_st", "ap", "aa", "accent_duration"]):
            form.panels.item(row).setCheckState(Qt.CheckState.Checked)

    tutorial = (DOCS / "checking.md").read_text(encoding="utf-8")
    sheet = examples / "conditions.csv"
    sheet.write_text(re.search(r"<<END\n(.*?)END", tutorial, re.DOTALL)[1], encoding="utf-8")
    open_afresh(window, examples)
    settle(window, 2)
    window.banner.rows[0].buttons[0].click()
    settle(window, 2)
    QTimer.singleShot(500, lambda: group_by_length(QApplication.activeModalWidget()))
    shoot_dialog(window, "corpus.distributions", "distributions")


def main():
    (DOCS / "images").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["FUJIEDIT_HOME"] = folder
        examples = shutil.copytree(resource_folder() / "examples", Path(folder, "examples"))
        application = start_application()
        window = build_window()
        (DOCS / "keys.md").write_text(keys_page(window.action_table), encoding="utf-8")
        window.resize(1200, 680)
        window.move(QPoint())
        window.show()
        try:
            shoot_labelling_and_hearing(window, examples)
            shoot_checking(window, examples)
            shoot_study(window, examples)
        finally:
            window.document.close()
            window.close()
            application.quit()


if __name__ == "__main__":
    main()
