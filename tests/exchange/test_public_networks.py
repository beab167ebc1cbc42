"""The public networks, whole. The expected values are those of the data's own description."""

import json
from collections import Counter
from functools import cache

import jsonschema
import pytest

import designer
from benchmarks import harlingen
from designer.exchange.formats import read_network
from designer.files.tables.export import export_tables
from tests.exchange.generated_networks import routes_by_brute_force, routes_of
from tests.support import DATA, needs_data

pytestmark = needs_data

TRAIN = DATA / "osrd" / "rolling_stocks" / "etcs_level2_rolling_stock.json"
NORWAY = "railml-norway/*.zip"
MAIN_WAYS = {
    "harlingen": ("imx-harlingen/*.zip", None, "Hlgh", "St-103P"),
    "p-hausen": ("planpro-phausen/*.planpro", None, "Ende Gleis 1 60W1", "Ende Gleis 1 60W35"),
    "erfurt-halle": ("osm-vde8/*.pbf", None, "Erfurt", "Halle (Saale)"),
    "norway-2.4": (NORWAY, "Simple Example+RTC-2.4.xml", "Arnau", "Cstadt"),
    "norway-3.2": (NORWAY, "Simple Example+RTC-3.2.xml", "Arnau", "Cstadt"),
    "etcs_infra": ("osrd/infras/etcs_infra/infra.json", None, "buffer_stop.0", "buffer_stop.7"),
    "small_infra": ("osrd/infras/small_infra/infra.json", None, "WS", "SES"),
    "tiny_infra": ("osrd/infras/tiny_infra/infra.json", None, "buffer_stop_b", "buffer_stop_c"),
    "one_line": ("osrd/infras/one_line/infra.json", None, "buffer_stop.0", "buffer_stop.1"),
} | {
    file.stem: (f"railml-railplot/{file.name}", None, None, None)
    for file in sorted(DATA.glob("railml-railplot/*.railml"))
}


def file_of(name):
    return next(DATA.glob(MAIN_WAYS[name][0]))


@cache
def imported(name):
    _, member, start, end = MAIN_WAYS[name]
    if start is None:
        tracks = read_network(file_of(name)).tracks
        start = end = max(tracks, key=lambda track: tracks[track].end - tracks[track].start)
    return designer.import_files(
        file_of(name), network=True, path=member, start=start, end=end, headway_s=400
    )


@pytest.mark.long
@pytest.mark.parametrize("name", MAIN_WAYS)
def test_each_imports_whole_and_gets_a_check_and_a_design(name):
    case, layout = imported(name)
    tracks = read_network(file_of(name), MAIN_WAYS[name][1]).tracks
    source_km = sum(track.end - track.start for track in tracks.values()) / 1e6
    assert sum(track.to_km - track.from_km for track in case.line.tracks) == pytest.approx(
        source_km, rel=0.01, abs=1.5
    )
    if layout:
        assert {finding.check for finding in designer.check(case, layout).findings} <= {"rule", "headway"}
    design = designer.design(case, verify=True)
    assert design.compliant
    assert design.verification.passed


@pytest.mark.parametrize("name", ["harlingen", "p-hausen", "norway-3.2", "etcs_infra"])
def test_the_routes_are_those_of_a_walk_over_the_source(name):
    found = routes_of(designer.routes(*imported(name)))
    walked = routes_by_brute_force(read_network(file_of(name), MAIN_WAYS[name][1]))
    assert Counter(row[2] for row in found.elements()) == Counter(row[2] for row in walked.elements())


def test_the_norwegian_line_is_the_same_from_both_versions():
    older, newer = imported("norway-2.4"), imported("norway-3.2")
    assert routes_of(designer.routes(*older)) == routes_of(designer.routes(*newer))
    for one, other in zip(*(designer.run(case).services for case, _ in (older, newer)), strict=True):
        assert one.running_time_s == pytest.approx(other.running_time_s, abs=0.01)


@pytest.mark.parametrize("name", ["etcs_infra", "small_infra"])
def test_osrds_routes_come_out_under_its_own_rule(name):
    def courses(text):
        return sorted(
            (row | {"release_detectors": []} for row in json.loads(text)["routes"]), key=lambda row: row["id"]
        )

    case, layout = imported(name)
    exported = designer.export_railjson(case, layout, file_of(name))
    assert exported.routes == 70
    assert courses(exported.text) == courses(file_of(name).read_text())

    # The same from `routes`, which starts none at a buffer stop.
    source = json.loads(file_of(name).read_text())
    ending = {s["id"] for s in source["signals"] if s["logical_signals"][0]["settings"]["Nf"] == "true"}
    own = layout.model_copy(update={"boards": tuple(b for b in layout.boards if b.name in ending)})
    from_detectors = [row for row in source["routes"] if row["entry_point"]["type"] == "Detector"]
    assert (len(ending), len(designer.routes(case, own).routes)) == (44, len(from_detectors))


def test_a_design_goes_back_into_railjson_with_routes_that_cover_its_way():
    file, (case, _) = file_of("etcs_infra"), imported("etcs_infra")
    layout = designer.design(case).layout
    exported = designer.export_railjson(case, layout, file)
    data = json.loads(exported.text)
    jsonschema.validate(data, json.loads((DATA / "osrd" / "infra_schema.json").read_text()))
    reached = {("buffer_stop.0", "START_TO_STOP")}
    for _ in data["routes"]:
        onward = (
            row
            for row in data["routes"]
            if (row["entry_point"]["id"], row["entry_point_direction"]) in reached
        )
        reached |= {(row["exit_point"]["id"], "START_TO_STOP") for row in onward}
    assert ("buffer_stop.7", "START_TO_STOP") in reached
    again = designer.import_files(
        designer.SourceFile("new.json", exported.text.encode()), network=True
    ).layout
    assert [s.headway_s for s in designer.check(case, again).scenarios] == [
        s.headway_s for s in designer.check(case, layout).scenarios
    ]


def test_zones_clear_when_they_do_in_osrd():
    way = {"start": "buffer_stop.0", "end": "buffer_stop.7", "via": "TC1"}
    case, layout = designer.import_files(file_of("etcs_infra"), TRAIN, network=True, **way)
    data = case.model_dump(exclude_defaults=True)
    # OSRD's train starts with its front at the buffer stop, and frees a zone with nothing added.
    data["line"]["buffer_stops"] = [row for row in data["line"]["buffer_stops"] if row["track"] != "TA0"]
    data["services"], data["scenarios"] = data["services"][:1], data["scenarios"][:1]
    data["services"][0]["stops"][0]["km"] = 0
    data["signalling"] = {"release_s": 0}
    # With a board before DA3, each zone ends a block.
    more = layout.boards[0].model_copy(update={"name": "DA3", "track": "TA6", "km": 0.16, "direction": "up"})
    layout = layout.model_copy(update={"boards": (*layout.boards, more)})
    blocks = designer.check(designer.parse_case(data), layout, blocks=True).scenarios[0].blocks
    free_s = {block.to_board: block.end_s for block in blocks}
    assert [free_s[board] for board in ("SA2", "DA3", "SA6_1", "SD0_9")] == pytest.approx(
        [103.241, 111.927, 145.858, 464.473], abs=1
    )


def test_the_map_s_credit_is_in_all_that_is_made_from_it(tmp_path):
    case, layout = designer.import_files(
        file_of("erfurt-halle"), network=True, area="Weimar:9", start="Weimar", end="Hopfgarten"
    )
    assert "OpenStreetMap contributors" in case.credit
    assert "ODbL" in case.credit
    design = designer.design(case)
    for result in (design, designer.check(case, layout), designer.routes(case, layout), designer.run(case)):
        assert case.credit in result.notes
    for name in ("layout.yaml", "layout.csv", "layout.xlsx"):
        designer.save_layout(layout, tmp_path / name)
        assert designer.load_layout(tmp_path / name).credit == design.layout.credit == case.credit
    export_tables(designer.routes(case, layout), tmp_path / "routes.csv")
    assert case.credit in (tmp_path / "routes.csv").read_text("utf-8-sig")
    for name in ("case.xlsx", "tables"):
        designer.save_case(case, tmp_path / name)
        assert designer.load_case(tmp_path / name) == case


def test_on_a_double_line_the_services_return_on_the_other_track():
    case, _ = imported("erfurt-halle")
    there, back = (
        max(blocks, key=lambda block: block.length_m).track
        for blocks in (scenario.blocks for scenario in designer.design(case, blocks=True).scenarios)
    )
    assert there.startswith("5919")
    assert back.startswith("5919")
    assert there != back


def test_the_harlingen_study():
    case, theirs = harlingen.study(file_of("harlingen"))
    assert Counter(finding.subject for finding in designer.check(case, theirs).findings) == {"min_section": 8}
    ours = designer.design(case, verify=True)
    assert ours.compliant
    assert ours.verification.passed
    assert (len(theirs.boards), len(ours.layout.boards), len(ours.layout.axle_counters)) == (27, 27, 23)
