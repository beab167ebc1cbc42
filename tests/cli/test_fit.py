import json
from pathlib import Path

import pytest

import designer
from designer.cli import main
from tests.support import example, saved


def observed(folder, count=30):
    rows = (f"{service};{i * i - 9},5\n" for service in ("through", "") for i in range(count))
    path = folder / "delays.csv"
    path.write_text("Service;Delay (s)\n" + "".join(rows))
    return str(path)


@pytest.mark.parametrize("family", [None, "weibull", "measured"])
def test_the_printed_block_is_accepted_in_a_case(family, tmp_path, capsys):
    table = observed(tmp_path)
    assert main(["fit", table, "--kind", "dwell_s", *(["--distribution", family] if family else [])]) == 0
    out = capsys.readouterr().out
    path = Path(saved(tmp_path, example("plain")))
    path.write_text(path.read_text() + out[out.index("disturbances:") :])
    rows = designer.load_case(path).disturbances
    assert [row.service for row in rows] == ["through", None]
    assert (
        rows
        == designer.fit(designer.load_observations(table), kind="dwell_s", distribution=family).disturbances
    )


def test_json_is_accepted_too(tmp_path, capsys):
    assert main(["fit", observed(tmp_path), "--json"]) == 0
    rows = json.loads(capsys.readouterr().out)["disturbances"]
    assert designer.parse_case(example("plain") | {"disturbances": rows}).disturbances[0].entry_delay_s


def test_too_few_observations_name_the_file(tmp_path, capsys):
    assert main(["fit", observed(tmp_path, 5)]) == 2
    assert "delays.csv: observations: service 'through': too few" in capsys.readouterr().err
