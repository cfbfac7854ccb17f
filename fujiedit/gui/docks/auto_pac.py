"""The Auto PAC button and its panel: preset, method, detail, and the stages one by one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QGridLayout,
    QHeaderView,
    QSizePolicy,
    QSlider,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from fujiedit.errors import FujieditError
from fujiedit.extraction.methods import METHODS
from fujiedit.extraction.presets import preset_names
from fujiedit.extraction.settings import ALL_TIERS, METHOD_NAMES
from fujiedit.gui import dialogs
from fujiedit.gui.actions import Action
from fujiedit.gui.docks.fit_dialogs import edit_fit_settings, save_fit_preset
from fujiedit.gui.docks.stage_runner import StageRunner
from fujiedit.gui.docks.tone_offer import ToneOffer
from fujiedit.gui.forms import flat_list
from fujiedit.gui.overlays import Overlay
from fujiedit.gui.window import MainWindow
from fujiedit.model.utterance import AUTOMATIC

_DETAIL_STEPS = 20
# What the Guide box calls the two settings that are not the name of a tier.
_GUIDES = {ALL_TIERS: "all labels", "": "none"}
_BUTTONS = (
    ("fit.back", "fit.step"),
    ("fit.chosen", "fit.rest"),
    ("fit.settings", "fit.save_preset"),
)


def install(window: MainWindow) -> None:
    runner, table, fit = StageRunner(window), window.action_table, window.fit_settings
    panel = AutoPacPanel(window, runner)
    hint = "Show Auto PAC's stages and settings"
    dock = window.add_dock("stages", "Stages", panel, hint=hint, keys=("F7",), icon="stages")
    ready = [window.needs.f0, runner.need_rest]

    def in_view(run: Callable[[], None]) -> None:
        dock.show()
        dock.raise_()
        run()

    def presets() -> Iterator[Action]:
        for name in preset_names():
            is_current = partial(bool, name == fit.preset)
            yield Action(
                f"fit.preset.{name}",
                name,
                "Use this preset's settings",
                partial(fit.use_preset, name),
                checked=is_current,
            )

    def methods() -> Iterator[Action]:
        for name, method in METHODS.items():
            is_current = partial(bool, name == fit.value.method)
            yield Action(
                f"fit.method.{name}",
                method.title,
                method.summary,
                partial(fit.change, method=name),
                checked=is_current,
            )

    table.add(
        "Fit",
        Action(
            "fit.run",
            "Auto PAC",
            "Fit phrase and accent commands to the F0, by all stages",
            runner.run,
            ["Ctrl+R", "F5"],
            ready,
            icon="auto",
        ),
        Action(
            "fit.step",
            "Run Next Stage",
            "Run one stage, starting from the commands as they are now",
            partial(in_view, runner.step),
            ["F6"],
            [*ready, runner.need_next],
            short_text="Step",
        ),
        Action(
            "fit.back",
            "Step Back",
            "Go back to before the last stage",
            partial(in_view, runner.step_back),
            ["Shift+F6"],
            [*ready, runner.need_previous],
        ),
        Action(
            "fit.rest",
            "Run Remaining Stages",
            "Run from the next stage to the last",
            lambda: runner.run(runner.next_index),
            ["Ctrl+F6"],
            [*ready, runner.need_next],
            short_text="Run the Rest",
        ),
        Action(
            "fit.chosen",
            "Run Selected Stages",
            "Run the stages that are selected in the Stages panel",
            panel.run_selected,
            [],
            [*ready, panel.need_selected],
            short_text="Run Selected",
        ),
        Action(
            "fit.cancel",
            "Cancel",
            "Stop the work in progress, as Esc does",
            window.tasks.cancel_newest,
            [],
            [lambda: None if window.tasks.is_busy else "Nothing is running."],
        ),
    )
    table.add(
        "Fit",
        Action(
            "fit.settings",
            "Settings…",
            "Change α, β, Fb and the method's thresholds",
            partial(edit_fit_settings, window),
        ),
        Action(
            "fit.save_preset",
            "Save Preset…",
            "Keep the present settings under a name",
            partial(save_fit_preset, window),
        ),
    )
    table.add_changing("Fit/Preset", presets)
    table.add_changing("Fit/Method", methods)

    def name_the_button() -> None:
        # Settings are remembered, and must not act unseen on another language.
        unusual = {fit.preset, fit.value.method} - {"default", "search"}
        table["fit.run"].setIconText(
            dialogs.plain_menu_text(f"Auto PAC ({', '.join(sorted(unusual))})")
            if unusual
            else "Auto PAC"
        )

    fit.changed.connect(name_the_button)
    name_the_button()
    ToneOffer(window)
    panel.add_buttons()
    window.add_tools("fit.run")


class AutoPacPanel(QWidget):
    def __init__(self, window: MainWindow, runner: StageRunner) -> None:
        super().__init__()
        self._window, self._runner, self._fit = window, runner, window.fit_settings
        self._listed: list[str] = []
        self._guides: list[str] = []
        self._latest: object = None
        self.preset, self.method, self.guide = QComboBox(), QComboBox(), QComboBox()
        self.detail = QSlider(Qt.Orientation.Horizontal)
        self.detail.setMaximum(_DETAIL_STEPS)
        self.detail.setTracking(False)
        self.detail.setPageStep(2)
        form = QFormLayout()
        for name, field, hint in (
            ("Preset", self.preset, "Settings that suit a language"),
            ("Method", self.method, ""),
            ("Detail", self.detail, "To the right, a closer fit with more commands"),
            ("Guide", self.guide, "The labels that guide. A named tier says where accents may lie"),
        ):
            field.setAccessibleName(name)
            field.setToolTip(hint)
            field.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            field.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            form.addRow(name, field)
        self.stage_list = _stage_list()
        self._hint = dialogs.plain_label(wrap=True)
        self._hint.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._hint.setFixedHeight(4 * self.fontMetrics().lineSpacing())
        self._layout = QVBoxLayout(self)
        self._layout.addLayout(form)
        self._layout.addWidget(self.stage_list, 1)
        self._layout.addWidget(self._hint)
        self.setMinimumWidth(290)
        self.setFocusProxy(self.stage_list)
        self.preset.textActivated.connect(self._use_preset)
        self.method.activated.connect(lambda index: self._fit.change(method=METHOD_NAMES[index]))
        self.guide.activated.connect(lambda index: self._fit.change(tier=self._guides[index]))
        self.detail.valueChanged.connect(self._change_detail)
        self.stage_list.itemSelectionChanged.connect(self._show_selected_stage)
        runner.changed.connect(self._follow)

    def add_buttons(self) -> None:
        grid = QGridLayout()
        for row, names in enumerate(_BUTTONS):
            for column, name in enumerate(names):
                button = QToolButton()
                button.setDefaultAction(self._window.action_table[name])
                button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
                button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
                grid.addWidget(button, row, column)
        self._layout.addLayout(grid)

    def need_selected(self) -> str | None:
        return None if self._selected_rows() else "Select stages in the Stages panel first."

    def run_selected(self) -> None:
        rows = self._selected_rows()
        self._runner.run(rows[0], rows[-1])

    def showEvent(self, _: QShowEvent) -> None:
        self._follow()

    def hideEvent(self, _: object) -> None:
        self._window.overlays.set("stage", None)

    def _selected_rows(self) -> list[int]:
        return sorted(index.row() for index in self.stage_list.selectionModel().selectedRows())

    def _use_preset(self, name: str) -> None:
        try:
            self._fit.use_preset(name)
        except FujieditError as error:
            dialogs.tell(self._window, dialogs.sentence(error))
            self._follow()

    def _change_detail(self, position: int) -> None:
        self._fit.set(replace(self._fit.value, detail=position / _DETAIL_STEPS))
        document = self._window.document
        # An untouched automatic fit follows the slider, if it is the result and on the screen.
        is_automatic = document.shows_result and document.utterance.active == AUTOMATIC
        if is_automatic and not self._window.needs.f0():
            self._runner.cancel()
            self._runner.run()

    def _follow(self) -> None:
        if not self.isVisible():
            return
        settings, tiers = self._fit.value, self._window.document.utterance.tiers
        _fill(self.preset, preset_names(), self._fit.preset)
        _fill(
            self.method,
            [method.title for method in METHODS.values()],
            METHODS[settings.method].title,
        )
        self._guides = list(dict.fromkeys([*_GUIDES, *(t.name for t in tiers), settings.tier]))
        names = [_GUIDES.get(guide, guide) for guide in self._guides]
        _fill(self.guide, names, names[self._guides.index(settings.tier)])
        with QSignalBlocker(self.detail):
            self.detail.setValue(round(settings.detail * _DETAIL_STEPS))
        self.detail.setEnabled(settings.method == "search")
        with QSignalBlocker(self.stage_list):
            self._list_stages()
        self._show_selected_stage()

    def _list_stages(self) -> None:
        stages, runs = self._runner.stages, {run.index: run for run in self._runner.runs}
        if self._listed != (titles := [stage.title for stage in stages]):
            self._listed = titles
            self.stage_list.clear()
            self.stage_list.addTopLevelItems([QTreeWidgetItem(["", title, ""]) for title in titles])
        for index, stage in enumerate(stages):
            item, error = (
                self.stage_list.topLevelItem(index),
                runs[index].result.error if index in runs else None,
            )
            assert item is not None
            is_running = index == self._runner.running_index
            item.setText(0, "…" if is_running else "✓" if index in runs else str(index + 1))
            item.setText(2, "" if error is None else f"{error:.2f} st")
            item.setToolTip(1, dialogs.plain_tip(stage.hint))
        latest = runs[max(runs)] if runs else None
        if latest is not self._latest:
            self._latest = latest
            self.stage_list.selectionModel().clear()
            # A finished fit is shown without the scaffolding.
            if latest and latest.index < len(stages) - 1:
                self.stage_list.setCurrentIndex(self.stage_list.model().index(latest.index, 0))

    def _show_selected_stage(self) -> None:
        rows, runner = self._selected_rows(), self._runner
        run = next((run for run in runner.runs if rows and run.index == rows[-1]), None)
        self._hint.setText(
            dialogs.sentence(
                runner.stages[rows[-1]].hint if rows else METHODS[runner.settings.method].summary
            )
        )
        self._window.overlays.set("stage", Overlay(curves=run.result.curves) if run else None)
        self._window.action_table.refresh()


def _stage_list() -> QTreeWidget:
    tree = flat_list("Stages", ["", "Stage", "Own error"])
    tree.headerItem().setToolTip(
        2, "Against the stage's own target, such as the smoothed F0, and so not the RMSE below"
    )
    tree.setSelectionMode(QTreeWidget.SelectionMode.ContiguousSelection)
    header = tree.header()
    header.setStretchLastSection(False)
    header.setMinimumSectionSize(20)
    header.setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
    header.setSectionResizeMode(1, QHeaderView.ResizeMode.Stretch)
    return tree


def _fill(box: QComboBox, items: list[str], current: str) -> None:
    if items != [box.itemText(index) for index in range(box.count())]:
        box.clear()
        box.addItems(items)
    box.setCurrentText(current)
