"""The Help menu, and the end of the File menu. This feature comes last."""

from importlib.metadata import version

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMessageBox

from fujiedit.gui import dialogs
from fujiedit.gui.actions import Action
from fujiedit.gui.faults import show_log
from fujiedit.gui.help.keys import KeyList
from fujiedit.gui.help.palette import Palette
from fujiedit.gui.help.system_menu import add_to_system_menu
from fujiedit.gui.window import MainWindow


def install(window: MainWindow) -> None:
    table, standard = window.action_table, QKeySequence.StandardKey

    def add_to_menu() -> None:
        with dialogs.waiting():
            path = add_to_system_menu()
        window.say(f"fujiedit is now among your programs, as {path}")

    def about() -> None:
        QMessageBox.about(
            window,
            "About fujiedit",
            f"<h3>fujiedit {version('fujiedit')}</h3>"
            "<p>An editor for the Fujisaki model of intonation.</p>"
            "<p>F0 is measured and resynthesised by Praat (Boersma and Weenink), through"
            " Parselmouth (Jadoul, Thompson and de Boer).</p>"
            "<p>Free software under the GNU General Public License, version 3 or later.</p>",
        )

    table.add(
        "File",
        Action(
            "file.close",
            "Close",
            "Close this utterance",
            window.files.close,
            ["Ctrl+W", standard.Close],
            [window.needs.utterance],
        ),
        Action(
            "file.quit",
            "Quit",
            "Leave fujiedit, asking first about unsaved work",
            window.close,
            [standard.Quit, "Ctrl+Q"],
        ),
    )
    table.add(
        "Help",
        Action(
            "help.palette",
            "Find an Action…",
            "Search all that the editor can do, and do it",
            lambda: Palette(window).show(),
            ["Ctrl+K", "Ctrl+Shift+P"],
        ),
        Action(
            "help.keys",
            "Keys and Mouse…",
            "List the keys and gestures, and change the keys",
            lambda: KeyList(window).show(),
            ["F1"],
        ),
    )
    table.add(
        "Help",
        Action(
            "help.system_menu",
            "Add to the System's Menu",
            "List fujiedit among your programs, so that it starts without a terminal",
            add_to_menu,
        ),
        Action(
            "help.log",
            "Show the Log…",
            "Find the record of unexpected errors, to send it with a report",
            lambda: show_log(window),
        ),
        Action("help.about", "About fujiedit", "Show the version and the licence", about),
    )
