"""One utterance of a collection: where its files are, and what the collection knows of it."""

from dataclasses import dataclass, field
from pathlib import Path

from fujiedit.collection.channels import PreferredChannel
from fujiedit.formats.companions import UtteranceFiles, companions, split_name
from fujiedit.model.item import Item
from fujiedit.model.utterance import Conditions, Utterance


@dataclass(frozen=True)
class Entry:
    """The file by which an utterance opens, and its name, with `/` after any subfolder.

    `is_named` says that the user gave this very file. `utterance` stands in for the files, as
    unsaved work does. `partners` are the paths of its files in sibling folders, as strings, which
    are far quicker to make. `labels` is the label file that the user chose for it.
    `conditions` and `text` come from a spreadsheet. `channel` is the one chosen for its folder.

    An entry with an `item` is that stretch of the utterance at `path`. Its own work is saved
    apart from that of the other items, in the file `project`.
    """

    path: Path
    name: str
    is_named: bool = False
    utterance: Utterance | None = None
    partners: tuple[str, ...] = field(default=(), compare=False)
    labels: Path | None = field(default=None, compare=False)
    conditions: Conditions = field(default=(), compare=False)
    text: str = field(default="", compare=False)
    item: Item | None = None
    project: Path | None = field(default=None, compare=False)
    channel: PreferredChannel | None = field(default=None, compare=False)

    @property
    def stem(self) -> str:
        """The name that the files share, without folder or extension."""
        return split_name(self.path.name)[0]

    @property
    def own_path(self) -> Path:
        """A file that belongs to this utterance alone. An item's need not exist yet."""
        return self.project or self.path

    def files(self) -> UtteranceFiles:
        """Look up the files beside `path`, and add those in sibling folders."""
        return companions(self.path).with_partners(self.partners)
