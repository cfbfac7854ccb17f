"""The editor fits, aligns and plays the example in its own workers, and opens an M4A file."""

import importlib
import pkgutil
import sys
import time
import traceback
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QMessageBox

import fujiedit
from fujiedit.gui.application import start_application
from fujiedit.gui.features import build_window
from fujiedit.gui.help.system_menu import icon_file
from fujiedit.gui.playback.playback import Playback
from fujiedit.log import replace_missing_streams
from fujiedit.paths import resource_folder

PATIENCE_SECONDS = 300


def main(report, *, has_device):
    """Write a line for each check to `report`, since this program may have no console."""
    replace_missing_streams()
    start_application()
    editor = Operator(build_window())
    with report.open("w", encoding="utf-8", buffering=1) as lines:
        try:
            for line in checks(editor, has_device=has_device):
                print(line, file=lines)
        except Exception:
            traceback.print_exc(file=lines)
            return 1
        finally:
            editor.window.document.close()
            editor.window.close()
    return 0


class Operator:
    """Chooses actions and waits for them. Any fault or message box fails the check."""

    def __init__(self, window):
        self.window, self._problems = window, []
        sys.excepthook = lambda *fault: self._problems.extend(traceback.format_exception(*fault))
        self._watch = QTimer(interval=50)
        self._watch.timeout.connect(self._answer)
        self._watch.start()
        window.show()

    def choose(self, name):
        table = self.window.action_table
        action = next(action for _, action in table.entries() if action.name == name)
        require(not action.obstacle(), f"{name}: {action.obstacle()}")
        table.perform(action)
        self.wait_until(lambda: not self.window.jobs.is_busy, name)

    def wait_until(self, condition, what):
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
            require(not self._problems, "".join(self._problems))
            if condition():
                return
            require(time.monotonic() < deadline, f"waited in vain for {what}")

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if isinstance(dialog, QMessageBox):
            self._problems.append(dialog.text())
            dialog.done(0)
        elif isinstance(dialog, QDialog):
            dialog.accept()


def checks(editor, *, has_device):
    window, document = editor.window, editor.window.document
    editor.choose("file.example")
    editor.wait_until(lambda: document.utterance.track is not None, "F0")
    yield f"opens the example: {document.utterance.track.voiced.sum()} voiced frames"

    window.work.edits.apply("Remove Labels", replace(document.utterance, tiers=()))
    editor.choose("alignment.text")
    sizes = {tier.name: len(tier.labels) for tier in document.utterance.tiers}
    require(sizes.get("phones", 0) > 30 and not document.utterance.label_doubts, f"tiers: {sizes}")
    yield f"aligns: {sizes}"

    editor.choose("fit.run")
    editor.wait_until(lambda: document.parameters.accents and not window.jobs.is_busy, "the fit")
    require(window.jobs.worker.process_id, "no worker process is running")
    yield f"fits in a worker: {len(document.parameters.commands)} commands"

    playback = window.findChild(Playback)
    (tape,) = playback.prepare([playback.choices.model.source()], (0.5, 2.5))
    editor.wait_until(lambda: tape.has(0, tape.length), "the resynthesis")
    peak = abs(tape.read(0, tape.length)).max()
    require(peak > 0.01, "the resynthesis is silent")
    yield f"resynthesises in a worker: peak {peak:.2f}"

    if has_device:
        editor.choose("listen.play")
        require(not playback.lacks_device, " ".join(n.text for n in window.work.notices.queue))
        editor.wait_until(lambda: (window.timeline.play_position or 0) > 2, "two seconds of sound")
        yield f"plays through the audio device: {playback.sounding}"
    else:
        yield "NOT CHECKED: playing through an audio device"

    document.close()
    window.files.open(Path("sound.m4a").absolute())
    editor.wait_until(lambda: document.utterance and document.utterance.track, "F0 of the M4A file")
    yield f"opens an M4A file: {document.utterance.track.voiced.sum()} voiced frames"

    modules = [found.name for found in pkgutil.walk_packages(fujiedit.__path__, "fujiedit.")]
    require("fujiedit.cli.extract" in modules, "the modules cannot be listed")
    for name in modules:
        importlib.import_module(name)
    require((resource_folder() / "page" / "page.html").exists(), "the web page is missing")
    require(icon_file("ico") and icon_file("png"), "the icon is empty")
    yield f"imports all {len(modules)} modules"


def require(condition, complaint):
    if not condition:
        raise RuntimeError(complaint)
