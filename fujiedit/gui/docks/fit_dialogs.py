"""The dialogs for extraction settings and presets."""

from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from fujiedit.extraction.methods import METHODS
from fujiedit.extraction.presets import preset_names, save_preset
from fujiedit.gui import dialogs, forms
from fujiedit.gui.workspace import Workspace
from fujiedit.model.settings import described

# The panel has controls of its own for these.
_IN_THE_PANEL = ("method", "detail", "tier")


def edit_fit_settings(work: Workspace) -> None:
    settings = work.fit_settings.value
    method = METHODS[settings.method]
    names = [name for name, _, _ in described(settings) if name not in _IN_THE_PANEL]
    shared = forms.SettingsForm(settings, only=names)
    own = forms.SettingsForm(settings.group(method.options)) if method.options else None
    tabs = QTabWidget()
    tabs.setMinimumSize(460, 380)
    tabs.addTab(_page(shared), "All Methods")
    if own is not None:
        tabs.addTab(_page(own), dialogs.plain_menu_text(method.title))
    if dialogs.confirm(work.dialog_parent, "Auto PAC Settings", tabs):
        changed = shared.value()
        work.fit_settings.set(changed.with_group(own.value()) if own else changed)


def save_fit_preset(work: Workspace) -> None:
    name = dialogs.ask_text(work.dialog_parent, "Save Preset", "Name of the preset:")
    if not name:
        return
    if name in preset_names() and not dialogs.ask(
        work.dialog_parent, f"There is a preset “{name}” already.", ["Replace"]
    ):
        return
    path = save_preset(name, work.fit_settings.value)
    work.fit_settings.use_preset(name)
    work.notices.say(f"Saved as {path}, which you can also edit as text.")


def _page(form: QWidget) -> QWidget:
    page = QWidget()
    layout = QVBoxLayout(page)
    layout.addWidget(form)
    layout.addStretch()
    return forms.scrolling(page)
