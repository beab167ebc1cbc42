"""Whatever is done to a case, the answer is a result or a refusal."""

import grpc
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from designer.cli import main
from server.generated.curves_pb2 import CurvesRequest
from server.generated.design_pb2 import DesignRequest
from server.generated.file_pb2 import File
from server.generated.run_pb2 import RunRequest
from tests.mutation import mutated_case
from tests.server.support import TIMEOUT_S, as_file, typed
from tests.support import EXAMPLES, example, saved

ANSWERS = {grpc.StatusCode.OK, grpc.StatusCode.INVALID_ARGUMENT}
TEXT = (EXAMPLES / "loop.yaml").read_bytes()
edits = st.lists(st.tuples(st.floats(0, 1), st.integers(0, 4), st.binary(max_size=4)), min_size=1, max_size=3)


def status(method, request):
    try:
        method(request, timeout=TIMEOUT_S)
    except grpc.RpcError as error:
        return error.code()
    return grpc.StatusCode.OK


def edited(content, changes):
    for share, length, new in changes:
        at = int(share * len(content))
        content = content[:at] + new + content[at + length :]
    return content


@settings(max_examples=120)
@given(seed=st.integers(0, 10**6))
def test_mutated_values(stub, seed):
    case = as_file(mutated_case(seed))
    assert status(stub.Design, DesignRequest(case_file=case, verify=seed % 4 == 0)) in ANSWERS
    assert status(stub.Run, RunRequest(case_file=case)) in ANSWERS
    assert status(stub.Curves, CurvesRequest(case_file=case, at_km=seed % 9)) in ANSWERS


def test_the_mutations_give_both_results_and_refusals(tmp_path):
    statuses = [main(["design", saved(tmp_path, mutated_case(seed)), "--json"]) for seed in range(40)]
    assert set(statuses) == {0, 1, 2}


@given(changes=edits)
def test_mutated_bytes_of_a_file(stub, changes):
    assert status(stub.Design, DesignRequest(case_file=File(content=edited(TEXT, changes)))) in ANSWERS


@pytest.mark.parametrize("method", ["Design", "Run"])
@given(changes=edits)
def test_mutated_bytes_of_a_message(channel, method, changes):
    payload = edited(RunRequest(case=typed(example("loop"))).SerializeToString(), changes)
    assert status(channel.unary_unary(f"/sigdesign.v1.DesignerService/{method}"), payload) in ANSWERS
