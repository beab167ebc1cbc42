import csv
import json

import pytest

from designer.cli import main
from tests.support import EXAMPLES, example, saved

HALT = str(EXAMPLES / "halt.yaml")


def test_tables(capsys):
    assert (
        main(
            [
                "tradeoff",
                HALT,
                "--generations",
                "2",
                "--objectives",
                "cost, A",
                "--objective",
                "D",
                "--details",
            ]
        )
        == 0
    )
    out = capsys.readouterr().out
    assert all(text in out for text in ("cheapest compliant", "knee", "dropped", "best found in cost, A, D"))


@pytest.mark.parametrize(
    ("pick", "status"), [([], 0), (["--budget", "34"], 1), (["--min-margin", "5"], 0), (["--point", "2"], 1)]
)
def test_the_picked_layout_is_one_that_check_takes(pick, status, tmp_path):
    path = str(tmp_path / "layout.json")
    assert main(["tradeoff", HALT, "--exact-only", "-o", path, *pick]) == status
    assert main(["check", HALT, path]) == status


def test_csv_has_the_json_s_figures_and_no_formula(tmp_path, capsys):
    data = example("loop")
    data["scenarios"][0]["id"] = "=1+1"
    assert (
        main(["tradeoff", saved(tmp_path, data), "--exact-only", "--json", "--csv", str(tmp_path / "f.csv")])
        == 0
    )
    rows = list(csv.DictReader((tmp_path / "f.csv").read_text(encoding="utf-8-sig").splitlines()))
    front = json.loads(capsys.readouterr().out)["front"]
    assert [(float(row["cost"]), float(row["headway_s =1+1"])) for row in rows] == [
        (point["cost"], point["scenarios"][0]["headway_s"]) for point in front
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--objectives", "cost,shortfal"], "unknown objective 'shortfal'; did you mean 'shortfall'"),
        (["--objectives", "cost"], "from 2 to 10"),
        (["--budget", "5"], "5 is below the cost of the fixed equipment that the rules call for, 6"),
        (["--min-margin", "50"], "the largest is 7.54 s"),
        (["--point", "99"], "from 0 to 20"),
        (["--point", "1", "--budget", "30"], "only one of"),
        (["--seed", "-1"], "seed"),
        (["--workers", "0"], "at least 1"),
    ],
)
def test_bad_options(arguments, cause, capsys):
    assert main(["tradeoff", HALT, *arguments]) == 2
    assert cause in capsys.readouterr().err
