"""The options that choose utterances by status and certainty, and put them into groups."""

import argparse
from typing import Any

from fujiedit.cli.options import add_speaker_option
from fujiedit.cli.parsing import number_within
from fujiedit.corpus.groups import Grouping, split_list
from fujiedit.corpus.mean_contours import INTERVALS, ContourOptions
from fujiedit.corpus.selection import STATUS_WORDS, StudySelection, selection_of
from fujiedit.model.settings import updated


def add_status_option(group: Any) -> None:
    group.add_argument(
        "--status",
        type=split_list,
        action="extend",
        default=[],
        metavar="LIST",
        help=f"only utterances of these, separated by commas: {', '.join(STATUS_WORDS)}",
    )


def add_selection_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("what counts")
    add_status_option(group)
    group.add_argument(
        "--min-certainty",
        type=number_within(0, 1),
        default=0.0,
        metavar="0..1",
        help="leave out less certain commands; where a whole fit is needed, their utterances",
    )


def chosen_selection(arguments: argparse.Namespace) -> StudySelection:
    """Return what was chosen with the options of `add_selection_options`."""
    return selection_of(arguments.status, arguments.min_certainty)


def add_group_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("groups")
    listed: dict[str, Any] = {"type": split_list, "action": "extend", "default": []}
    group.add_argument(
        "--by",
        metavar="RULES",
        help="columns of the metadata or other rules, such as emotion,sex (default: --speaker and"
        " --style together)",
        **listed,
    )
    add_speaker_option(group, "who speaks (default: a column such as speaker, or the subfolders)")
    group.add_argument("--style", metavar="RULE", help="the speaking style")
    group.add_argument(
        "--order",
        metavar="VALUES",
        help="the groups to put first, such as neutral,joy",
        **listed,
    )
    group.add_argument(
        "--baseline",
        metavar="VALUE",
        help="the group that gives each speaker's own Fb, such as neutral (default: all)",
    )
    group.add_argument(
        "--intervals",
        choices=INTERVALS,
        default=INTERVALS[0],
        help="match the intervals of mean contours by their order or their label, or take each"
        " utterance whole (default: by order if a group's utterances have as many, else whole)",
    )
    group.add_argument("--points", type=int, metavar="N", help="in each interval (default: 10)")


def chosen_grouping(arguments: argparse.Namespace) -> Grouping:
    """Return what was chosen with the options of `add_group_options`."""
    return Grouping(
        tuple(arguments.by),
        arguments.speaker or "",
        arguments.style or "",
        tuple(arguments.order),
        arguments.baseline or "",
    )


def chosen_contours(arguments: argparse.Namespace) -> ContourOptions:
    """Return how mean contours are to be taken, but for their tier."""
    return updated(ContourOptions(), {"intervals": arguments.intervals, "points": arguments.points})
