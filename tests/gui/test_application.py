import subprocess
import sys

from fujiedit.paths import resource_folder

# The tests' own application is a plain one, so this needs a process.
OPEN_WITH = """
import sys
from PySide6.QtCore import QCoreApplication
from PySide6.QtGui import QFileOpenEvent
from fujiedit.gui import app
from fujiedit.gui.files.controller import Files

def start(start=app.start_application):
    application = start()
    for name in (sys.argv[1], sys.argv[1] + "/austen-0880.flac", sys.argv[1] + "/austen-0930.flac"):
        application.postEvent(application, QFileOpenEvent(name))
    return application

def report(_, paths, *options):
    if paths:
        print(*(path.name for path in paths))
        QCoreApplication.exit()

app.start_application, Files.open_paths = start, report
app.run([])
"""


def test_files_from_the_finder_open_together_but_not_the_command_lines_own():
    command = [sys.executable, "-c", OPEN_WITH, resource_folder() / "examples"]
    said = subprocess.check_output(command, text=True, timeout=120)
    assert said.split() == ["austen-0880.flac", "austen-0930.flac"]
