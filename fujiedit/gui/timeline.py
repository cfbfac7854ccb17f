"""The one time axis that all lanes share: the view, the cursor and the selected stretch."""

from PySide6.QtCore import QObject, Signal

from fujiedit.gui.document import Document, Selection
from fujiedit.model.commands import PhraseCommand
from fujiedit.model.editing import span_of

# The first phrase command usually comes before the sound does.
_LEAD_IN = 0.6
_MARGIN = 0.15
_NARROWEST_VIEW = 0.02
_WIDEST_FIRST_VIEW = 20.0
# The surroundings of a command or of F0 points. A phrase command is heard only after its time.
_AROUND, _AFTER_PHRASE = 0.3, 1.5

Span = tuple[float, float]


class Timeline(QObject):
    """All times are in seconds. The selected stretch runs from `anchor` to `cursor`.

    There is one selection at a time: this stretch, or what is selected in the document. Selected
    commands or points have a `passage` to be played: their `surroundings`, or else the stretch that
    was selected before them, while they lie in it. A selected word has one too.
    """

    view_changed = Signal()
    selection_changed = Signal()
    play_position_changed = Signal()
    pointer_moved = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.extent: Span = (-_LEAD_IN, 1.0)
        self.view: Span = self.extent
        self.anchor = self.cursor = 0.0
        self.passage: Span | None = None
        # The stretch that was selected until commands or points took its place.
        self._displaced_stretch: Span | None = None
        self.play_position: float | None = None
        self.pointer: float | None = None
        document.opened.connect(self._start_over)
        document.committed.connect(self._cover_everything)
        document.changed.connect(self._give_way)
        document.selected.connect(self._find_passage)

    @property
    def selection(self) -> Span | None:
        if self.anchor == self.cursor:
            return None
        return min(self.anchor, self.cursor), max(self.anchor, self.cursor)

    @property
    def held_stretch(self) -> Span | None:
        """The selected stretch, or the one that has just given way to a command made for it."""
        earlier = self._displaced_stretch
        if earlier and self.cursor in earlier and self._document.selection != Selection():
            return earlier
        return self.selection

    @property
    def selected_span(self) -> Span | None:
        """From the first to the last of the selected commands or F0 points."""
        selection, track = self._document.selection, self._document.utterance.track
        times = [time for command in selection.commands for time in span_of(command)]
        if selection.frames and track is not None:
            times += track.times[[min(selection.frames), max(selection.frames)]].tolist()
        return (min(times), max(times)) if times else None

    @property
    def surroundings(self) -> Span | None:
        """The selected stretch, or a selected word, commands or points with what is near them."""
        span = self.selected_span
        if span is None:
            return self.selection and (self.passage or self.selection)
        phrases = (c for c in self._document.selection.commands if isinstance(c, PhraseCommand))
        end = max([span[1] + _AROUND, *(phrase.onset + _AFTER_PHRASE for phrase in phrases)])
        return span[0] - _AROUND, end

    @property
    def selection_or_view(self) -> Span:
        """What to play: the selection or the passage, else the view, within the utterance."""
        passage = self.passage
        is_in_view = passage and passage[0] < self.view[1] and self.view[0] < passage[1]
        start, end = passage if passage and is_in_view else self.selection or self.view
        first, last = self._document.utterance.start, self._document.utterance.duration
        return min(max(start, first), last), max(min(end, last), first)

    def select(self, anchor: float, cursor: float, *, passage: Span | None = None) -> None:
        first, last = self.extent
        self.anchor, self.cursor = (float(min(max(t, first), last)) for t in (anchor, cursor))
        if self.selection and self._document.selection != Selection():
            self._document.select(Selection())
        if self._document.selection == Selection():
            self.passage, self._displaced_stretch = passage, None
        self.selection_changed.emit()

    def set_cursor(self, time: float) -> None:
        self.select(time, time)

    def set_play_position(self, time: float | None) -> None:
        self.play_position = time
        self.play_position_changed.emit()

    def set_pointer(self, time: float | None) -> None:
        self.pointer = time
        self.pointer_moved.emit()

    def show(self, start: float, end: float) -> None:
        """Set the view, as far as the extent allows."""
        first, last = self.extent
        width = min(max(end - start, _NARROWEST_VIEW), last - first)
        start = min(max(start, first), last - width)
        (left, right), self.view = self.view, (float(start), float(start + width))
        if self.pointer is not None:
            # The mouse stays where it is, and another time moves under it.
            self.set_pointer(self.view[0] + width * (self.pointer - left) / (right - left))
        self.view_changed.emit()

    def scroll(self, seconds: float) -> None:
        self.show(self.view[0] + seconds, self.view[1] + seconds)

    def zoom(self, factor: float, around: float) -> None:
        """Make the view `factor` times as wide, with the time `around` staying in place."""
        start, end = self.view
        factor = max(factor, _NARROWEST_VIEW / (end - start))
        self.show(around + (start - around) * factor, around + (end - around) * factor)

    def reveal(self, start: float, end: float) -> None:
        """Bring a stretch into view, if it is not there yet."""
        if self.view[0] <= start and end <= self.view[1]:
            return
        half = max(self.view[1] - self.view[0], 1.2 * (end - start)) / 2
        self.show((start + end) / 2 - half, (start + end) / 2 + half)

    def _give_way(self) -> None:
        """Drop the selected stretch once commands or points are selected, but remember it."""
        if self.selection and self._document.selection != Selection():
            self._displaced_stretch, self.anchor = self.selection, self.cursor
            self.selection_changed.emit()

    def _find_passage(self) -> None:
        span, earlier = self.selected_span, self._displaced_stretch
        has_phrase = any(isinstance(c, PhraseCommand) for c in self._document.selection.commands)
        # The phrase command of a word comes before the word.
        lead = _LEAD_IN * has_phrase
        if span and earlier and (span[1] + lead < earlier[0] or earlier[1] < span[0]):
            self._displaced_stretch = None
        passage = self._displaced_stretch or (self.surroundings if span else None)
        if passage != self.passage and not self.selection:
            self.passage = passage
            self.selection_changed.emit()

    def _needed_extent(self) -> Span:
        utterance = self._document.viewed
        parameters = utterance.parameters
        edges = [*parameters.phrase_table[:, :1].T, *parameters.accent_table[:, :2].T]
        times = [time for row in edges if len(row) for time in (row.min(), row.max())]
        times += [t for tier in utterance.tiers for t in (*tier.boundaries[:1], tier.end)]
        times += [
            utterance.start + _MARGIN - _LEAD_IN,
            max(utterance.duration, utterance.start + 0.5),
        ]
        return float(min(times)) - _MARGIN, float(max(times)) + _MARGIN

    def _start_over(self) -> None:
        self.extent = first, last = self._needed_extent()
        self.show(first, min(last, first + _WIDEST_FIRST_VIEW))
        self.set_cursor(self._document.utterance.start)
        # The time under the pointer was one of the last utterance.
        self.set_pointer(None)

    def _cover_everything(self) -> None:
        first, last = self._needed_extent()
        # Within the margin a command is still in reach, and the view need not jump.
        if first + _MARGIN / 2 >= self.extent[0] and last - _MARGIN / 2 <= self.extent[1]:
            return
        showed_all = self.view[1] - self.view[0] >= self.extent[1] - self.extent[0] - 1e-9
        self.extent = min(first, self.extent[0]), max(last, self.extent[1])
        self.show(*(self.extent if showed_all else self.view))
