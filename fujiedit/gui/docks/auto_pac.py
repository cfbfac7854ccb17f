"""The Auto PAC button and its panel: preset, method, detail, and the stages one by one."""

from collections.abc import Callable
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
from fujiedit.gui.actions import Action, one_of
from fujiedit.gui.docks.fit_dialogs import edit_fit_settings, save_fit_preset
from fujiedit.gui.docks.panels import Panels, bring_forward
from fujiedit.gui.docks.stage_runner import AUTO_PAC, StageRunner
from fujiedit.gui.forms import flat_list
from fujiedit.gui.overlays import Overlay
from fujiedit.gui.workspace import Workspace
from fujiedit.model.utterance import AUTOMATIC

_DETAIL_STEPS = 20
# What the Guide box calls the two settings that are not the name of a tier.
_GUIDES = {ALL_TIERS: "all labels", "": "none"}
_BUTTONS = (
    ("fit.back", "fit.step"),
    ("fit.chosen", "fit.rest"),
    ("fit.settings", "fit.save_preset"),
)


class AutoPacPanel(QWidget):
    def __init__(self, work: Workspace, panels: Panels) -> None:
        super().__init__()
        runner = StageRunner(work)
        self._work, self._runner, self._fit = work, runner, work.fit_settings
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
        self._layout.addLayout(self._buttons())
        self._dock = panels.add("stages", self)
        self._bind()
        self._fit.changed.connect(self._name_the_button)
        self._name_the_button()

    def _bind(self) -> None:
        work, runner, fit, bind = self._work, self._runner, self._fit, self._work.actions.bind
        ready = work.needs.f0, runner.need_idle
        bind("fit.run", runner.run, *ready)
        bind("fit.step", partial(self._in_view, runner.step), *ready, runner.need_next)
        bind("fit.back", partial(self._in_view, runner.step_back), *ready, runner.need_previous)
        bind("fit.rest", lambda: runner.run(runner.next_index), *ready, runner.need_next)
        bind("fit.chosen", self.run_selected, *ready, self.need_selected)
        bind("fit.settings", partial(edit_fit_settings, work))
        bind("fit.save_preset", partial(save_fit_preset, work))

        def presets() -> list[Action]:
            names = {name: name for name in preset_names()}
            return one_of(names, fit.preset, fit.use_preset, "Use this preset's settings")

        def methods() -> list[Action]:
            titles, hint = {name: m.title for name, m in METHODS.items()}, "Fit by this method"
            return one_of(titles, fit.value.method, lambda name: fit.change(method=name), hint)

        work.actions.bind_list("Fit/Preset", presets)
        work.actions.bind_list("Other/Method", methods)

    def _in_view(self, run: Callable[[], None]) -> None:
        bring_forward(self._dock)
        run()

    def _name_the_button(self) -> None:
        # Settings are remembered, and must not act unseen on another language.
        unusual = sorted({self._fit.preset, self._fit.value.method} - {"default", "search"})
        text = f"{AUTO_PAC} ({', '.join(unusual)})" if unusual else AUTO_PAC
        self._work.actions["fit.run"].setIconText(dialogs.plain_menu_text(text))

    def _buttons(self) -> QGridLayout:
        grid = QGridLayout()
        for row, names in enumerate(_BUTTONS):
            for column, name in enumerate(names):
                button = self._work.actions.button(name)
                button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
                grid.addWidget(button, row, column)
        return grid

    def need_selected(self) -> str | None:
        return None if self._selected_rows() else "Select stages in the Stages panel first."

    def run_selected(self) -> None:
        rows = self._selected_rows()
        self._runner.run(rows[0], rows[-1])

    def showEvent(self, _: QShowEvent) -> None:
        self._follow()

    def hideEvent(self, _: object) -> None:
        self._work.overlays.set("stage", None)

    def _selected_rows(self) -> list[int]:
        return sorted(index.row() for index in self.stage_list.selectionModel().selectedRows())

    def _use_preset(self, name: str) -> None:
        try:
            self._fit.use_preset(name)
        except FujieditError as error:
            dialogs.tell(self._work.dialog_parent, dialogs.sentence(error))
            self._follow()

    def _change_detail(self, position: int) -> None:
        self._fit.set(replace(self._fit.value, detail=position / _DETAIL_STEPS))
        document = self._work.document
        # An untouched automatic fit follows the slider, if it is the result and on the screen.
        is_automatic = document.shows_result and document.utterance.active == AUTOMATIC
        if is_automatic and not self._work.needs.f0():
            self._work.jobs.cancel(AUTO_PAC)
            self._runner.run()

    def _follow(self) -> None:
        if not self.isVisible():
            return
        settings, tiers = self._fit.value, self._work.document.utterance.tiers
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
            item = self.stage_list.topLevelItem(index)
            error = runs[index].result.error if index in runs else None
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
        self._work.overlays.set("stage", Overlay(curves=run.result.curves) if run else None)
        self._work.actions.refresh()


def _stage_list() -> QTreeWidget:
    tree = flat_list("Stages", ["", "Stage", "RMSE"])
    tree.headerItem().setToolTip(
        2, "Against the stage's own target, such as the smoothed F0, and not the measured F0"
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
