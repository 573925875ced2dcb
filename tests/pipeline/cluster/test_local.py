"""`workers=N`: processes that start without a guard, stay on loopback and leave nothing behind."""

import datetime
import os
import signal
import subprocess
import sys

import dask.config
import psutil
import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec

import netbrace
from pipeline.cluster import local
from tests.pipeline.cluster.probes import Probing, essence, many, probe, visits
from tests.pipeline.cluster.processes import environment, eventually, gone

UNGUARDED = """
import sys
from tests.pipeline.cluster.probes import Probing, probe
design = probe(Probing(sys.argv[1], "linger"), workers=1)
print(design.status, design.stopped)
"""


@pytest.fixture
def script(tmp_path):
    """A script without a `__main__` guard, whose worker is busy with a probe; and its children."""
    (tmp_path / "script.py").write_text(UNGUARDED)
    (tmp_path / "scratch").mkdir()
    with subprocess.Popen(
        [sys.executable, tmp_path / "script.py", tmp_path],
        env=environment() | {"TMPDIR": str(tmp_path / "scratch")},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        start_new_session=True,
    ) as run:
        try:
            eventually(lambda: visits(tmp_path) or run.poll() is not None, "the probe starts")
            yield run, psutil.Process(run.pid).children(recursive=True)
        finally:
            run.kill()


def test_it_listens_on_loopback_alone_and_ctrl_c_leaves_a_design_and_no_process(script, tmp_path):
    run, children = script
    sockets = [each for process in [psutil.Process(run.pid), *children] for each in process.net_connections()]
    # One port for the scheduler and one for the worker: no dashboard and no other HTTP server.
    assert [each.laddr.ip for each in sockets if each.status == psutil.CONN_LISTEN] == ["127.0.0.1"] * 2
    assert [child.environ()["OMP_NUM_THREADS"] for child in children] == ["1"]
    os.killpg(run.pid, signal.SIGINT)
    assert run.communicate()[0] == "feasible interrupt\n"
    assert not any(child.is_running() for child in children)
    assert not list((tmp_path / "scratch").iterdir())


def test_workers_end_with_a_killed_client(script, tmp_path):
    run, (child,) = script
    run.kill()
    eventually(lambda: gone(child), "the worker ends")
    assert not list((tmp_path / "scratch").iterdir())


def certified(folder):
    """Return Dask's TLS settings for a new self-signed certificate."""
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.datetime.now(datetime.UTC)
    name, day = x509.Name.from_rfc4514_string("CN=netbrace-test"), datetime.timedelta(days=1)
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now - day, now + day)
    pem = serialization.Encoding.PEM
    folder.mkdir()
    (folder / "cert.pem").write_bytes(builder.sign(key, hashes.SHA256()).public_bytes(pem))
    (folder / "key.pem").write_bytes(
        key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    )
    settings = {"require-encryption": True, "tls.ca-file": str(folder / "cert.pem")}
    for role in ("scheduler", "worker", "client"):
        settings |= {f"tls.{role}.{part}": str(folder / f"{part}.pem") for part in ("cert", "key")}
    return {f"distributed.comm.{name}": value for name, value in settings.items()}


def test_dasks_tls_settings_apply_to_local_workers_and_to_an_address(tmp_path, reference, monkeypatch):
    addresses, start, guests = [], local.Local._start, []

    def noting(self, slot):
        addresses.append(self._address)
        return start(self, slot)

    def visit(now):
        """While the cluster is up, use it by its address too, with its certificate and with another."""
        if now.done and not guests:
            guests.append(essence(many(scheduler=addresses[0])))
            with (
                dask.config.set(certified(tmp_path / "other") | {"netbrace.timeouts.scheduler": 0.5}),
                pytest.raises(netbrace.ClusterError, match="certificate"),
            ):
                many(scheduler=addresses[0])

    monkeypatch.setattr(local.Local, "_start", noting)
    with dask.config.set(certified(tmp_path / "ours")):
        assert essence(many(workers=1, progress=visit)) == reference
    assert addresses[0].startswith("tls://127.0.0.1:")
    assert guests == [reference]


def test_a_worker_that_cannot_start_says_why(tmp_path, monkeypatch):
    (tmp_path / "distributed.py").write_text("raise ImportError('a broken install')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(
        netbrace.ClusterError, match="a local worker cannot start: ImportError: a broken install"
    ):
        many(workers=1)


def test_a_time_limit_holds_while_workers_start(tmp_path):
    before = psutil.Process().children()
    design = probe(Probing(tmp_path, "linger"), workers=2, time_limit=0.1)
    assert (design.status, design.stopped) == ("no_design", "time_limit")
    assert psutil.Process().children() == before
