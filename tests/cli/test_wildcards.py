"""The shells of Windows pass `*` and `?` on as they are typed."""

import json

import pytest

from designer.cli import main
from tests.checks.support import boards
from tests.support import example, saved


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / "scheme [rev B]"
    folder.mkdir()
    saved(folder, example("plain"))
    for name, kms in {"b.layout.yaml": (0, 10, 19.9), "a.layout.yaml": (0, 19.9)}.items():
        saved(folder, {"boards": boards(*kms)}, name)
    (folder / "~$a.layout.yaml").write_text("the owner file of an open workbook")
    return folder


def test_a_pattern_gives_each_file_in_order(folder, capsys):
    assert main(["capacity", str(folder / "ca?e.*"), str(folder / "*.layout.yaml"), "--json"]) == 0
    compared = json.loads(capsys.readouterr().out)["comparison"]
    assert [row["layout"] for row in compared] == [str(folder / f"{name}.layout.yaml") for name in "ab"]


@pytest.mark.parametrize(
    ("pattern", "cause"), [("*.yaml", "name one of them"), ("*.xlsx", "no file matches")]
)
def test_one_file_is_never_guessed(pattern, cause, folder, capsys):
    assert main(["design", str(folder / pattern)]) == 2
    assert cause in capsys.readouterr().err


def test_an_input_that_a_pattern_names_is_not_overwritten(folder):
    assert main(["design", str(folder / "c*.yaml"), "-o", str(folder / "case.yaml")]) == 2
