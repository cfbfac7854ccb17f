"""The actions that align the open utterance, a selection of it, or the files of the list."""

from fujiedit.gui.actions import Action
from fujiedit.gui.alignment.controller import Aligning
from fujiedit.gui.alignment.files import FileAligning
from fujiedit.gui.corpus.file_list import FileList
from fujiedit.gui.window import MainWindow


def install(window: MainWindow, files: FileList) -> Aligning:
    aligning, needs = Aligning(window), window.needs
    window.action_table.add(
        "Labels",
        Action(
            "alignment.text",
            "Align Text…",
            "Get words, syllables with stress, and phones from the sentence that is said",
            aligning.align_text,
            ["Ctrl+Shift+T"],
            [needs.recording],
        ),
        Action(
            "alignment.selection",
            "Align Selection Again",
            "Align the selected words anew, keeping the boundaries that you have moved",
            aligning.align_selection,
            ["Ctrl+Shift+G"],
            [needs.recording, aligning.need_aligned_tiers, needs.stretch],
        ),
        Action(
            "alignment.accept",
            "Accept Doubtful Labels",
            "Withdraw the aligner's doubts in the selection, or else all of them",
            aligning.dismiss_doubts,
            [],
            [needs.utterance, aligning.need_doubts],
        ),
    )
    many = FileAligning(window, files)
    window.action_table.add(
        "Corpus",
        Action(
            "alignment.files",
            "Align Texts of Files…",
            "Get words, syllables and phones for all files or the chosen ones, on all cores",
            many.ask_and_start,
            [],
            [files.need_shown, many.need_rest],
        ),
    )
    return aligning
