"""The part of a follower's way that a scenario's from_km and to_km mark out."""

from collections.abc import Sequence

from designer.case.line import Track
from designer.case.operations import Scenario
from designer.errors import Place, refusal
from designer.network.moves import Move
from designer.network.roads import Piece
from designer.network.route import BEYOND, Route
from designer.units import mm_from_km


def windows_of(
    scenario: Scenario, followers: Sequence[Move], at_track: Track | None, place: Place
) -> list[tuple[int, int]]:
    """For each move. On the side that has no limit, a window runs on through any change of chainage."""
    given = [None if km is None else mm_from_km(km) for km in (scenario.from_km, scenario.to_km)]
    if not (limits := [at for at in given if at is not None]):
        return [(-BEYOND, BEYOND)] * len(followers)
    pieces = [piece for move in followers for piece in move.route.pieces]
    holding = {
        p.track.chainage: p.track for p in pieces for at in limits if p.start <= p.position_of(at) <= p.end
    }
    if at_track is None and len(holding) > 1:
        one, other, *_ = (track.id for track in holding.values())
        key = "to_km" if given[0] is None else "from_km"
        raise refusal((*place, key), f"could be on track {one!r} or {other!r}; give at_track")
    chainage = (at_track or next(iter(holding.values()), pieces[0].track)).chainage
    low, high = sorted(end if at is None else at for at, end in zip(given, (-BEYOND, BEYOND), strict=True))
    return [_window(move.route, low, high, chainage, at_track) for move in followers]


def _window(
    route: Route, low: int, high: int, chainage: str | None, at_track: Track | None
) -> tuple[int, int]:
    runs: list[list[Piece]] = []
    for piece in (piece for piece in route.pieces if piece.track.chainage == chainage):
        start, end = piece.cut(low, high)
        if start < end:
            runs += [] if runs and runs[-1][-1].end == start else [[]]
            runs[-1].append(piece._replace(start=start, end=end))
    # After a chainage break the same kilometres can come again.
    if not (runs := [run for run in runs if any(piece.track == at_track for piece in run)] or runs):
        return BEYOND, -BEYOND
    first, last = runs[0][0], runs[-1][-1]
    runs_back = first.start == 0 or abs((low, high)[first.sign < 0]) == BEYOND
    runs_on = last.end == route.end or abs((low, high)[last.sign > 0]) == BEYOND
    return -BEYOND if runs_back else first.start, BEYOND if runs_on else last.end
