"""Comparing the utterances of two corpora, name by name."""

from collections.abc import Mapping
from dataclasses import replace

from fujiedit.collection.entry import Entry
from fujiedit.corpus.comparison import MEASURES, Comparison, Tolerances, agreement, compare
from fujiedit.corpus.reading import Corpus
from fujiedit.corpus.table_rows import Row
from fujiedit.corpus.tables import Table
from fujiedit.errors import FileError, FujieditError
from fujiedit.model.labels import require_tier
from fujiedit.model.utterance import Utterance


def compare_corpora(
    a: Corpus,
    b: Corpus,
    *,
    tolerances: Tolerances = Tolerances(),  # noqa: B008 (frozen)
    tier: str | None = None,
) -> dict[str, Comparison]:
    """Return a comparison by name for each utterance that has commands in both.

    Two single files are compared whatever their names. F0 and labels are A's, or else B's. What is
    left out is noted in the corpus that it belongs to.
    """
    partners = _partners(a, b)
    comparisons, untouched = {}, 0
    for entry, first in replace(a, entries=list(partners)).chosen(whole=True):
        second = None
        with b.noting_errors(partners[entry]):
            second = b.open(partners[entry])
        if second is None or not _has_commands(a, entry, first):
            continue
        if not _has_commands(b, partners[entry], second):
            continue
        with a.noting_errors(entry):
            track = first.track or second.track or a.measured(first).track
            track = track or b.measured(second).track
            labels = require_tier([*first.tiers, *second.tiers], tier) if tier else None
            comparisons[entry.name] = compare(
                first.parameters, second.parameters, track, tolerances=tolerances, tier=labels
            )
            is_itself = entry.path == partners[entry].path and first.active == second.active
            untouched += is_itself and first.status != "checked"
    if not comparisons:
        raise (a if a.errors else b).nothing_found("utterance with commands in both")
    if untouched and a.version != b.version:
        a.warnings.append(
            f"{untouched} of {len(comparisons)} utterances are unchecked and compared with"
            " themselves, which flatters the agreement"
        )
    if unvoiced := sum(not each.has_voicing for each in comparisons.values()):
        where = "" if len(comparisons) == 1 else f" in {unvoiced} of {len(comparisons)} utterances"
        a.warnings.append(f"no measured F0 tells the voiced frames{where}, so F0MSE is over all")
    return comparisons


def comparison_table(comparisons: Mapping[str, Comparison], *, per_command: bool = False) -> Table:
    """Return a row per utterance with the figures of `agreement`, or a row per command or pair."""
    table = Table()
    for name, comparison in comparisons.items():
        if not per_command:
            figures = agreement([comparison])
            del figures["utterances"]
            table.add({"utterance": name, **figures})
        for pairing in comparison.pairings if per_command else ():
            row: Row = {"utterance": name, "command": pairing.kind, "outcome": pairing.outcome}
            for measure in MEASURES["accent"]:
                row[f"{measure}_a"], row[f"{measure}_b"] = pairing.values(measure)
            table.add(row)
    return table


def _partners(a: Corpus, b: Corpus) -> dict[Entry, Entry]:
    if len(a.entries) == len(b.entries) == 1 and a.entries[0].is_named and b.entries[0].is_named:
        return {a.entries[0]: b.entries[0]}
    by_name = {entry.name.casefold(): entry for entry in b.entries}
    partners = {e: by_name[e.name.casefold()] for e in a.entries if e.name.casefold() in by_name}
    if not partners:
        example = f"A has {a.entries[0].name}, and B has {b.entries[0].name}"
        raise FujieditError(f"no utterance has the same name and subfolder in both: {example}")
    paired = {*partners, *partners.values()}
    for corpus, other in ((a, b), (b, a)):
        # One file against a folder leaves the folder's other files out on purpose.
        if not other.entries[0].is_named:
            alone = (entry for entry in corpus.entries if entry not in paired)
            corpus.warnings += [f"{entry.path}: left out, as it has no partner" for entry in alone]
    return partners


def _has_commands(corpus: Corpus, entry: Entry, utterance: Utterance) -> bool:
    if not utterance.result and entry.is_named:
        corpus.errors.append(FileError(entry.path, "there are no commands in it or beside it"))
    elif not utterance.result:
        corpus.warnings.append(f"{entry.path}: left out, as it has no commands")
    return bool(utterance.result)
