"""Hand and machine together: fitting a part of an utterance and leaving the rest exactly alone.

Every function returns the whole parameter set. None of them changes Fb or a locked command.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.extraction.following import bounds
from fujiedit.extraction.following.neighbourhood import (
    PLAIN_SHARES,
    TOLERATED_RISE,
    descend_within,
    rules_keeping,
    towards_plain,
)
from fujiedit.extraction.guidance import guide_from
from fujiedit.extraction.optimiser import Rules, optimise
from fujiedit.extraction.search.evidence import weigh
from fujiedit.extraction.search.leeway import leeway
from fujiedit.extraction.search.priors import priors_for, suited_to_range
from fujiedit.extraction.search.problem import FitProblem
from fujiedit.extraction.search.proposal import best_proposal
from fujiedit.extraction.search.rivals import rivals
from fujiedit.extraction.settings import Settings
from fujiedit.model.arrays import SEMITONES_PER_LN, Floats
from fujiedit.model.commands import Command, Convention, Parameters
from fujiedit.model.contour import log_contour, rms_semitones
from fujiedit.model.editing import SIZE_LIMIT, span_of
from fujiedit.model.oddities import SMALLEST_SIZE
from fujiedit.model.track import FRAME_STEP
from fujiedit.model.utterance import Utterance

# In seconds: how much F0 before and after some commands has a say in them.
_BEFORE, _AFTER = 1.0, 2.5
# Commands placed by hand may start far from the fit, and each round weighs the frames anew.
_POLISHING_ROUNDS = 3
# The steadiness, iterations and tolerance of each round.
_POLISHING_DESCENT = (0.1, 6, 1e-4)
# In semitones: a frame this far from the model counts half.
_OUTLIER = 5.0
# In seconds: how far beyond a stretch the commands of its rival readings may reach.
_RIVAL_MARGIN = 0.15
_CONVERSION_STEADINESS = 0.01


def extract_span(utterance: Utterance, settings: Settings, start: float, end: float) -> Parameters:
    """Find anew the unlocked commands that lie wholly from `start` to `end`, in seconds.

    This is the work of the search, whichever method the settings name.
    """
    given = _starting_parameters(utterance, settings)
    problem = _problem(utterance, settings, given, start, end)
    if not len(problem.evidence.between(start, end).times):
        raise FujieditError("there is no voiced frame in the selection")
    kept = {c for c in given.commands if c.locked or span_of(c)[0] < start or span_of(c)[1] > end}
    fixed = given.with_commands(command for command in given.commands if command in kept)
    found = problem.search(fixed, move_base=False, span=(start, end))
    new = set(found.parameters.commands) - kept
    refined = problem.refine(found.parameters, new, span=(start, end), move_base=False)
    return problem.without_idle(refined, keep=kept)


def rival_readings(
    utterance: Utterance, settings: Settings, start: float, end: float
) -> list[Parameters]:
    """Return up to four other readings of the stretch from `start` to `end`, the likeliest first.

    They differ from the present parameters, and from each other, in the unlocked commands that
    touch the stretch. Their new commands have no certainty, since a person will choose.
    """
    given = _starting_parameters(utterance, settings)
    present = [
        c
        for c in given.commands
        if not c.locked and span_of(c)[0] <= end and span_of(c)[1] >= start
    ]
    times = [start, end, *(time for command in present for time in span_of(command))]
    span = min(times) - _RIVAL_MARGIN, max(times) + _RIVAL_MARGIN
    problem = _problem(utterance, settings, given, *span)
    if not len(problem.evidence.between(span[0], span[1] + _BEFORE).times):
        return []
    fixed = given.with_commands(command for command in given.commands if command not in present)
    return rivals(problem, fixed, present, span)


def polish(utterance: Utterance, settings: Settings, commands: Collection[Command]) -> Parameters:
    """Move the times and sizes of these commands to the best fit nearby, each on its word."""
    return _adjusted(utterance, settings, commands, move_times=True)


def refit_amplitudes(
    utterance: Utterance, settings: Settings, commands: Collection[Command]
) -> Parameters:
    """Give these commands the Ap and Aa that fit best, with their times and signs as they are."""
    return _adjusted(utterance, settings, commands, move_times=False)


def propose(utterance: Utterance, settings: Settings, time: float) -> Parameters | None:
    """Return the parameters with the one command that best mends the fit around `time`.

    It is a new one, or takes the place of an unlocked one. None if no command would help.
    """
    given = _starting_parameters(utterance, settings)
    return best_proposal(_problem(utterance, settings, given, time - _BEFORE, time), given, time)


def convert_convention(
    parameters: Parameters, convention: Convention, *, gamma: float | None = None
) -> Parameters:
    """Return the set in another convention or with another γ, refitted to keep its contour."""
    converted = replace(parameters, convention=convention, gamma=gamma or parameters.gamma)
    if converted == parameters or not parameters.accents:
        return converted
    edges = parameters.accent_table[:, :2]
    times = np.arange(edges.min(), edges.max() + _AFTER, FRAME_STEP)
    # Odd commands are not mended on the way, and no others become odd.
    rules = Rules(
        shortest_accent=min(Rules.shortest_accent, (edges[:, 1] - edges[:, 0]).min()),
        least_accent_gap=(edges[1:, 0] - edges[:-1, 1]).min(initial=0.0),
        size_range=(min(SMALLEST_SIZE, abs(parameters.accent_table[:, 2]).min()), SIZE_LIMIT),
    )
    target = log_contour(parameters, times)
    return optimise(
        converted,
        times,
        target,
        commands=parameters.accents,
        move_base=False,
        rules=rules,
        steadiness=_CONVERSION_STEADINESS,
    )


def _starting_parameters(utterance: Utterance, settings: Settings) -> Parameters:
    """New commands match those that there are; the first ones follow the settings."""
    given = replace(utterance.parameters, signed=utterance.parameters.signed or settings.signed)
    return given if given.commands else replace(given, alpha=settings.alpha, beta=settings.beta)


def _problem(
    utterance: Utterance, settings: Settings, parameters: Parameters, start: float, end: float
) -> FitProblem:
    """Weigh only the F0 near a stretch, so that the length of the utterance does not matter."""
    track = utterance.track
    if track is None or not track.voiced.any():
        raise FujieditError("there is no F0 to fit; open a recording or an F0 track")
    first, last = track.frame_numbers(start - _BEFORE, end + _AFTER)
    near = track.resampled(track.times[0] + FRAME_STEP * np.arange(first, last + 1))
    settings = replace(settings, signed=parameters.signed)
    guide = guide_from(utterance.tiers, utterance.text, settings, utterance.label_doubts)
    priors = suited_to_range(priors_for(settings, guide), track)
    problem = FitProblem(weigh(near), priors, guide, Rules())
    return problem.between(start - _BEFORE, end + _AFTER)


def _adjusted(
    utterance: Utterance, settings: Settings, commands: Collection[Command], *, move_times: bool
) -> Parameters:
    parameters = utterance.parameters
    kept = set(parameters.commands) - {command for command in commands if not command.locked}
    edges = [time for command in set(parameters.commands) - kept for time in span_of(command)]
    if not edges:
        return parameters
    problem = _problem(utterance, settings, parameters, min(edges), max(edges))
    if not len(problem.evidence.times):
        return parameters
    # The search's certainty is of the command as the search left it.
    parameters = parameters.with_commands(
        c if c in kept else replace(c, certainty=None) for c in parameters.commands
    )
    evidence = problem.evidence
    moving = [command for command in parameters.commands if command not in kept]
    allowed = leeway(parameters, evidence, problem.guide, (-np.inf, np.inf))
    # Taken once, so that the rounds cannot walk a command off its word.
    bounds_of = bounds.on_its_word if move_times else bounds.in_place
    limits = [
        None if c in kept else np.clip(bounds_of(c), *allowed[c].T[:, :, None])
        for c in parameters.commands
    ]
    rules = rules_keeping(parameters, moving)
    assert utterance.track is not None
    times, measured = evidence.times, np.log(utterance.track.f0_at(evidence.times))

    def descend(start: Parameters, target: Floats, weights: Floats) -> Parameters:
        return descend_within(start, limits, (times, target, weights), rules, *_POLISHING_DESCENT)

    def error(candidate: Parameters) -> float:
        return rms_semitones(measured - log_contour(candidate, times))

    tolerated = error(parameters) + TOLERATED_RISE
    for _ in range(_POLISHING_ROUNDS):
        misfit = (evidence.log_f0 - log_contour(parameters, times)) * SEMITONES_PER_LN
        weights = evidence.weights / (1 + (misfit / _OUTLIER) ** 2)
        parameters = descend(parameters, evidence.log_f0, weights)
    for share in PLAIN_SHARES:
        if error(parameters) > tolerated:
            parameters = descend(
                parameters, *towards_plain(share, measured, evidence.log_f0, weights)
            )
    return parameters
