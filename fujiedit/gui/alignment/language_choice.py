"""The choice of a language, which follows the text's script or else is remembered."""

import unicodedata

from PySide6.QtWidgets import QComboBox

from fujiedit.gui.preferences import Preferences

_KEY = "alignment.language"
# By how Unicode's names of the letters begin, each with its likeliest language first. Kana come
# before Chinese characters, which Japanese has too.
_LANGUAGES_BY_SCRIPT = {
    "HIRAGANA": ("ja",),
    "KATAKANA": ("ja",),
    "HANGUL": ("ko",),
    "CJK": ("zh",),
    "GREEK": ("el", "grc"),
}
_LETTERS_LOOKED_AT = 200
# A foreign name or a symbol does not make a text one of that script.
_LEAST_SHARE = 0.2


class LanguageChoice(QComboBox):
    """`language` is the one that the utterance has been aligned in, if any."""

    def __init__(self, preferences: Preferences, language: str = "", text: str = "") -> None:
        from fujiedit.alignment.languages import languages

        super().__init__()
        self._preferences = preferences
        self._usual = (language, preferences.get(_KEY, ""), "en")
        self._by_script: tuple[str, ...] = ()
        self._is_chosen = False
        self.setAccessibleName("Language")
        for code, name in sorted(languages().items(), key=lambda pair: pair[1]):
            self.addItem(f"{name} – {code}", code)
        self._offer()
        self.follow_text(text)
        self.activated.connect(self._note_choice)

    def follow_text(self, text: str) -> None:
        """Offer a language that is written in the text's script, until the user chooses one."""
        by_script = _languages_of_script(text)
        if by_script != self._by_script and not self._is_chosen:
            self._by_script = by_script
            self._offer()

    def remember(self) -> str:
        """Return the chosen code. Unless the script told it, it is offered first from now on."""
        if self._is_chosen or self.currentData() not in self._by_script:
            self._preferences.set(_KEY, self.currentData())
        return self.currentData()

    def _offer(self) -> None:
        suitable = [code for code in self._usual if code in self._by_script]
        wanted = (*suitable, *self._by_script, *self._usual)
        self.setCurrentIndex(next(at for at in map(self.findData, wanted) if at >= 0))

    def _note_choice(self) -> None:
        self._is_chosen = True


def _languages_of_script(text: str) -> tuple[str, ...]:
    """Return nothing for a script that many languages share, such as the Latin one."""
    names = [unicodedata.name(sign, "") for sign in text[:_LETTERS_LOOKED_AT] if sign.isalpha()]
    for script, codes in _LANGUAGES_BY_SCRIPT.items():
        if sum(name.startswith(script) for name in names) > _LEAST_SHARE * len(names):
            return codes
    return ()
