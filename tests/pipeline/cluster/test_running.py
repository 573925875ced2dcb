"""Runs on a cluster that nothing goes wrong with."""

import asyncio
import json
import subprocess
import sys
from collections import Counter

import pytest

import netbrace
from netbrace.cli import main
from netbrace.reading.inputs import load
from netbrace.solving.translation import translate
from pipeline.cluster import backlog
from pipeline.cluster.parcels import pack, unpack
from pipeline.cluster.session import Session
from reductions.leaves import Bound
from tests import oracle
from tests.cases import plane, random_case
from tests.pipeline.cluster.probes import Probing, essence, interrupt, many, probe, visits
from tests.pipeline.cluster.processes import ROOT, eventually


def test_the_design_is_the_same_through_an_address_a_file_and_a_client(cluster, client, reference):
    assert essence(many(scheduler=client.scheduler.address)) == reference
    assert essence(many(scheduler=str(cluster.file))) == reference
    assert essence(many(client=client)) == reference


@pytest.mark.parametrize(
    ("shape", "directed", "method"),
    [
        ("all", False, "paper"),
        ("all", True, "paper"),
        ("subset", False, "paper"),
        ("rooted", False, "paper"),
        ("pairs", False, "auto"),
        ("all", False, "exact"),
    ],
)
def test_nested_stages_and_derived_networks_give_the_embedded_design(client, shape, directed, method):
    for seed in range(20):
        graph, problem = random_case(seed, sites=8, shape=shape, directed=directed)
        embedded = netbrace.solve(graph, netbrace.Problem(**problem), method=method)
        if embedded.edges:
            break
    design = netbrace.solve(graph, netbrace.Problem(**problem), method=method, client=client)
    oracle.check_design(graph, problem, design)
    assert essence(design) == essence(embedded)


def test_a_network_goes_to_each_worker_once(client, monkeypatch):
    sent, broadcast = Counter(), Session._broadcast

    async def counting(self, addresses, *rest):
        sent.update(addresses)
        await broadcast(self, addresses, *rest)

    monkeypatch.setattr(Session, "_broadcast", counting)
    graph = plane(24, seed=11, neighbours=6)
    many(graph, client=client)
    many(graph, client=client, seed=4)
    assert sent == dict.fromkeys(client.nthreads(), 1)


def test_a_subproblem_travels_without_its_network():
    instance = translate(load(plane(200, neighbours=30)), None, False).instance
    parcel = pack(Bound(instance))
    assert len(parcel.content) < instance.network.cost.nbytes / 10
    assert unpack(parcel.content, parcel.networks.__getitem__).instance.network is instance.network


def test_tasks_carry_their_stage_and_are_released_afterwards(client, tmp_path):
    probe(Probing(tmp_path, count=5), client=client)
    assert len(visits(tmp_path)) == 5
    assert "probing-stage" in client.run_on_scheduler(
        lambda dask_scheduler: list(dask_scheduler.task_prefixes)
    )
    eventually(
        lambda: not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)), "release"
    )
    assert client.status == "running"


def test_the_scheduler_needs_no_netbrace(client):
    many(client=client)
    loaded = client.run_on_scheduler(lambda: list(sys.modules))
    assert not {"netbrace", "pipeline", "reductions", "solvers"} & set(loaded)


def test_progress_shows_the_figures_of_a_search_on_a_worker(client, tmp_path):
    heard = []

    def progress(now):
        if now.cost and not heard:
            heard.append((now.cost, now.bound))
            interrupt()

    probe(Probing(tmp_path, "linger"), client=client, progress=progress)
    assert heard == [(77.0, 7.0)]


def test_it_works_inside_a_running_event_loop_as_in_a_notebook(cluster, reference):
    async def cell():
        return many(scheduler=cluster.file)

    assert essence(asyncio.run(cell())) == reference


def test_the_command_sweeps_on_a_cluster(cluster, capfd):
    command = ["sweep", "topohub:sndlib/polska", "-k", "1-3", "--max-degree", "2,3", "--json", "--quiet"]
    tables = []
    for place in ([], ["--scheduler", str(cluster.file)]):
        assert main(command + place) == 0
        out, err = capfd.readouterr()
        assert not err
        tables.append([(row["status"], row["design"]["edges"]) for row in json.loads(out)["rows"]])
    assert tables[0] == tables[1]


def test_an_embedded_run_does_not_load_distributed(tmp_path):
    script = (
        "import sys, netbrace; netbrace.sweep('topohub:sndlib/polska', k=[1, 2], checkpoint=sys.argv[1]);"
        "sys.exit('distributed' in sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script, tmp_path], cwd=ROOT, check=True)


def test_a_worker_hands_back_the_rest_of_a_bundle_that_takes_too_long(client, tmp_path, monkeypatch):
    sizes, submit = [], Session._submit

    def noting(self, bundles):
        sizes.extend(map(len, bundles))
        submit(self, bundles)

    def impatience(seconds):
        from pipeline.cluster import worker

        worker.LONGEST_SECONDS = seconds

    monkeypatch.setattr(Session, "_submit", noting)
    monkeypatch.setattr(backlog, "_SHORTEST_SECONDS", 1_000)
    monkeypatch.setattr(backlog, "LONGEST_SECONDS", 1_000)
    client.run(impatience, -1)
    try:
        probe(Probing(tmp_path, count=24), client=client)
    finally:
        monkeypatch.undo()
        client.run(impatience, backlog.LONGEST_SECONDS)
    assert sum(sizes) > len(sizes) > len(visits(tmp_path)) == 24
