"""Write the tables of docs/command-line.md from the command line itself."""

import argparse
from pathlib import Path

from fujiedit.cli.options import add_layout_options, add_read_options
from fujiedit.cli.parsing import Parser
from fujiedit.cli.subcommands import SUBCOMMANDS, load

PAGE = Path(__file__).parent.parent / "docs" / "command-line.md"
MARK = "<!-- scripts/list_options.py writes the rest of this page. -->\n"


def arguments_of(prog, *adders):
    parser = Parser(prog=prog, add_help=False)
    for add in adders:
        add(parser)
    return [action for action in parser._actions if action.help != argparse.SUPPRESS]


def spelling(action):
    value = action.metavar or action.dest.upper()
    value = {"+": f"{value}...", "?": f"[{value}]"}.get(action.nargs, value)
    return " ".join([*action.option_strings, value])


def page_with_options(page):
    lines = ["## Subcommands", "", "| Subcommand | Does | Options |", "|---|---|---|"]
    for name, summary in SUBCOMMANDS.items():
        actions = arguments_of(f"fujiedit {name}", load(name).add_arguments)
        files = [action for action in actions if not action.option_strings]
        options = [action for action in actions if action.option_strings]
        usage = " ".join([name, *map(spelling, files + [o for o in options if o.required])])
        others = " ".join(f"`{o.option_strings[0]}`" for o in options if not o.required)
        lines.append(f"| `{usage}` | {summary} | {others} |")
    lines += ["", "## Options for reading files", "", "| Option | Gives |", "|---|---|"]
    for action in arguments_of("fujiedit", add_layout_options, add_read_options):
        lines.append(f"| `{spelling(action)}` | {action.help} |")
    return page.partition(MARK)[0] + "\n".join([MARK, *lines, ""])


if __name__ == "__main__":
    PAGE.write_text(page_with_options(PAGE.read_text(encoding="utf-8")), encoding="utf-8")
