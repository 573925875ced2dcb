"""The docs: their commands give what they show, and their links lead somewhere."""

import doctest
import re
import shlex
import shutil
from pathlib import Path

import pytest

import netbrace
from netbrace.cli import main

ROOT = Path(__file__).parents[1]
GUIDE = ROOT / "docs" / "guide.md"
SECTIONS = {
    f"{page}: {title}": text
    for page in ("guide.md", "rules.md", "sweeps.md", "results.md")
    for title, text in (
        part.split("\n", 1) for part in (ROOT / "docs" / page).read_text("utf-8").split("\n## ")
    )
}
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


@pytest.mark.parametrize(
    ("page", "examples"),
    [(GUIDE, 6), (ROOT / "README.md", 3), (ROOT / "docs" / "rules.md", 11), (ROOT / "docs" / "sweeps.md", 5)],
    ids=["guide", "README", "rules", "sweeps"],
)
def test_python(page, examples):
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, attempted) == (0, examples)


def test_the_api_page_runs_and_names_every_export():
    page = ROOT / "docs" / "api.md"
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, attempted) == (0, 12)
    text = page.read_text(encoding="utf-8")
    assert [name for name in netbrace.__all__ if f"`{name}" not in text] == ["__version__"]


def test_the_results_page_names_every_field():
    text = (ROOT / "docs" / "results.md").read_text(encoding="utf-8")
    result = netbrace.solve("examples/links.csv").to_dict()
    check = netbrace.verify("examples/links.csv", []).to_dict()
    keys = [*result, *result["stages"][0], *result["edges"][0], *result["routes"]["intact"], *check]
    assert [key for key in keys if f"`{key}`" not in text] == []


@pytest.mark.parametrize("page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / (path or page.name)
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles]
