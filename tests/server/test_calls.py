"""Each call gives what the library gives."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import designer
from designer.case import parse_case
from designer.files.case_file import load_case
from server.generated.check_pb2 import CheckRequest
from server.generated.curves_pb2 import CurvesRequest
from server.generated.design_pb2 import DesignRequest
from server.generated.file_pb2 import File
from server.generated.run_pb2 import RunRequest
from server.generated.tradeoff_pb2 import TradeOffRequest
from tests.server.support import as_file, assert_same, refused, typed
from tests.support import EXAMPLES, ROOT, example

NAMES = ["plain", "halt", "loop", "both-ways"]
each_example = pytest.mark.parametrize("name", NAMES)
each_form = pytest.mark.parametrize(
    "form",
    [lambda data: {"case": typed(data)}, lambda data: {"case_file": as_file(data)}],
    ids=["typed", "file"],
)


@each_example
@each_form
def test_design(stub, name, form):
    data = example(name)
    assert_same(stub.Design(DesignRequest(**form(data))), designer.design(parse_case(data)))


@each_example
@each_form
def test_run(stub, name, form):
    data = example(name)
    assert_same(stub.Run(RunRequest(**form(data))), designer.run(parse_case(data)))


@pytest.mark.parametrize("options", [{"method": "backward"}, {"blocks": True}])
def test_design_options(stub, options):
    data = example("loop")
    reply = stub.Design(DesignRequest(case=typed(data), **options))
    assert_same(reply, designer.design(parse_case(data), **options))


@pytest.mark.parametrize(
    "options", [{}, {"at_km": 0}, {"train": "EG", "at_km": 10, "direction": "down", "target_kmh": 40}]
)
def test_curves(stub, options):
    data = example("loop")
    reply = stub.Curves(CurvesRequest(case=typed(data), **options))
    assert_same(reply, designer.curves(parse_case(data), **options))


@pytest.mark.parametrize(
    "path", [EXAMPLES / "loop.yaml", *sorted(ROOT.glob("cases/*.yaml"))], ids=lambda p: p.stem
)
def test_yaml_files(stub, path):
    reply = stub.Design(DesignRequest(case_file=File(name=path.name, content=path.read_bytes())))
    assert_same(reply, designer.design(load_case(path)))


def test_an_unmet_headway_is_a_result(stub):
    data = example("plain")
    data["scenarios"][0]["headway_s"] = 20
    reply = stub.Design(DesignRequest(case=typed(data)))
    assert (reply.compliant, reply.scenarios[0].status) == (False, "missed")
    assert reply.scenarios[0].shortfall.reachable_s > 20


def test_calls_at_once_get_their_own_answers(stub):
    results = {name: designer.design(parse_case(example(name))) for name in NAMES}
    with ThreadPoolExecutor(6) as clients:
        replies = clients.map(stub.Design, [DesignRequest(case=typed(example(name))) for name in NAMES * 3])
    for name, reply in zip(NAMES * 3, replies, strict=True):
        assert_same(reply, results[name])


def test_check_with_a_typed_layout_or_a_saved_design(stub):
    data = example("loop")
    result = designer.design(parse_case(data), verify=True)
    design = stub.Design(DesignRequest(case=typed(data), verify=True))
    assert_same(design, result)
    saved = File(content=result.model_dump_json().encode())
    for layout in ({"layout": design.layout}, {"layout_file": saved}):
        assert_same(stub.Check(CheckRequest(case=typed(data), **layout)), result.verification)
    kept = designer.design(parse_case(data), keep=result.layout)
    assert_same(stub.Design(DesignRequest(case=typed(data), keep=design.layout)), kept)


def test_a_bad_layout_is_blamed_on_itself(stub):
    case, layout = as_file(example("plain")), {"boards": [{"track": "main", "direction": "up", "km": 30}]}
    assert refused(stub.Check, CheckRequest(case_file=case, layout=layout)).startswith(
        "layout.boards[0].km: "
    )
    request = CheckRequest(case_file=case, layout_file=as_file(layout, "moved.json"))
    assert refused(stub.Check, request).startswith("moved.json:6: ")
    assert refused(stub.Check, CheckRequest(case_file=case)) == "give layout or layout_file"


def test_tradeoff_streams_progress_then_fronts_then_the_result(stub):
    data, options = example("loop"), {"generations": 21, "population": 10, "seed": 3, "budget": 26}
    *early, last = stub.TradeOff(TradeOffRequest(case=typed(data), **options))
    assert_same(last, designer.tradeoff(parse_case(data), **options))
    assert (early[0].progress.stage, len(early[0].front)) == ("front", 0)
    fronts = [reply for reply in early if reply.front]
    assert [(reply.progress.stage, bool(reply.alternatives)) for reply in fronts] == [
        ("prices", False),
        ("search", True),
    ]
