"""How calls end: the message for bad input."""

import pytest

import designer
from designer.errors import InputError
from designer.files.case_file import case_in
from designer.files.document import parse_document
from server.generated.curves_pb2 import CurvesRequest
from server.generated.design_pb2 import DesignRequest
from server.generated.file_pb2 import File
from server.generated.run_pb2 import RunRequest
from tests.server.support import as_file, refused, typed
from tests.support import EXAMPLES, example

RUN = "/sigdesign.v1.DesignerService/Run"


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        (b"length_m", b"lenght_m"),
        (b"length_m: 350", b"length_m: .nan"),
        (b"train: ET", b"train: EX"),
        (b"to_km: 20, kmh", b"to_km: 15, kmh"),
        (b"route: [main]", b"route: [main], stops: [{km: 30}]"),
        (b"route: [main]", b"route: [main"),
        (b"Plain", b"\xcc\xee\xf1\xea\xe2\xe0"),  # cp1251, which is not guessed
    ],
)
def test_a_bad_file_gets_the_librarys_message(stub, good, bad):
    def study():
        document = parse_document(content, "Næstved.yaml")
        with document.blamed():
            designer.design(case_in(document))

    content = (EXAMPLES / "plain.yaml").read_bytes().replace(good, bad)
    with pytest.raises(InputError, match=r"^Næstved\.yaml:\d+: ") as caught:
        study()
    request = DesignRequest(case_file=File(name="Næstved.yaml", content=content))
    assert refused(stub.Design, request) == str(caught.value)


def test_a_bad_typed_case_names_each_field(stub):
    case = typed(example("plain"))
    case.line.tracks[0].ClearField("to_km")
    case.trains[0].length_m = float("nan")
    case.trains[0].braking.percentage = 100
    assert [line.split(";")[0] for line in refused(stub.Run, RunRequest(case=case)).splitlines()] == [
        "line.tracks[0].to_km: is missing",
        "trains[0].length_m: should be a finite number, not NaN",
        "trains[0].braking.percentage: is not used by the braking model simple",
    ]


def test_a_request_needs_a_case(stub):
    assert refused(stub.Run, RunRequest()) == "give case or case_file"
    assert refused(stub.Run, RunRequest(case={})) == "line: is missing\ntrains: must not be empty"
    assert refused(stub.Run, RunRequest(case_file={})) == "case_file: is empty"


def test_bad_options(stub):
    case = typed(example("plain"))
    assert refused(stub.Design, DesignRequest(case=case, method="best")).startswith(
        "method: should be 'exact'"
    )
    assert refused(stub.Curves, CurvesRequest(case=case, at_km=float("inf"))).startswith("at_km: should be")
    assert "unknown train 'EX'" in refused(stub.Curves, CurvesRequest(case=case, train="EX"))
    assert "target" in refused(stub.Curves, CurvesRequest(case=case, target_kmh=-5))


def test_a_files_name_is_never_opened(stub):
    name = str(EXAMPLES / "plain.yaml")
    assert refused(stub.Run, RunRequest(case_file=File(name=name))) == f"{name}: is empty"


def test_a_field_of_a_newer_contract_is_refused(stub):
    case = typed(example("plain"))
    case.trains[0].MergeFromString(b"\xa0\x06\x01")
    assert refused(stub.Run, RunRequest(case=case)).startswith("case.trains[0]: unknown field number 100")


def test_bytes_that_are_no_message(channel):
    assert (
        refused(channel.unary_unary(RUN), b"\xff\xff")
        == "the request is not a sigdesign.v1.RunRequest message"
    )


def test_a_long_list_of_problems_still_arrives(stub):
    data = example("plain")
    data["line"]["gradients"] = [{"from_km": 0, "to_km": 1, "permille": "øøø"}] * 1000
    *shown, last = refused(stub.Run, RunRequest(case_file=as_file(data))).splitlines()
    assert "line.gradients[0].permille: should be a number" in shown[0]
    assert last == f"and {1000 - len(shown)} more"


def test_one_long_problem_still_arrives(stub):
    message = refused(stub.Run, RunRequest(case_file=as_file(example("plain") | {"ø" * 20_000: 1})))
    assert message.endswith("øøø...")
