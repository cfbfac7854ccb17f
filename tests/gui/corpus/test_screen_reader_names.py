from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QDialog,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QSlider,
    QTabBar,
    QWidget,
)

from fujiedit.gui.corpus.panel import FilePanel

FIELDS = (QAbstractSpinBox, QComboBox, QLineEdit, QPlainTextEdit, QSlider, QAbstractItemView)
DIALOGS = [
    *(f"corpus.{name}" for name in ("batch", "table", "figure", "sheet", "distributions", "note")),
    *("corpus.contours", "corpus.marks"),
    *("corpus.compare", "listen.abx", "listen.stimuli", "listen.new_experiment"),
]


def nameless(parent):
    """Return the controls that have neither a name, nor a text, nor a label of their own."""
    labelled = [label.buddy() for label in parent.findChildren(QLabel)]

    def is_part(widget):
        above = widget.parentWidget()
        return above is not None and (isinstance(above, (*FIELDS, QTabBar)) or is_part(above))

    return [
        repr(widget)
        for widget in parent.findChildren(QWidget)
        if isinstance(widget, (*FIELDS, QAbstractButton))
        and not (is_part(widget) or widget.accessibleName() or widget in labelled)
        and not (isinstance(widget, QAbstractButton) and widget.text())
    ]


def test_every_control_for_checking_and_listening_has_a_name(user, window, fitted, examples):
    user.open(examples)
    found = {"list": nameless(window.findChild(FilePanel))}
    for name in DIALOGS:

        def look(dialog, name=name):
            found[name] = nameless(dialog)
            dialog.reject()

        if name != "corpus.compare":
            user.will(look)
        user.choose(name)
        if name == "corpus.compare":
            look(next(dialog for dialog in window.findChildren(QDialog) if dialog.isVisible()))
        user.wait_until(lambda name=name: name in found)
    assert not any(found.values()), found
