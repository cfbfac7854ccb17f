"""What the lanes show, and the theme."""

from collections.abc import Iterator
from functools import partial

from fujiedit.gui import theme
from fujiedit.gui.actions import Action
from fujiedit.gui.window import MainWindow


def install(window: MainWindow) -> None:
    table, needs, preferences = window.action_table, window.needs, window.preferences

    def use_theme(name: str) -> None:
        preferences.set("view.theme", name)
        theme.apply_theme(name)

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
        table.toggle(
            "view.harmonics",
            "Harmonics Behind F0",
            "Show a narrow-band spectrogram, whose lowest band the F0 points should follow",
            needs=[needs.recording],
        ),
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
