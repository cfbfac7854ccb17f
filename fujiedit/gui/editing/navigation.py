"""Getting about without the mouse: zooming, scrolling, and going from one thing to the next."""

from functools import partial

from PySide6.QtCore import QObject

from fujiedit.gui.document import Selection
from fujiedit.gui.workspace import Workspace
from fujiedit.model import editing

_ZOOM = 1.6
_PAGE = 0.5


class Navigation(QObject):
    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self._work, self._document, self._timeline = work, work.document, work.timeline
        bind, needs, timeline = work.actions.bind, work.needs, work.timeline
        for word, direction in (("previous", -1), ("next", 1)):
            to_label = partial(self.to_label, direction)
            bind(f"select.{word}_command", partial(self.to_command, direction), needs.commands)
            bind(f"select.{word}_label", partial(to_label, extend=False), needs.labels)
            bind(f"select.{word}_label.extend", partial(to_label, extend=True), needs.labels)
        bind("select.base", lambda: work.document.select(Selection(base=True)), needs.utterance)
        bind("view.zoom_in", partial(self.zoom, 1 / _ZOOM), needs.utterance)
        bind("view.zoom_out", partial(self.zoom, _ZOOM), needs.utterance)
        bind("view.zoom_selection", self.zoom_to_selection, needs.utterance)
        bind("view.all", lambda: timeline.show(*timeline.extent), needs.utterance)
        bind("view.back", partial(self.page, -1), needs.utterance)
        bind("view.on", partial(self.page, 1), needs.utterance)
        bind("view.start", partial(self.to_fraction, 0), needs.utterance)
        bind("view.end", partial(self.to_fraction, 1), needs.utterance)

    def zoom(self, factor: float) -> None:
        timeline, selected = self._timeline, self._document.selection.commands
        start, end = timeline.view
        focus = (
            sum(editing.span_of(selected[0]) if selected else (timeline.anchor, timeline.cursor))
            / 2
        )
        timeline.zoom(factor, focus if start <= focus <= end else (start + end) / 2)

    def zoom_to_selection(self) -> None:
        """Zoom in, or if that would change nothing, show all."""
        timeline, before = self._timeline, self._timeline.view
        if around := timeline.surroundings:
            margin = 0.05 * (around[1] - around[0])
            timeline.show(around[0] - margin, around[1] + margin)
        if timeline.view == before:
            timeline.show(*timeline.extent)

    def page(self, direction: int) -> None:
        start, end = self._timeline.view
        self._timeline.scroll(direction * _PAGE * (end - start))

    def to_fraction(self, fraction: float) -> None:
        utterance = self._document.utterance
        time = utterance.start + fraction * (utterance.duration - utterance.start)
        self._document.select(Selection())
        self._timeline.set_cursor(time)
        self._timeline.reveal(time, time)

    def to_command(self, direction: int) -> None:
        commands = sorted(self._document.parameters.commands, key=lambda command: command.onset)
        selected, cursor = self._document.selection.commands, self._timeline.cursor
        if selected:
            index = commands.index(selected[-1]) + direction
        else:
            index = sum(command.onset < cursor for command in commands) + min(direction, 0)
        command = commands[min(max(index, 0), len(commands) - 1)]
        self._document.select(Selection((command,)))
        self._timeline.reveal(*editing.span_of(command))

    def to_label(self, direction: int, *, extend: bool) -> None:
        tier, timeline = self._work.tiers.guide, self._timeline
        if tier is None or not tier.labels:
            self._work.notices.say("The highlighted tier has no labels.")
            return
        start, end = timeline.held_stretch or (timeline.cursor, timeline.cursor)
        if direction > 0:
            index = min(int(tier.ends.searchsorted(end + 1e-6)), len(tier.labels) - 1)
        else:
            index = max(int(tier.starts.searchsorted(start - 1e-6)) - 1, 0)
        label = tier.labels[index]
        self._document.select(Selection())
        if extend:
            timeline.select(min(start, label.start), max(end, label.end))
        else:
            timeline.select(label.start, label.end)
        timeline.reveal(label.start, label.end)
