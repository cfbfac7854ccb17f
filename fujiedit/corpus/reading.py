"""Going through many utterances, alone or in several processes, past those that cannot be read."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from fujiedit.collection.entry import Entry
from fujiedit.collection.opening import open_entry
from fujiedit.collection.reports import some_of
from fujiedit.corpus.selection import EVERYTHING, Sieve, StudySelection
from fujiedit.errors import FileError, FujieditError, counted
from fujiedit.formats.companions import companions
from fujiedit.formats.measuring import with_f0
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.formats.reading import read_parameters
from fujiedit.model.labels import Tier, require_tier
from fujiedit.model.origins import Origin
from fujiedit.model.utterance import Utterance, Version
from fujiedit.workers.pool import Pool, core_count

Result = TypeVar("Result")

# A further process pays for its start only with so many utterances to draw.
_UTTERANCES_PER_PROCESS = 6


@dataclass
class Corpus:
    """Utterances to read, and what has gone wrong so far. `progress` takes the fraction done.

    `version` names the one to make active. An extension, such as `.truth`, names a file of
    commands beside the utterance. Only `chosen` and `fitted` heed the `selection`.
    """

    entries: Sequence[Entry]
    options: ReadOptions = NO_OPTIONS
    version: str | None = None
    progress: Callable[[float], None] | None = None
    errors: list[FileError] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    selection: StudySelection = EVERYTHING

    def __iter__(self) -> Iterator[tuple[Entry, Utterance]]:
        for done, entry in enumerate(self.entries):
            if self.progress:
                self.progress(done / len(self.entries))
            utterance = None
            with self.noting_errors(entry):
                utterance = self.open(entry)
            if utterance is not None:
                yield entry, utterance

    def chosen(
        self, *, whole: bool = False, means: bool = False
    ) -> Iterator[tuple[Entry, Utterance]]:
        """Yield what the selection lets through a `Sieve`, and then warn of what it did."""
        sieve = Sieve(self.selection, whole, means)
        yield from (pair for pair in self if sieve.passes(pair[0].name, pair[1]))
        self.warnings += sieve.notes()

    def fitted(
        self, *, whole: bool = False, means: bool = False
    ) -> Iterator[tuple[Entry, Utterance]]:
        """Yield those of the `chosen` that have a result, and then name the others."""
        others, count = [], 0
        for entry, utterance in self.chosen(whole=whole, means=means):
            count += 1
            if utterance.result:
                yield entry, utterance
            else:
                others.append(entry.name)
        if 0 < len(others) < count:
            self.warnings.append(
                f"left out {counted(len(others), 'utterance')} without a fit: {some_of(others)}"
            )

    def narrowed(self) -> "Corpus":
        """Return the corpus of the whole utterances that are `chosen`. It shares the lists."""
        if self.selection == EVERYTHING:
            return self
        if not (entries := [entry for entry, _ in self.chosen(whole=True)]):
            raise self.nothing_found("utterances")
        return replace(self, entries=entries, selection=EVERYTHING)

    def open(self, entry: Entry) -> Utterance:
        """Return one utterance, with the wanted version active."""
        utterance = entry.utterance
        if utterance is None:
            opened = open_entry(entry, self.options)
            utterance = opened.utterance
            self.warnings += opened.warnings
        if self.version is None:
            return utterance
        if self.version.startswith(".") and utterance.version(self.version) is None:
            return utterance.with_version(self._version_beside(entry.own_path, self.version))
        return replace(utterance, active=require_version(utterance, self.version).name)

    def measured(self, utterance: Utterance) -> Utterance:
        """Return the utterance with F0, if that can be measured; a warning says why not."""
        try:
            return with_f0(utterance)
        except FujieditError as error:
            self.warnings.append(str(error))
            return utterance

    @contextmanager
    def noting_errors(self, entry: Entry) -> Iterator[None]:
        """Keep an error with one utterance from stopping the rest."""
        try:
            yield
        except FujieditError as error:
            self.errors.append(with_file_name(entry, error))

    def nothing_found(self, what: str, advice: str = "") -> FujieditError:
        """Return the error for a result that would be empty: the first cause, if one is known."""
        if self.errors:
            return self.errors.pop(0)
        cause = f"found no {what}" + (f"; {advice}" if advice else "")
        if self.selection != EVERYTHING:
            cause = f"found no {what} of the chosen status and certainty"
        return (
            FileError(self.entries[0].path, cause)
            if len(self.entries) == 1
            else FujieditError(cause)
        )

    def _version_beside(self, path: Path, suffix: str) -> Version:
        for file in companions(path, suffixes=[suffix]).with_suffix(suffix):
            return Version(suffix, read_parameters(file, self.options), Origin("read", file.name))
        raise FileError(path, f"there is no {suffix} file beside it")


def require_version(utterance: Utterance, name: str) -> Version:
    """Return the version that the user named, or say which there are."""
    if version := utterance.version(name):
        return version
    present = ", ".join(f"'{version.name}'" for version in utterance.versions) or "none"
    raise FujieditError(f"there is no version '{name}'; the versions are: {present}")


def named_tiers(utterance: Utterance, names: Sequence[str] | None) -> list[Tier]:
    """Return the tiers that the user named, in that order, or for None all."""
    if names is None:
        return list(utterance.tiers)
    chosen = []
    for name in dict.fromkeys(names):
        exact = [tier for tier in utterance.tiers if tier.name == name]
        chosen += exact or [require_tier(utterance.tiers, name)]
    return chosen


def with_file_name(entry: Entry, error: FujieditError) -> FileError:
    """Return an error that names a file."""
    return error if isinstance(error, FileError) else FileError(entry.own_path, str(error))


def pool_for(corpus: Corpus, jobs: int | None = None) -> Pool:
    """Return a pool of up to `jobs` processes, by default one per core."""
    size = min(jobs or core_count(), len(corpus.entries) // _UTTERANCES_PER_PROCESS)
    return Pool(size if size > 1 else 0)


def in_parts(
    pool: Pool, corpus: Corpus, size: int, function: Callable[[Corpus, int], Result]
) -> Iterator[Result]:
    """Yield in order what a function makes of each `size` utterances and the number of that part.

    What goes wrong is noted in `corpus`. A part that fails as a whole yields nothing.
    """
    entries = corpus.entries
    parts = [entries[start : start + size] for start in range(0, len(entries), size)]
    work = partial(
        _work, function, replace(corpus, entries=(), progress=None, errors=[], warnings=[])
    )
    early, due = {}, 0
    for done, ((number, _), outcome) in enumerate(pool.map(work, enumerate(parts)), 1):
        if corpus.progress:
            corpus.progress(done / len(parts))
        early[number] = outcome
        while due in early:
            if isinstance(outcome := early.pop(due), FujieditError):
                corpus.errors += [with_file_name(entry, outcome) for entry in parts[due]]
            else:
                corpus.errors += outcome[1]
                corpus.warnings += outcome[2]
                yield outcome[0]
            due += 1


def _work(
    function: Callable[[Corpus, int], Result], empty: Corpus, part: tuple[int, Sequence[Entry]]
) -> tuple[Result, list[FileError], list[str]]:
    corpus = replace(empty, entries=part[1], errors=[], warnings=[])
    return function(corpus, part[0]), corpus.errors, corpus.warnings
