"""A long run keeps fewer samples of when it needs authority, and must give the same times."""

import numpy as np

import designer
from designer.blocking import authority
from designer.blocking.railway import Railway
from tests.support import example


def test_the_samples_left_out_change_no_time(monkeypatch):
    data = example("halt")
    for train in data["trains"]:
        train["max_kmh"] = 20
    railway = Railway(designer.parse_case(data))
    run = next(run for run in railway.all_runs if run.halts)
    few = authority.authority_need(run, "indication", 0, 50)
    monkeypatch.setattr(authority, "_LONG_RUN", np.inf)
    every = authority.authority_need(run, "indication", 0, 50)
    boards = np.arange(-100, run.route.end / 1000, 0.37)
    assert len(few.time) < len(every.time) / 5
    assert np.abs(few(boards) - every(boards)).max() < 2e-8
    assert few.jumps.tolist() == every.jumps.tolist() != []
