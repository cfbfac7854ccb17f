"""What is playing in the editor, and what is rendered ahead for it."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, QTimer, Signal

from fujiedit.errors import FujieditError
from fujiedit.gui import dialogs
from fujiedit.gui.playback.choices import Choice, Choices
from fujiedit.gui.playback.supply import SourceTape, Supply
from fujiedit.gui.timeline import Span
from fujiedit.gui.workspace import Workspace
from fujiedit.listening.devices import DeviceError
from fujiedit.listening.mixer import Mixer, Tape
from fujiedit.listening.player import Player
from fujiedit.listening.sources import PlaybackSource

LOOP, AFTER_EDITS, DEVICE = "listen.loop", "listen.after_edits", "listen.device"

_TICK_MS = 16
# How long the view must rest before it is rendered, and edits before they are played.
_SETTLE_MS, _AFTER_EDIT_MS = 200, 120
_SHORTEST_SPAN = 0.02
_ROUNDING = 0.001
_ADVICE = "Editing works as usual. Once a device is there, just play again."


class Playback(QObject):
    """`choice` is the source last asked for; `sounding` is the title of the one at the ear."""

    changed = Signal()

    def __init__(self, work: Workspace) -> None:
        super().__init__(work)
        self._work = work
        document, timeline = work.document, work.timeline
        self.choices = Choices(document, work.needs, work.actions.refresh)
        self.supply = Supply(document, work.jobs)
        self.player = Player()
        self.choice, self._other = self.choices.model, self.choices.original
        self.sounding = ""
        self.lacks_device = False
        self._mixer: Mixer | None = None
        self._span: Span = (0.0, 0.0)
        self._is_blind = False
        self._tapes: list[SourceTape] = []
        self._titles: dict[Tape | None, str] = {}
        self._heard_edit = (document.parameters, document.utterance.track)
        self._ticker = QTimer(self, interval=_TICK_MS)
        self._settled = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._edit_over = QTimer(self, singleShot=True, interval=_AFTER_EDIT_MS)
        self._ticker.timeout.connect(self._tick)
        self._settled.timeout.connect(self._render_ahead)
        self._edit_over.timeout.connect(self._play_edit)
        for signal in (timeline.view_changed, timeline.selection_changed, document.committed):
            signal.connect(self._settled.start)
        document.opened.connect(self._start_over)
        document.edited.connect(self._follow_edit)
        document.looked.connect(self._follow_edit)
        document.committed.connect(self._follow_document)
        self.supply.failed.connect(self._report)
        self.supply.gave_up.connect(self.stop)
        work.preferences.changed.connect(self._follow_preference)
        work.closing.connect(self.release)
        self.changed.connect(work.actions.refresh)

    @property
    def is_playing(self) -> bool:
        return self._mixer is not None

    def span_obstacle(self) -> str | None:
        start, end = self._work.timeline.selection_or_view
        return "There is no sound in this stretch." if end - start < _SHORTEST_SPAN else None

    def play(self, choice: Choice) -> None:
        """Play the selection, else the view, from its start."""
        self.stop()
        self.switch(choice)

    def switch(self, choice: Choice) -> None:
        """Go on with another source at the same position, or start it if nothing is playing."""
        if obstacle := choice.obstacle() or (None if self.is_playing else self.span_obstacle()):
            self._work.notices.say(obstacle)
            return
        if choice != self.choice:
            self.choice, self._other = choice, self.choice
        if self._mixer is None:
            self._span, self._is_blind = self._work.timeline.selection_or_view, False
            self._start(self._line_up(), loop=self._work.preferences.get(LOOP, False))
        else:
            self._mixer.wanted = self._line_up()
        self.changed.emit()

    def flip(self) -> None:
        """Switch to the source that was heard before this one."""
        others = [self._other, *self.choices.available()]
        self.switch(next((c for c in others if c != self.choice and not c.obstacle()), self.choice))

    def prepare(self, sources: Sequence[PlaybackSource], span: Span) -> list[SourceTape]:
        """Render sources ahead for `play_blind`, and return their tapes."""
        self.stop()
        self._settled.stop()
        self._tapes = [self.supply.tape(source, span) for source in sources]
        self.supply.fill(self._tapes)
        return self._tapes

    def play_blind(self, tape: SourceTape) -> None:
        """Play one of the prepared tapes once, with nothing on the screen to say which."""
        self.stop()
        self._is_blind = True
        self._start(tape, loop=False)
        self.changed.emit()

    def stop(self) -> None:
        if self._mixer is not None:
            self.player.stop()
            self._mixer, self.sounding, self._titles = None, "", {}
            self._work.timeline.set_play_position(None)
            self.changed.emit()

    def release(self) -> None:
        """Stop, and let go of the device."""
        self.stop()
        for timer in (self._ticker, self._settled, self._edit_over):
            timer.stop()
        self.player.close()

    def _start(self, tape: SourceTape, *, loop: bool) -> None:
        mixer = Mixer(tape, tape.rate, loop=loop)
        self.player.device = self._work.preferences.get(DEVICE, "")
        try:
            self.player.play(mixer)
        except DeviceError as error:
            self._do_without_device(error)
            return
        self._mixer, self.lacks_device = mixer, False
        self._ticker.start()

    def _line_up(self) -> SourceTape:
        """Return the chosen source's tape, and render the others after it for a switch."""
        others = [c for c in (self._other, *self.choices.available()) if not c.obstacle()]
        source = self.choice.source()
        sources = list(dict.fromkeys([source, *(c.source() for c in others)]))[:10]
        self._tapes = [self.supply.tape(source, self._span) for source in sources]
        is_hummed = self._work.document.recording is None and source.voice != "hum"
        title = self.choice.title.removesuffix(", resynthesised") + ", hummed"
        self._titles = {t: text for t, text in self._titles.items() if text == self.sounding}
        self._titles[self._tapes[0]] = title if is_hummed else self.choice.title
        self.supply.fill(self._tapes, self._mixer.position if self._mixer else 0)
        if note := source.range_note(self._work.document.utterance.track, *self._span):
            self._work.notices.say(dialogs.sentence(note))
        return self._tapes[0]

    def _tick(self) -> None:
        try:
            heard = self.player.poll()
        except DeviceError as error:
            self.stop()
            self._do_without_device(error)
            return
        if heard is None or self._mixer is None:
            self.stop()
            if not self.player.is_open:
                self._ticker.stop()
            return
        self.supply.fill(self._tapes, self._mixer.position)
        if isinstance(heard.tape, SourceTape):
            sample = heard.tape.first + min(heard.position, heard.tape.length)
            self._move_cursor(sample / heard.tape.rate)
        title = self._titles.get(heard.tape, self.sounding)
        if title != self.sounding:
            self.sounding = title
            self.changed.emit()

    def _move_cursor(self, time: float) -> None:
        """Turn the page if the cursor leaves the view, but not once the user has scrolled away."""
        timeline = self._work.timeline
        (start, end), last = timeline.view, timeline.play_position
        start, end = start - _ROUNDING, end + _ROUNDING
        was_in_view = last is None or start <= last <= end
        if was_in_view and not start <= time <= end and not self._work.document.is_previewing:
            timeline.scroll(time - timeline.view[0])
        timeline.set_play_position(time)

    def _render_ahead(self) -> None:
        if self.is_playing or self.choices.model.obstacle() or self.span_obstacle():
            return
        span = self._work.timeline.selection_or_view
        self.supply.fill([self.supply.tape(self.choices.model.source(), span)])

    def _start_over(self) -> None:
        self.stop()
        self._edit_over.stop()
        self.choice, self._other = self.choices.model, self.choices.original
        self._heard_edit = (self._work.document.parameters, self._work.document.utterance.track)

    def _follow_document(self) -> None:
        if self._mixer is None:
            # At once after an edit, so that the worker renders while the lanes repaint. After
            # opening it can wait: the user may only be leafing through a folder. So can new F0,
            # which is slow to send and to analyse, and is mended many points in a row.
            if self.supply.is_ready:
                self._render_ahead()
        elif self._is_blind or self.choice.obstacle() or self._mixer.rate != self.supply.rate:
            self.stop()
        else:
            self._mixer.wanted = self._line_up()

    def _follow_edit(self) -> None:
        document = self._work.document
        last, self._heard_edit = self._heard_edit, (document.parameters, document.utterance.track)
        if last != self._heard_edit and self._work.preferences.get(AFTER_EDITS, False):
            self._edit_over.start()

    def _play_edit(self) -> None:
        if self._work.jobs.is_busy or self._work.document.is_previewing:
            # Auto PAC edits at every stage, and only its result is worth hearing.
            self._edit_over.start()
        elif self._mixer is not None and self._mixer.loop:
            self.switch(self.choices.model)
        elif not self.choices.model.obstacle():
            self.play(self.choices.model)

    def _follow_preference(self, key: str) -> None:
        if key == LOOP:
            self._work.notices.say(
                f"Loop is {'on' if self._work.preferences.get(LOOP, False) else 'off'}."
            )
        if self._mixer is None or self._is_blind:
            return
        if key == LOOP:
            self._mixer.loop = self._work.preferences.get(LOOP, False)
            self.changed.emit()
        elif key == DEVICE:
            self.play(self.choice)

    def _do_without_device(self, error: DeviceError) -> None:
        was_said, self.lacks_device = self.lacks_device, True
        self.changed.emit()
        if not was_said:
            self._work.notices.warn([f"Sound cannot be played: {error}. {_ADVICE}"])

    def _report(self, error: FujieditError) -> None:
        was_waited_for = self.is_playing
        self.stop()
        message = f"Resynthesis: {dialogs.sentence(error)}"
        if was_waited_for:
            dialogs.tell(self._work.dialog_parent, message)
        else:
            self._work.notices.say(message)
