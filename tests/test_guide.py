"""The guide's commands give what the guide shows."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

from netbrace.cli import main

ROOT = Path(__file__).parents[1]
GUIDE = ROOT / "docs" / "guide.md"
SECTIONS = dict(part.split("\n", 1) for part in GUIDE.read_text(encoding="utf-8").split("\n## ")[1:])
# A command, the lines shown of its output, and its exit code if that is shown.
COMMAND = re.compile(r"^\$ netbrace (.*)\n((?:[^$`].*\n)*)(?:\$ echo \$\?\n(\d+))?", re.MULTILINE)


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("section", [title for title, text in SECTIONS.items() if "$ netbrace" in text])
def test_commands(section, capfd):
    commands = COMMAND.findall(SECTIONS[section])
    assert len(commands) == SECTIONS[section].count("$ netbrace")
    for command, shown, code in commands:
        arguments = shlex.split(command)
        assert main(arguments) == int(code or 0)
        printed = capfd.readouterr().out
        for line in shown.splitlines():
            pattern = ".*".join(map(re.escape, line.split("...")))
            assert re.search(f"^{pattern}$", printed, re.MULTILINE), f"{line!r} is not in\n{printed}"
        for name in re.findall(r" -o (\S+)", command):
            assert Path(name).stat().st_size > 0


def test_python():
    failed, attempted = doctest.testfile(str(GUIDE), module_relative=False, encoding="utf-8")
    assert (failed, attempted) == (0, 6)
