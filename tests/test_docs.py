"""The docs: their commands give what they show, and their links lead somewhere."""

import contextlib
import doctest
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import dask
import psutil
import pytest

import netbrace
from netbrace.cli import main
from tests.pipeline.cluster.processes import environment, eventually

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
SECTIONS = {
    f"{page}: {title}": text
    for page in ("guide.md", "recipes.md", "rules.md", "sweeps.md", "results.md")
    for title, text in (part.split("\n", 1) for part in (DOCS / page).read_text("utf-8").split("\n## "))
}
# A command, the lines shown of its output, and its exit code if that is shown.
COMMAND = re.compile(r"^\$ (netbrace|dask) (.*)\n((?:[^$`].*\n)*)(?:\$ echo \$\?\n(\d+))?", re.MULTILINE)


@pytest.fixture(autouse=True)
def beside_the_examples(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))


@contextlib.contextmanager
def in_the_background(arguments):
    """Run a Dask process, which the page must keep on loopback, and give it time to start."""
    for flag in ("--host", "--dashboard-address"):
        assert arguments[arguments.index(flag) + 1].partition(":")[0] == "127.0.0.1"
    command, nowhere = [sys.executable, "-m", "dask", *arguments], subprocess.DEVNULL
    process = psutil.Popen(command, env=environment(), stdout=nowhere, stderr=nowhere)
    try:
        eventually(Path(arguments[arguments.index("--scheduler-file") + 1]).exists, "a scheduler file")
        with dask.config.set({"netbrace.timeouts": {"scheduler": 120, "workers": 120}}):
            yield
    finally:
        for started in (process, *process.children(recursive=True)):
            with contextlib.suppress(psutil.NoSuchProcess):
                started.kill()
        process.wait()


@pytest.mark.parametrize("section", [title for title, text in SECTIONS.items() if "$ netbrace" in text])
def test_commands(section, capfd):
    commands = COMMAND.findall(SECTIONS[section])
    assert len(commands) == len(re.findall(r"^\$ (?!echo)", SECTIONS[section], re.MULTILINE))
    with contextlib.ExitStack() as background:
        for program, command, shown, code in commands:
            if program == "dask":
                background.enter_context(in_the_background(shlex.split(command.removesuffix("&"))))
                continue
            assert main(shlex.split(command)) == int(code or 0)
            printed = capfd.readouterr().out
            for line in shown.splitlines():
                pattern = ".*".join(map(re.escape, line.split("...")))
                assert re.search(f"^{pattern}$", printed, re.MULTILINE), f"{line!r} is not in\n{printed}"
            for name in re.findall(r" -o (\S+)", command):
                assert Path(name).stat().st_size > 0


@pytest.mark.parametrize(
    "page",
    [ROOT / "README.md", *(DOCS / f"{name}.md" for name in ("api", "guide", "recipes", "rules", "sweeps"))],
    ids=lambda page: page.name,
)
def test_python(page):
    failed, attempted = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert failed == 0 < attempted == page.read_text(encoding="utf-8").count("\n>>> ")


def test_the_api_page_names_every_export():
    text = (DOCS / "api.md").read_text(encoding="utf-8")
    assert [name for name in netbrace.__all__ if f"`{name}" not in text] == ["__version__"]


def test_the_results_page_names_every_field():
    text = (DOCS / "results.md").read_text(encoding="utf-8")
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
