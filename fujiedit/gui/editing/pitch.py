"""The mode for mending F0, and measuring again."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QToolBar

from fujiedit.gui import forms, worker_calls
from fujiedit.gui.actions import Action, one_of
from fujiedit.gui.document import Selection
from fujiedit.gui.editing.f0_corrections import F0Corrections
from fujiedit.gui.files.controller import Files
from fujiedit.gui.lanes.context import HARMONICS, INTENSITY
from fujiedit.gui.lanes.stack import LaneStack
from fujiedit.gui.lanes.waveform import WaveformLane
from fujiedit.gui.workspace import Workspace
from fujiedit.model.track import F0Track, PitchSettings

_TOOLS = (
    "pitch.voice",
    "pitch.unvoice",
    "pitch.halve",
    "pitch.double",
    "pitch.lower_candidate",
    "pitch.higher_candidate",
    "pitch.restore",
    HARMONICS,
    INTENSITY,
    "pitch.measure",
)


class PitchEdits(QObject):
    def __init__(self, work: Workspace, lanes: LaneStack, files: Files) -> None:
        super().__init__(work)
        self._work, self._document, self._lanes, self._files = work, work.document, lanes, files
        for signal in (work.document.opened, work.escaped, work.closing):
            signal.connect(partial(self.set_mending, False))
        work.document.opened.connect(self._count_channels)
        bind, context = work.actions.bind, lanes.context
        bind("pitch.mend", self.toggle_mending, self.need_track, checked=lambda: context.mends_f0)
        bind("pitch.measure", self.measure_again, work.needs.recording)
        work.actions.bind_list("Edit/Pitch/Channel", self.channels)
        F0Corrections(work, self.need_points)
        self._toolbar = toolbar = QToolBar("Mend F0")
        toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        # This comes first, since a narrow window hides the last tools.
        toolbar.addAction("Done Mending", self.toggle_mending)
        toolbar.addSeparator()
        toolbar.addActions([work.actions[name] for name in _TOOLS])
        lanes.add_header(toolbar)
        toolbar.hide()

    def need_track(self) -> str | None:
        return None if self._document.utterance.track is not None else self._work.needs.f0()

    def need_points(self) -> str | None:
        if not self._lanes.context.mends_f0:
            key = self._work.actions.key_text("pitch.mend")
            return self.need_track() or f"To change F0, turn on Mend F0 ({key}) first."
        if self._document.selection.frames or self._work.timeline.selection:
            return self.need_track()
        return self.need_track() or "Select F0 points, or a stretch of time, first."

    def toggle_mending(self) -> None:
        self._document.select(Selection())
        self.set_mending(not self._lanes.context.mends_f0)

    def measure_again(self) -> None:
        track = self._document.utterance.track
        note = "F0 is measured anew from the recording. Your corrections stay."
        current = (track and track.settings) or PitchSettings()
        settings = forms.ask_settings(
            self._work.dialog_parent, "Measure F0", current, note=note, accept="Measure"
        )
        if settings is not None:
            self._measure("Measure F0", settings, self._document.utterance.channel)

    def channels(self) -> list[Action]:
        utterance, count = self._document.utterance, self._files.channel_count()
        settings = (utterance.track and utterance.track.settings) or PitchSettings()
        names = {None: "Mix of All"} | {n: f"Channel {n}" for n in range(1, count + 1)}
        return one_of(
            names,
            utterance.channel,
            partial(self._measure, "Change Channel", settings),
            "Show, measure and play this part of the recording",
            self._work.needs.recording,
            lambda: None if count > 1 else "The recording has one channel.",
        )

    def _measure(self, name: str, settings: PitchSettings, channel: int | None) -> None:
        def take(measured: F0Track) -> None:
            # Corrections made in the meantime count as well.
            now = self._document.utterance
            track = measured if now.track is None else measured.with_corrections_of(now.track)
            self._work.edits.apply(
                name, replace(now, track=track, channel=channel), selection=Selection()
            )
            if track.origin.is_noteworthy:
                self._work.notices.say(f"F0 {track.provenance}.")

        document, path = self._document, self._document.utterance.recording_path
        assert path is not None
        call = partial(worker_calls.measure, path, channel, settings, document.utterance.item)
        self._work.jobs.submit(
            "Measuring F0", call, then=take, depends_on=lambda: document.utterance.recording_path
        )

    def _count_channels(self) -> None:
        self._lanes.lane(WaveformLane).channel_count = self._files.channel_count()

    def set_mending(self, on: bool) -> None:
        self._lanes.context.set_mends_f0(on)
        self._toolbar.setVisible(on)
        self._work.actions.refresh()
