import json
import pickle
import re
import subprocess
import sys

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import ValidationError

import designer
from designer.files.front_table import front_csv
from designer.files.tables.export import export_tables
from server.client import Client
from tests.frames.studies import STUDIES, case, layout, result_of
from tests.server.serving import serving
from tests.support import EXAMPLES, ROOT

each_study = pytest.mark.parametrize("name", STUDIES)
RESULTS = [name for name in STUDIES if name not in ("import", "layout", "case")]


def cells(frame):
    return [list(frame), *([None if pd.isna(v) else v for v in row] for row in frame.itertuples(index=False))]


@each_study
def test_a_workbook_holds_the_same_tables(name, tmp_path):
    frames = result_of(name).tables()
    export_tables(result_of(name), path := tmp_path / "result.xlsx")
    title_lines = 2 if name == "schedules" else 0
    with pd.ExcelFile(path) as book:
        assert book.sheet_names == list(frames)
        for sheet, frame in frames.items():
            assert cells(pd.read_excel(book, sheet, header=title_lines, dtype=object)) == cells(frame), sheet


@each_study
def test_a_folder_of_csv_holds_the_same_tables(name, tmp_path):
    frames = {key.lower().replace(" ", "_"): frame for key, frame in result_of(name).tables().items()}
    export_tables(result_of(name), tmp_path)
    assert {path.stem for path in tmp_path.iterdir()} == set(frames)
    for stem, frame in frames.items():
        types = frame.dtypes.to_dict()
        read = pd.read_csv(tmp_path / f"{stem}.csv", dtype=types, comment="#")
        typed = [heading for heading, kind in types.items() if kind != "object"]  # CSV has no mixed column
        assert list(read) == list(frame)
        pd.testing.assert_frame_equal(read[typed], frame[typed], rtol=1e-12, obj=stem)


def leaves(node, path=""):
    if isinstance(node, dict | list):
        for key, value in node.items() if isinstance(node, dict) else (("", item) for item in node):
            yield from leaves(value, f"{path}.{key}" if key else path)
    elif node not in (None, ""):
        yield path, node


# The supplier's tables word these for people; tests/schedules compares them with the JSON.
@pytest.mark.parametrize("name", [name for name in RESULTS if name != "schedules"])
def test_no_value_of_the_json_is_left_out(name):
    result = result_of(name)
    shown = {v for frame in result.tables().values() for row in cells(frame)[1:] for v in row}
    text = " ".join(value for value in shown if isinstance(value, str))
    lost = {
        path
        for path, value in leaves(json.loads(result.model_dump_json()))
        if value not in shown and str(value) not in text
    }
    assert {path for path in lost if not re.search(r"\.(format|progress\.\w+|html|content)$", path)} == set()


@pytest.mark.parametrize("name", RESULTS)
def test_columns_have_their_types_even_if_empty(name):
    for table, frame in result_of(name).tables().items():
        for heading, kind in frame.dtypes.items():
            if re.search(r"(_s|_m|_kmh|_percent|km|\(m\))$|^cost$|^headway_s ", heading):
                assert kind == "float64", (table, heading)
            elif heading in ("id", "name", "track", "scenario", "service", "status", "note", "Name"):
                assert kind == "string", (table, heading)
            else:
                assert kind != "object", (table, heading)


def test_a_design_s_figures():
    result = result_of("design")
    tables = result.tables()
    assert tables["headways"].set_index("id").headway_s.to_dict() == {
        s.id: s.headway_s for s in result.scenarios
    }
    blocks = tables["blocking_times"]
    assert list(blocks[blocks.critical].headway_s) == list(blocks.groupby("scenario").headway_s.max())
    counts = tables["schedule"].kind.value_counts()
    ((boards, counters, cost, passed),) = cells(
        tables["summary"][["boards", "axle_counters", "cost", "passed"]]
    )[1:]
    assert (boards, counters, cost) == (counts["marker_board"], counts["axle_counter"], boards + counters)
    assert passed is True
    assert (tables["summary"].boards.dtype, tables["schedule"].fixed.dtype) == ("int64", "boolean")


def test_what_was_not_checked_has_no_table_of_findings():
    tables = designer.design(case()).tables()
    assert "findings" not in tables
    assert tables["summary"].passed.isna().all()


def test_nested_rows_name_their_owner():
    stops = result_of("run").tables()["stops"].set_index("service")
    assert (stops.departure_s - stops.arrival_s).round(2).to_dict() == {"calling": 60, "freight": 300}
    result = result_of("tradeoff")
    equipment = result.tables()["equipment"].query("set == 'front' and kind == 'marker_board'")
    assert list(equipment.groupby("index").size()) == [point.boards for point in result.front]


def test_the_matrix_has_leaders_down_and_followers_across():
    result = result_of("capacity")
    matrix = result.tables()["headway_matrix"].set_index("leader")
    assert matrix.count().sum() == len(result.headways)
    assert all(matrix.at[p.leader, f"headway_s {p.follower}"] == p.headway_s for p in result.headways)
    assert matrix.at["freight", "headway_s through"] > matrix.at["through", "headway_s freight"]


def test_the_front_s_csv_is_the_table_of_points(tmp_path):
    points = (result := result_of("tradeoff")).tables()["points"]
    (path := tmp_path / "front.csv").write_text(front_csv(result), encoding="utf-8")
    read = pd.read_csv(path, nrows=len(points), dtype=points.dtypes.to_dict())
    pd.testing.assert_frame_equal(read, points, rtol=1e-12)


@pytest.mark.parametrize("name", ["design", "check", "tradeoff"])
def test_a_workbook_opens_as_the_result_s_own_layout(name, tmp_path):
    export_tables(result := result_of(name), path := tmp_path / "result.xlsx")
    assert designer.load_layout(path) == getattr(result, "picked", result).layout


@pytest.mark.parametrize(
    ("name", "file", "table"),
    [
        ("design", "line-headways.csv", "headways"),
        ("design", "summary.csv", "schedule"),
        ("design", "targets.csv", "schedule"),
        ("check", "summary.csv", "findings"),
        ("capacity", "compared scenarios.csv", "compared_scenarios"),
        ("run", "stops.csv", "stops"),
    ],
)
def test_one_csv_file_takes_the_table_of_its_name(name, file, table, tmp_path):
    export_tables(result_of(name), tmp_path / file)
    assert list(pd.read_csv(tmp_path / file)) == list(result_of(name).tables()[table])


@settings(max_examples=40)
@given(st.text(st.sampled_from("=+-@'\" #{}[]_x0\t\n,;é1"), min_size=1, max_size=8))
def test_users_text_stands_as_typed(name):
    board = {"name": name, "track": "007", "direction": "up", "km": 1}
    schedule = designer.Layout(boards=[board]).tables()["schedule"]
    assert (schedule.name[0], schedule.track[0]) == (name, "007")


@each_study
def test_a_result_is_unchanged_by_its_tables(name):
    result = result_of(name)
    before = pickle.dumps(result)
    frame = next(iter(result.tables().values()))
    frame["added"] = 1
    result._repr_html_()
    assert pickle.loads(before) == result == pickle.loads(pickle.dumps(result))
    assert "added" not in next(iter(result.tables().values()))
    with pytest.raises((ValidationError, AttributeError)):
        result.format = 2


def test_a_layout_can_still_be_a_key():
    assert {layout(): 1}[designer.Layout(**layout().model_dump())] == 1


@pytest.mark.long
def test_the_client_s_results_have_the_same_tables():
    with serving("--workers", 1) as server, Client(server.address) as client:
        for name, study in STUDIES.items():
            remote, local = study(client).tables(), result_of(name).tables()
            assert list(remote) == list(local)
            if name == "import":  # the wire spells out a case's defaults
                local = {"schedule": local["schedule"], "assumptions": local["assumptions"]}
            for table, frame in local.items():
                pd.testing.assert_frame_equal(remote[table], frame, check_exact=True, obj=f"{name} {table}")


@pytest.mark.long
def test_pandas_is_loaded_only_for_dataframes(tmp_path):
    program = f"""
import sys, designer
from designer.cli import main
path = {str(EXAMPLES / "plain.yaml")!r}
assert main(["design", path, "--export", {str(tmp_path / "result.xlsx")!r}]) == 0
result = designer.design(designer.load_case(path))
result._repr_html_()
assert "pandas" not in sys.modules
result.tables()
assert "pandas" in sys.modules
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr


@pytest.mark.parametrize("name", RESULTS)
def test_the_manual_lists_each_table(name):
    page = (ROOT / "docs" / "notebooks.md").read_text(encoding="utf-8")
    section = re.search(rf"^\| `{name.split()[0]}` .*?(?=^\| `|^$)", page, re.M | re.S)[0]
    assert [table for table in result_of(name).tables() if f"`{table}`" not in section] == []
