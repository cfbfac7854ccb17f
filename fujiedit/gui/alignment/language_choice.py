"""The choice of a language, which is remembered."""

from PySide6.QtWidgets import QComboBox

from fujiedit.gui.preferences import Preferences

_KEY = "alignment.language"


class LanguageChoice(QComboBox):
    def __init__(self, preferences: Preferences, language: str = "") -> None:
        from fujiedit.alignment.languages import languages

        super().__init__()
        self._preferences = preferences
        self.setAccessibleName("Language")
        for code, name in sorted(languages().items(), key=lambda pair: pair[1]):
            self.addItem(f"{name} – {code}", code)
        wanted = (language, preferences.get(_KEY, ""), "en")
        self.setCurrentIndex(next(at for at in map(self.findData, wanted) if at >= 0))

    def remember(self) -> str:
        """Return the chosen code, and offer it first from now on."""
        self._preferences.set(_KEY, self.currentData())
        return self.currentData()
