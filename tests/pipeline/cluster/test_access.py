"""Clusters that cannot be reached or cannot run netbrace, and options that make no sense."""

import shutil
import socket

import dask
import dask.config
import pytest
from distributed import Client

import netbrace
from netbrace.cli import main
from tests.pipeline.cluster.probes import essence, many
from tests.pipeline.cluster.processes import ROOT, Processes, eventually


@pytest.fixture
def impatient():
    with dask.config.set({"netbrace.timeouts": {"scheduler": "300ms", "workers": "300ms"}}):
        yield


@pytest.fixture
def port():
    """A loopback port that is ours, and on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield held


@pytest.fixture(scope="module")
def empty(tmp_path_factory):
    """A scheduler without workers, and a client of it."""
    with Processes(tmp_path_factory.mktemp("empty")) as processes:
        eventually(processes.file.exists, "the scheduler starts")
        with Client(scheduler_file=processes.file, set_as_default=False) as client:
            yield processes, client


def test_a_wrong_address_is_one_line_from_the_command(impatient, port, capfd):
    address = f"127.0.0.1:{port.getsockname()[1]}"
    assert main(["solve", "topohub:sndlib/polska", "--scheduler", address, "--quiet"]) == 2
    said = f"netbrace: error: cannot reach a Dask scheduler at {address}: nothing listens there\n"
    assert capfd.readouterr() == ("", said)


def test_a_port_that_accepts_and_says_nothing_is_no_hang(impatient, port):
    port.listen()
    with pytest.raises(netbrace.ClusterError, match="the port is open, but no scheduler answered"):
        many(scheduler=f"tcp://127.0.0.1:{port.getsockname()[1]}")


@pytest.mark.parametrize(("scheme", "cause"), [("http", "unknown address scheme"), ("tls", "certificates")])
def test_an_address_that_dask_cannot_use_says_why(impatient, port, scheme, cause):
    with pytest.raises(netbrace.ClusterError, match=cause):
        many(scheduler=f"{scheme}://127.0.0.1:{port.getsockname()[1]}")


@pytest.mark.parametrize(("content", "cause"), [(None, "no such scheduler file"), ("[]", "dask scheduler")])
def test_a_missing_or_wrong_scheduler_file_is_no_hang(impatient, tmp_path, content, cause):
    if content:
        (tmp_path / "file.json").write_text(content)
    with pytest.raises(netbrace.ClusterError, match=cause):
        many(scheduler=str(tmp_path / "file.json"))


def test_a_scheduler_without_workers_is_no_hang(empty, impatient):
    with pytest.raises(netbrace.ClusterError, match=r"no workers.*dask worker tcp://127"):
        many(client=empty[1])


def without_netbrace(folder):
    (folder / "pipeline.py").write_text("raise ModuleNotFoundError(\"No module named 'pipeline'\")")


def at_another_version(folder):
    shutil.copytree(ROOT / "solvers", folder / "solvers")
    (folder / "solvers" / "runtime" / "version.py").write_text('__version__ = "0.0.0"')


@pytest.mark.parametrize(
    ("install", "cause"),
    [(without_netbrace, "cannot load netbrace"), (at_another_version, "has netbrace 0.0.0")],
)
def test_a_worker_with_the_wrong_software_is_named(empty, tmp_path, install, cause):
    processes, client = empty
    install(tmp_path)
    worker = processes.add_worker(tmp_path)
    try:
        (address,) = eventually(client.nthreads, "the worker joins")
        with pytest.raises(netbrace.ClusterError, match=f"the worker {address} {cause}"):
            many(client=client)
    finally:
        worker.kill()
        eventually(lambda: not client.nthreads(), "the worker leaves")


def test_a_closed_client_is_refused(empty):
    with Client(scheduler_file=empty[0].file, set_as_default=False) as client:
        pass
    with pytest.raises(netbrace.ClusterError, match="closed"):
        many(client=client)


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        ({"workers": 0}, "workers must be a whole number"),
        ({"workers": 100_000}, "workers must be a whole number"),
        ({"workers": 2, "scheduler": "scheduler.json"}, "either workers or scheduler"),
        ({"scheduler": 8786}, "an address or a scheduler file"),
        ({"scheduler": ""}, "an address or a scheduler file"),
        ({"client": "scheduler.json"}, "goes in scheduler="),
        ({"dashboard": True}, "for local workers"),
        ({"checkpoint": True}, "must be a folder"),
        ({"checkpoint": __file__}, "it is no folder"),
    ],
)
def test_wrong_options_are_input_errors(options, complaint):
    with pytest.raises(netbrace.InputError, match=complaint):
        many(**options)


def test_a_worker_with_another_dask_is_named_with_both_versions(empty, tmp_path, reference):
    processes, client = empty
    (tmp_path / "sitecustomize.py").write_text("import dask\ndask.__version__ = '2025.1.99'\n")
    worker = processes.add_worker(tmp_path)
    try:
        (address,) = eventually(client.nthreads, "the worker joins")
        design = many(client=client)
    finally:
        worker.kill()
        eventually(lambda: not client.nthreads(), "the worker leaves")
    assert essence(design) == reference
    (warning,) = design.warnings
    assert f"the worker {address} has Dask 2025.1.99, and the client {dask.__version__}" in warning
