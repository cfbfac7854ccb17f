"""Applying a model to an utterance, from its labels and text alone."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from fujiedit.annotation import roles
from fujiedit.annotation.units import TEXT, Script
from fujiedit.annotation.words import word_tier
from fujiedit.collection.rules import key_of
from fujiedit.errors import FujieditError
from fujiedit.model.commands import Parameters
from fujiedit.model.labels import Label
from fujiedit.model.names import free_name
from fujiedit.model.origins import Origin, this_release
from fujiedit.model.track import F0_LIMITS
from fujiedit.model.utterance import PREDICTED, Utterance, Version
from fujiedit.prediction.alphabets import in_alphabet_of
from fujiedit.prediction.durations import predict_durations, spoken_phones
from fujiedit.prediction.examples import script_of
from fujiedit.prediction.learning.trees import Trees
from fujiedit.prediction.training import Model

# A sentence may well have neither, so their absence is no error.
_OPTIONAL = (TEXT, roles.STRESS)
_FROM_ALIGNING = {roles.WORDS, roles.SYLLABLES, roles.PHONES}
# Phones are taken to be in another alphabet if the trees name this many, and yet know less than
# this share of an utterance's.
_FEWEST_PHONES_NAMED, _LEAST_SHARE_KNOWN = 15, 0.2


@dataclass(frozen=True)
class Voice:
    """Whose voice to predict for. What is left open follows the model's rules."""

    style: str | None = None
    speaker: str | None = None
    base_frequency: float | None = None

    def check(self, model: Model) -> None:
        """Say so if the model does not know this voice, or Fb is none that a voice could have."""
        for kind, names in _known(model).items():
            if (asked := getattr(self, kind)) and asked not in names:
                listed = ", ".join(names) or "just one, without a name"
                raise FujieditError(f"the model has no {kind} '{asked}'; it has {listed}")
        low, high = F0_LIMITS
        if self.base_frequency is not None and not low <= self.base_frequency <= high:
            raise FujieditError(f"Fb must be from {low:g} to {high:g} Hz")


BY_RULE = Voice()


def predict(
    model: Model, utterance: Utterance, voice: Voice = BY_RULE
) -> tuple[Parameters, list[str]]:
    """Return commands for an utterance's tiers and text, and notes for the user."""
    script, notes = _script(model, utterance, voice)
    parameters = model.commands(script)
    if voice.base_frequency is not None:
        parameters = replace(parameters, base_frequency=voice.base_frequency)
    return parameters, notes + _alphabet_notes(model.predictor.trees(), script)


def phone_durations(
    model: Model, utterance: Utterance, voice: Voice = BY_RULE
) -> tuple[list[tuple[Label, float]], list[str]]:
    """Return each phone with its predicted duration in seconds, and notes for the user."""
    require_durations(model)
    script, notes = _script(model, utterance, voice)
    if not (phones := spoken_phones(script)):
        raise FujieditError("durations need a tier of phones, and there is none")
    durations = predict_durations(model.durations, script).tolist()
    return list(zip(phones, durations, strict=True)), notes + _alphabet_notes(
        model.durations, script
    )


def needs_aligning(model: Model, utterance: Utterance) -> bool:
    """Say whether a prediction lacks labels that aligning the utterance's text would give."""
    try:
        script = script_of(utterance, model.settings.corpus, style="", speaker="")
    except FujieditError:
        return word_tier(utterance.tiers, text=utterance.text) is None
    return bool(_FROM_ALIGNING.intersection(model.needs) - script.sources)


def require_durations(model: Model) -> None:
    """Say what is needed if a model cannot predict durations."""
    if not model.durations:
        raise FujieditError(
            "the model has no trees of durations; train it by the method hirose, on utterances"
            " with a tier of phones"
        )


def as_version(model: Model, parameters: Parameters, *, style: str | None = None) -> Version:
    """Return a prediction as a version, which training knows not to learn from."""
    method, count = model.settings.method, len(model.utterances)
    origin = Origin("prediction", release=this_release(), predictor=method, trained_on=count)
    return Version(f"{PREDICTED} {style}" if style else PREDICTED, parameters, origin)


def placed_in(utterance: Utterance, prediction: Version) -> Version:
    """Name a prediction so that it replaces only an earlier one, and never the result."""
    taken = {v.name for v in utterance.versions if not v.is_prediction or v is utterance.result}
    return replace(prediction, name=free_name(prediction.name, taken))


def _alphabet_notes(trees: Mapping[str, Trees], script: Script) -> list[str]:
    """Say so if the model learnt from phones in another alphabet, such as ARPAbet and not IPA."""
    columns = (column for own in trees.values() for column in own.columns)
    named = {text for column in columns if column.feature == "phone" for text in column.among}
    phones = spoken_phones(script)
    known = sum(phone.text in named for phone in phones)
    if len(named) < _FEWEST_PHONES_NAMED or known >= _LEAST_SHARE_KNOWN * len(phones):
        return []
    return [
        "the phones are written differently from those that the model learnt from, so it predicts"
        " less well; train it on utterances that are labelled like this one"
    ]


def _known(model: Model) -> dict[str, list[str]]:
    return {"style": model.voices.styles, "speaker": model.voices.speakers}


def _script(model: Model, utterance: Utterance, voice: Voice) -> tuple[Script, list[str]]:
    voice.check(model)
    corpus, style, speaker = model.settings.corpus, voice.style, voice.speaker
    if style is None:
        style = key_of(utterance, corpus.style, model.voices.styles)
    if speaker is None:
        speaker = key_of(utterance, corpus.speaker, model.voices.speakers)
    script = script_of(utterance, corpus, style=style, speaker=speaker)
    if rewritten := in_alphabet_of(model, utterance, script):
        script = script_of(rewritten, corpus, style=style, speaker=speaker)
    missing = [source for source in model.needs if source not in script.sources]
    if required := [source for source in missing if source not in _OPTIONAL]:
        present = ", ".join(f"'{tier.name}'" for tier in utterance.tiers)
        raise FujieditError(
            f"the model needs labels for {', '.join(required)}, as in training;"
            f" the tiers are: {present}"
        )
    notes = [f"there is no {source}, which the model was trained with" for source in missing]
    for kind, names in _known(model).items():
        if (found := getattr(script, kind)) and found not in names:
            notes.append(f"the {kind} '{found}' was not in training, so an average one is taken")
    return script, notes
