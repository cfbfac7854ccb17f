"""The stages of the search."""

from dataclasses import fields, replace

import numpy as np

from fujiedit.extraction.guidance import guide_from
from fujiedit.extraction.optimiser import Rules
from fujiedit.extraction.placing import locked_part
from fujiedit.extraction.search.evidence import Evidence, weigh
from fujiedit.extraction.search.linking import with_links
from fujiedit.extraction.search.priors import priors_for, suited_to_range
from fujiedit.extraction.search.problem import FitProblem, base_range, expected_base
from fujiedit.extraction.search.time_constants import with_best_time_constants
from fujiedit.extraction.settings import Settings
from fujiedit.extraction.stages import Curve, Method, Stage, State
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import log_contour, rms_semitones
from fujiedit.model.doubts import resting_on_little_f0

# How much of a long track α and β are first estimated from.
_SAMPLE_SECONDS = 30.0


def _problem(state: State) -> FitProblem:
    track, settings = state.track, state.settings
    evidence = Evidence(*(state.contours[f.name] for f in fields(Evidence)))
    priors = suited_to_range(priors_for(settings, state.guide), track)
    allowed = base_range(track, expected_base(evidence, priors), signed=settings.signed)
    return FitProblem(evidence, priors, state.guide, Rules(base_range=allowed))


def _with_fit(state: State, problem: FitProblem, parameters: Parameters) -> State:
    evidence = problem.evidence
    misfit = evidence.log_f0 - log_contour(parameters, evidence.times)
    error = rms_semitones(misfit * np.sqrt(evidence.weights / evidence.weights.mean()))
    curves = (Curve("Misfit", evidence.times, misfit, "accent", as_points=True),)
    return replace(state, parameters=parameters, curves=curves, error=error)


def _weigh(state: State) -> State:
    evidence = weigh(state.track)
    trusted = evidence.trusted
    return replace(
        state,
        contours=vars(evidence),
        guide=guide_from(state.tiers, state.text, state.settings, state.label_doubts),
        curves=(
            Curve("Trusted F0", evidence.times[trusted], evidence.log_f0[trusted], as_points=True),
        ),
    )


def _estimate_base(state: State) -> State:
    problem, parameters = _problem(state), state.parameters
    if not parameters.base_locked:
        base = np.clip(expected_base(problem.evidence, problem.priors), *problem.rules.base_range)
        parameters = replace(parameters, base_frequency=float(base))
    return _with_fit(state, problem, parameters)


def _estimate_time_constants(state: State) -> State:
    problem = _problem(state)
    sample = problem.between(-np.inf, problem.evidence.times[0] + _SAMPLE_SECONDS)
    found = with_best_time_constants(sample, locked_part(state.parameters))
    return _with_fit(state, sample, found)


def _search(state: State) -> State:
    problem = _problem(state)
    return _with_fit(state, problem, problem.search(locked_part(state.parameters)).parameters)


def _refine(state: State) -> State:
    problem = _problem(state)
    given, estimate = state.parameters, state.settings.estimate_time_constants
    refined = problem.refine(given, move_time_constants=estimate)
    # The descent knows no priors, so it may slide a command into a gap in voicing, to fit a few
    # frames with its decay. Such a command stays where the search put it. Tones do begin in gaps.
    unheard = set(resting_on_little_f0(refined.accents, state.track))
    if unheard and not given.signed:
        pairs = zip(given.accents, refined.accents, strict=True)
        held = {old for old, new in pairs if new in unheard and old.certainty is not None}
        refined = problem.refine(given, held=held, move_time_constants=estimate)
    if (kept := problem.without_idle(refined)) != refined:
        refined = problem.refine(kept, iterations=1)
    return _with_fit(state, problem, with_links(refined, problem.guide))


_WEIGH = Stage(
    "weigh",
    "Weigh the F0",
    "Read the labels, find pauses, mend octave errors, and distrust creak and final falls",
    _weigh,
    prepares=True,
)
_BASE = Stage("base", "Estimate Fb", "A first Fb, from the bottom of the range", _estimate_base)
_CONSTANTS = Stage(
    "constants",
    "Estimate α and β",
    "Search with several time constants, and keep those that explain the F0 best",
    _estimate_time_constants,
)
_COMMANDS = Stage(
    "commands",
    "Find commands",
    "Find the commands that the probable readings share, keeping the locked ones",
    _search,
)
_REFINE = Stage("refine", "Refine", "Fit times, sizes and Fb, and drop idle commands", _refine)


def _stages(settings: Settings) -> tuple[Stage, ...]:
    constants = [_CONSTANTS] if settings.estimate_time_constants else []
    return (_WEIGH, _BASE, *constants, _COMMANDS, _REFINE)


METHOD = Method(
    "search",
    "Search",
    "Weighs whole labellings against each other. Uses labels if there are any. For most work.",
    _stages,
)
