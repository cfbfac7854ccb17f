"""The names of a person's own versions in the editor, where numbered ones would pile up."""

from dataclasses import replace

from fujiedit.model.commands import Parameters
from fujiedit.model.utterance import MINE, Utterance, Version

EARLIER_MINE = "earlier mine"


def with_own_edit(utterance: Utterance, parameters: Parameters) -> Utterance:
    """Record an edit by hand. If it starts a new version, that is `mine`.

    The `mine` that was there becomes `earlier mine`, in place of the last one of that name.
    """
    mine, result = utterance.version(MINE), utterance.result
    goes_on = result is not None and (result.edited or result.parameters == parameters)
    if mine is not None and mine.edited and not goes_on and utterance.active != EARLIER_MINE:
        others = [v for v in utterance.versions if v.name not in (MINE, EARLIER_MINE)]
        utterance = replace(utterance, versions=(*others, replace(mine, name=EARLIER_MINE)))
    return utterance.with_parameters(parameters)


def displaced_version(before: Utterance, after: Utterance) -> Version | None:
    """Return the `earlier mine` that an edit has pushed out, if it has."""
    mine, old, new = before.version(MINE), before.version(EARLIER_MINE), after.version(EARLIER_MINE)
    if mine is None or old is None or new is None or new.parameters != mine.parameters:
        return None
    return None if any(v.parameters == old.parameters for v in after.versions) else old
