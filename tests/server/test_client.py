import inspect
import signal
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from unittest.mock import Mock

import grpc
import pytest

import designer
from designer.tradeoffs.results import Progress
from server.bridge import to_data, to_message
from server.calling.messages import drop_defaults, request_of
from server.calls import Options
from server.client import Client, ServerError
from server.generated import design_pb2, plan_pb2, report_pb2, tradeoff_pb2
from tests.server.support import TIMEOUT_S
from tests.support import EXAMPLES, ROOT, example

HALT = designer.load_case(EXAMPLES / "halt.yaml")
BOARD = {"track": "main", "direction": "up", "km": 5}


@pytest.fixture
def client(address):
    with Client(address, timeout_s=TIMEOUT_S) as client:
        yield client


@contextmanager
def stand_in(name, handle, **options):
    """A client of a server that answers one method with `handle`."""
    methods = {name: grpc.unary_stream_rpc_method_handler(handle)}
    handler = grpc.method_handlers_generic_handler("sigdesign.v1.DesignerService", methods)
    server = grpc.server(ThreadPoolExecutor(1), handlers=[handler])
    port = server.add_insecure_port("127.0.0.1:0")
    server.start()
    try:
        with Client(f"127.0.0.1:{port}", **{"timeout_s": TIMEOUT_S, **options}) as client:
            yield client
    finally:
        server.stop(None).wait()


def ending_of(context):
    ended = threading.Event()
    if not context.add_callback(ended.set):
        ended.set()
    return ended


@pytest.mark.parametrize("name", [name for name in vars(Client) if name[0] != "_" and name != "close"])
def test_a_method_has_the_library_s_signature(name):
    theirs, ours = inspect.signature(getattr(designer, name)), inspect.signature(getattr(Client, name))
    assert list(ours.parameters.values())[1:] == [
        p for p in theirs.parameters.values() if p.name not in ("workers", "scheduler")
    ]
    assert ours.return_annotation == theirs.return_annotation


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.yaml")), ids=lambda path: path.stem)
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("design", {"blocks": True}),
        ("run", {}),
        ("curves", {"at_km": 0, "target_kmh": 0}),
    ],
)
def test_results_equal_the_library_s(client, path, name, options):
    case = designer.load_case(path)
    remote, local = (getattr(studies, name)(case, **options) for studies in (client, designer))
    assert remote == local
    assert remote.model_dump_json() == local.model_dump_json()


def test_etcs_trains_arrive_whole(client):
    case = designer.load_case(ROOT / "cases" / "naestved-nykobing.yaml")
    assert client.curves(case) == designer.curves(case)


def test_a_null_that_the_model_requires(client):
    case = designer.parse_case(example("halt") | {"scenarios": []})
    result = client.design(case)
    assert result.worst_margin_s is None
    assert result == designer.design(case)


def test_no_counters_differ_from_counters_left_out(client):
    boards = designer.design(HALT).layout.boards
    layouts = [designer.Layout(boards=boards, axle_counters=counters) for counters in (None, ())]
    results = [client.check(HALT, layout) for layout in layouts]
    assert results == [designer.check(HALT, layout) for layout in layouts]
    assert [result.passed for result in results] == [True, False]


def test_a_reply_over_4_mib():
    result = designer.design(HALT).model_copy(update={"notes": ("x" * 5 * 2**20,)})
    payload = to_message(result, design_pb2.DesignResponse).SerializeToString()
    with stand_in("Design", lambda *_: iter([payload])) as client:
        assert client.design(HALT) == result


def astray(**more):
    return designer.Layout(boards=[BOARD, BOARD | {"km": 99}, BOARD | {"track": "mian"}], **more)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("check", {"layout": astray()}),
        ("check", {"layout": astray(axle_counters=())}),
        ("check", {"layout": designer.Layout(boards=())}),
        ("design", {"keep": astray()}),
        ("design", {"keep": astray(axle_counters=())}),
        ("curves", {"train": "EX"}),
        ("tradeoff", {"budget": 1}),
        ("tradeoff", {"seed": 2**40}),
        ("tradeoff", {"objectives": ["cost", "mised"]}),
    ],
)
def test_bad_input_has_the_library_s_problems(client, name, options):
    with pytest.raises(designer.InputError) as remote:
        getattr(client, name)(HALT, **options)
    with pytest.raises(designer.InputError) as local:
        getattr(designer, name)(HALT, **options)
    assert remote.value.problems == local.value.problems


def test_a_list_of_problems_that_is_cut_short_says_so(client):
    layout = designer.Layout(boards=[BOARD | {"km": 100 + i} for i in range(200)])
    with pytest.raises(designer.InputError) as caught:
        client.check(HALT, layout)
    *listed, rest = caught.value.problems
    assert [p.place for p in listed] == [("layout", "boards", i, "km") for i in range(len(listed))]
    assert rest.cause.startswith(f"and {200 - len(listed)} more")


@pytest.mark.parametrize("options", [{"point": 2**40}, {"objectives": ()}])
def test_an_option_that_a_message_cannot_hold_is_refused(client, options):
    with pytest.raises(designer.InputError) as caught:
        client.tradeoff(HALT, **options)
    assert [problem.field for problem in caught.value.problems] == list(options)


def test_a_search_tells_its_progress(client):
    told, options = [], {"generations": 2, "population": 10, "seed": 3, "point": 0}
    assert client.tradeoff(HALT, on_progress=told.append, **options) == designer.tradeoff(HALT, **options)
    assert {"front", "prices"} <= {progress.stage for progress in told} <= {"front", "prices", "search"}


def test_ctrl_c_cancels_the_call_and_keeps_the_front():
    whole, searching = designer.tradeoff(HALT, exact_only=True, budget=40), Progress(stage="search", done=1)
    cancelled = threading.Event()

    def handle(_, context):
        so_far = whole.model_copy(update={"progress": searching, "ending": None, "picked": None})
        for reply in (so_far, designer.TradeOffResult(name=HALT.name, progress=searching)):
            yield to_message(reply, tradeoff_pb2.TradeOffResponse).SerializeToString()
        if ending_of(context).wait(TIMEOUT_S):
            cancelled.set()

    # The signal comes after the second reply, while the client waits for a third.
    ctrl_c = threading.Timer(0.05, signal.raise_signal, [signal.SIGINT])
    steps = iter([lambda: None, ctrl_c.start])
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with stand_in("TradeOff", handle) as client:
            result = client.tradeoff(HALT, budget=40, on_progress=lambda _: next(steps)())
            assert cancelled.wait(5)
    finally:
        signal.signal(signal.SIGINT, before)
    assert result == whole.model_copy(update={"ending": "interrupted"})


def test_ctrl_c_before_any_front(client):
    result = client.tradeoff(HALT, budget=40, on_progress=Mock(side_effect=KeyboardInterrupt))
    assert (result.ending, result.front, result.picked) == ("interrupted", (), None)


@pytest.mark.parametrize("code", [grpc.StatusCode.RESOURCE_EXHAUSTED, grpc.StatusCode.INTERNAL])
def test_other_failures_are_one_line(code):
    with (
        stand_in("Run", lambda _, context: context.abort(code, "not\nnow")) as client,
        pytest.raises(ServerError, match=r"^the server at 127.0.0.1:\d+ .*: not now$") as caught,
    ):
        client.run(HALT)
    assert caught.value.code == code


@pytest.mark.parametrize("replies", [[], [b"\xff"], [b""]])
def test_an_unreadable_reply_is_not_blamed_on_the_input(replies):
    with stand_in("Run", lambda *_: iter(replies)) as client, pytest.raises(ServerError, match="no reply"):
        client.run(HALT)


def test_a_server_without_the_report_stream_is_asked_for_the_whole():
    def handle(request, _):
        html = report_pb2.ReportRequest.FromString(request).sources[0]
        yield report_pb2.ReportResponse(format=1, name="old", passed=True, html=html).SerializeToString()

    with stand_in("Report", handle) as client:
        result = client.report(HALT, sources=["a.yaml"])
    assert (result.passed, result.html, result.clear) == (True, "a.yaml", None)


@pytest.mark.parametrize(
    "path", [*sorted(EXAMPLES.glob("*.yaml")), *sorted(ROOT.glob("cases/*.yaml"))], ids=lambda path: path.stem
)
def test_a_case_without_its_defaults_is_the_same_case(path):
    fields = {"case": designer.load_case(path)}
    request = request_of(design_pb2.DesignRequest, fields)
    size = request.ByteSize()
    drop_defaults(request, Options, fields)
    assert request.ByteSize() < size
    assert designer.parse_case(to_data(request.case, designer.Case)) == fields["case"]


def test_an_older_server_is_spared_the_defaults_of_newer_fields_but_nothing_that_was_asked_for():
    result = designer.tradeoff(HALT, exact_only=True)

    def handle(payload, context):
        request = tradeoff_pb2.TradeOffRequest.FromString(payload)
        # The first release lacks these fields, and refuses them in these words.
        if request.HasField("for_timetable") or max(f.number for f, _ in request.case.ListFields()) > 13:
            cause = "unknown field number 14; is the client newer than the server?"
            context.abort(grpc.StatusCode.INVALID_ARGUMENT, cause)
        assert request.exact_only
        yield to_message(result, tradeoff_pb2.TradeOffResponse).SerializeToString()

    with stand_in("TradeOff", handle) as client:
        assert client.tradeoff(HALT, exact_only=True) == result
        with pytest.raises(designer.InputError, match="newer than the server"):
            client.tradeoff(HALT, exact_only=True, for_timetable=True)


def test_a_plan_above_the_default_limit_of_a_reply():
    content = bytes(5 * 2**20)
    reply = plan_pb2.PlanResponse(format=1, name="large", file_format="dxf", sheets=["1"], content=content)
    with stand_in("Plan", lambda *_: iter([reply.SerializeToString()])) as client:
        assert client.plan(HALT, designer.Layout(boards=[]), file_format="dxf").content == content


def test_the_timeout():
    def handle(_, context):
        ending_of(context).wait(TIMEOUT_S)
        yield b""

    with stand_in("Run", handle, timeout_s=0.1) as client, pytest.raises(ServerError) as caught:
        client.run(HALT)
    assert str(caught.value).endswith("did not answer in time: the timeout of 0.1 s has passed")


def test_the_server_s_own_deadline_is_not_called_the_timeout():
    with (
        stand_in(
            "Run", lambda _, context: context.abort(grpc.StatusCode.DEADLINE_EXCEEDED, "its own")
        ) as client,
        pytest.raises(ServerError, match=r"in time: its own$"),
    ):
        client.run(HALT)


@pytest.mark.parametrize("timeout_s", [1e12, float("inf")])
def test_a_huge_timeout_has_not_passed(address, timeout_s):
    with Client(address, timeout_s=timeout_s) as client:
        assert client.run(HALT).name == HALT.name
