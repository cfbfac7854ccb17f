"""The old names of `collection.rules`."""

from fujiedit.collection.rules import FOLDER
from fujiedit.collection.rules import keys_of as speakers_of

__all__ = ["FOLDER", "speakers_of"]
