"""Forms made from declared settings, and the number box that they share with the docks."""

import math
from collections.abc import Collection, Iterable
from dataclasses import is_dataclass, replace
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QLocale, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QValidator, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QGroupBox,
    QHeaderView,
    QLineEdit,
    QScrollArea,
    QTreeWidget,
    QVBoxLayout,
    QWidget,
)

from fujiedit.gui import dialogs
from fujiedit.model.settings import Description, described

Group = TypeVar("Group")

# In pixels: with its buttons, a dialog then fits a small laptop's screen.
_TALLEST_FORM = 500


class NumberBox(QDoubleSpinBox):
    """Takes a decimal point or comma, shows no trailing zeros, and reports finished values only."""

    def __init__(
        self,
        name: str,
        limits: tuple[float, float],
        *,
        unit: str = "",
        step: float = 1.0,
        decimals: int = 4,
    ) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setLocale(QLocale.c())
        self.setKeyboardTracking(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCorrectionMode(QDoubleSpinBox.CorrectionMode.CorrectToNearestValue)
        self.setDecimals(decimals)
        self.setRange(*limits)
        self.setSingleStep(step)
        self.setSuffix(f" {unit}" if unit else "")
        self.setMinimumWidth(84)

    def show_value(self, value: float) -> None:
        """Set the value without reporting it as the user's."""
        if round(value, self.decimals()) != self.value():
            with QSignalBlocker(self):
                self.setValue(value)

    def textFromValue(self, value: float) -> str:
        return f"{value:.10g}"

    def valueFromText(self, text: str) -> float:
        return super().valueFromText(text.replace(",", "."))

    def validate(self, text: str, position: int) -> Any:
        return super().validate(text.replace(",", "."), position)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            # Setting the value puts its text back.
            self.setValue(self.value())
        super().keyPressEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        # Scrolling through a form must not change the values that pass under the pointer.
        if self.hasFocus():
            super().wheelEvent(event)
        else:
            event.ignore()


class OptionalNumberBox(NumberBox):
    """A number box that can be emptied, and then reads as `when_none`."""

    def __init__(self, description: Description, limits: tuple[float, float]) -> None:
        self._lowest = limits[0]
        super().__init__(description.label, (limits[0] - 1, limits[1]), unit=description.unit)
        if description.whole:
            self.setDecimals(0)
            self.setSingleStep(1)
        self.setSpecialValueText(description.when_none)
        self.setValue(self.minimum())

    def number(self) -> float | None:
        if self.value() < self._lowest:
            return None
        return self.value() if self.decimals() else round(self.value())

    def validate(self, text: str, position: int) -> Any:
        if not text.removesuffix(self.suffix()).strip():
            return QValidator.State.Acceptable, text, position
        return super().validate(text, position)

    def valueFromText(self, text: str) -> float:
        is_empty = not text.removesuffix(self.suffix()).strip()
        return self.minimum() if is_empty else super().valueFromText(text)


class SettingsForm(QWidget, Generic[Group]):
    """A row for each setting of a group, or for those in `only`. Nested groups get a frame."""

    changed = Signal()

    def __init__(self, group: Group, *, only: Collection[str] | None = None) -> None:
        super().__init__()
        self._group = group
        self.fields: dict[str, QWidget] = {}
        layout = QFormLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for name, default, description in described(group):
            if only is not None and name not in only:
                continue
            field = self.fields[name] = self._field(name, default, description)
            field.setAccessibleName(description.label)
            field.setToolTip(dialogs.plain_tip(description.hint))
            if isinstance(field, QCheckBox):
                layout.addRow(field)
            elif isinstance(field, SettingsForm):
                frame = QGroupBox(description.label)
                QVBoxLayout(frame).addWidget(field)
                layout.addRow(frame)
            else:
                layout.addRow(description.label, field)
        self.set_value(group)

    def value(self) -> Group:
        return self._group

    def set_value(self, group: Group) -> None:
        self._group = group
        for name, field in self.fields.items():
            value = getattr(group, name)
            with QSignalBlocker(field):
                if isinstance(field, QCheckBox):
                    field.setChecked(value)
                elif isinstance(field, QComboBox):
                    field.setCurrentText(value)
                elif isinstance(field, QLineEdit):
                    field.setText(value)
                elif isinstance(field, SettingsForm):
                    field.set_value(value)
                elif isinstance(field, NumberBox):
                    field.setValue(field.minimum() if value is None else value)

    def _field(self, name: str, default: object, description: Description) -> QWidget:
        def take(value: object) -> None:
            self._group = replace(self._group, **{name: value})  # type: ignore[type-var]
            self.changed.emit()

        if is_dataclass(default):
            nested = SettingsForm(default)
            nested.changed.connect(lambda: take(nested.value()))
            return nested
        if isinstance(default, bool):
            box = QCheckBox(description.label)
            box.toggled.connect(take)
            return box
        if description.choices:
            choices = QComboBox()
            choices.addItems(list(description.choices))
            choices.currentTextChanged.connect(take)
            return choices
        if isinstance(default, str):
            line = QLineEdit()
            line.textEdited.connect(take)
            return line
        limits = description.limits or (-1e9, 1e9)
        if default is None:
            optional = OptionalNumberBox(description, limits)
            optional.valueChanged.connect(lambda: take(optional.number()))
            return optional
        assert isinstance(default, int | float)
        is_whole = isinstance(default, int)
        step = 1.0 if is_whole else 10.0 ** math.floor(math.log10((abs(default) or 0.05) / 2))
        number = NumberBox(
            description.label,
            limits,
            unit=description.unit,
            step=step,
            decimals=0 if is_whole else 4,
        )
        number.valueChanged.connect(lambda value: take(round(value) if is_whole else value))
        return number


def ask_settings(
    parent: QWidget, title: str, group: Group, *, note: str = "", accept: str = "OK"
) -> Group | None:
    """Let the user change a group of settings in a dialog. Return None if it is cancelled."""
    form = SettingsForm(group)
    shown: QWidget = form
    if form.sizeHint().height() > _TALLEST_FORM:
        shown = scrolling(form)
        shown.setMinimumSize(form.sizeHint().width() + 30, _TALLEST_FORM)
    restore = dialogs.button("Restore Defaults", lambda: form.set_value(type(group)()))
    notes = [dialogs.plain_label(note, wrap=True)] if note else []
    accepted = dialogs.confirm(parent, title, *notes, shown, restore, accept=accept)
    return form.value() if accepted else None


def form_of(*rows: tuple[str, QWidget], within: QWidget | None = None) -> QWidget:
    """Return widgets beside their labels. One without a label takes the whole row."""
    form = within or QWidget()
    layout = QFormLayout(form)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
    for label, widget in rows:
        if label:
            widget.setAccessibleName(label)
            layout.addRow(label, widget)
        else:
            layout.addRow(widget)
    return form


def combo_of(choices: Iterable[tuple[str, object]]) -> QComboBox:
    """Return a choice of texts, each with its `currentData`."""
    box = QComboBox()
    for text, value in choices:
        box.addItem(text, value)
    return box


def flat_list(name: str, headings: list[str]) -> QTreeWidget:
    """Return a list with columns of equal width."""
    tree = QTreeWidget()
    tree.setAccessibleName(name)
    tree.setRootIsDecorated(False)
    tree.setUniformRowHeights(True)
    tree.setAllColumnsShowFocus(True)
    tree.setHeaderLabels(headings)
    tree.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    return tree


def scrolling(widget: QWidget) -> QScrollArea:
    """Wrap a widget so that it scrolls vertically on a small screen."""
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setWidget(widget)
    return area
