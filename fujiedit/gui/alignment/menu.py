"""The actions that align the open utterance."""

from fujiedit.gui.actions import Action
from fujiedit.gui.alignment.controller import Aligning
from fujiedit.gui.window import MainWindow


def install(window: MainWindow) -> None:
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
