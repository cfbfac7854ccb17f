"""The actions that play and export sound."""

from collections.abc import Iterator
from functools import partial

from fujiedit.gui import dialogs
from fujiedit.gui.actions import Action
from fujiedit.gui.playback import jobs
from fujiedit.gui.playback.choices import Choice
from fujiedit.gui.playback.indicator import SourceIndicator
from fujiedit.gui.playback.playback import AFTER_EDITS, DEVICE, LOOP, Playback
from fujiedit.gui.window import MainWindow
from fujiedit.listening.player import output_devices

_SOURCES_MENU = "Listen/Switch To"
# The key, the menu's text and the hint of each source, by its name in `Choices`.
_SOURCES = {
    "original": ("1", "Original", "the recording as it is"),
    "model": ("2", "Model", "the recording with the model's F0"),
    "before": ("3", "Before the Last Edit", "the model as it was one edit ago"),
    "measured": ("4", "Measured F0, Resynthesised", "the fair control, with the same artefacts"),
    "phrases": ("5", "Phrase Component Alone", "the model without its accent commands"),
    "flat": ("6", "Flat F0", "a monotone at the speaker's median F0"),
    "hum": ("7", "Hum", "the model's melody without the words"),
}


def install(window: MainWindow) -> Playback:
    playback, table = Playback(window), window.action_table
    _add_transport(window, playback)
    _add_sources(window, playback)
    table.add(
        "Listen",
        table.toggle(LOOP, "Loop", "Repeat what is played until it is stopped", keys=["L"]),
        table.toggle(
            AFTER_EDITS, "Play After Every Edit", "Hear each change as soon as it is made"
        ),
    )
    table.add_changing("Listen/Output Device", partial(_devices, window, playback))
    has_model = playback.choices.model.obstacle
    table.add(
        "File/Export",
        Action(
            "listen.export",
            "Resynthesis as WAV…",
            "Write the whole recording with the model's F0",
            partial(_export, window, playback, whole=True),
            needs=[has_model],
        ),
        Action(
            "listen.export_selection",
            "Resynthesis of the Selection as WAV…",
            "Write the selected stretch with the model's F0",
            partial(_export, window, playback, whole=False),
            needs=[has_model, window.needs.stretch, playback.span_obstacle],
        ),
    )
    window.add_tools("listen.play", "listen.original", "listen.stop")
    window.toolbar.addWidget(SourceIndicator(window, playback, table.menu(_SOURCES_MENU)))
    return playback


def _add_transport(window: MainWindow, playback: Playback) -> None:
    choices = playback.choices

    def play_model() -> None:
        # Before there is a model, the main key still plays what there is.
        first = choices.available()[0]
        if first != choices.model:
            window.say(f"There is no model to play yet, so this is: {first.title}.")
        playback.play(first)

    def has_sound() -> str | None:
        can_play = not choices.original.obstacle() or not choices.measured.obstacle()
        return None if can_play else choices.model.obstacle()

    window.action_table.add(
        "Listen",
        Action(
            "listen.play",
            "Play Model",
            "Play the selection, or else the view, with the model's F0",
            play_model,
            ["Space", "Tab"],
            [has_sound],
            icon="play",
            short_text="Play",
        ),
        Action(
            "listen.original",
            "Play Original",
            "Play the selection, or else the view, as it was recorded",
            lambda: playback.play(choices.original),
            ["Shift+Space"],
            [choices.original.obstacle],
            icon="original",
            short_text="Original",
        ),
        Action(
            "listen.stop",
            "Stop",
            "Stop playing",
            playback.stop,
            ["Esc"],
            [lambda: None if playback.is_playing else "Nothing is playing."],
            icon="stop",
        ),
    )


def _add_sources(window: MainWindow, playback: Playback) -> None:
    choices, table = playback.choices, window.action_table

    def switch_action(name: str, choice: Choice, key: str, text: str, what: str) -> Action:
        return Action(
            f"listen.source.{name}",
            text,
            f"Hear {what}",
            lambda: playback.switch(choice),
            [key] if key else [],
            [choice.obstacle],
            checked=lambda: playback.is_playing and playback.choice == choice,
        )

    def has_versions(count: int) -> str | None:
        lack = "There is no other version." if count == 1 else "There is no second other version."
        return window.needs.utterance() or (lack if len(choices.versions) < count else None)

    def next_version() -> None:
        versions = choices.versions
        place = versions.index(playback.choice) + 1 if playback.choice in versions else 0
        playback.switch(versions[place % len(versions)])

    table.add(
        _SOURCES_MENU,
        *(switch_action(name, getattr(choices, name), *about) for name, about in _SOURCES.items()),
    )
    table.add(
        _SOURCES_MENU,
        *(
            Action(
                f"listen.source.version{place + 1}",
                f"{ordinal} Other Version",
                f"Hear the {ordinal.lower()} of the versions that are not on the screen",
                partial(lambda place: playback.switch(choices.versions[place]), place),
                [key],
                [partial(has_versions, place + 1)],
            )
            for place, (ordinal, key) in enumerate([("First", "8"), ("Second", "9")])
        ),
        Action(
            "listen.source.next_version",
            "Next Version",
            "Hear each of the other versions in turn",
            next_version,
            ["0"],
            [partial(has_versions, 1)],
        ),
    )
    table.add_changing(
        f"{_SOURCES_MENU}/Version",
        lambda: (switch_action(c.title, c, "", c.title, "this version") for c in choices.versions),
    )
    table.add(
        "Listen",
        Action(
            "listen.flip",
            "Flip A/B",
            "Switch between the last two sources, at the same position",
            playback.flip,
            ["X"],
            [window.needs.utterance],
        ),
        apart=False,
    )


def _devices(window: MainWindow, playback: Playback) -> Iterator[Action]:
    if not playback.is_playing:
        # Devices that have been plugged in since are seen only while no stream is open.
        playback.player.close()
    names, preferences = output_devices(), window.preferences
    chosen = preferences.get(DEVICE, "")
    for name in dict.fromkeys(["", *names, chosen]):
        is_gone = name and name not in names
        yield Action(
            f"{DEVICE}.{name}",
            f"{name} (not connected)" if is_gone else name or "The System's Choice",
            "Play through this device",
            partial(preferences.set, DEVICE, name),
            checked=partial(chosen.__eq__, name),
        )


def _export(window: MainWindow, playback: Playback, *, whole: bool) -> None:
    document = window.document
    utterance = document.viewed
    suggestion = window.files.folder / f"{utterance.name}-model.wav"
    path = dialogs.file_to_write(
        window, "Export Resynthesis", suggestion, "WAV (*.wav)", suffix=".wav"
    )
    if path is None:
        return
    job = window.tasks.start(
        "Exporting the resynthesis",
        jobs.export_source,
        path,
        playback.choices.model.source(),
        utterance,
        jobs.Parcel.of(document.recording, utterance),
        (utterance.start, utterance.duration) if whole else window.timeline.selection_or_view,
    )
    job.finished.connect(lambda notes: window.say("; ".join([f"Wrote {path.name}", *notes]) + "."))
