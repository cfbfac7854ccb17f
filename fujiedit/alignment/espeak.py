"""eSpeak NG, which says how words are pronounced. Nothing is synthesised."""

import ctypes
import locale
import os
import re
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, chdir, nullcontext
from functools import cache
from itertools import count, takewhile
from pathlib import Path

import espeakng_loader

from fujiedit.errors import FujieditError
from fujiedit.libraries import library_error

# From speak_lib.h.
_SYNCHRONOUS = 2
_DO_NOT_EXIT = 0x8000
_UTF8 = 1
_IPA = 2
_SEPARATOR = "|"
# eSpeak keeps its folder's name in a buffer of 160 bytes, and cuts off what does not fit.
_LONGEST_PATH = 150
# It marks a word that it reads by another language's rules like this: (en)tiːm(de).
_LANGUAGE_SWITCH = re.compile(r"\([^)]*\)")

# The library has one current voice for the whole process.
_lock = threading.Lock()


class _Voice(ctypes.Structure):
    """The first fields of espeak_VOICE. `languages` is a priority byte and then a code."""

    _fields_ = tuple((name, ctypes.c_char_p) for name in ("name", "languages", "identifier"))


class _Speaker:
    def __init__(self) -> None:
        self.data = Path(espeakng_loader.get_data_path())
        self.voice = ""
        try:
            self.library = ctypes.CDLL(espeakng_loader.get_library_path())
        except OSError as error:
            raise library_error("eSpeak", error) from error
        self.library.espeak_TextToPhonemes.restype = ctypes.c_char_p
        self.library.espeak_ListVoices.restype = ctypes.POINTER(ctypes.POINTER(_Voice))
        folder = os.fsencode(self.data if self._takes_path else ".")
        # eSpeak changes the locale, on which Python's default encoding depends.
        former = locale.setlocale(locale.LC_CTYPE)
        with self.near_data():
            rate = self.library.espeak_Initialize(_SYNCHRONOUS, 0, folder, _DO_NOT_EXIT)
            locale.setlocale(locale.LC_CTYPE, former)
            if rate <= 0:
                raise FujieditError(f"eSpeak could not read its data in {self.data}")
            listed = self.library.espeak_ListVoices(None)
        self.voices: dict[str, tuple[str, bytes]] = {}
        for voice in takewhile(bool, (listed[index] for index in count())):
            code = voice.contents.languages[1:].decode().lower()
            self.voices.setdefault(code, (voice.contents.name.decode(), voice.contents.identifier))

    @property
    def _takes_path(self) -> bool:
        """On Windows eSpeak opens files in the ANSI code page, which lacks most letters."""
        return str(self.data).isascii() and len(str(self.data)) <= _LONGEST_PATH

    def near_data(self) -> AbstractContextManager[None]:
        """Work in the data's folder for a moment, if eSpeak cannot be told its name."""
        return nullcontext() if self._takes_path else chdir(self.data)

    def clauses(self, text: str, voice: str) -> Iterator[str]:
        if voice != self.voice:
            if self.library.espeak_SetVoiceByName(self.voices[voice][1]):
                raise FujieditError(f"eSpeak could not load the language '{voice}'")
            self.voice = voice
        buffer = ctypes.create_string_buffer(text.encode(errors="ignore"))
        position = ctypes.c_void_p(ctypes.addressof(buffer))
        mode = _IPA | ord(_SEPARATOR) << 8
        while position.value:
            clause = self.library.espeak_TextToPhonemes(ctypes.byref(position), _UTF8, mode)
            yield (clause or b"").decode(errors="ignore")


@cache
def _speaker() -> _Speaker:
    return _Speaker()


def voices() -> dict[str, str]:
    """Return the name of each language, by its code."""
    with _lock:
        return {code: name.strip() for code, (name, _) in _speaker().voices.items()}


def transcribe(text: str, voice: str) -> list[list[str]]:
    """Return the phones of each spoken word in IPA. Stress marks stand before vowels.

    A number or an abbreviation may give several words.
    """
    with _lock, _speaker().near_data():
        spoken = _LANGUAGE_SWITCH.sub("", " ".join(_speaker().clauses(text, voice)))
    words = ([phone for phone in word.split(_SEPARATOR) if phone] for word in spoken.split())
    return [word for word in words if word]
