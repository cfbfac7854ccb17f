"""The Corpus menu and the file list's dock."""

from functools import partial

from PySide6.QtCore import QTimer

from fujiedit.gui.actions import Action
from fujiedit.gui.corpus.batch import Batch
from fujiedit.gui.corpus.compare import CompareDialog
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.corpus.layouts import Layouts
from fujiedit.gui.corpus.outputs import Outputs
from fujiedit.gui.corpus.panel import FilePanel
from fujiedit.gui.corpus.review import Review
from fujiedit.gui.corpus.version_stimuli import make_version_stimuli
from fujiedit.gui.window import MainWindow


def install(window: MainWindow) -> FileList:
    files, table = FileList(window), window.action_table
    panel, batch = FilePanel(window, files), Batch(window, files)
    hint = "Show the open folder's utterances"
    dock = window.add_dock("files", "Files", panel, hint=hint, keys=("F9",), left=True)

    def find() -> None:
        dock.show()
        panel.search.setFocus()
        panel.search.selectAll()

    def close() -> None:
        files.close()
        dock.hide()

    def show_run(text: str | None, fraction: float) -> None:
        if panel.progress.isHidden() or text is None:
            table.refresh()
        panel.show_run(text, fraction)

    table.menu("Corpus").addAction(table["file.open_folder"])
    _add_layouts(window, files, batch)
    _add_review(window, files)
    listed = [files.need_list]
    table.add(
        "Corpus",
        Action(
            "corpus.worst_first",
            "Worst First",
            "Rank by the number of repairs to be expected, and open the worst",
            files.worst_first,
            ["Shift+W"],
            listed,
        ),
        Action(
            "corpus.find",
            "Filter the List",
            "Find files by name, note or metadata",
            find,
            ["Ctrl+Shift+F"],
            listed,
        ),
        Action(
            "corpus.refresh",
            "Refresh the List",
            "Look for files that have come, gone or changed",
            files.refresh,
            [],
            listed,
        ),
        Action(
            "corpus.close",
            "Close the List",
            "Forget the folder",
            close,
            [],
            [*listed, batch.need_rest],
        ),
    )
    table.add(
        "Corpus",
        Action(
            "corpus.batch",
            "Auto PAC on Files…",
            "Fit all files or the chosen ones, on all cores",
            batch.ask_and_start,
            [],
            [files.need_shown, batch.need_rest],
            short_text="Auto PAC All…",
        ),
        Action(
            "corpus.stop",
            "Stop Auto PAC on Files",
            "Stop the run, keeping what is done",
            batch.stop,
            [],
            [batch.need_run],
            short_text="Stop",
        ),
    )
    _add_outputs(window, files)
    panel.add_buttons()
    batch.advanced.connect(show_run)
    files.loaded.connect(dock.show)
    files.loaded.connect(table.refresh)
    # The layout of last time may show the dock, which has nothing in it yet.
    QTimer.singleShot(0, dock, lambda: dock.setVisible(bool(files.rows.all)))
    return files


def _add_layouts(window: MainWindow, files: FileList, batch: Batch) -> None:
    layouts = Layouts(window, files)
    window.files.listed.connect(layouts.load)
    window.files.listers.append(layouts.take_file)
    window.files.shown.connect(layouts.offer_items)
    window.action_table.add(
        "Corpus",
        Action(
            "corpus.sources",
            "Labels and Metadata…",
            "Name a folder of labels, or a spreadsheet of conditions or transcripts",
            layouts.choose_sources,
            [],
            [files.need_list, batch.need_rest],
        ),
        Action(
            "corpus.items",
            "Split into Items…",
            "List the labelled intervals of a long recording as utterances",
            layouts.choose_items,
            [],
            [layouts.need_something, batch.need_rest],
        ),
    )


def _add_review(window: MainWindow, files: FileList) -> None:
    review, needs, table = Review(window, files), window.needs, window.action_table
    table.add(
        "Corpus",
        Action(
            "corpus.check",
            "Check and Open Next",
            "Mark as checked, save, and open the next file of the list",
            review.check_and_go_on,
            ["Return", "Enter"],
            [review.need_listed, review.need_fit, review.need_rest],
            short_text="Check",
        ),
        Action(
            "corpus.checked",
            "Checked",
            "Mark this utterance as checked and stay on it, or withdraw the mark",
            partial(review.toggle, "checked"),
            [],
            [review.need_fit, review.need_rest],
            partial(review.has, "checked"),
        ),
        Action(
            "corpus.flag",
            "Flag",
            "Flag this utterance for another look",
            partial(review.toggle, "flagged"),
            ["F"],
            [needs.utterance, review.need_rest],
            partial(review.has, "flagged"),
        ),
        Action(
            "corpus.note",
            "Note…",
            "Write a note on this utterance",
            review.edit_note,
            ["N"],
            [needs.utterance, review.need_rest],
            short_text="Note…",
        ),
        Action(
            "corpus.worst_stretch",
            "Go to Worst Stretch",
            "Select where the model is furthest from the F0; again for the next worst",
            review.show_worst_stretch,
            ["W"],
            [needs.f0, needs.commands],
        ),
    )
    # A key held a moment too long must not pass files that nobody has seen.
    for name in ("corpus.check", "corpus.flag"):
        table[name].setAutoRepeat(False)
    table.add(
        "Corpus",
        *(
            Action(
                f"corpus.{which}",
                f"{which.capitalize()} File",
                f"Open the {which} file of the list",
                partial(review.step, direction),
                [key],
                [files.need_shown, review.need_rest],
            )
            for which, direction, key in (("next", 1, "PgDown"), ("previous", -1, "PgUp"))
        ),
    )


def _add_outputs(window: MainWindow, files: FileList) -> None:
    outputs = Outputs(window, files)
    worker = window.tasks.new_worker()

    def compare() -> None:
        for dialog in window.findChildren(CompareDialog):
            dialog.close()
        CompareDialog(window, files, worker).show()

    window.action_table.add(
        "Corpus",
        Action(
            "corpus.compare",
            "Compare…",
            "Measure how far two versions, files or folders agree",
            compare,
            [],
            [window.needs.utterance],
        ),
        Action(
            "corpus.table",
            "Table…",
            "Write CSV with a row per command, label, utterance or group",
            outputs.table,
            [],
            [outputs.need_something],
        ),
        Action(
            "corpus.figure",
            "Figure…",
            "Draw waveform, F0, labels and commands for print",
            outputs.figure,
            [],
            [window.needs.utterance],
        ),
        Action(
            "corpus.stimuli",
            "Make Stimuli from Versions…",
            "Write each file as the original and as resyntheses of its versions, for an experiment",
            partial(make_version_stimuli, window, files, worker),
            [],
            [outputs.need_something],
        ),
        Action(
            "corpus.sheet",
            "Sheet for Checking…",
            "Write PDF pages with a figure of every file",
            outputs.sheet,
            [],
            [files.need_shown],
        ),
        Action(
            "corpus.distributions",
            "Distributions…",
            "Draw how Fb, Ap, Aa and the timing differ between groups, or write their means",
            partial(outputs.study, of_contours=False),
            [],
            [files.need_shown],
        ),
        Action(
            "corpus.contours",
            "Mean Contours…",
            "Draw each group's mean F0 and model in normalised time, or write them as a table",
            partial(outputs.study, of_contours=True),
            [],
            [files.need_shown],
        ),
        Action(
            "corpus.marks",
            "Mark Files…",
            "Write the accents and breaks of every file",
            outputs.marks,
            [],
            [files.need_shown],
        ),
    )
