"""What 962b961 read and wrote still opens, and today's results hold all that its results held."""

import csv
import json
from pathlib import Path

import pytest

import netbrace

STORED = Path(__file__).parent / "962b961" / "results"
INSTANCE = STORED / "instance.json"
DESIGN, SWEEP = (json.loads((STORED / name).read_text()) for name in ("design.json", "sweep.json"))


@pytest.fixture(scope="module")
def sweep():
    return netbrace.sweep(INSTANCE, k=range(1, 5), max_degree=[3, None])


def test_the_instance_gives_the_same_result():
    result = json.loads(netbrace.solve(INSTANCE).to_json())
    assert set(DESIGN) <= set(result)
    for key in ("format", "status", "cost", "lower_bound", "problem", "max_degree", "witness", "shortfalls"):
        assert result[key] == DESIGN[key]
    assert all(old.items() <= new.items() for old, new in zip(DESIGN["edges"], result["edges"], strict=True))


@pytest.mark.parametrize("kind", ["json", "csv", "xlsx", "graphml", "geojson"])
def test_a_stored_design_verifies_whole(kind):
    check = netbrace.verify(INSTANCE, STORED / f"design.{kind}")
    assert (check.status, check.cost) == ("feasible", DESIGN["cost"])
    assert [link.index for link in check.edges] == [link["index"] for link in DESIGN["edges"]]


def test_a_design_in_a_stored_sweep_verifies(tmp_path):
    met = [row for row in SWEEP["rows"] if row["status"] == "optimal"]
    assert len(met) > 3
    for row in met:
        (tmp_path / "cell.json").write_text(json.dumps(row["design"]))
        problem = netbrace.Problem.from_dict({"max_degree": 9} | row["design"]["problem"])
        check = netbrace.verify(INSTANCE, tmp_path / "cell.json", problem)
        assert (check.status, check.cost) == ("feasible", row["cost"])


def test_a_sweep_has_the_same_rows_and_columns(sweep, tmp_path):
    document = json.loads(sweep.to_json())
    assert (document["format"], set(document)) == (1, set(SWEEP))
    for old, new in zip(SWEEP["rows"], document["rows"], strict=True):
        assert list(old) == list(new)
        assert all(old[key] == new[key] for key in ("k", "max_degree", "status", "cost", "step_cost"))
    sweep.write(tmp_path / "sweep.csv")
    old, new = (
        list(csv.reader((f / "sweep.csv").read_text("utf-8-sig").splitlines())) for f in (STORED, tmp_path)
    )
    assert old[0] == new[0]
    assert [row[:6] for row in old] == [row[:6] for row in new]
