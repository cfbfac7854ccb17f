"""The actions that play and export sound, and the button that says which source is sounding."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QMenu, QToolButton, QWidget

from fujiedit.gui import dialogs
from fujiedit.gui.actions import Action, one_of
from fujiedit.gui.playback import jobs
from fujiedit.gui.playback.choices import Choice
from fujiedit.gui.playback.playback import AFTER_EDITS, DEVICE, LOOP, Playback
from fujiedit.gui.workspace import Workspace
from fujiedit.listening.player import output_devices

_SOURCES = ("original", "model", "before", "measured", "phrases", "flat", "hum")
_WIDEST_TEXT = "♪ Before the last edit"
_ROOM_FOR_ARROW = 30
_HINT = "Hear the original, the model or another melody, also while one is playing"


def install(work: Workspace) -> Playback:
    playback, actions, bind = Playback(work), work.actions, work.actions.bind
    choices, has_model = playback.choices, playback.choices.model.obstacle

    def play_model() -> None:
        # Before there is a model, the main key still plays what there is.
        first = choices.available()[0]
        if first != choices.model:
            work.notices.say(f"There is no model to play yet, so this is: {first.title}.")
        playback.play(first)

    def has_sound() -> str | None:
        return choices.original.obstacle() and choices.measured.obstacle() and has_model()

    def is_sounding(choice: Choice) -> bool:
        return playback.is_playing and playback.choice == choice

    def has_versions() -> str | None:
        return work.needs.utterance() or (
            None if choices.versions else "There is no other version."
        )

    def next_version() -> None:
        versions = choices.versions
        place = versions.index(playback.choice) + 1 if playback.choice in versions else 0
        playback.switch(versions[place % len(versions)])

    def versions() -> list[Action]:
        titles = {choice: choice.title for choice in choices.versions}
        return one_of(titles, playback.choice, playback.switch, "Hear this version")

    bind("listen.play", play_model, has_sound)
    bind("listen.original", partial(playback.play, choices.original), choices.original.obstacle)
    bind(
        "listen.stop", playback.stop, lambda: None if playback.is_playing else "Nothing is playing."
    )
    for name in _SOURCES:
        choice = getattr(choices, name)
        switch, is_on = partial(playback.switch, choice), partial(is_sounding, choice)
        bind(f"listen.source.{name}", switch, choice.obstacle, checked=is_on)
    bind("listen.source.next_version", next_version, has_versions)
    bind("listen.flip", playback.flip, work.needs.utterance)
    bind("listen.export", partial(_export, work, playback, whole=True), has_model)
    needs = has_model, work.needs.stretch, playback.span_obstacle
    bind("listen.export_selection", partial(_export, work, playback, whole=False), *needs)
    actions.bind_preference(LOOP)
    actions.bind_preference(AFTER_EDITS)
    actions.bind_list("Listen/Switch To/Version", versions)
    actions.bind_list("Listen/Output Device", partial(_devices, work, playback))
    return playback


def _devices(work: Workspace, playback: Playback) -> list[Action]:
    if not playback.is_playing:
        # Devices that have been plugged in since are seen only while no stream is open.
        playback.player.close()
    chosen = work.preferences.get(DEVICE, "")
    titles = {"": "The System's Choice"} | {name: name for name in output_devices()}
    titles.setdefault(chosen, f"{chosen} (not connected)")
    return one_of(titles, chosen, partial(work.preferences.set, DEVICE), "Play through this device")


def _export(work: Workspace, playback: Playback, *, whole: bool) -> None:
    document = work.document
    utterance = document.viewed
    suggestion = work.folder / f"{utterance.name}-model.wav"
    path = dialogs.file_to_write(
        work.dialog_parent, "Export Resynthesis", suggestion, "WAV (*.wav)", suffix=".wav"
    )
    if path is None:
        return
    work.jobs.submit(
        "Exporting the resynthesis",
        jobs.export_source,
        path,
        playback.choices.model.source(),
        utterance,
        jobs.Parcel.of(document.recording, utterance),
        (utterance.start, utterance.duration) if whole else work.timeline.selection_or_view,
        then=lambda notes: work.notices.say("; ".join([f"Wrote {path.name}", *notes]) + "."),
    )


class SourceIndicator(QWidget):
    """The button follows its text within a fixed width, so that its neighbours stay put."""

    def __init__(self, work: Workspace, playback: Playback, menu: QMenu) -> None:
        super().__init__()
        self._work, self._playback = work, playback
        self._button = button = QToolButton(autoRaise=True)
        button.setObjectName("sounding")
        button.setMenu(menu)
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._text_width = self.fontMetrics().horizontalAdvance(_WIDEST_TEXT)
        self.setFixedWidth(self._text_width + _ROOM_FOR_ARROW)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(button, alignment=Qt.AlignmentFlag.AlignLeft)
        for signal in (playback.changed, work.document.committed):
            signal.connect(self._show)
        self._show()

    def _show(self) -> None:
        sounding, obstacle = self._playback.sounding, self._work.needs.utterance()
        idle = "No audio device" if self._playback.lacks_device else "Switch Sound"
        sign = "↻" if self._work.preferences.get(LOOP, False) else "♪"
        text = f"{sign} {sounding}" if sounding else idle
        fitted = self.fontMetrics().elidedText(
            text, Qt.TextElideMode.ElideRight, self._text_width + 4
        )
        # The style draws its arrow in the corner, and leaves no room for it.
        self._button.setText(f"{dialogs.plain_menu_text(fitted)}  ")
        self._button.setAccessibleName(f"Sounding: {sounding}" if sounding else idle)
        self._button.setEnabled(obstacle is None)
        self._button.setToolTip(obstacle or _HINT)
