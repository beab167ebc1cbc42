"""Two crossovers that lie across each other: a scissors, with a diamond that the case need not spell out."""

from collections.abc import Iterator

from designer.case.line import Crossing, Crossover, Line


def implied_crossings(line: Line, fouling_m: float) -> Iterator[tuple[int, Crossing]]:
    """Each with the index of one of its crossovers. The links are taken to be straight."""
    given = {frozenset((row.track, row.other)) for row in line.crossings}
    earlier: dict[tuple[str, str], list[Crossover]] = {}
    for i, link in enumerate(line.crossovers):
        for other in earlier.get((link.to_track, link.from_track), ()):
            low, high = max(link.from_km, other.from_km), min(link.to_km, other.to_km)
            if low < high and frozenset((link.id, other.id)) not in given:
                own, others = link.to_km - link.from_km, other.to_km - other.from_km
                km = round((link.to_km * others + other.from_km * own) / (own + others), 3)
                room_m = 1000 * min(km - low, high - km)
                places = {"track": other.id, "km": km, "other": link.id, "other_km": km}
                fields = {"id": f"{other.id}/{link.id}", "fouling_m": max(min(fouling_m, room_m), 1)}
                yield i, Crossing.model_construct(None, **places, **fields)  # type: ignore[arg-type]
        earlier.setdefault((link.from_track, link.to_track), []).append(link)
