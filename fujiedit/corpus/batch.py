"""Auto PAC on many utterances, on all cores."""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import get_args

import numpy as np

from fujiedit.collection.entry import Entry
from fujiedit.collection.rules import FOLDER, keys_of
from fujiedit.corpus.fitting import (
    FitOptions,
    FitRequest,
    Outcome,
    State,
    fit,
    free_base_frequency,
    track_of,
)
from fujiedit.corpus.reading import with_file_name
from fujiedit.errors import FujieditError
from fujiedit.extraction.base_frequency import hirose_base_frequency
from fujiedit.extraction.running import stage_range
from fujiedit.model.settings import updated
from fujiedit.workers.pool import Pool, Result, core_count

# More utterances than this would hardly move a speaker's Fb.
MOST_ESTIMATES = 50
# Fb is a floor: at the median, half of the utterances would reach under it.
_PERCENTILE = 25


@dataclass(frozen=True)
class HeldBase:
    """One Fb for each speaker, who is told by the rule `speakers`.

    It is the speaker's value in `given`, in Hz. Otherwise it follows the Hirose rule if the
    settings ask for that, or else is the lower quartile of what the method finds in single
    utterances. Either is taken over `peers`, if the batch is only a part of those.
    """

    speakers: str = FOLDER
    given: Mapping[str, float] = field(default_factory=dict)
    peers: Sequence[Entry] = ()


@dataclass(frozen=True)
class SpeakerBase:
    """The Fb in Hz that is held for a speaker."""

    speaker: str
    base_frequency: float

    def __str__(self) -> str:
        return f"Fb of {self.speaker}: {self.base_frequency:g} Hz"


def run_batch(
    entries: Sequence[Entry],
    options: FitOptions = FitOptions(),  # noqa: B008 (frozen)
    *,
    held_base: HeldBase | None = None,
    jobs: int | None = None,
    isolate: bool = False,
    progress: Callable[[float], None] | None = None,
) -> Generator[Outcome | SpeakerBase, None, None]:
    """Fit and save each utterance, and yield its outcome as soon as it is known.

    `jobs` is the number of processes, by default one per core. A single job runs in this process,
    unless it is to be `isolate`d. Stopping early, by any means, leaves only whole results.
    `progress` takes the fraction done of finding the speakers' Fb, which comes first.
    A script that starts processes must keep its work under `if __name__ == "__main__":`.
    """
    settings = options.settings
    stage_range(settings, None, options.to_stage)
    if settings.base_frequency is not None:
        held_base = None
    elif settings.base_rule == "hirose":
        held_base = held_base or HeldBase()
    jobs = min(jobs or core_count(), max(len(entries), len(held_base.peers) if held_base else 0))
    with Pool(jobs if isolate or jobs > 1 else 0) as pool:
        own: dict[Entry, FitOptions] = {}
        for found, members in _held_bases(pool, entries, options, held_base, progress):
            yield found
            fixed = replace(settings, base_frequency=found.base_frequency)
            own |= dict.fromkeys(members, replace(options, settings=fixed))
        requests = (FitRequest(entry, own.get(entry, options)) for entry in entries)
        for request, result in pool.map(fit, requests):
            if isinstance(result, FujieditError):
                result = Outcome(
                    request.entry, "failed", error=with_file_name(request.entry, result)
                )
            yield result


def tally(counts: Mapping[str, int]) -> str:
    """Say how many outcomes there were of each state."""
    words = {"kept": "kept as hand work", "without F0": "without a recording or F0"}
    states = [state for state in get_args(State) if counts.get(state)]
    parts = [f"{counts[state]} {words.get(state, state)}" for state in states]
    return ", ".join(parts) or "nothing done"


def _held_bases(
    pool: Pool,
    entries: Sequence[Entry],
    options: FitOptions,
    held: HeldBase | None,
    progress: Callable[[float], None] | None,
) -> Iterator[tuple[SpeakerBase, list[Entry]]]:
    if held is None:
        return
    wanted = set(entries)
    everyone = list(dict.fromkeys([*held.peers, *entries]))
    groups = defaultdict(list)
    for entry, speaker in zip(
        everyone, keys_of(everyone, held.speakers, options.reading), strict=True
    ):
        # An utterance whose speaker is not known keeps an Fb of its own.
        if speaker:
            groups[speaker].append(entry)
    if unknown := held.given.keys() - groups.keys():
        known = ", ".join(list(groups)[:20])
        raise FujieditError(f"there is no speaker '{min(unknown)}'; the speakers are: {known}")
    for base in held.given.values():
        updated(options.settings, {"base_frequency": base})
    speakers = [speaker for speaker, members in groups.items() if wanted.intersection(members)]
    for done, speaker in enumerate(speakers):

        def advance(fraction: float, done: int = done) -> None:
            if progress:
                progress((done + fraction) / len(speakers))

        found = held.given.get(speaker) or _estimate(pool, groups[speaker], options, advance)
        if found is not None:
            yield SpeakerBase(speaker, found), groups[speaker]


def _estimate(
    pool: Pool, entries: list[Entry], options: FitOptions, progress: Callable[[float], None]
) -> float | None:
    """Files that fail are passed over here, and reported when their own turn comes."""

    def results(function: Callable[[FitRequest], Result], chosen: list[Entry]) -> Iterator[Result]:
        requests = (FitRequest(entry, options) for entry in chosen)
        for done, (_, result) in enumerate(pool.map(function, requests), 1):
            progress(done / len(chosen))
            if not isinstance(result, FujieditError):
                yield result

    if options.settings.base_rule == "hirose":
        try:
            return hirose_base_frequency(results(track_of, entries))
        except FujieditError:
            return None
    estimates = list(results(free_base_frequency, entries[:: -(-len(entries) // MOST_ESTIMATES)]))
    return round(float(np.percentile(estimates, _PERCENTILE)), 1) if estimates else None
