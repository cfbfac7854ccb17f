"""The languages that can be aligned, and their codes."""

from fujiedit.alignment import espeak
from fujiedit.errors import FujieditError

MANDARIN = "zh"
JAPANESE = "ja"

_NAMES = {"en": "English", "fr": "French", JAPANESE: "Japanese", MANDARIN: "Mandarin"}
_VOICES = {"en": "en-us", "fr": "fr-fr"}
_OTHER_CODES = {"cmn": MANDARIN, "cmn-latn-pinyin": MANDARIN, "pt-pt": "pt", "no": "nb"}
# Invented languages, voices that come without a dictionary, and second names.
_UNLISTED = {"piqd", "py", "qdb", "qya", "sjn", "xex", "en-shaw", "fo", "kaa", "fr-fr"}
# eSpeak spells out the ordinary writing of these, drops its vowels, or gives no IPA for it.
_GARBLED = {"chr-us-qaaa-x-west", "cv", "hak", "he", "my", "shn", "th", "yue"}


def languages() -> dict[str, str]:
    """Return the name of each language by its code, in the order of the codes."""
    names = espeak.voices() | _NAMES
    return {
        code: names[code] for code in sorted(names.keys() - _UNLISTED - _GARBLED - {*_OTHER_CODES})
    }


def language_code(given: str) -> str:
    """Return the code of a language, given as a code such as pt_BR or de-AT, or by its name."""
    known = languages()
    wanted = given.strip().lower().replace("_", "-")
    if _GARBLED & {wanted, *wanted.split("-")[:1], wanted.removeprefix("zh-")}:
        raise FujieditError(f"'{given}' cannot be aligned, as eSpeak garbles its pronunciation")
    named = {name.partition(",")[0].lower(): code for code, name in known.items()}
    for code in (wanted, named.get(wanted, ""), wanted.partition("-")[0]):
        if (code := _OTHER_CODES.get(code, code)) in known:
            return code
    listed = ", ".join(f"{code} ({name})" for code, name in known.items())
    raise FujieditError(f"the language '{given}' is not known; the known ones are: {listed}")


def espeak_voice(language: str) -> str:
    return _VOICES.get(language, language)
