"""From the labels, the sound and the user's statements to the cost of each slot."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from fujiedit.annotation.label_slots import LabelSlots, label_slots
from fujiedit.annotation.nuclei import NUCLEI, nucleus_slots
from fujiedit.annotation.roles import SYLLABLES
from fujiedit.annotation.script import has_dictionary_types
from fujiedit.annotation.slots import ASKED_FOR, BARRED, AccentSlots, around
from fujiedit.extraction.guide import Guide, said_of
from fujiedit.extraction.search.evidence import Evidence
from fujiedit.extraction.search.weights import Features, log_odds
from fujiedit.extraction.search.word_evidence import CONTEXT, word_features
from fujiedit.extraction.settings import Settings
from fujiedit.model.arrays import Floats
from fujiedit.model.label_doubts import without_wrong_text
from fujiedit.model.reading import Statement
from fujiedit.model.utterance import Utterance

# The log odds that a word is accented or begins a phrase are capped at this either way, so that
# clear F0 can overrule them.
_MOST_ODDS = 4.0
# The likelihood overstates what F0 shows, because the model misses real contours in more ways than
# jitter and drift. Log odds are multiplied by these to match.
_ACCENT_WEIGHT, _PHRASE_WEIGHT, _BOUNDARY_WEIGHT = 5.0, 2.0, 3.0
# What a phrase command costs in a slot that is as likely filled as empty, and what a boundary rise
# costs where a phrase surely ends.
_PHRASE_COST, _BOUNDARY_COST = 3.0, 1.0
# For an accent command that serves no word.
_EXTRA_COST = 16.0
# What a reading gains by meeting an accent type or a tone, and what any other command then costs.
_LEXICAL_REWARD, _OFF_TARGET_COST = 14.0, 12.0
# Accent types may come from a dictionary instead of a labeller. A speaker often joins or splits a
# dictionary's phrases, so the reward and the cost above then count only this much.
_DICTIONARY_TRUST = 0.4
# Labels with accent types mark every breath group. A phrase command costs the first of these at
# the start of one, and the second within one.
_BREATH_GROUP_COSTS = (-12.0, 9.0)


def labels_for(utterance: Utterance, settings: Settings) -> LabelSlots | None:
    """Return the labels that the settings ask for. None if they want none, or no label helps.

    Labels that the aligner takes for those of a wrong text guide only if a tier is named. What the
    user has stated about words holds in any case.
    """
    tiers, named = utterance.tiers, settings.named_tier
    if not (named or utterance.statements):
        tiers = tuple(without_wrong_text(tiers, utterance.label_doubts)) if settings.tier else ()
    labels = None
    if tiers or named:
        chosen, tonal = settings.accented, settings.signed
        labels = label_slots(tiers, utterance.text, tier=named, accented=chosen, tonal=tonal)
    if labels is None and utterance.statements and utterance.track:
        return nucleus_slots(utterance.track)
    return labels


def guide_from(utterance: Utterance, settings: Settings, evidence: Evidence) -> Guide | None:
    """Weigh the slots that lie in the stretch of the `evidence`, if labels are to guide the fit."""
    labels = labels_for(utterance, settings)
    if labels is None or not len(evidence.times):
        return None
    stretch = evidence.times[0] - CONTEXT, evidence.times[-1] + CONTEXT
    near = around(labels.phrases, *stretch)
    words = {name: column[near] for name, column in labels.text_columns.items()}
    voiced = np.diff(evidence.times.searchsorted([words["start"], words["end"]]), axis=0)
    if labels.cues.units and not (voiced.any() or labels.has_choice):
        return None
    guide = Guide(labels.cues.sources)
    accent_odds = phrase_odds = np.empty(0)
    if labels.phrases:
        accent_odds, phrase_odds = _odds(labels, words, evidence)
        costs = _PHRASE_COST - _PHRASE_WEIGHT * _capped(phrase_odds)
        if labels.accents and labels.accents.kind == "accent types":
            costs = np.where(words["pause"] + words["stop"] > 0, *_BREATH_GROUP_COSTS)
        phrases = replace(labels.phrases.part(near), costs=costs)
        guide = replace(guide, phrases=phrases, phrase_odds=phrase_odds)
    if labels.accents:
        slots = labels.accents.part(around(labels.accents, *stretch))
        if slots.kind == "words":
            slots, odds = _word_slots(slots, words["start"], accent_odds, phrase_odds)
        else:
            slots, odds = _lexical_slots(slots, labels)
        limits = slots.kind != "words" or labels.has_choice or not settings.signed
        guide = replace(guide, accents=slots, accent_odds=odds, limits_accents=limits)
    return _with_choices(guide, labels, utterance.statements, evidence)


def _odds(labels: LabelSlots, words: Features, evidence: Evidence) -> tuple[Floats, Floats]:
    """Return the log odds of an accent on each word, and of a phrase that begins with it."""
    of_accents, of_phrases = word_features(words, evidence)
    if labels.cues.sources[0] in (SYLLABLES, NUCLEI):
        # The weights were learnt on words. Of a mere syllable, only its stress tells anything.
        of_accents = {"unstressed": of_accents["unstressed"]}
    return log_odds("accent", of_accents), log_odds("phrase", of_phrases)


def _word_slots(
    slots: AccentSlots, starts: Floats, accent_odds: Floats, phrase_odds: Floats
) -> tuple[AccentSlots, Floats]:
    """Return the slots with their costs, and their log odds, given those of the words."""
    word = starts.searchsorted(slots.starts + 1e-6) - 1
    odds = np.append(accent_odds, 0.0)[word]
    # A boundary rise needs the end of a phrase, so it costs more the less likely the next word is
    # to begin a new one. After the last word, a phrase surely ends.
    ending = np.append(phrase_odds, np.inf)[np.minimum(word + 1, len(phrase_odds))]
    return replace(
        slots,
        costs=-_ACCENT_WEIGHT * _capped(odds),
        rise_costs=_BOUNDARY_COST + _BOUNDARY_WEIGHT * np.logaddexp(0, -ending),
        extra_costs=np.full(len(odds), _EXTRA_COST),
    ), odds


def _lexical_slots(slots: AccentSlots, labels: LabelSlots) -> tuple[AccentSlots, Floats]:
    """Return the slots of accent types or tones with their costs, and their log odds."""
    is_guessed = labels.cues.script and has_dictionary_types(labels.cues.script)
    trust = np.full(len(slots.links), _DICTIONARY_TRUST if is_guessed else 1.0)
    # Tones move F0 in ways of their own too, as where one is reached from the opposite one.
    others = trust * _OFF_TARGET_COST * (slots.kind != "tones")
    rises = np.maximum(slots.rise_costs, others)
    weighed = replace(slots, costs=-trust * _LEXICAL_REWARD, rise_costs=rises, extra_costs=others)
    return weighed, trust * _MOST_ODDS


def _capped(odds: Floats) -> Floats:
    return np.clip(odds, -_MOST_ODDS, _MOST_ODDS)


def _with_choices(
    guide: Guide, labels: LabelSlots, statements: Sequence[Statement], evidence: Evidence
) -> Guide:
    """Make hard constraints of a named tier and statements. A word without F0 gets no command."""
    if slots := guide.accents:
        costs, rises, extras = slots.costs.copy(), slots.rise_costs.copy(), slots.extra_costs.copy()
        if labels.has_choice:
            is_chosen = np.isin(slots.starts, labels.chosen_starts)
            costs[np.isin(slots.starts, labels.required_starts)] = -ASKED_FOR
            costs[~is_chosen] = rises[~is_chosen] = extras[:] = BARRED
        for statement in statements:
            said = said_of(statement, slots)
            if statement.mark == "accent":
                costs[said], extras[said] = -ASKED_FOR if statement.holds else BARRED, BARRED
            elif statement.mark == "boundary":
                rises[said] = -ASKED_FOR if statement.holds else BARRED
        if slots.kind == "words":
            first, stop = evidence.times.searchsorted([slots.starts, slots.ends])
            costs[first == stop] = BARRED
        slots = replace(slots, costs=costs, rise_costs=rises, extra_costs=extras)
        guide = replace(guide, accents=slots)
    if phrases := guide.phrases:
        costs = phrases.costs.copy()
        for statement in (s for s in statements if s.mark == "phrase"):
            said = said_of(statement, phrases)
            costs[said] = -ASKED_FOR if statement.holds else BARRED
        guide = replace(guide, phrases=replace(phrases, costs=costs))
    return guide
