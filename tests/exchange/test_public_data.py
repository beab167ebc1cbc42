"""Against the files of TrainRuns.jl and the railtoolkit schemas."""

import pytest

import designer
from designer.errors import InputError
from designer.exchange import import_case, railtoolkit
from designer.files.document import parse_document
from tests.support import DATA, needs_data

pytestmark = needs_data

SCHEMAS = DATA / "railtoolkit-schema"
PATHS = DATA / "trainruns" / "data" / "paths"
TRAINS = {
    name: DATA / "trainruns" / "data" / "trains" / f"{name}.yaml"
    for name in ("freight", "local", "longdistance")
}

BAD_PATHS = {
    "2022.05/id": (6, "paths[0].id: is missing"),
    "2022.05/name": (6, "paths[0].name: is missing"),
    "2022.05/not_unique": (10, "position 0 is given twice"),
    "2022.05/sections": (6, "characteristic_sections: is missing"),
    "2022.05/speed": (9, "speed: should be greater than or equal to 1"),
    "2024.07/incomplete_section": (9, "needs speed, resistance or both"),
    "2024.07/missing_id": (6, "paths[0].id: is missing"),
    "2024.07/missing_sections": (6, "characteristic_sections: is missing"),
    "2024.07/no_two_items_section": (8, "needs at least two rows"),
    "2024.07/not_null_speed": (10, "speed: should be greater than or equal to 1"),
    "2024.07/not_unique_CS": (12, "position 0 is given twice"),
    "2024.07/not_unique_path": (15, "there is already a path '1'"),
}
BAD_STOCK = {
    "formation_empty": (8, "formation: must not be empty"),
    "formation_missing": (6, "formation: is missing"),
    "length": (6, "length: is missing"),
    "mass": (6, "mass: is missing"),
    "minimal": (3, "needs trains or vehicles"),
    "train_id": (6, "trains[0].id: is missing"),
    "train_name": (6, "trains[0].name: is missing"),
    "vehicle_id": (6, "vehicles[0].id: is missing"),
    "vehicle_name": (6, "vehicles[0].name: is missing"),
    "vehicle_type": (8, "not 'cargo'"),
}
INVALID = {
    **{
        SCHEMAS / f"{name.replace('/', '/test/running-path/invalid/')}.yaml": fault
        for name, fault in BAD_PATHS.items()
    },
    **{
        SCHEMAS / version / "test" / "rolling-stock" / "invalid" / f"{name}.yaml": fault
        for version in ("2022.05", "2024.07")
        for name, fault in BAD_STOCK.items()
    },
    PATHS / "broken.yaml": (5, "paths: should be a list"),
    PATHS / "missing_path.yml": (3, "paths: is missing"),
    PATHS / "missing_schema.yml": (3, "schema: is missing"),
    PATHS / "missing_schema_version.yml": (3, "schema_version: is missing"),
}


@pytest.mark.parametrize("file", INVALID, ids=lambda file: str(file.relative_to(DATA)))
def test_an_invalid_file_is_refused_with_its_cause_and_line(file):
    files = (PATHS / "const.yaml", file) if "rolling-stock" in file.parts else (file, TRAINS["local"])
    with pytest.raises(InputError) as refused:
        import_case(*files)
    line, cause = INVALID[file]
    assert refused.value.problems[0].source == f"{file}:{line}"
    assert cause in str(refused.value.problems[0])


def test_no_invalid_file_is_overlooked():
    assert set(SCHEMAS.glob("*/test/*/invalid/*")) == {file for file in INVALID if SCHEMAS in file.parents}


@pytest.mark.parametrize(
    ("file", "path", "length_km"),
    [
        ("2022.05/test/running-path/valid/path.yaml", None, 0.0001),
        ("2024.07/test/running-path/valid/path.yaml", None, 0.0003),
        ("2024.07/test/running-path/valid/multiple_paths.yaml", "2", 0.0001),
        ("2022.05/doc/running-path.example.yaml", None, 10),
        ("2024.07/doc/running-path.example.yaml", None, 10),
    ],
)
def test_a_valid_path_designs(file, path, length_km):
    case = import_case(SCHEMAS / file, SCHEMAS / file[:7] / "doc" / "rolling-stock.example.yaml", path=path)
    assert case.line.tracks[0].to_km == length_km
    assert [scenario.id for scenario in designer.design(case).scenarios] == ["A-RB50-1"]


@pytest.mark.parametrize("version", ["2022.05", "2024.07"])
def test_the_valid_stock_is_read_as_far_as_its_one_wagon_goes(version):
    folder = SCHEMAS / version / "test" / "rolling-stock" / "valid"
    with pytest.raises(InputError, match="has no traction unit"):
        import_case(PATHS / "const.yaml", [folder / "trains.yaml", folder / "vehicles.yaml"])
    case = import_case(PATHS / "const.yaml", [folder / "vehicles.yaml", TRAINS["local"]])
    assert "Left out: vehicles that are in no formation: 1." in case.assumptions


def test_both_versions_of_the_example_are_one_line():
    old, new = (
        railtoolkit.read_line(parse_document(file.read_bytes(), file.name))
        for file in sorted(SCHEMAS.glob("*/doc/running-path.example.yaml"))
    )
    assert old.sections == new.sections


def test_json_reads_like_yaml():
    from_json, from_yaml = (
        import_case(PATHS / f"path_schema_2022.{end}", TRAINS["local"].with_name(f"train_schema_2022.{end}"))
        for end in ("json", "yaml")
    )
    assert (from_json.line, from_json.trains) == (from_yaml.line, from_yaml.trains)


def test_the_vehicle_collection_gives_its_powered_vehicles():
    case = import_case(PATHS / "const.yaml", sorted((DATA / "rolling-stock-data").glob("*/*.yaml")))
    assert [train.id for train in case.trains] == ["DB_BR_642", "Bombardier_Traxx_2_P160", "DB_V90"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        # Mass, rotating mass factor, length, km/h, braking, and A, B, C for speeds in m/s.
        ("freight", (920, 1.044545, 204.72, 80, 0.225, 13435.11, 84.7295, 51.80359)),
        ("local", (88, 1.08, 41.7, 120, 0.4253, 1703.41, 28.0878, 3.37054)),
        ("longdistance", (443, 1.067434, 153.37, 160, 0.375, 9505.54, 282.3983, 23.04370)),
    ],
)
def test_a_formation_sums_as_in_trainruns(name, expected):
    (train,) = import_case(PATHS / "const.yaml", TRAINS[name]).trains
    assert (
        train.mass_t,
        1 + train.rotating_mass_percent / 100,
        train.length_m,
        train.max_kmh,
        train.service_braking_ms2,
        train.resistance.a_n,
        train.resistance.b_n_per_kmh * 3.6,
        train.resistance.c_n_per_kmh2 * 3.6**2,
    ) == pytest.approx(expected, rel=3e-6)


@pytest.mark.parametrize("path", ["const", "slope", "speed", "realworld"])
@pytest.mark.parametrize("train", TRAINS)
def test_running_times_are_within_one_percent_of_trainruns(train, path):
    published = (DATA / "trainruns" / "snapshots" / "default" / f"{train}_{path}.csv").read_text().split()[1]
    case = import_case(PATHS / f"{path}.yaml", TRAINS[train])
    times = {service.id: service.running_time_s for service in designer.run(case).services}
    assert times[f"{case.trains[0].id}-stopping"] == pytest.approx(float(published), rel=0.01)


@pytest.mark.parametrize("braking", ["simple", "lambda"])
def test_the_real_line_designs_for_all_three_trains(braking):
    result = designer.design(import_case(PATHS / "realworld.yaml", TRAINS.values(), braking=braking))
    assert [scenario.id for scenario in result.scenarios] == ["A-Fr100", "A-RB50-1", "A-IC1011"]
    assert result.optimal
    assert (result.layout.boards[0].km, result.layout.boards[-1].km) == (0, 101.7)
