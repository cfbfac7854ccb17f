"""The question that comes up when a PAC file cannot hold the commands' gamma."""

from PySide6.QtWidgets import QWidget

from fujiedit.formats.pac import NOTABLE_SHIFT, pac_shift
from fujiedit.gui import dialogs
from fujiedit.gui.edits import Edits
from fujiedit.model.commands import DEFAULT_GAMMA, Parameters
from fujiedit.model.utterance import with_own_edit

_REFIT, _KEEP = "Refit", "Keep the Numbers"


class PacRefit:
    def __init__(self, window: QWidget, edits: Edits) -> None:
        self._window, self._edits, self._document = window, edits, edits.document
        self._settled: tuple[object, ...] = ()

    def for_pac(self, parameters: Parameters) -> Parameters | None:
        """Return the parameters to write as PAC, refitted if the user wants. None cancels."""
        shift = pac_shift(parameters)
        if shift < NOTABLE_SHIFT:
            return parameters
        question = (
            f"A PAC file means γ = {DEFAULT_GAMMA} on the whole pulse. Read in that way, these"
            f" commands give a contour that differs by up to {shift:.2f} semitones.\n\n"
            "They can be refitted, so that the PAC file gives nearly the contour that you see."
        )
        answer = dialogs.ask(self._window, question, [_REFIT, _KEEP])
        if answer != _REFIT:
            return parameters if answer else None
        from fujiedit.extraction.refining import convert_convention

        with dialogs.waiting():
            return convert_convention(parameters, "pulse", gamma=DEFAULT_GAMMA)

    def before_saving(self) -> bool:
        """Ask once for each utterance and gamma, and say whether saving goes on."""
        document, parameters = self._document, self._document.utterance.parameters
        case = (document.project_path, parameters.gamma, parameters.convention)
        if case != self._settled:
            chosen = self.for_pac(parameters)
            if chosen is None:
                return False
            if chosen is parameters:
                self._settled = case
            else:
                refitted = with_own_edit(document.utterance, chosen)
                self._edits.apply("Refit for PAC", refitted, keeps_check=True)
        return True
