"""The service under load, on loopback: python -m benchmarks.service [CALLS]"""

import os
import random
import re
import statistics
import subprocess
import sys
import time
from collections import Counter
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import cast

import grpc

import designer
from benchmarks.measuring import DANISH, report, seconds
from designer.files.case_file import case_in
from designer.files.document import parse_document
from designer.files.examples import example_files
from server.answers import SERVICE, answer
from server.bridge import to_message
from server.endings import bad_input
from server.generated import case_pb2, check_pb2, design_pb2, layout_pb2, run_pb2
from server.generated.file_pb2 import File

CALLS, CLIENTS, BAD_SHARE = 2000, 16, 0.25
_TIMEOUT_S = 60
_SMALL = example_files()["a-line"]


@dataclass(frozen=True)
class Exchange:
    """A request and its right answer, as bytes, so that the clients take little of the cores."""

    method: str
    request: bytes
    status: str
    expected: bytes
    """The reply, or the status details of a refusal."""

    def outcome(self, channel: grpc.Channel) -> str:
        call: grpc.UnaryUnaryMultiCallable[bytes, bytes]
        call = channel.unary_unary(f"/{SERVICE.full_name}/{self.method}")
        try:
            status, got = "OK", call(self.request, timeout=_TIMEOUT_S)
        except grpc.RpcError as error:
            if error.code() != grpc.StatusCode.INVALID_ARGUMENT:
                return "lost"
            trailers = dict(cast(Sequence[tuple[str, bytes]], error.trailing_metadata()))
            status, got = error.code().name, trailers.get("grpc-status-details-bin", b"")
        return "right" if (status, got) == (self.status, self.expected) else "wrong"


def good_exchanges(path: Path) -> Iterator[Exchange]:
    """The first is a design from the file. The answers are the library's."""
    case = designer.load_case(path)
    file, typed = File(name=path.name, content=path.read_bytes()), to_message(case, case_pb2.Case)
    result = designer.design(case)
    design, layout = (
        to_message(result, design_pb2.DesignResponse),
        to_message(result.layout, layout_pb2.Layout),
    )
    check = to_message(designer.check(case, result.layout), check_pb2.CheckResponse)
    for method, request, reply in [
        ("Design", design_pb2.DesignRequest(case_file=file), design),
        ("Design", design_pb2.DesignRequest(case=typed), design),
        ("Run", run_pb2.RunRequest(case=typed), to_message(designer.run(case), run_pb2.RunResponse)),
        ("Check", check_pb2.CheckRequest(case_file=file, layout=layout), check),
    ]:
        yield Exchange(method, request.SerializeToString(), "OK", reply.SerializeToString())


def bad_exchanges(path: Path) -> Iterator[Exchange]:
    text = path.read_bytes()
    spoiled = [text.replace(b"length_m", b"lenght_m"), text.replace(b"leader: ", b"leader: x"), text + b"\n]"]
    requests = [design_pb2.DesignRequest(case_file=File(name=path.name, content=each)) for each in spoiled]
    for payload in [*(request.SerializeToString() for request in requests), b"\xff\xff"]:
        try:
            list(answer("Design", payload))
        except designer.InputError as error:
            yield Exchange("Design", payload, "INVALID_ARGUMENT", bad_input(error).details)
        else:
            raise RuntimeError(f"a spoiled {path.name} was accepted")


def mix(calls: int) -> list[Exchange]:
    paths, chance = [path for path in example_files().values() if path != DANISH], random.Random(0)
    good, bad = ([each for path in paths for each in kind(path)] for kind in (good_exchanges, bad_exchanges))
    return [chance.choice(bad if chance.random() < BAD_SHARE else good) for _ in range(calls)]


@contextmanager
def serving(workers: int, method: str = "fork") -> Iterator[tuple[int, str]]:
    """A server's process id and address."""
    flags = ["--host", "127.0.0.1", "--port", "0", "--workers", str(workers), "--start-method", method]
    with subprocess.Popen(
        [sys.executable, "-c", "from server.main import main; main()", *flags],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
        env={key: value for key, value in os.environ.items() if not key.startswith("SIGDESIGN_")},
    ) as process:
        try:
            if not (line := process.stdout and process.stdout.readline()):
                raise RuntimeError("the server did not start")
            yield process.pid, line.split()[-1]
        finally:
            process.terminate()


def connect(address: str) -> grpc.Channel:
    # Without a pool of its own, a channel would share the other clients' connection.
    return grpc.insecure_channel(
        address, [("grpc.enable_http_proxy", 0), ("grpc.use_local_subchannel_pool", 1)]
    )


def memory_mb(pid: int) -> float:
    """Of a process and its descendants, with shared pages counted once. Linux only."""
    process = Path("/proc", str(pid))
    own = sum(map(int, re.findall(r"^Pss:\s*(\d+)", (process / "smaps").read_text(), re.MULTILINE)))
    children = (process / "task" / str(pid) / "children").read_text().split()
    return own / 1e3 + sum(memory_mb(int(child)) for child in children)


def load(workers: int, exchanges: Sequence[Exchange], method: str = "fork") -> tuple[float, list[object]]:
    """Calls a second, and a row of the table. Exits if an answer is wrong or lost."""
    outcomes: list[str] = []
    times_ms: list[float] = []
    memory: list[float] = []
    waiting = iter(list(enumerate(exchanges, 1)))
    quarters = {len(exchanges) * quarter // 4 for quarter in (1, 2, 3, 4)}

    def client(_: int) -> None:
        with connect(address) as channel:
            for number, exchange in waiting:
                sent = time.perf_counter()
                outcomes.append(exchange.outcome(channel))
                times_ms.append((time.perf_counter() - sent) * 1000)
                if "lost" in outcomes[-CLIENTS:]:
                    return  # or a server that hangs would cost every call's timeout
                if number in quarters:
                    memory.append(memory_mb(pid))

    with serving(workers, method) as (pid, address), ThreadPoolExecutor(CLIENTS) as clients:
        start = time.perf_counter()
        list(clients.map(client, range(CLIENTS)))
        rate = len(exchanges) / (time.perf_counter() - start)
    if (counts := Counter(outcomes))["right"] != len(exchanges):
        sys.exit(f"of {len(exchanges)} calls with {workers} workers: {dict(counts)}")
    percentiles = statistics.quantiles(times_ms, n=100, method="inclusive")
    figures = [f"{figure:.0f}" for figure in (rate, percentiles[49], percentiles[98])]
    return rate, [
        f"{workers}, {method}",
        f"{counts['right']} of {len(exchanges)}",
        *figures,
        ", ".join(f"{mb:.0f}" for mb in memory),
    ]


def overhead(repeats: int) -> list[str]:
    """A small design from a file's bytes, in this process and through the server, in ms."""
    exchange, content = next(good_exchanges(_SMALL)), _SMALL.read_bytes()
    here = seconds(lambda: designer.design(case_in(parse_document(content, _SMALL.name))), repeats)
    outcomes: set[str] = set()
    with serving(1) as (_, address), connect(address) as channel:
        there = seconds(lambda: outcomes.add(exchange.outcome(channel)), repeats)
    if outcomes != {"right"}:
        sys.exit(f"the small design's answers: {outcomes}")
    return [f"{time_s * 1000:.1f}" for time_s in (here, there, there - here)]


def main(calls: int = CALLS) -> None:
    exchanges = mix(calls)
    (one, first), (two, second) = load(1, exchanges), load(2, exchanges)
    spawned, third = load(2, exchanges, "spawn")
    columns = [
        "Workers",
        "Right answers",
        "Calls/s",
        "p50 (ms)",
        "p99 (ms)",
        "MB after each quarter",
        "Speed-up",
    ]
    report(columns, [[*first, "1.00"], [*second, f"{two / one:.2f}"], [*third, f"{spawned / one:.2f}"]])
    report(["Small design in process (ms)", "As a call (ms)", "More (ms)"], [overhead(max(calls // 10, 5))])


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
