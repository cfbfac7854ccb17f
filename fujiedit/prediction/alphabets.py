"""Labels in IPA, as the aligner writes them, for a model that learnt from ARPAbet."""

from dataclasses import replace

from fujiedit.annotation import roles
from fujiedit.annotation.arpabet import arpabet_phones, is_arpabet_vowel
from fujiedit.annotation.units import Script
from fujiedit.model.utterance import Utterance
from fujiedit.prediction.training import Model

_PHONE_FEATURES = ("phone", "vowel", "first phone", "phone before", "phone after")
# One is no proof, as SAMPA has the vowel OY too.
_FEWEST_VOWELS = 2


def arpabet_vowels(model: Model) -> set[str]:
    """Return the vowels of ARPAbet that a model knows, or nothing if it has another alphabet.

    A model does not record its alphabet, so this goes by the phones that its trees ask for.
    """
    columns = (column for trees in model.trees().values() for column in trees.columns)
    asked = (text for c in columns if c.feature in _PHONE_FEATURES for text in c.among)
    vowels = set(filter(is_arpabet_vowel, asked))
    return vowels if len(vowels) >= _FEWEST_VOWELS else set()


def in_alphabet_of(model: Model, utterance: Utterance, script: Script) -> Utterance | None:
    """Return the utterance labelled as the model's corpus was, or None if it is to stay."""
    if not (vowels := arpabet_vowels(model)):
        return None
    has_digits = any(vowel[-1].isdigit() for vowel in vowels)
    if not (phones := arpabet_phones(script, with_stress=has_digits)):
        return None
    found = roles.tiers_by_role(utterance.tiers)
    # The syllables' stress would make other accent groups than a corpus without stress had.
    unwanted = None if has_digits or roles.STRESS in model.needs else found.get(roles.SYLLABLES)
    tiers = tuple(
        replace(tier, labels=phones) if tier is found.get(roles.PHONES) else tier
        for tier in utterance.tiers
        if tier is not unwanted
    )
    return replace(utterance, tiers=tiers)
