"""Showing what each tier is taken to hold, and letting the user say otherwise."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QScrollArea, QWidget

from fujiedit.annotation.roles import ROLES, can_have, roles_of
from fujiedit.gui import dialogs
from fujiedit.gui.files.controller import Files
from fujiedit.gui.workspace import Workspace
from fujiedit.model.labels import Tier

_EXPLANATION = (
    "A tier's role says how Auto PAC, marking and prediction use it. Pitch accents and breaks were"
    " labelled from the melody, so they guide a fit only when you name them as its guide."
)


def install(work: Workspace, files: Files) -> None:
    work.actions.bind("labels.roles", partial(_ask_roles, work, files), work.needs.labels)


def _ask_roles(work: Workspace, files: Files) -> None:
    document = work.document
    tiers = document.utterance.tiers
    form, boxes = _form(tiers)
    for_all = QCheckBox("Use the changed roles for the other files in the list too")
    for_all.setChecked(True)
    widgets = [dialogs.plain_label(_EXPLANATION, wrap=True), form, for_all]
    if (
        not dialogs.confirm(work.dialog_parent, "Tier Roles", *widgets)
        or document.utterance.tiers != tiers
    ):
        return
    chosen = tuple(replace(t, role=box.currentData()) for t, box in zip(tiers, boxes, strict=True))
    work.edits.apply("Change Tier Roles", replace(document.utterance, tiers=chosen))
    if for_all.isChecked():
        pairs = zip(tiers, chosen, strict=True)
        files.roles_chosen.emit({new.name: new.role for old, new in pairs if new != old})


def _form(tiers: Sequence[Tier]) -> tuple[QWidget, list[QComboBox]]:
    rows, boxes = QWidget(), []
    layout = QFormLayout(rows)
    for tier, inferred in zip(tiers, roles_of([replace(t, role="") for t in tiers]), strict=True):
        box = QComboBox()
        box.setAccessibleName(f"Role of {tier.name}")
        box.addItem(f"{inferred} (automatic)", "")
        box.setItemData(0, ROLES[inferred], Qt.ItemDataRole.ToolTipRole)
        for role in filter(partial(can_have, tier), ROLES):
            box.addItem(role, role)
            box.setItemData(box.count() - 1, ROLES[role], Qt.ItemDataRole.ToolTipRole)
        box.setCurrentIndex(max(box.findData(tier.role), 0))
        layout.addRow(dialogs.plain_label(tier.name[:60]), box)
        boxes.append(box)
    area = QScrollArea(widgetResizable=True)
    area.setFrameShape(QScrollArea.Shape.NoFrame)
    area.setWidget(rows)
    return area, boxes
