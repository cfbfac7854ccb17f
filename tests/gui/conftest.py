import multiprocessing
import shutil
import threading
from dataclasses import dataclass, replace

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QFileDialog,
    QLabel,
    QLineEdit,
    QMessageBox,
)

from fujiedit.formats.measuring import with_f0
from fujiedit.formats.opening import open_utterance
from fujiedit.formats.saving import save_utterance
from fujiedit.gui.features import build_window
from fujiedit.model.commands import AccentCommand, Parameters, PhraseCommand
from fujiedit.paths import resource_folder

PATIENCE_MS = 60_000
LEFT = Qt.MouseButton.LeftButton
NO_KEYS = Qt.KeyboardModifier.NoModifier


@dataclass
class Expected:
    act: object
    text: str | None = None


class User:
    """Drives the window with real mouse and key events, and answers its dialogs."""

    def __init__(self, window, qtbot):
        self.window, self.qtbot = window, qtbot
        self.unexpected = []
        self._expected = []
        self._handling = set()
        self._timer = QTimer(interval=10)
        self._timer.timeout.connect(lambda: QTimer.singleShot(0, self._answer))
        self._timer.start()

    def press(self, *keys):
        """Press keys such as "Ctrl+Z", in whichever widget has the focus."""
        for key in keys:
            # Without a window manager, nothing gives the focus back after a menu or a dialog.
            QApplication.processEvents()
            active = QApplication.activeWindow()
            if active is None or not active.isVisible():
                self.activate()
            combination = QKeySequence(key)[0]
            target = QApplication.focusWidget() or self.window
            QTest.keyClick(target, combination.key(), combination.keyboardModifiers())

    def type(self, text):
        QTest.keyClicks(QApplication.focusWidget(), text)

    def do(self, *steps):
        """Press keys, or choose actions by their names, and wait for the jobs that they start."""
        for step in steps:
            is_name = "." in step[1:]
            (self.choose if is_name else self.press)(step)
            self.wait()

    def choose(self, name):
        """Click the entry of an action, in its menu or in the list of those that have none."""
        action = self.window.action_table[name]
        menu = next(menu for menu, a in self.window.action_table.entries() if a.name == name)
        self.choose_in(menu, action.text())

    def choose_in(self, path, text):
        """Click an entry of a menu such as "File/Open Recent"."""
        menu = self.window.action_table.menu(path)
        menu.popup(self.window.pos())
        action = next(action for action in menu.actions() if action.text() == text)
        assert action.isEnabled(), action.statusTip()
        QTest.mouseClick(menu, LEFT, NO_KEYS, menu.actionGeometry(action).center())

    def place(self, kind, time, value):
        lane = self.window.lanes.lane(kind)
        return lane.viewport(), QPoint(round(lane.x_of(time)), round(lane.y_of(value)))

    def hover(self, kind, time, value):
        QTest.mouseMove(*self.place(kind, time, value))

    def click(self, kind, time, value, keys=NO_KEYS):
        widget, point = self.place(kind, time, value)
        QTest.mouseClick(widget, LEFT, keys, point)

    def double_click(self, kind, time, value):
        widget, point = self.place(kind, time, value)
        QTest.mouseClick(widget, LEFT, NO_KEYS, point)
        QTest.mouseDClick(widget, LEFT, NO_KEYS, point)

    def drag(self, kind, start, end, keys=NO_KEYS, release=True):
        """Drag in a lane between two (time, value) places."""
        (widget, first), (_, last) = self.place(kind, *start), self.place(kind, *end)
        handle, offset = self.window.windowHandle(), widget.mapTo(self.window, QPoint())
        QTest.mouseMove(handle, first + offset)
        QTest.mousePress(handle, LEFT, keys, first + offset)
        for point in ((first + last) / 2, last):
            # QTest.mouseMove cannot hold modifier keys down.
            QTest.mouseEvent(QTest.MouseAction.MouseMove, handle, LEFT, keys, point + offset)
        self.release = lambda: QTest.mouseRelease(handle, LEFT, keys, last + offset)
        if release:
            self.release()

    def will(self, act):
        """Handle the next modal dialog with `act(dialog)`. The result's `text` is what it said."""
        self._expected.append(Expected(act))
        return self._expected[-1]

    def will_click(self, title):
        return self.will(lambda dialog: self.click_button(dialog, title))

    def will_type(self, text):
        def act(dialog):
            dialog.findChild(QLineEdit).setText(text)
            QTest.keyClick(dialog, Qt.Key.Key_Return)

        return self.will(act)

    def will_pick(self, path):
        """Give a path to the next file dialog."""

        def act(dialog):
            assert isinstance(dialog, QFileDialog)
            dialog.findChild(QLineEdit, "fileNameEdit").setText(str(path))
            dialog.accept()

        return self.will(act)

    @staticmethod
    def click_button(parent, title):
        buttons = {b.text().replace("&", ""): b for b in parent.findChildren(QAbstractButton)}
        QTest.mouseClick(buttons[title], LEFT)

    def wait_until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE_MS)

    def wait(self):
        """Wait until the window has no task left."""
        self.wait_until(lambda: not self.window.jobs.is_busy)

    def open(self, path):
        self.window.files.open_paths([path])
        self.wait()
        QApplication.processEvents()

    def activate(self):
        self.window.activateWindow()
        self.wait_until(self.window.isActiveWindow)

    @property
    def message(self):
        return self.window.statusBar().currentMessage()

    @property
    def notices(self):
        """The text of the notices that are on the screen."""
        return "\n".join(row.label.text() for row in self.window.banner.rows)

    def finish(self):
        self._timer.stop()
        assert not self.unexpected
        assert not self._expected, "a dialog that was expected never came"

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog in self._handling:
            return
        text = "\n".join(label.text() for label in dialog.findChildren(QLabel))
        if self._expected:
            expected = self._expected.pop(0)
            expected.text = text
            self._handling.add(dialog)
            try:
                expected.act(dialog)
            except BaseException:
                dialog.reject()
                raise
            finally:
                self._handling.discard(dialog)
        elif isinstance(dialog, QMessageBox | QFileDialog):
            self.unexpected.append(text)
            dialog.reject()


@pytest.fixture
def user(qtbot, fake_audio):
    """The whole editor, shown and empty, and someone to use it. It must leave nothing running."""
    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    threads, processes = set(threading.enumerate()), set(multiprocessing.active_children())
    window = build_window()
    window.resize(1300, 720)
    window.show()
    user = User(window, qtbot)
    user.activate()
    yield user
    window.document.close()
    assert window.close()
    window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    user.finish()
    assert not [widget for widget in QApplication.topLevelWidgets() if widget.isVisible()]
    assert set(multiprocessing.active_children()) <= processes
    assert set(threading.enumerate()) <= threads


@pytest.fixture
def window(user):
    return user.window


@pytest.fixture
def examples(tmp_path):
    """A folder with copies of the example recordings."""
    return shutil.copytree(resource_folder() / "examples", tmp_path / "examples")


@pytest.fixture(scope="session")
def example_track():
    return with_f0(open_utterance(resource_folder() / "examples/austen-0930.flac").utterance).track


@pytest.fixture
def fitted(user, examples, example_track):
    """The window's document, with an example open that has F0 and a few saved commands."""
    opened = open_utterance(examples / "austen-0930.flac")
    parameters = Parameters(
        60.0,
        (PhraseCommand(-0.1, 0.4), PhraseCommand(1.5, 0.2)),
        (
            AccentCommand(0.45, 0.85, 0.3),
            AccentCommand(1.2, 1.5, 0.4),
            AccentCommand(2.2, 2.6, 0.25),
        ),
    )
    utterance = replace(opened.utterance, track=example_track).with_extraction(parameters, "test")
    save_utterance(utterance, opened.project_path, opened.stamps)
    user.open(opened.project_path)
    return user.window.document
