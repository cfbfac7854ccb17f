"""Rules that tell an utterance's style, speaker or sentence from its name, folder or labels."""

import re

from fujiedit.errors import FujieditError
from fujiedit.model.labels import require_tier
from fujiedit.model.names import NAME_RULES, piece_of_name
from fujiedit.model.utterance import Utterance

# No regular expressions: a model keeps its rules, and one from elsewhere must not be able to hang.
RULES = f"{NAME_RULES}, folder, tier:NAME (its first label), or text"
_ONE_FOR_ALL = ("", "all")


def check_rule(rule: str) -> None:
    """Say how rules are written if this is not one."""
    is_word = rule in (*_ONE_FOR_ALL, "folder", "text")
    if not (is_word or tier_of(rule) or piece_of_name("", rule) is not None):
        raise FujieditError(f"'{rule}' is not a rule; write {RULES}")


def tier_of(rule: str) -> str:
    """Return the name of the tier that a rule reads, or ""."""
    return rule.removeprefix("tier:") if rule.startswith("tier:") else ""


def key_of(utterance: Utterance, rule: str) -> str:
    """Return what a rule finds. The empty rule finds ""."""
    check_rule(rule)
    if rule in _ONE_FOR_ALL:
        return ""
    if tier := tier_of(rule):
        labels = require_tier(utterance.tiers, tier).labels
        key = next((label.text.strip() for label in labels if label.text.strip()), None)
    elif rule == "folder":
        path = utterance.labels_path or utterance.recording_path
        key = path.absolute().parent.resolve().name if path else None
    elif rule == "text":
        key = " ".join(re.findall(r"\w+", utterance.text.casefold()))
    else:
        key = piece_of_name(utterance.name, rule)
    if not key:
        raise FujieditError(f"the rule '{rule}' finds nothing for '{utterance.name}'")
    return key
