"""What the lanes show, and the theme."""

from collections.abc import Iterator
from functools import partial

from fujiedit.gui import theme
from fujiedit.gui.actions import Action
from fujiedit.gui.lanes import aids
from fujiedit.gui.window import MainWindow


def install(window: MainWindow) -> None:
    table, needs, preferences = window.action_table, window.needs, window.preferences

    def use_theme(name: str) -> None:
        preferences.set("view.theme", name)
        theme.apply_theme(name)

    def aid(name: str, text: str, hint: str) -> Action:
        context = window.lanes.context
        toggle, is_on = partial(aids.toggle, context, name), partial(aids.is_shown, context, name)
        return Action(
            name, text, hint, toggle, [], [needs.recording], is_on, short_text=text.split()[0]
        )

    def themes() -> Iterator[Action]:
        current = preferences.get("view.theme", "system")
        for name in theme.THEMES:
            hint = "Follow the system's theme" if name == "system" else f"Use the {name} theme"
            yield Action(
                f"theme.{name}",
                name.title(),
                hint,
                partial(use_theme, name),
                checked=partial(current.__eq__, name),
            )

    table.add(
        "View",
        table.toggle(
            "view.spectrogram",
            "Spectrogram",
            "Show a broad-band spectrogram under the waveform",
            needs=[needs.recording],
        ),
        aid(
            aids.HARMONICS,
            "Harmonics Behind F0",
            "Show a narrow-band spectrogram, whose lowest band the F0 points should follow",
        ),
        aid(aids.INTENSITY, "Intensity", "Show the intensity in dB over the waveform"),
        table.toggle(
            "view.residual",
            "Residual",
            "Show measured minus model F0 in a lane of its own",
            needs=[needs.f0],
        ),
        table.toggle("view.semitones", "Semitones", "Mark the F0 axis in semitones from 100 Hz"),
    )
    table.menu("View").addSeparator()
    table.add_changing("View/Theme", themes)
    table.add(
        "Edit",
        table.toggle(
            "edit.snap",
            "Snap to Labels",
            "Let edges catch on the highlighted tier's boundaries; Alt suspends it",
            default=True,
        ),
    )
