"""Getting about without the mouse: zooming, scrolling, and going from one thing to the next."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QKeySequence

from fujiedit.gui.actions import Action
from fujiedit.gui.document import Selection
from fujiedit.gui.window import MainWindow
from fujiedit.model import editing

_ZOOM = 1.6
_PAGE = 0.5


def install(window: MainWindow) -> None:
    go, needs, timeline = Navigation(window), window.needs, window.timeline
    is_open, standard = [needs.utterance], QKeySequence.StandardKey
    window.action_table.add(
        "Edit",
        Action(
            "select.previous_command",
            "Select Previous Command",
            "Select the command before the selected one, or before the cursor",
            partial(go.to_command, -1),
            [","],
            [needs.commands],
        ),
        Action(
            "select.next_command",
            "Select Next Command",
            "Select the command after the selected one, or after the cursor",
            partial(go.to_command, 1),
            ["."],
            [needs.commands],
        ),
        Action(
            "select.base",
            "Select Fb",
            "Select the base frequency, for the Up and Down keys",
            lambda: window.document.select(Selection(base=True)),
            ["B"],
            is_open,
        ),
    )
    window.action_table.add(
        "Edit",
        *(
            Action(
                f"select.{word}_label{'.extend' * extend}",
                f"{'Extend to' if extend else 'Select'} {word.title()} Label",
                f"{'Also select' if extend else 'Select'} the {word} label of the highlighted tier",
                partial(go.to_label, direction, extend=extend),
                ["Shift+" * extend + key],
                [needs.labels],
            )
            for extend in (False, True)
            for word, key, direction in (("previous", "J", -1), ("next", "K", 1))
        ),
    )
    window.action_table.add(
        "View",
        Action(
            "view.zoom_in",
            "Zoom In",
            "Show less time, around the cursor",
            partial(go.zoom, 1 / _ZOOM),
            [standard.ZoomIn, "Ctrl+=", "+"],
            is_open,
        ),
        Action(
            "view.zoom_out",
            "Zoom Out",
            "Show more time",
            partial(go.zoom, _ZOOM),
            [standard.ZoomOut, "-"],
            is_open,
        ),
        Action(
            "view.zoom_selection",
            "Zoom to Selection",
            "Fill the view with the selected stretch, or with what is around the selection",
            go.zoom_to_selection,
            ["Z"],
            [needs.surroundings],
        ),
        Action(
            "view.all",
            "Show All",
            "Show the whole utterance",
            lambda: timeline.show(*timeline.extent),
            ["Shift+Z", "Ctrl+0"],
            is_open,
        ),
    )
    window.action_table.add(
        "View",
        Action(
            "view.back",
            "Scroll Back",
            "Move the view half its width to the left",
            partial(go.page, -1),
            ["Ctrl+Up"],
            is_open,
        ),
        Action(
            "view.on",
            "Scroll On",
            "Move the view half its width to the right",
            partial(go.page, 1),
            ["Ctrl+Down"],
            is_open,
        ),
        Action(
            "view.start",
            "Go to Start",
            "Put the cursor at the start of the utterance",
            partial(go.to_fraction, 0),
            ["Home"],
            is_open,
        ),
        Action(
            "view.end",
            "Go to End",
            "Put the cursor at the end of the utterance",
            partial(go.to_fraction, 1),
            ["End"],
            is_open,
        ),
        Action(
            "view.notice",
            "Go to the Notice",
            "Reach the buttons of the notice above the lanes",
            partial(window.banner.take_focus, after=window.lanes),
            ["F4"],
            [lambda: "There is no notice." if window.banner.isHidden() else None],
        ),
    )


class Navigation(QObject):
    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window, self._document, self._timeline = window, window.document, window.timeline

    def zoom(self, factor: float) -> None:
        timeline, selected = self._timeline, self._document.selection.commands
        start, end = timeline.view
        focus = (
            sum(editing.span_of(selected[0]) if selected else (timeline.anchor, timeline.cursor))
            / 2
        )
        timeline.zoom(factor, focus if start <= focus <= end else (start + end) / 2)

    def zoom_to_selection(self) -> None:
        start, end = self._timeline.surroundings or self._timeline.view
        margin = 0.05 * (end - start)
        self._timeline.show(start - margin, end + margin)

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
        tier, timeline = self._window.tiers.guide, self._timeline
        if tier is None or not tier.labels:
            self._window.say("The highlighted tier has no labels.")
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
