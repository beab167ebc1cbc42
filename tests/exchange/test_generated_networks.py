"""Whatever way a source cuts and draws its tracks, the case has the same railway."""

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import designer
from designer.exchange.assembly import assemble
from designer.exchange.assumed_train import ASSUMED_FLEET
from designer.exchange.formats import Choice
from designer.exchange.networks.building import network_case
from designer.exchange.paths.ends import main_path
from designer.exchange.paths.line import line_of
from tests.exchange.generated_networks import random_network, routes_by_brute_force, routes_of

seeds = given(st.integers(0, 10**6))
quick = settings(max_examples=40, derandomize=True, deadline=None)


def built(seed, **choice):
    return network_case(random_network(seed), Choice(**choice), ASSUMED_FLEET, 180, "lambda")


def longest_way(net):
    ways = []
    for start, end in ((a.id, b.id) for a in net.ends for b in net.ends if a.id < b.id):
        try:
            ways.append((sum(leg.length for leg in main_path(net, start, end)[3]), start, end))
        except designer.InputError:
            continue
    return max(ways)


@quick
@seeds
def test_the_routes_are_those_of_the_source(seed):
    case, layout = built(seed)
    expected = routes_by_brute_force(random_network(seed))
    assert (routes_of(designer.routes(case, layout)) if layout else {}) == expected


@pytest.mark.long
@quick
@seeds
@example(2)  # two turnouts lead to the next track, and the way takes the second
@example(67)
def test_a_service_runs_as_on_the_path_alone(seed):
    """The import of one path shares no code with this one beyond the search for the way."""
    length, start, end = longest_way(net := random_network(seed))
    if length < 2_000_000:
        return
    case, _ = built(seed, start=start, end=end)
    for service, ends in zip(("regional", "regional-back"), ((start, end), (end, start)), strict=True):
        if (
            ends[0] != start
            and [leg.back for leg in main_path(net, *ends)[3]] != main_path(net, start, end)[3][::-1]
        ):
            continue  # the quickest way back is another
        path = assemble(line_of(net, *ends, None), ASSUMED_FLEET, 180, "lambda").model_dump(
            exclude_defaults=True
        )
        is_buffer = [next(point.is_buffer for point in net.ends if point.id == name) for name in ends]
        stops = [{"km": 0.122, "starts": True}, {"km": length / 1e6 - 0.01, "ends": True}]
        path["services"] = [
            path["services"][0] | {"stops": [s for s, has in zip(stops, is_buffer, strict=True) if has]}
        ]
        buffers = [
            {"track": "main", "end": end} for end, has in zip(("from", "to"), is_buffer, strict=True) if has
        ]
        path["line"]["buffer_stops"] = buffers
        (alone,) = designer.run(designer.parse_case(path)).services
        (within,) = (run for run in designer.run(case).services if run.id == service)
        if not any("lengthened" in note for note in case.assumptions):
            assert within.distance_km == pytest.approx(alone.distance_km, abs=1e-5)
            assert within.running_time_s == pytest.approx(alone.running_time_s, abs=0.2)
        assert alone.distance_km - 1e-5 <= within.distance_km < alone.distance_km + 0.5


@pytest.mark.long
@quick
@seeds
def test_a_design_of_any_import_keeps_every_rule(seed):
    length, start, end = longest_way(random_network(seed))
    case, _ = built(seed, **({"start": start, "end": end} if length > 600_000 else {}))
    if case.services:
        findings = designer.design(case, verify=True).verification.findings
        assert [finding.message for finding in findings if finding.check != "headway"] == []


@quick
@seeds
def test_an_area_has_no_route_that_the_whole_has_not(seed):
    (whole, all_of_it), (case, layout) = built(seed), built(seed, area=("E0:1.5",))
    assert sum(t.to_km - t.from_km for t in case.line.tracks) > 0
    if layout:
        assert not routes_of(designer.routes(case, layout)) - routes_of(designer.routes(whole, all_of_it))
