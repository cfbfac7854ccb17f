"""The measures of the three papers, over predictions for held-out utterances."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fujiedit.model.arrays import SEMITONES_PER_LN, Floats, Mask, nearest
from fujiedit.model.commands import Parameters
from fujiedit.model.contour import f0_mse
from fujiedit.prediction.durations import spoken_phones
from fujiedit.prediction.examples import Example
from fujiedit.prediction.methods.predictor import joined
from fujiedit.prediction.outputs import AccentOutputs, PhraseOutputs, accent_outputs, phrase_outputs

F0MSE, OFFSET = "F0MSE", "mean offset (st)"
# Teixeira and colleagues, table 4, in seconds.
_TOLERANCES = (0.6, 0.8, 1.0)
_NONE = float("nan")


@dataclass(frozen=True, eq=False)
class PredictedExample:
    """A prediction beside its example. `placed` is Ap and T0 predicted at the fit's own places."""

    example: Example
    is_good_fit: bool
    predicted: Parameters
    placed: PhraseOutputs
    durations: Floats | None = None

    @cached_property
    def errors(self) -> Floats:
        return self.example.errors_of(self.predicted)

    @property
    def f0_mse(self) -> float:
        return float(np.mean(self.errors**2))

    @cached_property
    def accents(self) -> AccentOutputs:
        return accent_outputs(self.example.script, self.predicted)


def measures(outcomes: Sequence[PredictedExample]) -> dict[str, float]:
    """Return each measure by name; NaN where it does not apply.

    F0MSE and the offset are against the measured F0 of every utterance. Commands can only be
    compared with fits, so those measures leave out the bad ones.
    """
    good = [outcome for outcome in outcomes if outcome.is_good_fit]
    found = {F0MSE: _mean([outcome.f0_mse for outcome in outcomes])}
    for style in sorted({outcome.example.script.style for outcome in outcomes} - {""}):
        own = [outcome.f0_mse for outcome in outcomes if outcome.example.script.style == style]
        found[f"{F0MSE}, style {style}"] = _mean(own)
    found[f"{F0MSE} against the fit"] = _mean(
        [f0_mse(o.predicted, o.example.parameters, o.example.target[0]) for o in good]
    )
    found[OFFSET] = SEMITONES_PER_LN * _mean([o.errors.mean() for o in outcomes])
    return found | _flags(good) | _parameters(good) | _places(good) | _rates(good)


def _flags(outcomes: Sequence[PredictedExample]) -> dict[str, float]:
    """Hirose and colleagues, table 4: shares of all accent groups."""
    true = joined(o.example.phrases.flag for o in outcomes)
    found = joined(phrase_outputs(o.example.script, o.predicted).flag for o in outcomes)
    return {
        "phrase flag correct (%)": 100 * _mean(found == true),
        "phrase flag inserted (%)": 100 * _mean(found > true),
        "phrase flag deleted (%)": 100 * _mean(found < true),
    }


def _parameters(outcomes: Sequence[PredictedExample]) -> dict[str, float]:
    """Hirose and colleagues, tables 5, 6 and 8; Teixeira and colleagues, 3.2.3."""
    pairs = [(o.placed, o.example.phrases) for o in outcomes]
    magnitudes = np.hstack([[p.magnitude[p.flag], fit.magnitude[p.flag]] for p, fit in pairs])
    offsets = np.hstack([[p.offset[p.flag], fit.offset[p.flag]] for p, fit in pairs])
    both = joined(o.accents.flag & o.example.accents.flag for o in outcomes) > 0
    amplitude, onset, offset = (
        joined(getattr(o.accents, name) - getattr(o.example.accents, name) for o in outcomes)
        for name in ("amplitude", "onset", "offset")
    )
    phones = [
        predicted - phone.duration
        for o in outcomes
        if o.durations is not None
        for predicted, phone in zip(o.durations, spoken_phones(o.example.script), strict=True)
    ]
    return {
        "RMSE of Ap": _rms(magnitudes[0] - magnitudes[1]),
        "RMSE of T0 (s)": _rms(offsets[0] - offsets[1]),
        "RMSE of Aa": _rms(amplitude),
        "RMSE of T1 (s)": _rms(onset[both]),
        "RMSE of T2 (s)": _rms(offset[both]),
        "RMSE of pulse duration (s)": _rms((offset - onset)[both]),
        "RMSE of phone duration (s)": _rms(np.array(phones)),
        "correlation of Ap": _correlation(*magnitudes),
        "correlation of T0": _correlation(*offsets),
    }


def _places(outcomes: Sequence[PredictedExample]) -> dict[str, float]:
    """Teixeira and colleagues, table 4: phrase commands with one of the other side near."""
    pairs = [
        (o.predicted.phrase_table[:, 0], o.example.parameters.phrase_table[:, 0]) for o in outcomes
    ]
    to_fitted = joined(_distances(predicted, fitted) for predicted, fitted in pairs)
    to_predicted = joined(_distances(fitted, predicted) for predicted, fitted in pairs)
    found: dict[str, float] = {}
    for tolerance in _TOLERANCES:
        found[f"phrases right at {tolerance:g} s"] = int((to_fitted <= tolerance).sum())
        found[f"phrases wrong at {tolerance:g} s"] = int((to_fitted > tolerance).sum())
        found[f"phrases missed at {tolerance:g} s"] = int((to_predicted > tolerance).sum())
    return found


def _rates(outcomes: Sequence[PredictedExample]) -> dict[str, float]:
    seconds = sum(o.example.script.end - o.example.script.start for o in outcomes)
    return {
        "phrase commands a second": sum(len(o.predicted.phrases) for o in outcomes) / seconds,
        "accent commands a second": sum(len(o.predicted.accents) for o in outcomes) / seconds,
    }


def _distances(times: Floats, others: Floats) -> Floats:
    return abs(times - others[nearest(others, times)]) if len(others) else times + np.inf


def _mean(values: Sequence[float] | Floats | Mask) -> float:
    return float(np.mean(values)) if len(values) else _NONE


def _rms(differences: Floats) -> float:
    return _mean(differences**2) ** 0.5


def _correlation(first: Floats, second: Floats) -> float:
    if len(first) < 3 or min(first.std(), second.std()) < 1e-6:
        return _NONE
    return float(np.corrcoef(first, second)[0, 1])
