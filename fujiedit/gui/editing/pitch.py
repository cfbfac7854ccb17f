"""The Pitch menu: the mode for mending F0, its suspects, and measuring again."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QToolBar

from fujiedit.gui import forms, jobs
from fujiedit.gui.actions import Action
from fujiedit.gui.document import Selection
from fujiedit.gui.editing.f0_corrections import F0Corrections
from fujiedit.gui.lanes import aids
from fujiedit.gui.lanes.waveform import WaveformLane
from fujiedit.gui.window import MainWindow
from fujiedit.model.missed_speech import missed_speech
from fujiedit.model.octaves import octave_suspects
from fujiedit.model.track import F0Track, PitchSettings

_TOOLS = (
    "pitch.suspect",
    "pitch.voice",
    "pitch.unvoice",
    "pitch.halve",
    "pitch.double",
    "pitch.lower_candidate",
    "pitch.higher_candidate",
    "pitch.restore",
    aids.HARMONICS,
    aids.INTENSITY,
    "pitch.measure",
)


def install(window: MainWindow) -> None:
    toolbar = QToolBar("Mend F0")
    window.lanes.add_header(toolbar)
    edits, needs, table = PitchEdits(window, toolbar), window.needs, window.action_table
    points, corrections = [edits.need_points], F0Corrections(window)
    table.add(
        "Pitch",
        Action(
            "pitch.mend",
            "Mend F0",
            "Let the mouse select and drag F0 points",
            edits.toggle_mending,
            ["E"],
            [edits.need_track],
            lambda: window.lanes.context.mends_f0,
        ),
        Action(
            "pitch.suspect",
            "Next Suspect F0",
            "Select the next stretch that looks like an octave error, or is speech without F0",
            edits.next_suspect,
            ["Q"],
            [edits.need_track],
            short_text="Next Suspect",
        ),
    )
    table.add(
        "Pitch",
        Action(
            "pitch.voice",
            "Voice",
            "Give F0 to the unvoiced frames of the selection, from the tracker's candidates",
            corrections.voice,
            ["Ctrl+U"],
            [*points, corrections.need_short_stretch],
        ),
        Action(
            "pitch.unvoice",
            "Unvoice",
            "Take the selected F0 points out",
            corrections.unvoice,
            ["U"],
            points,
        ),
        Action(
            "pitch.halve",
            "Halve",
            "Move the selected F0 points down an octave",
            partial(corrections.scale, "Halve F0", 0.5),
            ["H"],
            points,
        ),
        Action(
            "pitch.double",
            "Double",
            "Move the selected F0 points up an octave",
            partial(corrections.scale, "Double F0", 2.0),
            ["D"],
            points,
        ),
        *(
            Action(
                f"pitch.{which}_candidate",
                f"{which.title()} Candidate",
                f"Move the selected F0 points to the tracker's next {which} candidate",
                partial(corrections.take_next_candidate, direction),
                [key],
                [*points, needs.recording, corrections.need_short_stretch],
                short_text=which.title(),
            )
            for which, direction, key in (("lower", -1, "Shift+H"), ("higher", 1, "Shift+D"))
        ),
        Action(
            "pitch.restore",
            "Restore",
            "Give the selected points their measured F0 back",
            corrections.restore,
            ["Shift+U"],
            points,
        ),
    )
    table.add(
        "Pitch",
        Action(
            "pitch.measure",
            "Measure Again…",
            "Measure F0 with other settings, keeping your corrections",
            edits.measure_again,
            [],
            [needs.recording],
        ),
    )
    table.add_changing("Pitch/Channel", edits.channels)
    toolbar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
    # This comes first, since a narrow window hides the last tools.
    toolbar.addAction("Done Mending", edits.toggle_mending)
    toolbar.addSeparator()
    toolbar.addActions([table[name] for name in _TOOLS])
    toolbar.hide()


class PitchEdits(QObject):
    def __init__(self, window: MainWindow, toolbar: QToolBar) -> None:
        super().__init__(window)
        self._window, self._document, self._toolbar = window, window.document, toolbar
        for signal in (window.document.opened, window.escaped, window.closing):
            signal.connect(partial(self._set_mending, False))
        window.document.opened.connect(self._count_channels)

    def need_track(self) -> str | None:
        return None if self._document.utterance.track is not None else self._window.needs.f0()

    def need_points(self) -> str | None:
        if not self._window.lanes.context.mends_f0:
            key = self._window.action_table.key_text("pitch.mend")
            return self.need_track() or f"To change F0, turn on Mend F0 ({key}) first."
        if self._document.selection.frames or self._window.timeline.selection:
            return self.need_track()
        return self.need_track() or "Select F0 points, or a stretch of time, first."

    def toggle_mending(self) -> None:
        self._document.select(Selection())
        self._set_mending(not self._window.lanes.context.mends_f0)

    def next_suspect(self) -> None:
        track, timeline, table = (
            self._document.utterance.track,
            self._window.timeline,
            self._window.action_table,
        )
        assert track is not None
        unvoice = f"{table.key_text('pitch.unvoice')} unvoices it"
        too_high = f"looks too high: {table.key_text('pitch.halve')} halves it, {unvoice}"
        too_low = f"looks too low: {table.key_text('pitch.double')} doubles it, {unvoice}"
        no_f0 = f"is loud speech without F0: {table.key_text('pitch.voice')} voices it"
        suspects = sorted(
            [
                (s.start, s.end, too_high if s.factor < 1 else too_low)
                for s in octave_suspects(track)
            ]
            + [(start, end, no_f0) for start, end in missed_speech(track)]
        )
        if not suspects:
            self._window.say("Nothing here looks like an octave error, or like speech without F0.")
            return
        index = next((i for i, s in enumerate(suspects) if s[0] > timeline.cursor), 0)
        start, end, finding = suspects[index]
        self._set_mending(True)
        timeline.set_cursor(start)
        timeline.reveal(start, end)
        if finding == no_f0:
            timeline.select(start, end)
        else:
            inside = (track.times >= start) & (track.times <= end)
            self._document.select(Selection(frames=tuple(np.flatnonzero(inside).tolist())))
        self._window.say(f"Suspect {index + 1} of {len(suspects)} {finding}.")

    def measure_again(self) -> None:
        track = self._document.utterance.track
        note = "F0 is measured anew from the recording. Your corrections stay."
        current = (track and track.settings) or PitchSettings()
        settings = forms.ask_settings(
            self._window, "Measure F0", current, note=note, accept="Measure"
        )
        if settings is not None:
            self._measure("Measure F0", settings, self._document.utterance.channel)

    def channels(self) -> list[Action]:
        utterance, count = self._document.utterance, self._window.files.channel_count()
        settings = (utterance.track and utterance.track.settings) or PitchSettings()
        names = [(None, "Mix of All"), *((n, f"Channel {n}") for n in range(1, count + 1))]
        return [
            Action(
                f"pitch.channel.{channel}",
                name,
                "Show, measure and play this part of the recording",
                partial(self._measure, "Change Channel", settings, channel),
                needs=[
                    self._window.needs.recording,
                    lambda: None if count > 1 else "The recording has one channel.",
                ],
                checked=partial(bool, channel == utterance.channel),
            )
            for channel, name in names
        ]

    def _measure(self, name: str, settings: PitchSettings, channel: int | None) -> None:
        def take(measured: F0Track) -> None:
            # Corrections made in the meantime count as well.
            now = self._document.utterance
            track = measured if now.track is None else measured.with_corrections_of(now.track)
            self._document.edit_f0(
                name, replace(now, track=track, channel=channel), selection=Selection()
            )

        path = self._document.utterance.recording_path
        job = self._window.tasks.start(
            "Measuring F0", jobs.measure, path, channel, settings, self._document.utterance.item
        )
        job.finished.connect(take)
        self._document.opened.connect(job.cancel)

    def _count_channels(self) -> None:
        self._window.lanes.lane(WaveformLane).channel_count = self._window.files.channel_count()

    def _set_mending(self, on: bool) -> None:
        self._window.lanes.context.set_mends_f0(on)
        self._toolbar.setVisible(on)
        self._window.action_table.refresh()
