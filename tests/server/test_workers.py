"""The pool: long, cancelled and dying work, the queue, and the end of the server, under fork and spawn."""

import os
import signal
import sys
import time

import grpc
import psutil
import pytest

from server.generated.run_pb2 import RunRequest
from server.generated.tradeoff_pb2 import TradeOffRequest
from tests.server.serving import LINUX, METHODS, RIGGED, eventually, gone, serving
from tests.server.support import TIMEOUT_S, as_file, connect, failed, typed
from tests.support import example

Code = grpc.StatusCode
signals = pytest.mark.skipif(sys.platform == "win32", reason="Windows sends a signal only to a console")


def ordering(action, path="", kind=RunRequest):
    return kind(case=typed(example("plain") | {"name": f"{action} {path}".strip()}))


def processes(path):
    """The worker that took an order, and its parent."""
    return [int(pid) for pid in eventually(lambda: path.exists() and path.read_text()).split()]


def started(server, action, path, timeout=TIMEOUT_S):
    return server.stub.Run.future(ordering(action, path), timeout=timeout), processes(path)[0]


def logged_last(server, status):
    return eventually(lambda: [line["status"] for line in server.log()[-1:]] == [status])


def works(server):
    return server.stub.Run.future(ordering("echo"), timeout=TIMEOUT_S).code() == Code.OK


def test_a_long_study_blocks_nothing_and_stops_when_cancelled(rigged, tmp_path):
    call, pid = started(rigged, "spin", tmp_path / "a")
    assert works(rigged)
    call.cancel()
    assert eventually(lambda: gone(pid), within_s=1)
    assert logged_last(rigged, "CANCELLED")


def test_a_deadline_stops_the_work(rigged, tmp_path):
    assert works(rigged)  # so a worker is warm
    call, pid = started(rigged, "spin", tmp_path / "a", timeout=1)
    assert call.code() == Code.DEADLINE_EXCEEDED
    assert eventually(lambda: gone(pid), within_s=1)
    assert logged_last(rigged, "DEADLINE_EXCEEDED")


def test_a_full_queue_refuses_and_a_cancelled_call_leaves_it(rigged, tmp_path):
    running = [started(rigged, "wait", tmp_path / name)[0] for name in "ab"]
    late = [rigged.stub.Run.future(ordering("echo", tmp_path / "late"), timeout=TIMEOUT_S) for _ in range(2)]
    (refused,) = eventually(lambda: [call for call in late if call.done()])
    assert (refused.code(), "--queue of 1" in refused.details()) == (Code.RESOURCE_EXHAUSTED, True)
    assert rigged.health() == "SERVING"
    assert sum(call.cancel() for call in late) == 1
    assert logged_last(rigged, "CANCELLED")
    queued = rigged.stub.Run.future(ordering("echo"), timeout=TIMEOUT_S)
    for name in "ab":
        (tmp_path / name).unlink()
    assert [call.result().name for call in [*running, queued]] == ["wait", "wait", "echo"]
    assert not (tmp_path / "late").exists()


def test_a_worker_that_dies_fails_only_its_call_and_is_replaced(rigged, tmp_path):
    (doomed, pid), (other, _) = (started(rigged, "wait", tmp_path / name) for name in "ab")
    psutil.Process(pid).kill()
    assert (doomed.code(), doomed.details()) == (Code.INTERNAL, "the worker process died during the call")
    assert works(rigged)
    (tmp_path / "b").unlink()
    assert other.result().name == "wait"


def helper_of(server):
    """Its fork server, or its reaper."""
    family = psutil.Process(server.process.pid).children()
    return next((child for child in family if "server.workers.reaper" in child.cmdline()), family[0])


@pytest.mark.parametrize("which", ["worker", "helper"])
def test_a_death_between_calls_fails_none(rigged, method, tmp_path, which):
    calls = [started(rigged, "wait", tmp_path / name) for name in "ab"]
    victim = psutil.Process(calls[0][1]) if which == "worker" else helper_of(rigged)
    for name, (call, _) in zip("ab", calls, strict=True):
        (tmp_path / name).unlink()
        call.result()
    victim.kill()
    doomed = [pid for _, pid in calls] if (method, which) == ("fork", "helper") else [victim.pid]
    eventually(lambda: all(map(gone, doomed)))
    time.sleep(0.1)  # for the news to pass from a spawned worker's pipe to its socket
    assert all(works(rigged) for _ in range(3))


def test_a_client_that_stops_reading_loses_its_worker(rigged, tmp_path):
    with connect(rigged.address) as channel:
        replies = type(rigged.stub)(channel).TradeOff(ordering("flood", tmp_path / "a", TradeOffRequest))
        pid = processes(tmp_path / "a")[0]
        assert eventually(lambda: gone(pid))
        with pytest.raises(grpc.RpcError, match="--max-stall-s of 1"):
            list(replies)


def test_a_stream_can_end_in_a_refusal(rigged):
    replies = rigged.stub.TradeOff(TradeOffRequest(case_file=as_file(example("plain") | {"name": "short"})))
    assert [next(replies).name, next(replies).name] == ["first", "second"]
    with pytest.raises(grpc.RpcError, match=r"case\.json:3: name: is too plain"):
        next(replies)


def test_memory_is_capped(rigged):
    error = failed(rigged.stub.Run, ordering("swell"))
    assert (error.code(), "--worker-memory-mb of 1024" in error.details()) == (Code.RESOURCE_EXHAUSTED, True)
    assert works(rigged)


def test_a_study_has_the_operators_settings_and_one_thread(rigged):
    assert [rigged.stub.Run(ordering(action)).name for action in ("greet", "threads")] == ["hello", "1"]


@pytest.mark.skipif(not LINUX, reason="only Linux stands in for Windows")
def test_spawned_workers_are_tested_without_what_windows_lacks(rigged, method):
    assert rigged.stub.Run(ordering("fork")).name == str(method == "fork")


def test_a_fault_is_logged_without_its_text(rigged):
    request = ordering("fail")
    request.case.trains[0].id = request.case.services[0].train = "confidential"
    error = failed(rigged.stub.Run, request)
    assert (error.code(), "KeyError" in error.details()) == (Code.INTERNAL, False)
    assert eventually(lambda: [line for line in rigged.log() if "KeyError in " in line.get("fault", "")])
    assert "confidential" not in rigged.errors.read_text() + error.details()


@signals
@pytest.mark.long
@pytest.mark.parametrize("name", ["SIGTERM", "SIGINT", "SIGBREAK"])
def test_a_signal_gives_running_calls_the_grace_time(method, name, tmp_path):
    if name == "SIGBREAK" and "PYTHONPATH" not in METHODS[method]:
        pytest.skip("nothing stands in for Ctrl-Break")
    number = getattr(signal, name, signal.SIGQUIT)
    with serving("--workers", 2, "--grace-s", 3, program=RIGGED, **METHODS[method]) as server:
        short, short_pid = started(server, "wait", tmp_path / "a")
        endless, pid = started(server, "spin", tmp_path / "b")
        family = psutil.Process(server.process.pid).children(recursive=True)
        os.killpg(server.process.pid, number)  # as a terminal does
        os.kill(short_pid, number)  # as a service manager does
        eventually(lambda: server.health() == "NOT_SERVING")
        server.process.send_signal(number)
        assert failed(server.stub.Run, ordering("echo")).code() == Code.UNAVAILABLE
        (tmp_path / "a").unlink()
        assert (short.code(), endless.code()) == (Code.OK, Code.UNAVAILABLE)
        assert server.process.wait(TIMEOUT_S) == 0
        assert gone(pid)
        assert all(gone(member.pid) for member in family)
        assert len(server.errors.read_text().splitlines()) == 3
        assert [line["status"] for line in server.log()] == ["UNAVAILABLE", "OK", "UNAVAILABLE"]


@pytest.mark.long
def test_the_longest_call_time_leaves_out_a_workers_start(method):
    with serving("--workers", 1, "--max-call-s", 0.5, program=RIGGED, **METHODS[method]) as server:
        error = failed(server.stub.Run, ordering("spin"))
        assert (error.code(), "--max-call-s of 0.5" in error.details()) == (Code.DEADLINE_EXCEEDED, True)
        assert works(server)


@pytest.mark.long
def test_workers_die_with_a_killed_server_that_had_lost_its_helper(method, tmp_path):
    with serving("--workers", 2, program=RIGGED, **METHODS[method]) as server:
        helper_of(server).kill()
        time.sleep(1.5)  # it is replaced within half a second
        call, pid = started(server, "spin", tmp_path / "a")
        family = psutil.Process(server.process.pid).children(recursive=True)
        assert pid in [member.pid for member in family]
        server.process.kill()
        assert eventually(lambda: all(gone(member.pid) for member in family))
        assert call.code() == Code.UNAVAILABLE
