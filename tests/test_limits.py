import dataclasses
import json
import re

import pytest

import designer
from designer.cli import main
from designer.files.document import parse_document
from tests.support import EXAMPLES, ROOT, example, refused, saved

LOOP = str(EXAMPLES / "loop.yaml")


def test_the_manual_states_every_limit():
    rows = re.findall(r"\| `(\w+)` \| ([\d,]+) \|", (ROOT / "docs" / "limits.md").read_text())
    assert {name: int(value.replace(",", "")) for name, value in rows} == dataclasses.asdict(
        designer.Limits()
    )


@pytest.mark.parametrize(
    ("limit", "command"),
    [
        *(
            (f"{name}=1", ["design"])
            for name in ("file_bytes", "nesting", "values", "tracks", "trains", "services")
        ),
        *((f"{name}=2", ["design"]) for name in ("line_km", "track_km", "scenarios", "rows", "scenario_km")),
        ("boards=10", ["design"]),
        ("boards=1", ["design"]),
        ("search_layouts=1999", ["tradeoff"]),
        ("result_boards=20", ["tradeoff", "--exact-only"]),
        ("simulated_hours=1", ["design", "--verify"]),
    ],
)
def test_a_refusal_names_its_limit(limit, command, capsys):
    assert main([*command, LOOP, "--limit", limit]) == 2
    assert f"over the limit {limit.partition('=')[0]} of" in capsys.readouterr().err


def test_the_limits_on_what_is_kept_in_memory():
    data = example("plain") | {
        "timetable": {"period_s": 300, "departures": [{"service": "through", "at_s": 0}]}
    }
    # Half an hour, once for each margin.
    data["line"]["speed_limits"][0]["kmh"] = 40
    data["scenarios"] = [data["scenarios"][0] | {"id": f"A{i}", "ma_margin_m": i} for i in range(4)]
    case = designer.parse_case(data)
    for limit, enough in (("braking_hours", 3), ("timetable_km", 21)):
        with designer.within(designer.Limits(**{limit: enough})):
            assert designer.design(case, for_timetable=True).compliant
        tight = designer.within(designer.Limits(**{limit: enough - 2}))
        with tight, pytest.raises(designer.InputError, match=f"over the limit {limit} of"):
            designer.design(case, for_timetable=True)


def test_the_limits_on_a_timetable():
    departures = [{"service": name, "at_s": 600 * i} for i, name in enumerate(("through", "other"))]
    data = example("plain") | {"timetable": {"period_s": 1200, "departures": departures}}
    data["services"].append(data["services"][0] | {"id": "other"})
    case = designer.parse_case(data)
    with designer.within(designer.Limits(service_pairs=4)):
        layout = designer.design(case, for_timetable=True).layout
    with designer.within(designer.Limits(service_pairs=3, simulated_blocks=50)):
        with pytest.raises(designer.InputError, match="over the limit service_pairs of"):
            designer.design(case, for_timetable=True)
        with pytest.raises(designer.InputError, match="over the limit simulated_blocks of"):
            designer.simulate(case, layout, runs=1)
        assert designer.simulate(case, layout, runs=1, warm_up_s=0).progress.stage == "done"


def test_a_limit_is_raised_by_flag_environment_or_in_python(tmp_path, monkeypatch):
    data = example("plain")
    data["line"]["tracks"][0]["to_km"] = data["line"]["speed_limits"][0]["to_km"] = 3000
    path = saved(tmp_path, data)
    assert main(["run", path]) == 2
    assert main(["--limit=line_km=3000", "run", path]) == 0
    monkeypatch.setenv("SIGDESIGN_LIMITS", "rows=9, line_km=3000")
    assert main(["run", path]) == 0
    with designer.within(designer.Limits(line_km=3000)):
        assert designer.run(designer.load_case(path)).services[0].running_time_s == 54_000


@pytest.mark.parametrize("setting", ["linekm=5", "line_km", "line_km=-1", "line_km=1e9"])
def test_a_bad_setting(setting, capsys):
    assert main(["run", LOOP, "--limit", setting]) == 2
    assert "line_km" in capsys.readouterr().err


LAUGHS = "a0: &a0 [x, x]\n" + "".join(f"a{i}: &a{i} [{f'*a{i - 1}, ' * 9}x]\n" for i in range(1, 12))
DEEPENING = "a0: &a0 [x]\n" + "".join(f"a{i}: &a{i} [*a{i - 1}]\n" for i in range(1, 50))


@pytest.mark.parametrize(
    ("text", "limit"),
    [
        (LAUGHS, "values"),
        (DEEPENING, "nesting"),
        ("a: &a x\nb: [" + "*a, " * 10_001 + "]", "aliases"),
        ("[" * 100_000, "nesting"),
        (json.dumps(["\N{TRAIN}", json.loads("[" * 40 + "]" * 40)]), "nesting"),
    ],
    ids=range(5),
)
def test_files_that_grow_when_read(text, limit):
    with pytest.raises(designer.InputError, match=f"limit {limit} of"):
        parse_document(text.encode(), "case.yaml")


def test_slow_runs():
    data = example("plain")
    data["line"]["tracks"][0]["to_km"] = 300
    data["line"]["speed_limits"] = [{"from_km": 0, "to_km": 300, "kmh": 1}]
    assert "300 hours, over the limit run_hours" in refused(data)
    data["line"]["speed_limits"][0]["kmh"] = 2
    data["services"] += [data["services"][0] | {"id": str(i)} for i in range(20)]
    assert "limit all_runs_hours" in refused(data)
