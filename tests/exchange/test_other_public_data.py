import csv
import json

import jsonschema
import pytest

import designer
from designer.exchange import import_case, import_files
from designer.exchange.railjson.export import export_railjson
from tests.exchange.other_samples import written
from tests.support import DATA, needs_data

pytestmark = needs_data

TRACKS, OSRD = DATA / "ttobench" / "tracks", DATA / "osrd"
VIRM = DATA / "ms-eetc" / "trains" / "NL_Intercity_VIRM6.json"
ETCS_TRAIN = OSRD / "rolling_stocks" / "etcs_level2_rolling_stock.json"
ETCS_INFRA = OSRD / "infras" / "etcs_infra" / "infra.json"


def designs(case):
    return designer.design(case).scenarios[0].status == "met"


@pytest.mark.parametrize("file", sorted(TRACKS.glob("*.json")), ids=lambda file: file.stem)
def test_a_ttobench_track_agrees_with_its_summary_and_designs(file):
    table = csv.reader((TRACKS / "tracks.csv").read_text().splitlines())
    summary = [float(cell) for cell in next(row for row in table if row[0] == file.stem)[1:]]
    case = import_case(file, VIRM)
    speeds, slopes = [s.kmh for s in case.line.speed_limits], [g.permille for g in case.line.gradients]
    assert [min(speeds), max(speeds), min([0, *slopes]), max([0, *slopes])] == summary[:4]
    assert case.line.tracks[0].to_km * 1000 == pytest.approx(summary[5])
    assert len(case.line.stations) == summary[-1]
    assert designs(case)


def test_the_virm_takes_the_independently_calculated_time(tmp_path):
    track = json.loads((TRACKS / "00_var_speed_limit_100.json").read_text())
    # That run is 8,500 m from 1 m/s to 100 km/h. Reaching 1 m/s takes another 1 m and 1.99 s.
    track["stops"]["values"], track["speed limits"]["values"] = [0, 8501.01], [[0, 140], [8501, 100]]
    data = import_case(written(tmp_path, "track.json", track), VIRM).model_dump()
    data["services"][1]["stops"] = [{"km": 0}]
    time = designer.run(designer.parse_case(data)).services[1].running_time_s - 1.99
    assert time == pytest.approx(285.6, abs=0.2)


@pytest.mark.parametrize(
    ("file", "start", "end", "km"),
    [
        ("osrd/infras/small_infra/infra.json", "South_West_station", "South_East_station", 46.95),
        ("osrd/infras/tiny_infra/infra.json", None, None, 10.2),
        ("osrd/infras/one_line/infra.json", None, None, 10),
        ("railml-railplot/eidsvoll.railml", "gardermobanen", "dovrebanen", 3.129),
        ("railml-railplot/weert.railml", "node2", "node1", 2),
        ("railml-railplot/split.railml", "b1", "t2e", 1),
        *(
            (f"railml-railplot/{name}.railml", None, None, 1)
            for name in ("oneitem", "singleline", "twotrack")
        ),
    ],
)
def test_a_network_imports_and_designs(file, start, end, km):
    case = import_case(DATA / file, VIRM, start=start, end=end, headway_s=240)
    assert case.line.tracks[0].to_km == km
    assert designs(case)


@pytest.mark.parametrize("file", sorted(OSRD.glob("rolling_stocks/*.json")), ids=lambda file: file.stem)
def test_osrd_rolling_stock_designs(file):
    case = import_case(TRACKS / "00_reference.json", file, headway_s=600)
    assert (case.trains[0].braking.model == "gamma") == (file == ETCS_TRAIN)
    assert designs(case)


def test_the_signals_of_etcs_infra_are_checked():
    case, layout = import_files(ETCS_INFRA, ETCS_TRAIN, start="buffer_stop.0", end="buffer_stop.5")
    result = designer.check(case, layout)
    subjects = {finding.subject for finding in result.findings}
    assert "axle_counter" in subjects
    assert "turnout_protection" not in subjects  # its signals protect the points, though not from our places
    assert "name" not in subjects


@pytest.mark.parametrize(("start", "end"), [("buffer_stop.0", "buffer_stop.5"), ("NS", "WS")])
def test_a_design_written_back_is_valid_and_imports_as_it_was(start, end, tmp_path):
    case = import_case(ETCS_INFRA, ETCS_TRAIN, start=start, end=end)
    layout = designer.design(case).layout
    text = export_railjson(case, layout, ETCS_INFRA, start=start, end=end).text
    data = json.loads(text)
    jsonschema.validate(data, json.loads((OSRD / "infra_schema.json").read_text()))
    known = {row["id"] for row in data["detectors"] + data["buffer_stops"]}
    for route in data["routes"]:
        assert {route["entry_point"]["id"], route["exit_point"]["id"], *route["release_detectors"]} <= known
    again = import_files(written(tmp_path, "infra.json", text), ETCS_TRAIN, start=start, end=end).layout
    assert again.axle_counters == layout.axle_counters
    keys = {"name", "track", "direction", "km"}
    assert [b.model_dump(include=keys) for b in again.boards] == [
        b.model_dump(include=keys) for b in layout.boards
    ]
