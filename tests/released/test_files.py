"""Every case, layout and result that a release saved opens whole."""

import json
import shutil

import pytest

import designer
from tests.released.comparing import differences
from tests.released.releases import HERE, RELEASES, recorded

pytestmark = pytest.mark.parametrize("release", RELEASES)
RESULTS = {
    "design": designer.DesignResult,
    "check": designer.CheckResult,
    "tradeoff": designer.TradeOffResult,
    "capacity": designer.CapacityResult,
    "simulate": designer.SimulateResult,
    "fit": designer.FitResult,
    "run": designer.RunResult,
    "curves": designer.CurvesResult,
}


def lost(saved, value):
    """What the value lacks of the saved JSON, or holds otherwise. Here every word and digit counts."""
    return list(differences(saved, value.model_dump(mode="json"), exact=True))


def saved_json(release, name):
    return json.loads((HERE / release / "files" / name).read_text("utf-8"))


@pytest.mark.parametrize("name", ["scheme.yaml", "case.yaml", "case.json", "case.xlsx", "case"])
def test_a_case_opens_whole(release, name):
    case = designer.load_case(HERE / release / "files" / name)
    assert lost(saved_json(release, "case.json"), case) == []
    assert case == designer.parse_case(saved_json(release, "case.json"))


@pytest.mark.parametrize("name", ["template.xlsx", "template"])
def test_the_template_opens_as_its_example(release, name):
    files = HERE / release / "files"
    assert designer.load_case(files / name) == designer.load_case(files / "c-overtaking.yaml")


@pytest.mark.parametrize(
    "name",
    ["layout.yaml", "layout.json", "layout.csv", "layout.xlsx", "layout", "design.json", "design.xlsx"],
)
def test_a_layout_opens_whole(release, name):
    layout = designer.load_layout(HERE / release / "files" / name)
    assert lost(saved_json(release, "design.json")["layout"], layout) == []


def test_the_layouts_of_other_studies_open_whole(release):
    files, runs = HERE / release / "files", recorded(release, "runs")
    for name, saved in [
        ("backward", runs["design-tables"]["printed"]["layout"]),
        ("backward.csv", runs["design-tables"]["printed"]["layout"]),
        ("picked.json", runs["front"]["printed"]["picked"]["layout"]),
        ("existing.json", saved_json(release, "existing.json")),
    ]:
        assert lost(saved, designer.load_layout(files / name)) == [], name
    assert designer.load_layout(files / "check.xlsx") == designer.load_layout(files / "sparse.csv")


@pytest.mark.parametrize("study", RESULTS)
def test_a_saved_result_opens_whole(release, study):
    runs = [
        r for r in recorded(release, "runs").values() if r["command"].split()[0] == study and r["status"] < 2
    ]
    assert runs
    for run in runs:
        result = RESULTS[study].model_validate_json(json.dumps(run["printed"]))
        assert lost(run["printed"], result) == []
        assert result._repr_html_()


def test_a_table_that_is_passed_over_is_found(release, tmp_path):
    folder = shutil.copytree(HERE / release / "files" / "case", tmp_path / "case")
    (folder / "gradients.csv").unlink()
    assert lost(saved_json(release, "case.json"), designer.load_case(folder)) == [
        ("/line/gradients (length)", 1, 0)
    ]
