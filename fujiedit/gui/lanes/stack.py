"""The lanes, one above the other, with the scroll bar and the play cursor."""

from typing import TypeVar

from PySide6.QtCore import QEvent, QSignalBlocker, Qt
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QScrollBar, QSizePolicy, QSplitter, QVBoxLayout, QWidget

from fujiedit.gui import theme
from fujiedit.gui.lanes.accents import AccentLane
from fujiedit.gui.lanes.canvas import AXIS_WIDTH
from fujiedit.gui.lanes.context import LaneContext
from fujiedit.gui.lanes.labels import LabelLane
from fujiedit.gui.lanes.lane import Lane
from fujiedit.gui.lanes.phrases import PhraseLane
from fujiedit.gui.lanes.pitch import PitchLane
from fujiedit.gui.lanes.reading import ReadingLane
from fujiedit.gui.lanes.residual import ResidualLane
from fujiedit.gui.lanes.ruler import Ruler
from fujiedit.gui.lanes.spectrogram import SpectrogramLane
from fujiedit.gui.lanes.waveform import WaveformLane

LANES: tuple[type[Lane], ...] = (
    WaveformLane,
    SpectrogramLane,
    PitchLane,
    ResidualLane,
    AccentLane,
    PhraseLane,
    ReadingLane,
    LabelLane,
    Ruler,
)

AnyLane = TypeVar("AnyLane", bound=Lane)

_TICKS_PER_SECOND = 1000
# In pixels. On a small screen the other lanes give way to F0.
_LOWEST_LANE, _LOWEST_F0_LANE = 32, 130
# The labels get at most this part of the height.
_LABELS_SHARE = 0.28
_SHARES = "lanes.shares"


class LaneStack(QWidget):
    """The keyboard's focus rests here, and not in any one lane."""

    def __init__(self, context: LaneContext) -> None:
        super().__init__()
        self.context, self._timeline = context, context.timeline
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAccessibleName("Lanes")
        layout = self._column = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        self._lanes = [kind(context) for kind in LANES]
        self.splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=3)
        self.splitter.splitterMoved.connect(self._remember_heights)
        layout.addWidget(self.splitter, 1)
        for lane in self._lanes:
            lane.setFocusProxy(self)
            if lane.share:
                lane.setMinimumHeight(
                    _LOWEST_F0_LANE if isinstance(lane, PitchLane) else _LOWEST_LANE
                )
                lane.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
            (self.splitter if lane.share else layout).addWidget(lane)
        self._share_height()
        self.scroll_bar = QScrollBar(Qt.Orientation.Horizontal)
        self.scroll_bar.setAccessibleName("Scroll in time")
        self.scroll_bar.valueChanged.connect(self._scroll_to)
        layout.addWidget(self.scroll_bar)
        # A widget of its own, so that moving it repaints only a strip of the lanes.
        self.play_cursor = QWidget(self, autoFillBackground=True, visible=False)
        self.play_cursor.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        # Lanes that are not wanted would add to the least height with which the window opens.
        for lane in self._lanes:
            if not lane.is_wanted():
                lane.hide()
        context.changed.connect(self._show_wanted_lanes)
        self._timeline.view_changed.connect(self._follow_view)
        self._timeline.play_position_changed.connect(self._place_play_cursor)

    def lane(self, kind: type[AnyLane]) -> AnyLane:
        return next(lane for lane in self._lanes if isinstance(lane, kind))

    def add_header(self, widget: QWidget) -> None:
        """Put a mode's own tools above the lanes, where they do not move the panels."""
        self._column.insertWidget(0, widget)

    def cancel_drag(self) -> bool:
        return any(lane.cancel_drag() for lane in self._lanes)

    def finish_drag(self) -> None:
        for lane in self._lanes:
            lane.finish_drag()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.context.changed.emit()

    def resizeEvent(self, _: QResizeEvent) -> None:
        self._fit_labels()

    def _fit_labels(self) -> None:
        self.lane(LabelLane).fit_into(round(_LABELS_SHARE * self.height()))

    def _show_wanted_lanes(self) -> None:
        self._fit_labels()
        for lane in self._lanes:
            if lane.is_wanted() == lane.isHidden():
                lane.setVisible(lane.is_wanted())
                lane.refresh()
                self._share_height()

    def _shares(self) -> dict[Lane, float]:
        chosen: dict[str, float] = self.context.preferences.get(_SHARES, {})
        return {lane: chosen.get(lane.title, lane.share) for lane in self._lanes if lane.share}

    def _share_height(self) -> None:
        self.splitter.setSizes([round(100 * share) for share in self._shares().values()])

    def _remember_heights(self) -> None:
        shares = self._shares()
        shown = [lane for lane in shares if lane.isVisible()]
        scale = sum(shares[lane] for lane in shown) / sum(lane.height() for lane in shown)
        shares |= {lane: scale * lane.height() for lane in shown}
        self.context.preferences.set(_SHARES, {lane.title: share for lane, share in shares.items()})

    def _follow_view(self) -> None:
        first, last = (round(time * _TICKS_PER_SECOND) for time in self._timeline.extent)
        start, end = (round(time * _TICKS_PER_SECOND) for time in self._timeline.view)
        with QSignalBlocker(self.scroll_bar):
            self.scroll_bar.setRange(first, last - (end - start))
            self.scroll_bar.setPageStep(end - start)
            self.scroll_bar.setSingleStep(max((end - start) // 10, 1))
            self.scroll_bar.setValue(start)
        self.scroll_bar.setEnabled(self.scroll_bar.maximum() > first + 1)

    def _scroll_to(self, ticks: int) -> None:
        self._timeline.scroll(ticks / _TICKS_PER_SECOND - self._timeline.view[0])

    def _place_play_cursor(self) -> None:
        time, ruler = self._timeline.play_position, self.lane(Ruler)
        x = -1 if time is None else round(ruler.x_of(time))
        if self.play_cursor.isHidden():
            palette = QPalette()
            palette.setColor(QPalette.ColorRole.Window, theme.colours().ink)
            self.play_cursor.setPalette(palette)
        self.play_cursor.setGeometry(x, 0, 2, ruler.geometry().bottom())
        self.play_cursor.setVisible(AXIS_WIDTH <= x < self.width())
