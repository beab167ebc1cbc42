import json

import pytest

from designer import load_layout
from designer.cli import main
from tests.exchange.other_samples import INFRA, STOCK, written


def sigdesign(command):
    return main(command.split())


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    written(tmp_path, "infra.json", INFRA)
    written(tmp_path, "train.json", STOCK)
    assert sigdesign("import --line infra.json --train train.json -o case.yaml") == 0


def pieces(file):
    layout = load_layout(file)
    return {
        (p.name, p.track, p.km, getattr(p, "direction", "")) for p in layout.boards + layout.axle_counters
    }


@pytest.mark.parametrize("ends", ["--from W --to E", "--from E --to W"])
def test_a_design_comes_back_the_same(ends):
    assert sigdesign(f"import --line infra.json --train train.json {ends} --headway 400 -o case.yaml") == 0
    assert sigdesign("design case.yaml -o design.json") == 0
    assert sigdesign(f"export-railjson case.yaml design.json --line infra.json {ends} -o new.json") == 0
    assert sigdesign(f"import --line new.json --train train.json {ends} -o b.yaml --layout again.json") == 0
    assert pieces("again.json") == pieces("design.json")


def test_signals_return_to_their_places_and_no_reference_dangles(tmp_path):
    assert sigdesign("export-railjson case.yaml case-layout.yaml --line infra.json -o new.json") == 0
    new = json.loads((tmp_path / "new.json").read_text())
    before, after = (
        {(s["track"], s["position"], s["direction"]) for s in d["signals"]} for d in (INFRA, new)
    )
    assert after == before
    assert [(route["id"], route["release_detectors"]) for route in new["routes"]] == [("r2", ["d3"])]
    assert new["signals"][0]["logical_signals"][0]["conditional_parameters"] == [{"on_route": "r2"}]
    assert new["speed_sections"] == INFRA["speed_sections"][:2]


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("export-railjson case.yaml case-layout.yaml --from E -o new.json", "made from another path"),
        ("export-railjson case.yaml case-layout.yaml -o infra.json", "is one of the files to read"),
        ("import --train train.json -o new.json --layout new.json", "give --layout another name"),
        ("import --train train.json -o new.json --layout absent/a.yaml", "cannot be written"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(command, cause, tmp_path, capsys):
    assert sigdesign(f"{command} --line infra.json") == 2
    assert cause in capsys.readouterr().err
    assert not (tmp_path / "new.json").exists()
