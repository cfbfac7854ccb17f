"""A collection of utterances that are open already, as a script has them."""

from collections.abc import Sequence
from pathlib import Path

from fujiedit.collection.entry import Entry, numbered
from fujiedit.model.utterance import Utterance


def entries_of(utterances: Sequence[Utterance]) -> list[Entry]:
    """Return an entry that stands for each utterance, with the folder that rules are to see."""
    has_subfolders = any(utterance.subfolder for utterance in utterances)
    entries = []
    for utterance in utterances:
        path = utterance.recording_path or utterance.labels_path or Path(f"{utterance.name}.PAC")
        entries.append(
            Entry(
                Path(utterance.subfolder, path.name) if has_subfolders else path,
                utterance.subfolder + utterance.name,
                utterance=utterance,
                conditions=utterance.conditions,
                item=utterance.item,
            )
        )
    return numbered(entries)
