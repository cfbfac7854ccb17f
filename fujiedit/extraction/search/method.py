"""The stages of the search."""

from dataclasses import fields, replace

import numpy as np

from fujiedit.extraction.placing import locked_part
from fujiedit.extraction.search.evidence import Evidence, weigh
from fujiedit.extraction.search.guidance import guide_from
from fujiedit.extraction.search.priors import priors_for, suited_to_range
from fujiedit.extraction.search.problem import FitProblem, Found, expected_base
from fujiedit.extraction.search.weights import probability
from fujiedit.extraction.settings import Settings
from fujiedit.extraction.stages import Curve, Method, Stage, State
from fujiedit.model.arrays import Floats
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import log_contour, rms_semitones

# The multiples of the given α and β that are tried when those are estimated.
_FACTORS = (0.5, 0.7, 1.4, 2.0)
# The standard deviation of ln α and ln β around the given values.
_SPREAD = 0.35
# How much of a long track α and β are first estimated from.
_SAMPLE_SECONDS = 30.0
# In a command lane, a probability of 1 is drawn as high as a large command.
_FULL_HEIGHT = 0.5


def with_best_time_constants(problem: FitProblem, fixed: Parameters) -> Parameters:
    """Return `fixed` with commands added, all with the α and the β that explain the F0 best.

    Commands found with wrong time constants make up for them, so descent alone stays near its
    start. Whole searches are compared first.
    """

    def cost(found: Found) -> float:
        ratios = found.parameters.alpha / fixed.alpha, found.parameters.beta / fixed.beta
        return found.cost + 0.5 * float(np.sum((np.log(ratios) / _SPREAD) ** 2))

    def tried(given: float, limits: tuple[float, float]) -> list[float]:
        return [given * factor for factor in _FACTORS if limits[0] <= given * factor <= limits[1]]

    best = problem.search(fixed)
    betas = tried(fixed.beta, problem.rules.beta_range)
    best = min([best, *(problem.search(replace(fixed, beta=beta)) for beta in betas)], key=cost)
    alphas = tried(fixed.alpha, problem.rules.alpha_range)
    start = replace(fixed, beta=best.parameters.beta)
    best = min([best, *(problem.search(replace(start, alpha=alpha)) for alpha in alphas)], key=cost)
    return problem.refine(best.parameters, move_time_constants=True)


def _evidence(state: State) -> Evidence:
    return Evidence(*(state.contours[field.name] for field in fields(Evidence)))


def _problem(state: State) -> FitProblem:
    evidence = _evidence(state)
    held = state.parameters.base_frequency if state.parameters.base_locked else None
    priors = suited_to_range(priors_for(state.settings, state.guide), state.track, held)
    return FitProblem(evidence, priors, state.guide, expected_base(evidence, priors))


def _with_fit(
    state: State, problem: FitProblem, parameters: Parameters, rest: str = "Misfit"
) -> State:
    evidence = problem.evidence
    misfit = evidence.log_f0 - log_contour(parameters, evidence.times)
    error = rms_semitones(misfit * np.sqrt(evidence.weights / evidence.weights.mean()))
    curves = (Curve(rest, evidence.times, misfit, "accent", as_points=True),)
    return replace(state, parameters=parameters, curves=curves, error=error)


def _clean(state: State) -> State:
    evidence = weigh(state.track)
    times, trusted = evidence.times, evidence.trusted
    curves = (
        Curve("Cleaned F0", times[trusted], evidence.smooth_log_f0[trusted]),
        Curve("Weight of each frame", times, _FULL_HEIGHT * evidence.weights, "accent", True),
    )
    return replace(state, contours=vars(evidence), curves=curves)


def _weigh_words(state: State) -> State:
    evidence = _evidence(state)
    guide = guide_from(state.utterance, state.settings, evidence)
    accents = Curve("Syllable nuclei", evidence.times, _FULL_HEIGHT * evidence.sonority, "accent")
    phrases = Curve("Pauses", evidence.times, _FULL_HEIGHT * evidence.pause_before, "phrase")
    if guide and (slots := guide.accents):
        chances = probability(guide.accent_odds)
        accents = Curve(
            "Evidence of an accent", *_bars(slots.starts, slots.ends, chances), "accent"
        )
    if guide and (words := guide.phrases):
        chances = probability(guide.phrase_odds)
        phrases = Curve("Evidence of a phrase", *_bars(words.starts, words.ends, chances), "phrase")
    return replace(state, guide=guide, curves=(accents, phrases))


def _bars(starts: Floats, ends: Floats, heights: Floats) -> tuple[Floats, Floats]:
    """Return the corners of a bar on each word."""
    times = np.column_stack([starts, starts, ends, ends]).ravel()
    return np.maximum.accumulate(times), np.outer(
        heights, [0, _FULL_HEIGHT, _FULL_HEIGHT, 0]
    ).ravel()


def _estimate_base(state: State) -> State:
    problem, parameters = _problem(state), state.parameters
    if not parameters.base_locked:
        parameters = replace(parameters, base_frequency=problem.base or parameters.base_frequency)
    return _with_fit(state, problem, parameters, "F0 above Fb")


def _estimate_time_constants(state: State) -> State:
    problem = _problem(state)
    sample = problem.between(-np.inf, problem.evidence.times[0] + _SAMPLE_SECONDS)
    found = with_best_time_constants(sample, locked_part(state.parameters))
    return _with_fit(state, sample, found)


def _find_phrases(state: State) -> State:
    """Phrases and accents can only be found together, but they are easier to grasp in turn."""
    problem, locked = _problem(state), locked_part(state.parameters)
    found = problem.search(locked).parameters
    shown = replace(found, accents=locked.accents)
    return replace(_with_fit(state, problem, shown, "Left for the accents"), found=found)


def _find_accents(state: State) -> State:
    problem = _problem(state)
    found = state.found or problem.search(locked_part(state.parameters)).parameters
    return _with_fit(state, problem, found)


def _refine(state: State) -> State:
    problem, estimate = _problem(state), state.settings.estimate_time_constants
    refined = problem.refine(problem.linked(state.parameters), move_time_constants=estimate)
    if (kept := problem.without_idle(refined)) != refined:
        refined = problem.refine(kept, iterations=1)
    return _with_fit(state, problem, refined)


_CLEAN = Stage(
    "weigh",
    "Clean the F0",
    "Mend octave errors, and give less weight to consonants, creak and final falls",
    _clean,
    prepares=True,
)
_WORDS = Stage(
    "words",
    "Weigh the words",
    "Judge by duration, energy, stress, pauses and F0 which words are accented or begin a phrase",
    _weigh_words,
    prepares=True,
    has_number=False,
)
_BASE = Stage("base", "Estimate Fb", "A first Fb, from the bottom of the range", _estimate_base)
_CONSTANTS = Stage(
    "constants",
    "Estimate α and β",
    "Search with several time constants, and keep those that explain the F0 best",
    _estimate_time_constants,
)
_PHRASES = Stage(
    "phrases",
    "Find phrases",
    "The phrase commands that the probable readings share",
    _find_phrases,
    has_number=False,
)
_ACCENTS = Stage(
    "commands",
    "Find accents",
    "The accent commands that the probable readings share, with their phrase commands",
    _find_accents,
)
_REFINE = Stage("refine", "Refine", "Fit times, sizes and Fb, and drop idle commands", _refine)


def _stages(settings: Settings) -> tuple[Stage, ...]:
    constants = [_CONSTANTS] if settings.estimate_time_constants else []
    return (_CLEAN, _WORDS, _BASE, *constants, _PHRASES, _ACCENTS, _REFINE)


METHOD = Method(
    "search",
    "Search",
    "Weighs whole labellings against each other. Uses labels if there are any. For most work.",
    _stages,
)
