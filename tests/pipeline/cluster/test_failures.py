"""Workers, clients and schedulers that die, subproblems that fail, and runs that are stopped."""

import os
import signal
import subprocess
import sys

import dask.config
import psutil
import pytest

import netbrace
from pipeline.cluster import scheduler, session
from tests.pipeline.cluster.probes import Probing, essence, interrupt, many, once_visited, probe, visits
from tests.pipeline.cluster.processes import Processes, environment, eventually

KILLED_CLIENT = """
import os, signal, sys
from tests.pipeline.cluster.probes import many

def progress(now):
    if now.done >= 2 and now.done < now.total:
        os.kill(os.getpid(), signal.SIGKILL)

many(scheduler=sys.argv[1], checkpoint=sys.argv[2], progress=progress)
"""
LINGERING_CLIENT = """
import sys
from tests.pipeline.cluster.probes import Probing, probe
probe(Probing(sys.argv[2], "linger"), scheduler=sys.argv[1])
"""


def test_a_worker_killed_mid_run_changes_nothing(cluster, client, reference, monkeypatch):
    victims, collect, answered = [min(client.run(os.getpid).values())], scheduler.Cluster.collect, []

    def killing(self, timeout):
        if victims and len(answered) >= 3 and self._open:
            os.kill(victims.pop(), signal.SIGKILL)
            cluster.add_worker()
        answered.extend(found := collect(self, timeout))
        return found

    monkeypatch.setattr(scheduler.Cluster, "collect", killing)
    assert essence(many(client=client)) == reference
    assert not victims


def test_a_subproblem_that_fails_once_is_retried(client, tmp_path):
    assert probe(Probing(tmp_path, "raise", times=1), client=client).status == "feasible"
    assert len(visits(tmp_path)) == 2


@pytest.mark.parametrize("on_cluster", [False, True])
def test_a_subproblem_that_keeps_failing_is_reported_with_its_stage(client, tmp_path, on_cluster):
    with pytest.raises(netbrace.SolverError, match=r"probing-stage failed.*ArithmeticError: the probe's own"):
        probe(Probing(tmp_path, "raise"), client=client if on_cluster else None)


def test_a_subproblem_that_keeps_killing_workers_is_reported_with_its_stage(tmp_path, monkeypatch):
    monkeypatch.setattr(session, "_MOST_DEATHS", 2)
    with (
        dask.config.set({"distributed.scheduler.allowed-failures": 0}),
        pytest.raises(netbrace.SolverError, match=r"probing-stage failed.*its worker died 2 times"),
    ):
        probe(Probing(tmp_path, "crash"), workers=1)
    assert len(set(visits(tmp_path))) == 2, "the second attempt needs a replacement, and the network again"


def test_ctrl_c_brings_back_the_best_so_far_from_a_worker(client, tmp_path, monkeypatch):
    monkeypatch.setattr(scheduler, "_GRACE_SECONDS", 120)
    design = probe(Probing(tmp_path, "linger"), client=client, progress=once_visited(tmp_path, interrupt))
    assert (design.status, design.stopped, design.warnings) == ("feasible", "interrupt", ())


def test_a_time_limit_ends_running_and_waiting_subproblems(client, tmp_path, reference):
    design = probe(Probing(tmp_path, "linger", count=200), client=client, time_limit=0.5)
    assert design.stopped == "time_limit"
    assert len(visits(tmp_path)) <= 2
    assert essence(many(client=client)) == reference


def test_a_worker_that_does_not_answer_is_abandoned(client, tmp_path, monkeypatch):
    monkeypatch.setattr(scheduler, "_GRACE_SECONDS", 0.2)
    try:
        design = probe(Probing(tmp_path, "deaf"), client=client, progress=once_visited(tmp_path, interrupt))
    finally:
        (tmp_path / "go").touch()
    assert (design.status, design.stopped) == ("no_design", "interrupt")
    assert "before every worker had answered" in design.warnings[0]


def test_a_killed_client_frees_its_workers(cluster, tmp_path):
    with subprocess.Popen(
        [sys.executable, "-c", LINGERING_CLIENT, cluster.file, tmp_path], env=environment()
    ) as run:
        try:
            eventually(lambda: visits(tmp_path), "the probe starts")
        finally:
            run.kill()
    eventually((tmp_path / "returned").exists, "the probe is stopped")


def test_a_killed_client_resumes_and_solves_nothing_twice(cluster, tmp_path, reference):
    killed = subprocess.run([sys.executable, "-c", KILLED_CLIENT, cluster.file, tmp_path], env=environment())
    assert killed.returncode == -signal.SIGKILL
    stored = {path: path.stat().st_ino for path in tmp_path.glob("*.gz")}
    design = many(scheduler=cluster.file, checkpoint=tmp_path)
    assert essence(design) == reference
    assert 0 < design.stages[0].reused < design.stages[0].subproblems
    assert stored == {path: path.stat().st_ino for path in stored}


def test_a_lost_scheduler_is_an_error_and_what_was_stored_resumes(tmp_path, capfd):
    checkpoint = tmp_path / "checkpoint"
    with Processes(tmp_path) as own:
        worker = psutil.Process(own.add_worker().pid)
        with dask.config.set({"netbrace.timeouts": {"scheduler": 120, "workers": 120}}):
            progress = once_visited(tmp_path, own.scheduler.kill)
            with pytest.raises(netbrace.ClusterError, match=r"lost the Dask scheduler at tcp://127.*resumes"):
                probe(
                    Probing(tmp_path, "linger"), scheduler=own.file, checkpoint=checkpoint, progress=progress
                )
        assert visits(tmp_path) == [worker.pid]
        eventually((tmp_path / "returned").exists, "the orphaned probe is stopped")
    assert capfd.readouterr() == ("", "")
    (bound,) = checkpoint.iterdir()
    before = bound.stat().st_ino
    assert probe(Probing(tmp_path), checkpoint=checkpoint).status == "feasible"
    assert bound.stat().st_ino == before
