"""What makes placement quick and small, against the plain way to the same answer."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import designer
from designer.blocking.railway import Railway
from designer.placement.problem import site_plan, stretch
from designer.placement.problem.block_limits import BlockLimits, Targets
from designer.placement.problem.demand import Family
from designer.placement.solving import margin
from designer.placement.solving.two_way import PatternSearch
from designer.tradeoffs.candidates import Setting
from tests.reference.cases import random_case
from tests.reference.networks import random_network
from tests.reference.rules import boards_of, broken_rules, counters_of
from tests.reference.small_cases import small_case
from tests.support import designed, example

SEEDS = st.integers(0, 10_000)
MAKERS = [random_case, random_network, lambda seed: small_case(seed, two_way=True)]
few = settings(max_examples=6)


def paged(patch):
    patch.setattr(site_plan, "_WHOLE_TABLES", 0)


def with_twins(data):
    """Each scenario again, with a later release, and a headway that is now tighter and now looser."""
    twins = [
        s | {"id": f"twin {s['id']}", "extra_release_s": 7.3, "headway_s": s["headway_s"] + 2 + 9 * (i % 2)}
        for i, s in enumerate(data["scenarios"])
    ]
    return data | {"scenarios": [*data["scenarios"], *twins]}


@pytest.mark.parametrize("make", MAKERS)
@few
@given(SEEDS)
def test_a_candidate_has_the_cost_and_headways_of_its_equipment(make, seed):
    setting = Setting(designer.parse_case(with_twins(make(seed))))
    candidate = setting.candidate(setting.design)
    assert candidate.cost == setting.plan.cost_of(candidate.equipment)
    assert candidate.headways == pytest.approx(setting.railway.headways(candidate.equipment), abs=1e-7)


@pytest.mark.parametrize("make", [*MAKERS[:2], pytest.param(MAKERS[2], marks=pytest.mark.long)])
@few
@given(SEEDS)
def test_no_short_cut_changes_a_design(make, seed):
    data = with_twins(make(seed))
    quick = designed(data)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(margin, "suits", lambda part: False)
        patch.setattr(stretch, "families_of", lambda demands: [Family(d, [(d.scenario, 0)]) for d in demands])
        assert designed(data) == quick


@pytest.mark.parametrize("name", ["halt", "both-ways", "junction", "terminus"])
def test_paging_changes_no_design(name, monkeypatch):
    whole = designed(example(name))
    paged(monkeypatch)
    assert designed(example(name)) == whole


@few
@given(SEEDS)
def test_paged_tables_bound_each_block_as_a_scan_of_the_whole_tables_does(seed):
    with pytest.MonkeyPatch.context() as patch:
        paged(patch)
        setting = Setting(designer.parse_case(with_twins(random_case(seed))))
    random, tried = np.random.default_rng(seed), 0
    headways = setting.goals.required + random.uniform(-30, 30, len(setting.goals.required))
    for own in (s for s in setting.plan.stretches if s.paged and s.last > 1 and not s.network.max_block):
        limits, tables = BlockLimits(own, Targets(headways)), [d.table(own.sites) for d in own.demands]
        rows = [(*table, headways[d.scenario]) for d, table in zip(own.demands, tables, strict=True)]
        assert limits.furthest_of_all[0] == limits.furthest(0)
        for site in {1, own.last - 1, *random.integers(1, own.last, 20).tolist()}:
            ends = np.all([released <= claimed[site] + most for claimed, released, most in rows], axis=0)
            assert limits.furthest(site) == np.flatnonzero(ends)[-1]
            starts = np.all([claimed >= released[site] - most for claimed, released, most in rows], axis=0)
            assert limits.nearest(site) == np.append(starts[1:], True).argmax() + 1
            assert limits.furthest_of_all[site] == limits.furthest(site)
            tried += 1
    assert tried or setting.railway.network.max_block


def test_scenarios_that_differ_in_their_release_time_share_one_table():
    data = example("plain")
    data["scenarios"] = [data["scenarios"][0] | {"id": f"A{i}", "extra_release_s": i} for i in range(20)]
    stretches = Setting(designer.parse_case(data)).plan.stretches
    assert [(len(s.demands), len(s.families)) for s in stretches if s.demands] == [(20, 1)]


@pytest.mark.long
def test_a_conflict_among_very_short_blocks_takes_two_searches(monkeypatch):
    searches, good = [], PatternSearch.good
    monkeypatch.setattr(PatternSearch, "good", lambda *arguments: searches.append(1) or good(*arguments))
    case = designer.load_case(Path(__file__).with_name("slow-two-way.yaml"))
    result = designer.design(case)
    assert not broken_rules(case, boards_of(result.layout), counters_of(result.layout))
    assert 698 <= result.lower_bound <= result.cost <= 716
    assert (np.array([target.target_s for target in result.targets]) <= [43.028, 93.932]).all()
    assert len(searches) <= 2


def test_a_part_can_meet_just_the_targets_for_which_it_finds_a_layout():
    answers = []
    for seed in range(25):
        railway = Railway(designer.parse_case(small_case(seed, two_way=True, tight=True)))
        required = np.array([scenario.headway_s for scenario in railway.case.scenarios])
        for part in site_plan.SitePlan(railway, railway.fixed.equipment).parts:
            for targets in (Targets(required + more_s) for more_s in (-2, -0.5, 0, 0.5, 2)):
                answers.append(part.can_meet(targets, 0))
                assert answers[-1] == (part.place(targets, effort=0, least=False) is not None), seed
    assert min(answers.count(True), answers.count(False)) > 15
