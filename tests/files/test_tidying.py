import pytest

import designer
from designer.files.case_file import case_in
from designer.files.document import parse_document
from designer.files.numbers import number
from tests.support import EXAMPLES

LOOP = (EXAMPLES / "loop.yaml").read_text()


def read(text):
    return case_in(parse_document(text.encode(), "c.yaml"))


@pytest.mark.parametrize(
    ("clean", "typed"),
    [
        ("speed_limits:", "Speed Limits:"),
        ("km: 14.75", "km: 14,75"),
        ("km: 14.75", "KM: 14+750"),
        ("headway_s: 165", "headway_s: 2:45"),
        ("length_m: 1000", "length_m: 1,000"),
        ("length_m: 1000", "length_m: 1 000 m"),
        ("format: 1", "format:\xa01"),
        ("model: simple", "Model: Simple"),
        ("route: [main]", "route: [' MAIN']"),
        ("id: main", "id: 'main '"),
    ],
)
def test_yaml_as_typed(clean, typed):
    assert clean in LOOP
    assert read(LOOP.replace(clean, typed)) == read(LOOP)


def test_values_and_references_are_reported_together_with_their_lines():
    with pytest.raises(designer.InputError) as caught:
        read(LOOP.replace("length_m: 350", "Length_M: -1").replace("train: EG", "train: XX"))
    found = [(problem.source, problem.field) for problem in caught.value.problems]
    assert found == [("c.yaml:14", "trains[0].length_m"), ("c.yaml:28", "services[2].train")]


@pytest.mark.parametrize(
    ("text", "key", "marks", "value"),
    [
        ("1.200", "length_m", ",", 1200),
        ("1,200", "length_m", ",", 1.2),
        ("1.200,5", "length_m", ",", 1200.5),
        ("14,750", "km", "", 14.75),
        ("-0+500", "km", "", -0.5),
        ("1:00:00", "period_s", "", 3600),
    ],
)
def test_numbers_in_a_file_with_semicolons(text, key, marks, value):
    assert float(number(text, key, set(marks), ",")) == value


@pytest.mark.parametrize(
    ("text", "key"), [("1.200", "length_m"), ("1,200", "length_m"), ("1:30:00", "dwell_s")]
)
def test_two_readings_are_refused(text, key):
    with pytest.raises(ValueError, match="is ambiguous"):
        number(text, key, set(), ",")
