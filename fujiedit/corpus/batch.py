"""Auto PAC on many utterances, on all cores."""

from collections.abc import Callable, Generator, Mapping, Sequence
from functools import partial
from typing import get_args

from fujiedit.collection.entry import Entry
from fujiedit.corpus.base_policy import BasePolicy, SpeakerBase, held_bases
from fujiedit.corpus.fitting import FitOptions, FitRequest, Outcome, State, fit, fitted, track_of
from fujiedit.corpus.reading import with_file_name
from fujiedit.errors import FujieditError
from fujiedit.extraction.running import stage_range
from fujiedit.model.track import F0Track
from fujiedit.model.utterance import Utterance
from fujiedit.workers.pool import Pool, core_count


def run_batch(
    entries: Sequence[Entry],
    options: FitOptions = FitOptions(),  # noqa: B008 (frozen)
    *,
    policy: BasePolicy = BasePolicy(),  # noqa: B008 (frozen)
    jobs: int | None = None,
    isolate: bool = False,
    progress: Callable[[float], None] | None = None,
) -> Generator[Outcome | SpeakerBase, None, None]:
    """Fit and save each utterance, and yield its outcome as soon as it is known.

    `jobs` is the number of processes, by default one per core. A single job runs in this process,
    unless it is to be `isolate`d. Stopping early, by any means, leaves only whole results.
    `progress` takes the fraction done of finding the speakers' Fb, which comes first.
    """
    settings, reading = options.settings, options.reading
    stage_range(settings, None, options.to_stage)
    jobs = min(jobs or core_count(), max(len(entries), len(policy.peers)))
    with Pool(jobs if isolate or jobs > 1 else 0) as pool:
        own: dict[Entry, SpeakerBase] = {}
        tracks = partial(track_of, options)
        for held, members in held_bases(pool, entries, settings, policy, tracks, reading, progress):
            yield held
            own |= dict.fromkeys(members, held)
        requests = (FitRequest(entry, options, own.get(entry)) for entry in entries)
        for request, result in pool.map(fit, requests):
            if isinstance(result, FujieditError):
                result = Outcome(
                    request.entry, "failed", error=with_file_name(request.entry, result)
                )
            yield result


def fit_in_memory(
    pool: Pool, entries: Sequence[Entry], options: FitOptions, policy: BasePolicy
) -> tuple[list[Utterance], list[str]]:
    """Fit utterances that are open, and save nothing. Return them in order, and warnings.

    One that cannot be fitted stays as it was.
    """
    stage_range(options.settings, None, options.to_stage)
    bases = held_bases(pool, entries, options.settings, policy, _open_track)
    own = {entry.name: held for held, members in bases for entry in members}
    requests = (FitRequest(entry, options, own.get(entry.name)) for entry in entries)
    results = {request.entry.name: result for request, result in pool.map(_fit_open, requests)}
    utterances, warnings = [], []
    for entry in entries:
        assert entry.utterance is not None
        if isinstance(result := results[entry.name], FujieditError):
            result = entry.utterance, [f"not fitted: {result}"]
        utterances.append(result[0])
        warnings += [f"{entry.name}: {note}" for note in result[1]]
    return utterances, warnings


def tally(counts: Mapping[str, int]) -> str:
    """Say how many outcomes there were of each state."""
    words = {"kept": "kept as hand work", "without F0": "without a recording or F0"}
    states = [state for state in get_args(State) if counts.get(state)]
    parts = [f"{counts[state]} {words.get(state, state)}" for state in states]
    return ", ".join(parts) or "nothing done"


def _open_track(entry: Entry) -> F0Track:
    if entry.utterance is None or entry.utterance.track is None:
        raise FujieditError("there is no F0")
    return entry.utterance.track


def _fit_open(request: FitRequest) -> tuple[Utterance, list[str]]:
    assert request.entry.utterance is not None
    return fitted(request.entry.utterance, request.options, request.held)
