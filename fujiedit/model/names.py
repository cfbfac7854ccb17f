"""Rules that pick a piece out of an utterance's name, such as its speaker or its style."""

import re

NAME_RULES = (
    "a number (so many letters from the start of the name), name:6 or name:3-5 (those letters),"
    " part:2 (of a name such as a_b_c)"
)
_RULE = re.compile(r"((?P<kind>name|part):(?P<first>[1-9]\d{0,2})-?)?(?P<last>[1-9]\d{0,2})?")


def piece_of_name(name: str, rule: str) -> str | None:
    """Return what one of `NAME_RULES` picks: "" if the name is too short, None for other rules."""
    parts = _RULE.fullmatch(rule)
    if parts is None or not rule:
        return None
    chosen = slice(int(parts["first"] or 1) - 1, int(parts["last"] or parts["first"]))
    return (
        "_".join(re.split(r"[\s_.-]+", name)[chosen]) if parts["kind"] == "part" else name[chosen]
    )
