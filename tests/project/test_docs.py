"""Runs the manual: each page's sh and python blocks, in order, in a folder that holds a copy of examples/."""

import os
import re
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from factmip.cli.main import COMMANDS
from support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(sh|python)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
each_page = {"argnames": "page", "ids": lambda page: page.relative_to(ROOT).as_posix()}


def blocks_of(page):
    """The commands that make an environment are left to .ci/run."""
    return [block for block in BLOCK.findall(page.read_text()) if "pip install" not in block[1]]


def script_of(page):
    """One Python program, so that a page's Python blocks share their names."""
    shell = "import subprocess; subprocess.run(['bash', '-euo', 'pipefail', '-c', {!r}], check=True)"
    return "\n".join(shell.format(code) if language == "sh" else code for language, code in blocks_of(page))


@pytest.mark.parametrize(argvalues=[page for page in PAGES if blocks_of(page)], **each_page)
def test_the_pages_commands_run(tmp_path, page):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(
        [sys.executable, "-c", script_of(page)], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize(argvalues=PAGES, **each_page)
def test_the_pages_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#\s]+)[^)]*\)", BLOCK.sub("", page.read_text()))
    assert not [target for target in targets if not (page.parent / target).exists()]


def test_every_command_is_in_the_manual():
    manual = (ROOT / "docs" / "commands.md").read_text()
    assert not [command for command in COMMANDS if f"factmip {command}" not in manual]


def test_the_api_reference_is_current():
    made = runpy.run_path(ROOT / ".ci" / "reference.py")["page"]()
    assert made == (ROOT / "docs" / "api.md").read_text(encoding="utf-8"), "Run python .ci/reference.py"
