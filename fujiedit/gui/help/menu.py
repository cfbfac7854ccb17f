"""The Help menu."""

from importlib.metadata import version

from PySide6.QtWidgets import QMessageBox

from fujiedit.gui import dialogs
from fujiedit.gui.faults import show_log
from fujiedit.gui.help.keys import KeyList
from fujiedit.gui.help.listing import Palette
from fujiedit.gui.help.system_menu import add_to_system_menu
from fujiedit.gui.workspace import Workspace


def install(work: Workspace) -> None:
    table, parent = work.actions, work.dialog_parent

    def add_to_menu() -> None:
        with dialogs.waiting():
            path = add_to_system_menu()
        work.notices.say(f"fujiedit is now among your programs, as {path}")

    def about() -> None:
        QMessageBox.about(
            parent,
            "About fujiedit",
            f"<h3>fujiedit {version('fujiedit')}</h3>"
            "<p>An editor for the Fujisaki model of intonation.</p>"
            "<p>F0 is measured and resynthesised by the methods of Praat (Boersma and Weenink),"
            " in part through Parselmouth (Jadoul, Thompson and de Boer).</p>"
            "<p>Free software under the GNU General Public License, version 3 or later.</p>",
        )

    table.bind("help.palette", lambda: Palette(parent, table).show())
    table.bind("help.keys", lambda: KeyList(parent, table).show())
    table.bind("help.system_menu", add_to_menu)
    table.bind("help.log", lambda: show_log(parent))
    table.bind("help.about", about)
