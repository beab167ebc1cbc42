"""A TTOBench track as a line."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from designer.case.parsing import parse
from designer.errors import refusal
from designer.exchange.fields import Loose, Positive, Real
from designer.exchange.imported import ImportedLine, Notes, Station
from designer.exchange.profile import Range, held, sections_of
from designer.exchange.ttobench.schema import LENGTH, SLOPE, SPEED, File, factor, unread
from designer.exchange.wording import file_name
from designer.files.document import Document
from designer.units import km_from_mm, mm_from_m


def _straight_as_zero(value: Any) -> Any:
    return 0 if str(value).strip().lower().lstrip("+-") in ("infinity", "inf") else value


Radius = Annotated[Real, BeforeValidator(_straight_as_zero)]


class _Stops(Loose):
    unit: str
    values: tuple[Real, ...]


class _Table(Loose):
    units: dict[str, str]
    values: tuple[tuple[float, ...], ...]


class _Limits(_Table):
    values: tuple[tuple[Real, Positive], ...] = Field(min_length=1)


class _Gradients(_Table):
    values: tuple[tuple[Real, Real], ...]


class _Curvatures(_Table):
    values: tuple[tuple[Real, Radius, Radius], ...]


class _Track(File):
    stops: _Stops
    limits: _Limits = Field(alias="speed limits")
    gradients: _Gradients | None = None
    curvatures: _Curvatures | None = None


def read_line(document: Document) -> ImportedLine:
    with document.blamed():
        track = parse(_Track, document.data)
        metres = factor(track.stops.unit, LENGTH, ("stops", "unit"))
        stops = sorted({mm_from_m(stop * metres) for stop in track.stops.values})
        if len(stops) < 2:
            raise refusal(("stops", "values"), "needs two stops: the start and the end of the track")
        start, end = stops[0], stops[-1]
        speeds = _rows("speed limits", track.limits, {"velocity": SPEED}, end)
        if min(speeds) > start:
            raise refusal(("speed limits", "values", 0), "no limit holds at the first stop")
        slopes = _rows("gradients", track.gradients, {"slope": SLOPE}, end)
        radii = _rows(
            "curvatures", track.curvatures, {"radius at start": LENGTH, "radius at end": LENGTH}, end
        )

    assumed = [f"The line is {file_name(document)}. Its stops have no names, so they are numbered."]
    if not slopes:
        assumed.append("It gives no gradients, so it is level.")
    if any(first != last for first, last in radii.values()):
        assumed.append("A transition curve has the one radius of its mean curvature.")
    curves = held(((at, _mean_radius(*row)) for at, row in radii.items()), end)
    return ImportedLine(
        name=track.metadata.id,
        source=document.name,
        direction="up",
        sections=sections_of(start, end, _ranges(speeds, end), _ranges(slopes, end), curves),
        notes=Notes(tuple(assumed), unread(track, document)),
        stations=tuple(Station(f"S{n}", f"Stop {n}", km_from_mm(at)) for n, at in enumerate(stops, 1)),
    )


def _rows(
    key: str, table: _Table | None, columns: dict[str, dict[str, float]], end: int
) -> dict[int, Sequence[float]]:
    """The values of each row by its position, in the units of a case."""
    if table is None:
        return {}
    metres, *factors = (
        factor(table.units.get(column, ""), units, (key, "units", column))
        for column, units in ({"position": LENGTH} | columns).items()
    )
    rows: dict[int, Sequence[float]] = {}
    for i, (position, *values) in enumerate(table.values):
        if (at := mm_from_m(position * metres)) in rows or at > end:
            cause = "is given twice" if at in rows else "lies beyond the last stop"
            raise refusal((key, "values", i), f"position {position:.12g} {cause}")
        rows[at] = [value * times for value, times in zip(values, factors, strict=True)]
    return rows


def _ranges(rows: dict[int, Sequence[float]], end: int) -> list[Range]:
    return held(((at, row[0]) for at, row in rows.items()), end)


def _mean_radius(first: float, last: float) -> float | None:
    """Curvature changes evenly along a clothoid, and passes through zero in a reverse curve."""
    a, b = (1 / radius if abs(radius) > 1e-9 else 0.0 for radius in (first, last))
    mean = abs(a + b) / 2 if a * b >= 0 else math.hypot(a, b) ** 2 / (2 * abs(a - b))
    return round(1 / mean, 1) if mean else None
