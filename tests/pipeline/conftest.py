import pytest
from distributed import Client

from solvers.warm_up import warm_up
from tests.pipeline.cluster.probes import essence, many
from tests.pipeline.cluster.processes import Processes, eventually


@pytest.fixture(scope="session")
def reference():
    """What the embedded scheduler makes of `many`."""
    return essence(many())


@pytest.fixture(scope="package")
def shared(tmp_path_factory):
    warm_up()
    with Processes(tmp_path_factory.mktemp("cluster")) as processes:
        processes.add_worker()
        processes.add_worker()
        eventually(processes.file.exists, "the scheduler starts")
        with Client(scheduler_file=processes.file, set_as_default=False) as client:
            yield processes, client


@pytest.fixture
def cluster(shared):
    """The shared processes, with two workers. A test that kills one starts another."""
    processes, client = shared
    client.wait_for_workers(2, timeout=120)
    return processes


@pytest.fixture
def client(shared, cluster):
    return shared[1]
