"""Rules that tell an utterance's speaker, style or sentence. There is one grammar for all uses."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import takewhile
from pathlib import Path

from fujiedit.collection.entry import Entry
from fujiedit.collection.folder_names import kind_named
from fujiedit.collection.opening import listed, open_entry
from fujiedit.collection.sheet import SPEAKER_COLUMN
from fujiedit.errors import FujieditError, naming
from fujiedit.formats.options import NO_OPTIONS, ReadOptions
from fujiedit.model.labels import require_tier
from fujiedit.model.utterance import Conditions, Utterance

ALL, FOLDER, TEXT = "all", "folder", "text"
TIER, COLUMN = "tier:", "column:"
RULES = (
    "all, folder, a number (so many letters from the start of the name), name:6 or name:3-5 (those"
    " letters), part:2 (of a name such as a_b_c), column:NAME (of the metadata), tier:NAME (its"
    " first label), text, or a regular expression to find in the name"
)

_PIECE = re.compile(r"((?P<kind>name|part):(?P<first>[1-9]\d{0,2})-?)?(?P<last>[1-9]\d{0,2})?")
# Folders by these names mix speakers.
_SET = re.compile(
    r"(train(ing)?|dev|test|val(id)?|eval|out(put)?|results?|fits?)\d*", re.IGNORECASE
)
# What keeps the backtracking of a regular expression within bounds on a file's name.
_MOST_REPEATS, _MOST_CHOICES, _LONGEST_PATTERN = 3, 10, 200
_UNBOUNDED = re.compile(r"\)[*+{]|\(\?(?![:=!<]|i\))")


def check_rule(rule: str, *, is_kept: bool = False) -> None:
    """Say how rules are written if this is not one.

    A rule that `is_kept` in a trained model will run on other people's computers, so it must not
    be a regular expression that could take for ever.
    """
    if rule in ("", ALL, FOLDER, TEXT) or _PIECE.fullmatch(rule):
        return
    if re.fullmatch(f"({TIER}|{COLUMN}).+", rule):
        return
    if rule.startswith(("name:", "part:", TIER, COLUMN)):
        raise FujieditError(f"'{rule}' is not a rule; write {RULES}")
    if is_kept and not _is_bounded(rule):
        raise FujieditError(
            f"'{rule}' is not a rule that a model may keep: a regular expression may have at most"
            f" {_MOST_REPEATS} repeats and {_MOST_CHOICES} choices, and no repeated group"
        )
    try:
        re.compile(rule)
    except (re.error, OverflowError, RecursionError) as error:
        raise FujieditError(f"the pattern '{rule}' cannot be used: {error}") from error


def tier_of(rule: str) -> str:
    """Return the name of the tier that a rule reads, or ""."""
    return rule.removeprefix(TIER) if rule.startswith(TIER) else ""


def reads_files(rule: str) -> bool:
    """Say whether a rule needs more of an utterance than its name and its conditions."""
    return rule == TEXT or rule.startswith(TIER)


def key_of(utterance: Utterance, rule: str, known: Collection[str] = ()) -> str:
    """Return what a rule finds for one utterance by itself, or "" for the rules "" and `all`.

    `folder` passes over a folder such as wav or TextGrid, unless that is among the `known` keys.
    """
    check_rule(rule)
    if rule in ("", ALL):
        return ""
    if rule == FOLDER:
        key = _own_folder(utterance, known)
    elif tier := tier_of(rule):
        labels = require_tier(utterance.tiers, tier).labels
        key = next((label.text.strip() for label in labels if label.text.strip()), "")
    elif rule == TEXT:
        key = " ".join(re.findall(r"\w+", utterance.text.casefold()))
    else:
        key = _from_listing(utterance, rule)
    if not key:
        raise FujieditError(f"the rule '{rule}' finds nothing for '{utterance.name}'")
    return key


def keys_of(entries: Sequence[Entry], rule: str, options: ReadOptions = NO_OPTIONS) -> list[str]:
    """Return what a rule finds for each entry. Files are read only if the rule needs them.

    Here `folder` gives as much of the path as tells the folders of these entries apart. An empty
    cell of the metadata gives "", so that one missing row does not stop the work on the rest.
    """
    check_rule(rule)
    if rule in ("", ALL):
        return [ALL] * len(entries)
    if rule == FOLDER:
        names = _folder_names({entry.path.parent for entry in entries})
        return [names[entry.path.parent] for entry in entries]
    keys = []
    for entry in entries:
        cell = _cell(entry.conditions, rule)
        with naming(entry.path):
            keys.append("" if cell == "" else key_of(_as_far_as_needed(entry, rule, options), rule))
    return keys


def known_speakers(entries: Sequence[Entry]) -> str:
    """Return the rule by which a collection itself tells its speakers, or "" if it does not.

    That is a column such as `speaker` in the metadata, or else the folders, if the
    utterances lie in several and these are not named for kinds of file or the like.
    """
    for column, _ in entries[0].conditions if entries else ():
        if SPEAKER_COLUMN.fullmatch(column) and any(
            dict(entry.conditions).get(column) for entry in entries
        ):
            return COLUMN + column
    folders = {entry.path.parent for entry in entries}
    places = {
        tuple(part for part in folder.parts if not kind_named(part) and not _SET.fullmatch(part))
        for folder in folders
    }
    # A subfolder among loose files is more likely a pile put aside than another speaker.
    is_nested = any(place[:-1] in places for place in places)
    return FOLDER if len(places) > 1 and not is_nested else ""


def _as_far_as_needed(entry: Entry, rule: str, options: ReadOptions) -> Utterance:
    if entry.utterance is not None and reads_files(rule):
        return entry.utterance
    if reads_files(rule):
        return open_entry(entry, options).utterance
    return replace(listed(Utterance(""), entry), name=entry.name.rpartition("/")[2])


def _from_listing(utterance: Utterance, rule: str) -> str:
    if piece := _PIECE.fullmatch(rule):
        chosen = slice(int(piece["first"] or 1) - 1, int(piece["last"] or piece["first"]))
        if piece["kind"] == "part":
            return "_".join(re.split(r"[\s_.-]+", utterance.name)[chosen])
        return utterance.name[chosen]
    if (cell := _cell(utterance.conditions, rule)) is not None:
        return cell
    if rule.startswith(COLUMN):
        wanted = rule.removeprefix(COLUMN)
        present = ", ".join(f"'{column}'" for column, _ in utterance.conditions)
        hint = f"the columns are: {present}" if present else "no metadata has been given"
        raise FujieditError(f"there is no column '{wanted}'; {hint}")
    found = re.search(rule, utterance.subfolder + utterance.name)
    if not found and rule.isalpha():
        raise FujieditError(
            f"'{rule}' is not a rule, a column of the metadata, or a part of the name"
            f" '{utterance.name}'"
        )
    return (found and found[min(found.re.groups, 1)]) or ""


def _cell(conditions: Conditions, rule: str) -> str | None:
    """A column may also be named bare, as in `--speaker subject`, unless that is another rule."""
    if reads_files(rule) or _PIECE.fullmatch(rule):
        return None
    wanted = rule.removeprefix(COLUMN).casefold()
    return next((value for column, value in conditions if column.casefold() == wanted), None)


def _own_folder(utterance: Utterance, known: Collection[str]) -> str:
    paths = filter(None, (utterance.recording_path, utterance.labels_path))
    folders = [path.absolute().parent.resolve() for path in paths]
    upwards = folders[0].parts[:0:-1] if folders else ()
    names = [folder.name for folder in reversed(folders) if folder.name in known]
    return next(iter(names or [name for name in upwards if not kind_named(name)]), "")


def _folder_names(folders: set[Path]) -> dict[Path, str]:
    levels = zip(*(folder.parts for folder in folders), strict=False)
    shared = len(list(takewhile(lambda names: len(set(names)) == 1, levels)))
    start = min([shared, *(len(folder.parts) - 1 for folder in folders)])
    return {folder: "/".join(folder.parts[start:]) for folder in folders}


def _is_bounded(pattern: str) -> bool:
    plain = re.sub(r"\\.", "x", pattern)
    return (
        len(pattern) <= _LONGEST_PATTERN
        and sum(map(plain.count, "*+{")) <= _MOST_REPEATS
        and sum(map(plain.count, "?|")) <= _MOST_CHOICES
        and not _UNBOUNDED.search(plain)
    )
