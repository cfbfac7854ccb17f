"""What the lanes show, and the theme."""

from functools import partial

from fujiedit.gui import theme
from fujiedit.gui.actions import Action, one_of
from fujiedit.gui.lanes.context import HARMONICS, INTENSITY, LaneContext
from fujiedit.gui.workspace import Workspace


def install(work: Workspace, lanes: LaneContext) -> None:
    actions, needs, preferences = work.actions, work.needs, work.preferences

    def use_theme(name: str) -> None:
        preferences.set("view.theme", name)
        theme.apply_theme(name)

    def themes() -> list[Action]:
        names = {name: name.title() for name in theme.THEMES}
        return one_of(names, preferences.get("view.theme", "system"), use_theme, "Use this theme")

    for aid in (HARMONICS, INTENSITY):
        is_on = partial(lanes.shows_aid, aid)
        actions.bind(aid, partial(lanes.toggle_aid, aid), needs.recording, checked=is_on)
    actions.bind_preference("view.spectrogram", needs.recording)
    actions.bind_preference("view.residual", needs.f0)
    actions.bind_preference("view.semitones")
    actions.bind_preference("edit.snap", default=True)
    actions.bind_list("View/Theme", themes)
