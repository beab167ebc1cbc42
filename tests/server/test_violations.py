"""Bad input as a google.rpc.BadRequest."""

import pytest
from google.rpc.error_details_pb2 import BadRequest
from grpc_status import rpc_status

from server.generated.check_pb2 import CheckRequest
from server.generated.curves_pb2 import CurvesRequest
from server.generated.design_pb2 import DesignRequest
from server.generated.run_pb2 import RunRequest
from tests.server.support import as_file, failed, typed
from tests.support import example

OFF_THE_LINE = {"boards": [{"track": "main", "direction": "up", "km": 30}]}


def violations(method, request):
    (detail,), found = rpc_status.from_call(failed(method, request)).details, BadRequest()
    assert detail.Unpack(found)
    return {violation.field: violation.description for violation in found.field_violations}


def test_a_case_has_the_same_paths_typed_or_as_a_file(stub):
    data = example("plain")
    data["trains"][0].pop("length_m")
    ((field, cause),) = violations(stub.Run, RunRequest(case=typed(data))).items()
    assert (field, cause) == ("case.trains[0].length_m", "is missing")
    assert violations(stub.Run, RunRequest(case_file=as_file(data))) == {field: f"case.json:21: {cause}"}


@pytest.mark.parametrize(
    ("name", "kind", "fields", "path"),
    [
        ("Check", CheckRequest, {"layout": OFF_THE_LINE}, "layout.boards[0].km"),
        ("Check", CheckRequest, {}, "layout"),
        ("Design", DesignRequest, {"keep": OFF_THE_LINE}, "keep.boards[0].km"),
        ("Design", DesignRequest, {"keep_file": as_file({"layout": OFF_THE_LINE})}, "keep.boards[0].km"),
        ("Design", DesignRequest, {"keep_file": as_file({"boards": 1})}, "keep.boards"),
        ("Design", DesignRequest, {"keep_file": {"content": b"["}}, "keep_file.content"),
        ("Design", DesignRequest, {"keep_file": {"name": "n" * 2000}}, "keep_file.name"),
        ("Design", DesignRequest, {"method": "best"}, "method"),
        ("Curves", CurvesRequest, {"train": "EX"}, "train"),
    ],
)
def test_layouts_and_options_have_their_own_paths(stub, name, kind, fields, path):
    assert list(violations(getattr(stub, name), kind(case=typed(example("plain")), **fields))) == [path]


def test_a_key_of_the_case_is_not_taken_for_a_field_of_the_request(stub):
    request = DesignRequest(case_file=as_file(example("plain") | {"layout": 1, "method": 1}))
    assert set(violations(stub.Design, request)) == {"case.layout", "case.method"}


def test_a_table_has_the_name_of_its_field(stub):
    case = typed(example("plain"))
    case.trains[0].ClearField("acceleration_ms2")
    case.trains[0].acceleration_ms2_table.add(kmh=-1, ms2=1)
    assert list(violations(stub.Run, RunRequest(case=case))) == [
        "case.trains[0].acceleration_ms2_table[0].kmh"
    ]


@pytest.mark.parametrize(
    "keys", [["\U0001f686" * 5000], [f"key{i}" for i in range(500)]], ids=["long", "many"]
)
def test_details_always_fit_the_metadata(stub, keys):
    request = RunRequest(case_file=as_file(example("plain") | dict.fromkeys(keys, 1)))
    assert next(iter(violations(stub.Run, request))).startswith(f"case.{keys[0][:4]}")
