"""What a checkpoint reuses, and what it must not."""

import errno
import gzip
import math
import os
from pathlib import Path

import attrs
import numpy as np
import pytest

import netbrace
from netbrace.reading.inputs import load
from netbrace.solving.translation import translate
from pipeline import fingerprint
from pipeline.checkpoints.entries import Unreadable, decode, encode
from pipeline.checkpoints.folder import SUFFIX
from pipeline.checkpoints.keys import leaf_key
from reductions.leaves import Bound, Leaf, Search
from reductions.solution import INFEASIBLE, Solution
from solvers.runtime.effort import Effort
from tests.cases import SHAPES, plane, random_case
from tests.pipeline.cluster.probes import SMALL, Probing, essence, many, probe, visits

FIXTURE = Path(__file__).with_name("format-1.txt")


@pytest.fixture
def solved(monkeypatch):
    """The leaves that really run."""
    ran, run = [], Leaf.run
    monkeypatch.setattr(Leaf, "run", lambda leaf, *rest: ran.append(leaf) or run(leaf, *rest))
    return ran


@pytest.mark.parametrize("method", ["paper", "auto", "exact"])
@pytest.mark.parametrize("shape", SHAPES)
def test_a_second_run_solves_nothing_and_gives_the_same_design(tmp_path, solved, shape, method):
    for seed in range(4):
        graph, problem = random_case(seed, shape=shape, directed=seed == 3 and shape in ("all", "out"))
        first = netbrace.solve(graph, netbrace.Problem(**problem), method=method, checkpoint=tmp_path)
        solved.clear()
        again = netbrace.solve(graph, netbrace.Problem(**problem), method=method, checkpoint=tmp_path)
        assert (essence(again), again.witness, again.warnings) == (
            essence(first),
            first.witness,
            first.warnings,
        )
        assert not solved


def test_damaged_and_foreign_entries_are_solved_again_and_replaced(tmp_path, reference, solved):
    many(checkpoint=tmp_path)
    keys = {path: path.name.removesuffix(SUFFIX) for path in sorted(tmp_path.iterdir())}
    designs = [path for path, key in keys.items() if decode(key, path.read_bytes()).found]

    def resealed(path, **changes):
        return encode(keys[path], attrs.evolve(decode(keys[path], path.read_bytes()), **changes))

    def edited(path, old, new):
        return gzip.compress(gzip.decompress(path.read_bytes()).replace(old, new, 1))

    damages = [
        lambda path: b"",
        lambda path: path.read_bytes()[:-20],
        lambda path: b"not an entry",
        lambda path: designs[-1].read_bytes(),
        lambda path: edited(path, b'"bound":', b'"bound":1'),
        lambda path: edited(path, b"checkpoint 1 ", b"checkpoint 2 "),
        lambda path: resealed(path, edges=()),
        lambda path: resealed(path, edges=[10**6]),
        lambda path: resealed(path, bound=1e12),
        lambda path: resealed(path, bound=math.nan),
    ]
    for path, damage in zip(designs[: len(damages)], damages, strict=True):
        path.write_bytes(damage(path))
    (tmp_path / "notes.txt").write_text("mine")
    solved.clear()
    design = many(checkpoint=tmp_path)
    assert essence(design) == reference
    assert {leaf_key(leaf, "highs") for leaf in solved} == {keys[path] for path in designs[: len(damages)]}
    assert "damaged or foreign" in design.warnings[0]
    assert not many(checkpoint=tmp_path).warnings
    assert (tmp_path / "notes.txt").read_text() == "mine"


def test_a_changed_cost_reuses_nothing(tmp_path):
    graph = plane(24, seed=2, neighbours=6)
    link = many(graph, checkpoint=tmp_path).edges[0]
    graph.edges[link.source, link.target]["cost"] *= 50
    design = many(graph, checkpoint=tmp_path)
    assert essence(design) == essence(many(graph))
    assert design.stages[0].reused == 0


def test_the_key_covers_every_field_the_back_end_and_the_version_but_not_the_build(monkeypatch):
    instance = translate(load(SMALL), None, False).instance
    leaf = Search(instance, Effort(), 0)
    others = [
        Bound(instance),
        attrs.evolve(leaf, seed=1),
        attrs.evolve(leaf, effort=Effort(gap=0.01)),
        attrs.evolve(leaf, start=instance.listed),
        attrs.evolve(leaf, instance=instance.but(bought=[0])),
        attrs.evolve(leaf, instance=instance.but(allowed=[0])),
        attrs.evolve(leaf, instance=instance.but(max_degree=np.full(12, 3))),
        attrs.evolve(leaf, instance=translate(load(SMALL), netbrace.Problem(k=3), False).instance),
    ]
    keys = [leaf_key(leaf, "highs"), leaf_key(leaf, "cbc"), *(leaf_key(other, "highs") for other in others)]
    assert keys[0] == leaf_key(Search(translate(load(SMALL), None, False).instance, Effort(), 0), "highs")
    monkeypatch.setattr(fingerprint, "_CODE", "another build")
    assert keys[0] == leaf_key(attrs.evolve(leaf, effort=Effort(0, 0, 0), may_fail=False), "highs")
    monkeypatch.setattr(Search, "version", Search.version + 1)
    assert len({*keys, leaf_key(leaf, "highs")}) == len(keys) + 1


def test_a_leaf_whose_code_is_not_ours_is_never_stored(tmp_path):
    for _ in range(2):
        probe(Probing(tmp_path), checkpoint=tmp_path / "checkpoint")
    assert len(visits(tmp_path)) == 2


def test_an_answer_that_the_clock_cut_short_is_not_stored(tmp_path, monkeypatch):
    run = Leaf.run

    def stopped_at_the_end(leaf, backend, clock):
        solution = run(leaf, backend, clock)
        clock.stop()
        return solution

    monkeypatch.setattr(Leaf, "run", stopped_at_the_end)
    assert netbrace.solve(SMALL, checkpoint=tmp_path).stopped
    assert not list(tmp_path.glob("*" + SUFFIX))


def test_a_full_disk_costs_the_checkpoint_and_not_the_design(tmp_path, reference, monkeypatch, capfd, caplog):
    write = Path.write_bytes

    def full(path, content):
        write(path, content[:10])
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(Path, "write_bytes", full)
    design = many(checkpoint=tmp_path)
    assert essence(design) == reference
    assert ["no space left" in warning for warning in design.warnings] == [True]
    assert design.warnings[0] in caplog.messages
    assert not list(tmp_path.iterdir())
    assert capfd.readouterr() == ("", "")


def test_format_1_stays_readable():
    solution = decode("0" * 64, gzip.compress(FIXTURE.read_bytes().replace(b"\r\n", b"\n")))
    assert (solution.edges.tolist(), solution.bound, solution.found) == ([0, 2, 4398046511105], 0.1, True)
    assert solution.notes == ("a note",)
    assert (solution.guarantee.cost_factor, solution.guarantee.max_degree.tolist()) == (4, [3, math.inf])
    assert (solution.stall.x.tolist(), solution.guide.promising.tolist()) == ([0.25], [0, 1, 2])


def test_no_flipped_bit_gives_another_solution():
    content = encode("key", INFEASIBLE)
    assert decode("key", content).infeasible
    for bit in range(8 * len(content)):
        flipped = bytearray(content)
        flipped[bit // 8] ^= 1 << bit % 8
        try:
            solution = decode("key", bytes(flipped))
        except Unreadable:
            continue
        assert encode("key", solution) == content


@pytest.mark.parametrize("wrong", [{"bound": "12"}, {"found": 1}, {"notes": (3,)}, {"guarantee": 4}])
def test_a_value_of_the_wrong_type_is_unreadable(wrong):
    with pytest.raises(Unreadable):
        decode("key", encode("key", Solution(**wrong)))
