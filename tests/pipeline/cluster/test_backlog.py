"""How short jobs are bundled."""

from pipeline.cluster.backlog import LONGEST_SECONDS, Backlog
from pipeline.scheduling import Job


def bundles(stages, seconds, threads=2):
    """Empty a backlog whose jobs have so far taken `seconds`."""
    backlog, found = Backlog(), []
    backlog.add([Job(number, None, stage) for number, stage in enumerate(stages)])
    for stage in set(stages):
        for each in seconds:
            backlog.note(stage, each)
    while backlog:
        found.append(backlog.take(threads))
    assert [job.number for bundle in found for job in bundle] == list(range(len(stages)))
    return found


def test_long_jobs_and_jobs_of_unknown_length_travel_alone():
    for seconds in ([], [0.001], [0.6] * 20):
        assert {len(bundle) for bundle in bundles("a" * 100, seconds)} == {1}


def test_bundles_of_short_jobs_are_bounded_and_shrink_to_one():
    sizes = [len(bundle) for bundle in bundles("a" * 500, [0.0625] * 20)]
    assert sizes == sorted(sizes, reverse=True)
    assert (sizes[0] * 0.0625, sizes[-1]) == (LONGEST_SECONDS, 1)


def test_a_large_cluster_gets_a_task_for_every_job():
    assert len(bundles("a" * 500, [0.05] * 20, threads=1024)) == 500


def test_a_bundle_is_of_one_stage():
    assert ["".join(job.stage for job in bundle) for bundle in bundles("aabbba", [0] * 20)] == [
        "aa",
        "bbb",
        "a",
    ]
