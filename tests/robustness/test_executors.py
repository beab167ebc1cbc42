"""The same result in this process, in local ones, and on a Dask cluster."""

import os
import signal

import pytest

import designer
from tests.capacities.support import overtaking_timetable
from tests.robustness.test_simulate import EVERYTHING, prepared

OPTIONS = {
    "runs": 60,
    "warm_up_s": 600,
    "punctuality_target_percent": 50,
    "buffers_s": [60],
    "supplements_percent": [5],
}


@pytest.fixture(scope="module")
def study():
    case, layout = prepared(overtaking_timetable(3) | {"disturbances": [EVERYTHING]})
    return case, layout, designer.simulate(case, layout, **OPTIONS)


def test_local_processes(study):
    case, layout, expected = study
    assert designer.simulate(case, layout, workers=2, **OPTIONS) == expected


def test_a_dask_cluster_that_loses_a_worker(study):
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    case, layout, expected = study
    settings = {
        "host": "127.0.0.1",
        "scheduler_port": 0,
        "dashboard_address": "127.0.0.1:0",
        "threads_per_worker": 1,
    }
    with distributed.LocalCluster(n_workers=2, **settings) as cluster, distributed.Client(cluster) as watcher:
        victims = list(watcher.run(os.getpid).values())[:1]

        def kill_one(progress):
            if victims:
                assert progress.done < progress.total
                os.kill(victims.pop(), signal.SIGKILL)

        result = designer.simulate(
            case, layout, scheduler=cluster.scheduler_address, on_progress=kill_one, **OPTIONS
        )
        assert any("remove-worker" in str(event) for event in watcher.get_events("all"))
    assert result == expected
