"""Sharing the work on a corpus among processes, a few utterances to each."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeVar

from fujiedit.collection.entry import Entry
from fujiedit.corpus.reading import Corpus, with_file_name
from fujiedit.errors import FileError, FujieditError
from fujiedit.workers.pool import Pool, core_count

Result = TypeVar("Result")

# A further process pays for its start only with so many utterances to draw.
_UTTERANCES_PER_PROCESS = 6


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
