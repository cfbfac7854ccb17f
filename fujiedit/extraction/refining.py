"""Hand and machine together: fitting a part of an utterance and leaving the rest exactly alone.

Every function returns the whole parameter set. None of them changes Fb or a fixed command.
"""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from fujiedit.errors import FujieditError
from fujiedit.extraction.neighbourhood import Neighbourhood
from fujiedit.extraction.optimiser import Rules, optimise
from fujiedit.extraction.search.rivals import rivals
from fujiedit.extraction.settings import Settings
from fujiedit.model.commands import Command, Convention, Parameters
from fujiedit.model.contour import log_contour
from fujiedit.model.editing import SIZE_LIMIT, commands_touching, replaced, span_of
from fujiedit.model.oddities import SMALLEST_SIZE
from fujiedit.model.track import FRAME_STEP
from fujiedit.model.utterance import Utterance

# Commands placed by hand may start far from the fit, and each round weighs the frames anew.
_POLISHING_ROUNDS = 4
# In seconds: how far beyond a stretch the commands of its rival readings may reach.
_RIVAL_MARGIN = 0.15
# In seconds: the response to an accent command has died away by then, even with the least β.
_ACCENT_TAIL = 2.5
_CONVERSION_STEADINESS = 0.01


def extract_span(utterance: Utterance, settings: Settings, start: float, end: float) -> Parameters:
    """Find anew the commands that lie wholly from `start` to `end`, in seconds.

    This is the work of the search, whichever method the settings name.
    """
    around = Neighbourhood(utterance, settings, (start, end))
    problem, fit = around.problem, around.fit
    if not len(problem.evidence.between(start, end).times):
        raise FujieditError("there is no voiced frame in the selection")
    kept = [c for c in fit.commands if c.is_fixed or span_of(c)[0] < start or span_of(c)[1] > end]
    found = problem.search(fit.with_commands(kept), (start, end)).parameters
    found = problem.refine(found, set(found.commands) - set(kept), span=(start, end))
    return around.put_back(problem.without_idle(found, keep=kept))


def rival_readings(
    utterance: Utterance, settings: Settings, start: float, end: float
) -> list[Parameters]:
    """Return up to four other readings of the stretch from `start` to `end`, the likeliest first.

    They differ from the present parameters, and from each other, in the commands that touch the
    stretch. Their new commands have no certainty, since a person will choose.
    """
    present = [c for c in commands_touching(utterance.parameters, start, end) if not c.is_fixed]
    times = [start, end, *(time for command in present for time in span_of(command))]
    span = min(times) - _RIVAL_MARGIN, max(times) + _RIVAL_MARGIN
    around = Neighbourhood(utterance, settings, span)
    if not around.has_f0:
        return []
    fixed = around.fit.with_commands(c for c in around.fit.commands if c not in present)
    return [around.put_back(rival) for rival in rivals(around.problem, fixed, present, span)]


def polish(
    utterance: Utterance,
    settings: Settings,
    commands: Collection[Command],
    *,
    move_times: bool = True,
) -> Parameters:
    """Move the times and sizes of these commands to the best fit nearby, each on its word."""
    times = [time for command in commands for time in span_of(command)]
    if not times:
        return utterance.parameters
    around = Neighbourhood(utterance, settings, (min(times), max(times)))
    changes = around.refit(around.fit, commands, move_times=move_times, rounds=_POLISHING_ROUNDS)
    return replaced(utterance.parameters, changes)


def refit_amplitudes(
    utterance: Utterance, settings: Settings, commands: Collection[Command]
) -> Parameters:
    """Give these commands the Ap and Aa that fit best, with their times and signs as they are."""
    return polish(utterance, settings, commands, move_times=False)


def convert_convention(
    parameters: Parameters, convention: Convention, *, gamma: float | None = None
) -> Parameters:
    """Return the set in another convention or with another γ, refitted to keep its contour."""
    converted = replace(parameters, convention=convention, gamma=gamma or parameters.gamma)
    if converted == parameters or not parameters.accents:
        return converted
    edges = parameters.accent_table[:, :2]
    times = np.arange(edges.min(), edges.max() + _ACCENT_TAIL, FRAME_STEP)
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
