"""The waveform."""

from PySide6.QtCore import Qt

from fujiedit.gui import theme
from fujiedit.gui.lanes.context import LaneContext
from fujiedit.gui.lanes.drags import Pointer
from fujiedit.gui.lanes.lane import Lane
from fujiedit.model.spectrum import Envelope


class WaveformLane(Lane):
    title = "Sound"
    share = 14
    menu = "Listen"

    def __init__(self, context: LaneContext) -> None:
        super().__init__(context)
        self._envelope: Envelope | None = None

    def is_wanted(self) -> bool:
        return self.document.recording is not None

    def fitted_range(self) -> tuple[float, float]:
        self._take_recording()
        reach = 1.08 * max(self._envelope.peak if self._envelope else 1.0, 1e-4)
        return -reach, reach

    def content_inputs(self) -> tuple[object, ...]:
        return (self._envelope,)

    def plot_curves(self) -> None:
        if self._envelope is not None:
            columns = round(self.plot_rect.width() * self.devicePixelRatioF())
            trace = self._envelope.trace(*self.timeline.view, columns)
            self.plot(*trace, theme.pen(self.colours.faint), smooth=False)

    def hover(self, pointer: Pointer | None) -> tuple[Qt.CursorShape, str]:
        shape, hint = super().hover(pointer)
        usual = "Drag to select a stretch. The wheel scrolls, and with Ctrl it zooms."
        return shape, hint or (usual if pointer else "")

    def click(self, pointer: Pointer) -> None:
        self.deselect()
        super().click(pointer)

    def _take_recording(self) -> None:
        recording = self.document.recording
        if recording is not (self._envelope and self._envelope.recording):
            self._envelope = None if recording is None else Envelope(recording)
