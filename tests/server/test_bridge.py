import pytest

from designer.case import Case, Layout, parse_case
from designer.errors import InputError
from designer.files.case_file import load_case
from server.bridge import to_data, to_message
from server.generated import case_pb2, layout_pb2
from tests.server.support import typed
from tests.support import EXAMPLES, ROOT, example

GAMMA = {
    "model": "gamma",
    "emergency_ms2": [[0, 1.1], [160, 0.9]],
    "service_ms2": 0.8,
    "emergency_build_up_s": 2,
    "service_build_up_s": 0,
    "kdry_by_confidence": [{"m_nvebcl": 9, "kdry": 0.8}],
    "kwet": 0.9,
    "service_brake_interface": False,
}
LAMBDA = {"model": "lambda", "percentage": 150, "position": "passenger_P"}


def there_and_back(value, kind):
    return to_data(kind.FromString(to_message(value, kind).SerializeToString()), type(value))


@pytest.mark.parametrize(
    "path", sorted([*EXAMPLES.glob("*.yaml"), *ROOT.glob("cases/*.yaml")]), ids=lambda p: p.stem
)
def test_a_case_survives_the_wire(path):
    case = load_case(path)
    assert parse_case(there_and_back(case, case_pb2.Case)) == case


@pytest.mark.parametrize(
    "change",
    [{"braking": GAMMA}, {"braking": LAMBDA}, {"acceleration_ms2": [[0, 0.8], [200, 0]]}],
    ids=["gamma", "lambda", "table"],
)
def test_each_side_of_a_union_survives_the_wire(change):
    data = example("plain")
    data["trains"][0] |= change
    case = parse_case(data)
    assert parse_case(there_and_back(case, case_pb2.Case)) == case


def test_omitted_takes_the_default_and_zero_stays_zero():
    data = example("plain")
    data["rules"] = {"overlap_m": 0}
    data["signalling"] = {"national_values": {"q_nvsbtsmperm": False, "m_nvebcl": 0}}
    case = parse_case(to_data(typed(data), Case))
    assert (case.rules.overlap_m, case.rules.min_block_m) == (0, 200)
    assert case == parse_case(data)


def test_an_empty_list_is_left_out_unless_it_is_required():
    assert there_and_back(Layout(boards=()), layout_pb2.Layout) == {"format": 1, "boards": []}


def test_a_value_and_its_table_exclude_each_other():
    message = typed(example("plain"))
    message.trains[0].acceleration_ms2_table.add(kmh=0, ms2=1)
    with pytest.raises(
        InputError, match=r"trains\[0\]: give acceleration_ms2 or acceleration_ms2_table, not"
    ):
        to_data(message, Case)
