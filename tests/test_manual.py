"""The manual's examples run, and its links lead somewhere."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from fujiedit.cli.main import main
from fujiedit.cli.subcommands import SUBCOMMANDS

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text_of(page):
    return page.read_text(encoding="utf-8")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", text_of(page), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.skipif(not shutil.which("bash"), reason="the examples are written for bash")
@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(text_of(p))], ids=lambda p: p.name
)
def test_examples_run(page, tmp_path):
    shutil.copytree(ROOT / "resources" / "examples", tmp_path / "examples")
    blocks = BLOCK.findall(text_of(page))
    shell = f'fujiedit() {{ {shlex.quote(sys.executable)} -m fujiedit "$@"; }}\n'
    shell += "".join(code for language, code in blocks if language == "sh")
    python = "".join(code for language, code in blocks if language == "python")
    for command in (["bash", "-eo", "pipefail", "-c", shell], [sys.executable, "-c", python]):
        result = subprocess.run(
            command,
            cwd=tmp_path,
            env={**os.environ, "PYTHONPATH": str(ROOT)},
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stderr


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)]+)\)", text_of(page)):
        if "://" not in target:
            name, _, anchor = target.partition("#")
            path = page.parent / name if name else page
            assert path.exists(), target
            assert not anchor or anchor in anchors(path), target


def test_the_readme_lists_every_page():
    listed = re.findall(r"docs/[\w/-]+\.md", text_of(PAGES[0]))
    assert {page.relative_to(ROOT).as_posix() for page in PAGES[1:]} <= set(listed)


def test_a_benchmark_changes_only_the_cells_that_it_measured():
    with_row = runpy.run_path(ROOT / "benchmarks" / "measured.py")["with_row"]
    page = "<!-- table a -->\n\nText\n\n<!-- table ab -->\n| X |\n|---|\n| 1 |\n"
    for row in ({"Set": "p", "F1": "1"}, {"Set": "q", "N": "2"}, {"Set": "p", "F1": "3"}):
        page = with_row(page, "a", row)
    assert page == (
        "<!-- table a -->\n| Set | F1 | N |\n|---|---|---|\n| p | 3 |  |\n| q |  | 2 |\n"
        "\nText\n\n<!-- table ab -->\n| X |\n|---|\n| 1 |\n"
    )


def test_the_manual_lists_the_options_as_they_are():
    page = text_of(ROOT / "docs" / "command-line.md")
    assert runpy.run_path(ROOT / "scripts" / "list_options.py")["page_with_options"](page) == page


def test_help_explains_the_options_for_reading_files_once(capsys):
    explaining = []
    for words in ([], *([name] for name in SUBCOMMANDS)):
        with pytest.raises(SystemExit):
            main([*words, "--help"])
        printed = capsys.readouterr().out
        assert "--frame-step" in printed or words == ["listen"]
        explaining += [words] * ("--frame-step SECONDS" in printed)
    assert explaining == [[]]
