"""The status bar: a message or a hint, the job that is running, and the figures of the fit."""

import math

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QStatusBar, QToolButton, QWidget

from fujiedit.gui import dialogs
from fujiedit.gui.document import Document
from fujiedit.gui.jobs import Jobs
from fujiedit.gui.notices import Notice, Severity
from fujiedit.gui.timeline import Timeline
from fujiedit.gui.workspace import Workspace
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import contour, log_contour, log_contour_after_edit, rms_semitones

_MESSAGE_MS = 8000
# In pixels: the bar's own margins and its grip.
_MARGINS = 40
_PROGRESS_STEPS = 1000


class StatusBar(QStatusBar):
    """A message about the last thing done comes before a hint for the mouse."""

    def __init__(self, work: Workspace) -> None:
        super().__init__()
        self._notices, document = work.notices, work.document
        self.job_sign, self.readout = _JobSign(work.jobs), Readout(document, work.timeline)
        self.addPermanentWidget(self.job_sign)
        self.addPermanentWidget(self.readout)
        self._overflow = Notice("")
        self._lifetime = QTimer(self, singleShot=True, interval=_MESSAGE_MS)
        self._lifetime.timeout.connect(self._clear)
        self.messageChanged.connect(self._make_room)
        work.jobs.changed.connect(self._make_room)
        work.notices.said.connect(self._say)
        for signal in (document.opened, work.actions.starting):
            signal.connect(self._clear)
        for signal in (document.edited, document.looked, work.timeline.selection_changed):
            signal.connect(self._outdate)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._make_room()
        super().resizeEvent(event)

    def hint(self, hint: str) -> None:
        if not self._lifetime.isActive():
            self.showMessage(hint)

    def _say(self, message: str) -> None:
        self.showMessage(message)
        self._lifetime.start()
        self._notices.dismiss(self._overflow)
        if not self._make_room():
            self._overflow = Notice(message, Severity.REPORT)
            self._notices.post(self._overflow)

    def _clear(self) -> None:
        self._lifetime.stop()
        self.clearMessage()

    def _outdate(self) -> None:
        """Something has happened since the message, which would now seem to be about that."""
        if self._lifetime.isActive() and not self._notices.has_just_spoken:
            self._clear()

    def _make_room(self) -> bool:
        """On a small screen the figures give way to the text. Say whether that is enough."""
        needed = self.fontMetrics().horizontalAdvance(self.currentMessage()) + _MARGINS
        needed += 0 if self.job_sign.isHidden() else self.job_sign.sizeHint().width()
        self.readout.fit_into(self.width() - needed)
        return needed + self.readout.error.width() <= self.width()


class _JobSign(QWidget):
    """The newest job that is still running, how far it is, and a way to cancel it."""

    def __init__(self, jobs: Jobs) -> None:
        super().__init__()
        self._jobs, self._title = jobs, dialogs.plain_label()
        self._bar = QProgressBar(textVisible=False)
        self._bar.setFixedSize(110, 14)
        self._bar.setAccessibleName("Progress")
        cancel = QToolButton(autoRaise=True)
        cancel.setText("Cancel")
        cancel.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        cancel.clicked.connect(jobs.cancel_newest)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 8, 0)
        for widget in (self._title, self._bar, cancel):
            layout.addWidget(widget)
        self.hide()
        jobs.changed.connect(self._follow)
        jobs.progressed.connect(self._show_progress)

    def _follow(self) -> None:
        self._title.setText("".join(self._jobs.titles[-1:]))
        self._bar.setRange(0, 0)
        self.setVisible(self._jobs.is_busy)

    def _show_progress(self, fraction: float) -> None:
        self._bar.setRange(0, _PROGRESS_STEPS)
        self._bar.setValue(round(_PROGRESS_STEPS * fraction))


class Readout(QWidget):
    """F0 at the pointer or the cursor, the RMSE, and the numbers of commands."""

    def __init__(self, document: Document, timeline: Timeline) -> None:
        super().__init__()
        self._document, self._timeline = document, timeline
        self._known: tuple[Parameters, Floats, Floats] | None = None
        self._row = QHBoxLayout(self)
        self._row.setContentsMargins(0, 0, 0, 0)
        self.f0_source = self._add("Where the F0 came from", "F0: austen-0890.PitchTier ")
        self.position = self._add("At the cursor", "−000.000 s   F0 000.0   model 000.0 Hz")
        self.error = self._add("Over the voiced frames, in semitones", "  RMSE 00.00 st")
        self.counts = self._add("Commands", "  000 phrase, 000 accent")
        document.committed.connect(self._measure)
        document.committed.connect(self._show_f0_source)
        document.settled.connect(self._show_fit)
        document.settled.connect(self._show_position)
        timeline.selection_changed.connect(self._show_position)
        timeline.pointer_moved.connect(self._follow_pointer)

    def fit_into(self, width: float) -> None:
        """Hide figures, the least needed first, until the rest fit into so many pixels."""
        labels = (self.f0_source, self.counts, self.position, self.error)
        widths = [label.width() + self._row.spacing() for label in labels]
        for number, label in enumerate(labels[:-1]):
            label.setVisible(sum(widths[number:]) <= width)

    def _add(self, name: str, widest: str) -> QLabel:
        label = dialogs.plain_label()
        label.setAccessibleDescription(name)
        label.setToolTip(name)
        label.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        # With a fixed size, a new text does not lay out the window again.
        label.setFixedSize(label.fontMetrics().size(0, widest))
        self._row.addWidget(label)
        return label

    def _measure(self) -> None:
        if (track := self._document.utterance.track) is not None:
            parameters = self._document.parameters
            times = track.voiced_times
            self._known = parameters, times, self._model_at(parameters, times)

    def _model_at(self, parameters: Parameters, times: Floats) -> Floats:
        """Return the model's ln F0. Most of it is known from before the last edit."""
        if self._known is None:
            return log_contour(parameters, times)
        old, old_times, known = self._known
        if old_times is not times and not np.array_equal(old_times, times):
            return log_contour(parameters, times)
        return known if old is parameters else log_contour_after_edit(known, old, parameters, times)

    def _show_f0_source(self) -> None:
        track, label = self._document.utterance.track, self.f0_source
        whole = "" if track is None else f"F0 {track.provenance}"
        short = ""
        if track is not None and track.settings:
            found = [f"{hertz:g} Hz hum" for hertz in track.origin.hum]
            short = ", ".join(
                ["F0 measured", *found, *["no low band"] * track.origin.lacks_low_band]
            )
        elif track is not None:
            short = f"F0: {track.source or 'a file'}"
        elide = Qt.TextElideMode.ElideMiddle
        label.setText(label.fontMetrics().elidedText(short, elide, label.width()))
        label.setToolTip(dialogs.plain_tip(whole))

    def _show_fit(self) -> None:
        document, error = self._document, math.nan
        track, parameters = document.shown.track, document.shown.parameters
        if track is not None:
            model = self._model_at(parameters, track.voiced_times)
            error = rms_semitones(track.voiced_log_f0 - model)
        has_commands = bool(parameters.phrases or parameters.accents)
        self.error.setText(f"RMSE {error:.2f} st" if has_commands and not math.isnan(error) else "")
        counts = f"{len(parameters.phrases)} phrase, {len(parameters.accents)} accent"
        self.counts.setText(counts if document.is_open else "")

    def _follow_pointer(self) -> None:
        # In a drag, the change to the document follows at once.
        if not self._document.is_previewing:
            self._show_position()

    def _show_position(self) -> None:
        if self._document.is_changing:
            return
        utterance, timeline = self._document.shown, self._timeline
        at = np.array([timeline.cursor if timeline.pointer is None else timeline.pointer])
        measured = 0.0 if utterance.track is None else utterance.track.f0_at(at)[0]
        f0, model = f"{measured:.1f}" if measured else "–", contour(utterance.parameters, at)[0]
        text = f"{at[0]:.3f} s   F0 {f0}   model {model:.1f} Hz"
        self.position.setText(text if self._document.is_open else "")
