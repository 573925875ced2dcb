"""Checking paths, and writing files safely."""

import json
import os
import subprocess
import sys

import networkx as nx
import pytest

import netbrace
from netbrace import InputError
from netbrace.outputs import EXTENSIONS, check_paths, write
from netbrace.reading.designs import read_design
from netbrace.writing.atomic import write_atomically
from tests.report import designs


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.csv").write_text("source,target\n")
    (tmp_path / "soft.csv").symlink_to("in.csv")
    (tmp_path / "hard.csv").hardlink_to("in.csv")
    (tmp_path / "here").symlink_to(".")
    (tmp_path / "folder.json").mkdir()
    os.mkfifo(tmp_path / "pipe.csv")
    return tmp_path


@pytest.mark.parametrize(
    ("paths", "cause"),
    [
        (["out.pdf"], r"out\.pdf: .*no \.pdf files.*\.json, \.csv"),
        (["out"], "no extension"),
        (["absent/out.csv"], "there is no folder .*absent"),
        (["in.csv/out.csv"], "not a directory"),
        (["folder.json"], "it is a folder"),
        (["pipe.csv"], "not an ordinary file"),
        (["x" * 300 + ".csv"], "too long"),
        (["out.csv", "here/out.csv"], r"already named as the output out\.csv"),
        *(([name], r"it is the input in\.csv") for name in ("in.csv", "soft.csv", "hard.csv", "here/in.csv")),
    ],
)
def test_a_bad_path_is_refused(folder, paths, cause):
    with pytest.raises(InputError, match=cause):
        check_paths(paths, ["in.csv"])


def test_good_paths_pass_and_leave_nothing_behind(folder):
    before = set(folder.iterdir())
    check_paths(["in.csv", "A.HTML", folder / "b.xlsx"], ["-", None, "topohub:sndlib/germany50"])
    assert set(folder.iterdir()) == before


def test_a_folder_that_refuses_files_is_found_out(folder, monkeypatch):
    def refuse(**_):
        raise PermissionError(13, "Permission denied")

    # Permission bits would not stop root, who runs the tests in a container.
    monkeypatch.setattr("tempfile.TemporaryFile", refuse)
    with pytest.raises(InputError, match=r"cannot write out\.csv: permission denied"):
        check_paths(["out.csv"], [])


def test_the_file_on_standard_input_is_an_input(folder, monkeypatch):
    with open("in.csv") as stream, pytest.raises(InputError, match="the input on standard input"):
        monkeypatch.setattr("sys.stdin", stream)
        check_paths(["in.csv"], ["-"])


def test_geojson_without_coordinates_is_refused_before_solving(folder):
    check_paths(["out.geojson"], [], designs.square().topology)
    with pytest.raises(InputError, match=r"out\.geojson: a map needs coordinates"):
        check_paths(["out.geojson"], [], designs.design_of(nx.cycle_graph(3)).topology)


def test_one_failure_does_not_stop_the_other_outputs(tmp_path):
    design = designs.design_of(nx.cycle_graph(3))
    with pytest.raises(
        InputError, match=r"a\.geojson: a map needs.*b\.csv: there is no folder.*written: .*c\.json"
    ):
        write(design, [tmp_path / "a.geojson", tmp_path / "absent/b.csv", tmp_path / "c.json"])
    assert [path.name for path in tmp_path.iterdir()] == ["c.json"]
    assert json.loads((tmp_path / "c.json").read_text())["cost"] == 3


def test_a_full_disk_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "out.csv").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match="no space left"):
        designs.square().write(path)
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("out.csv", "old")]


def test_replacing_keeps_permissions_and_links(folder):
    (folder / "in.csv").chmod(0o640)
    write_atomically("soft.csv", b"new")
    assert (folder / "soft.csv").is_symlink()
    assert (folder / "in.csv").read_bytes() == b"new"
    assert (folder / "in.csv").stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize(
    "build",
    [designs.cut_at_links, designs.short_of_ports, designs.exceeded, designs.stopped, designs.lone_site],
)
def test_every_status_is_written_in_every_format(tmp_path, build):
    design = build()
    on_globe = design.topology.metric.spherical
    extensions = [extension for extension in EXTENSIONS if on_globe or extension not in (".kml", ".kmz")]
    design.write(*(tmp_path / f"out{extension}" for extension in extensions))
    assert (tmp_path / "out.png").read_bytes().startswith(b"\x89PNG")
    assert f'data-status="{design.status}"' in (tmp_path / "out.html").read_text()
    assert nx.read_graphml(tmp_path / "out.graphml").graph["status"] == design.status
    for extension in (".json", ".csv", ".xlsx", ".graphml", ".geojson", ".gpkg"):
        assert read_design(tmp_path / f"out{extension}", design.topology) == design.edges


def test_libraries_load_only_when_needed_and_files_need_no_pyplot(tmp_path):
    script = f"""
import sys, netbrace.outputs
netbrace.outputs.check_paths([{str(tmp_path / "a.png")!r}], [])
print(sorted({{"matplotlib", "networkx", "openpyxl", "pyogrio", "pyproj", "shapely"}} & set(sys.modules)))
from tests.report.designs import square
square().write({str(tmp_path / "a.png")!r})
print("matplotlib.pyplot" in sys.modules)
"""
    root = os.path.dirname(os.path.dirname(os.path.dirname(__file__)))
    run = subprocess.run([sys.executable, "-c", script], cwd=root, capture_output=True, text=True, check=True)
    assert run.stdout.split() == ["[]", "False"]


def test_the_library_does_not_overwrite_what_it_read(tmp_path, monkeypatch):
    texts = {"links.csv": "from,to,cost\na,b,1\nb,c,1\nc,a,1\n", "sites.csv": "name,ports\na,2\nb,2\nc,2\n"}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    monkeypatch.chdir(tmp_path)
    network = netbrace.read("links.csv")
    results = netbrace.solve(network, sites="sites.csv"), netbrace.sweep(network, k=[1], sites="sites.csv")
    monkeypatch.chdir(tmp_path.parent)
    for result in results:
        for name, text in texts.items():
            with pytest.raises(netbrace.InputError, match="it is the input"):
                result.write(tmp_path / name)
            assert (tmp_path / name).read_text() == text
