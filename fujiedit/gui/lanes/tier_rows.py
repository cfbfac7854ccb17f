"""The heights of the label lane's rows. Tiers that do not fit are scrolled to."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QScrollBar, QWidget

# In pixels: the most that a row has besides its line of text.
_PADDING = 6
_FEWEST_ROWS = 2


class TierRows:
    """Rows get tighter first. If there are still too many, `bar` says which is the first shown."""

    def __init__(self, lane: QWidget) -> None:
        self._lane = lane
        self._wanted_height = 0
        self.row_height = self._height_of_rows(lane.height(), 1)
        self.bar = QScrollBar(Qt.Orientation.Vertical, lane)
        self.bar.setAccessibleName("Scroll through the tiers")
        self.bar.setToolTip("There are more tiers. The wheel scrolls them too, over their names.")
        self.bar.hide()

    def fit_into(self, room: int, count: int) -> None:
        """Ask for the height of as many whole rows as there is room for."""
        row = self._height_of_rows(room, count)
        height = row * min(count, max(room // row, _FEWEST_ROWS))
        if height and height != self._wanted_height:
            self._wanted_height = height
            # A fixed height would keep the window from being made smaller.
            self._lane.setMinimumHeight(min(height, _FEWEST_ROWS * row))
            self._lane.setMaximumHeight(height)

    def arrange(self, count: int) -> None:
        """Follow the height that the lane has got."""
        lane, bar = self._lane, self.bar
        self.row_height = self._height_of_rows(lane.height(), count)
        bar.setPageStep(max(lane.height() // self.row_height, 1))
        bar.setMaximum(max(count - bar.pageStep(), 0))
        width = bar.sizeHint().width()
        bar.setGeometry(lane.width() - width, 0, width, lane.height())
        bar.setVisible(bar.maximum() > 0)

    def bring_into_view(self, row: int) -> None:
        self.bar.setValue(min(max(self.bar.value(), row - self.bar.pageStep() + 1), row))

    def top_of(self, row: int) -> int:
        return (row - self.bar.value()) * self.row_height

    def row_at(self, y: float) -> int:
        return int(y // self.row_height) + self.bar.value()

    def _height_of_rows(self, room: int, count: int) -> int:
        # The rule under a row would hide an underscore.
        line = self._lane.fontMetrics().height() + 1
        return max(line, min(line + _PADDING, room // max(count, 1)))
