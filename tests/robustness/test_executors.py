"""The same result in this process, in local ones, and on a Dask cluster."""

import os
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

import psutil
import pytest

import designer
from designer.workers import executor
from tests.capacities.support import overtaking_timetable
from tests.robustness import tasks
from tests.robustness.test_simulate import EVERYTHING, prepared
from tests.server.serving import eventually, gone
from tests.support import ROOT

OPTIONS = {
    "runs": 60,
    "warm_up_s": 600,
    "punctuality_target_percent": 50,
    "buffers_s": [60],
    "supplements_percent": [5],
}
CLUSTER = {
    "host": "127.0.0.1",
    "scheduler_port": 0,
    "dashboard_address": "127.0.0.1:0",
    "threads_per_worker": 1,
}


@pytest.fixture(scope="module")
def study():
    case, layout = prepared(overtaking_timetable(3) | {"disturbances": [EVERYTHING]})
    return case, layout, designer.simulate(case, layout, **OPTIONS)


def test_local_processes(study):
    case, layout, expected = study
    assert designer.simulate(case, layout, workers=2, **OPTIONS) == expected


def done(work, workers=2, scheduler=None):
    with executor(tasks.build, tasks.do, workers, scheduler) as each:
        return list(each(work))


def test_results_keep_their_order_whatever_a_task_prints():
    texts = [f"{n}\r\n\x1a" * 10**n for n in (5, 0, 4, 1, 3, 2)]
    assert done(("print", text) for text in texts) == texts


@pytest.mark.parametrize(
    ("action", "message"),
    [
        ("die", "workers: a worker process was ended"),
        ("swell", "workers: the study ran out of memory"),
        ("refuse", "runs: too few"),
    ],
)
def test_a_failure_in_a_worker_is_a_refusal(action, message):
    with pytest.raises(designer.InputError, match=message):
        done([("echo", 1), (action, "too few"), ("echo", 2)])


@pytest.mark.long
def test_more_workers_at_once_than_the_61_of_a_standard_pool_on_windows(tmp_path):
    (folder := tmp_path / "64").mkdir()
    done([("meet", folder)] * 64, workers=64)
    assert len(os.listdir(folder)) == 64


@contextmanager
def endless(action, folder):
    command = [sys.executable, "-m", tasks.__name__, action, folder]
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, start_new_session=True) as process:
        try:
            yield process
        finally:
            with suppress(psutil.NoSuchProcess):  # if the test fails, its workers must not spin for ever
                for worker in psutil.Process(process.pid).children(recursive=True):
                    worker.kill()
            process.kill()


@pytest.mark.skipif(sys.platform == "win32", reason="signals a process group")
@pytest.mark.parametrize("moment", ["starting", "working"])
def test_ctrl_c_stops_the_workers_without_a_word(moment, tmp_path):
    with endless("spin", tmp_path) as process:
        children = psutil.Process(process.pid).children
        eventually(lambda: len(children() if moment == "starting" else os.listdir(tmp_path)) == 2)
        workers = children()
        os.killpg(process.pid, signal.SIGINT)
        assert (process.communicate(timeout=20)[1], process.returncode) == (b"", 130)
        assert all(gone(worker.pid) for worker in workers)


def test_workers_end_with_a_killed_study(tmp_path):
    with endless("sleep", tmp_path) as process:
        eventually(lambda: len(os.listdir(tmp_path)) == 2)
        process.kill()
        assert eventually(lambda: all(gone(int(name)) for name in os.listdir(tmp_path)))


def test_a_script_needs_no_main_guard_and_no_standard_streams(tmp_path):
    (script := tmp_path / "script.py").write_text(
        "import os\n"
        "from designer.dispatching.quiet import quiet\n"
        "from designer.workers import executor\n"
        "from tests.robustness.tasks import build, do\n"
        "os.closerange(0, 3)\n"
        "with executor(build, do, 2) as each:\n"
        "    (status,) = each([('print', 7)])\n"
        "os.closerange(0, 3)\n"
        "with quiet():\n"
        "    os._exit(status)\n"
    )
    assert (
        subprocess.run([sys.executable, script], env=os.environ | {"PYTHONPATH": str(ROOT)}).returncode == 7
    )


@pytest.mark.long
def test_a_task_that_kills_every_worker_of_a_cluster():
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    with (
        distributed.LocalCluster(n_workers=1, scheduler_kwargs={"allowed_failures": 0}, **CLUSTER) as cluster,
        pytest.raises(designer.InputError, match="scheduler: one worker of the cluster after another died"),
    ):
        done([("die", None)], scheduler=cluster.scheduler_address)


@pytest.mark.long
def test_a_dask_cluster_that_loses_a_worker(study):
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    case, layout, expected = study
    with distributed.LocalCluster(n_workers=2, **CLUSTER) as cluster, distributed.Client(cluster) as watcher:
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
