import json

import jsonschema
import pytest
import yaml

from designer.files.case_file import case_schema
from designer.files.examples import example_files
from tests.support import EXAMPLES, ROOT, example

PUBLISHED = json.loads((ROOT / "docs" / "case.schema.json").read_text(encoding="utf-8"))


def test_the_published_schema_is_current():
    assert json.loads(case_schema()) == PUBLISHED, "run `make schema`"


@pytest.mark.parametrize(
    "path", [*sorted(EXAMPLES.glob("*.yaml")), *example_files().values()], ids=lambda p: p.stem
)
def test_cases_pass_the_schema(path):
    errors = jsonschema.Draft202012Validator(PUBLISHED).iter_errors(yaml.safe_load(path.read_bytes()))
    assert list(errors) == []


@pytest.mark.parametrize("change", [{"lenght_m": 1}, {"length_m": -1}, {"acceleration_ms2": [[0, 1, 2]]}])
def test_the_schema_refuses_faults(change):
    data = example("plain")
    data["trains"][0] |= change
    assert not jsonschema.Draft202012Validator(PUBLISHED).is_valid(data)
