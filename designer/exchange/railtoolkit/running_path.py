"""A railtoolkit running path as a line."""

from collections.abc import Sequence
from itertools import pairwise

from designer.case.fields import Direction, sign_of
from designer.case.parsing import parse
from designer.errors import Place, refusal, unknown
from designer.exchange.imported import ImportedLine, Notes, Section
from designer.exchange.railtoolkit.path_schema import PathFile, PathFile2022, RunningPath, SectionRow
from designer.exchange.railtoolkit.schema import checked, unread_notes
from designer.exchange.wording import file_name, listed
from designer.files.document import Document
from designer.units import km_from_mm, mm_from_m

Changes = dict[int, dict[str, float]]
"""The speed and resistance given at each position, in millimetres and in the order of travel."""


def read_line(document: Document, path_id: str | None = None) -> ImportedLine:
    document = checked(document, "running-path")
    with document.blamed():
        file = parse(
            PathFile2022 if str(document.data["schema_version"]) == "2022.05" else PathFile, document.data
        )
        index = _chosen(file.paths, path_id)
        path, place = file.paths[index], ("paths", index, "characteristic_sections")
        changes = _changes(path.characteristic_sections, place)
        start, *_, end = changes
        direction: Direction = "up" if start < end else "down"
        assumed = [
            f"The line is path {path.id} of {file_name(document)}. Its resistance is taken as gradient, "
            "though it may include curves."
        ]
        if direction == "down":
            assumed.append(
                "Its positions fall, so trains run down and positive resistance is uphill for them."
            )
        changes[start] = _first_values(changes, place, assumed)

    points = len(path.points_of_interest or ())
    left_out = (f"the path's points of interest ({points}).",) if points else ()
    return ImportedLine(
        name=path.name or path.description or path.id,
        source=document.source_of(("paths", index)),
        direction=direction,
        sections=_sections(changes, sign_of(direction)),
        notes=Notes(tuple(assumed), left_out + unread_notes(file, document)),
    )


def _chosen(paths: Sequence[RunningPath], path_id: str | None) -> int:
    indices: dict[str, int] = {}
    for i, path in enumerate(paths):
        if indices.setdefault(path.id, i) != i:
            raise refusal(("paths", i, "id"), f"there is already a path {path.id!r}")
    if path_id is None:
        if len(paths) > 1:
            raise refusal(
                ("paths",), f"holds {len(paths)} paths; choose one with --path: {listed(list(indices))}"
            )
        return 0
    if path_id not in indices:
        raise refusal(("paths",), unknown("path", path_id, indices))
    return indices[path_id]


def _changes(rows: Sequence[SectionRow], place: Place) -> Changes:
    changes: Changes = {}
    last, heading = mm_from_m(rows[0].position), 0
    for i, row in enumerate(rows):
        position = mm_from_m(row.position)
        if (position - last) * heading < 0:
            cause = f"position {row.position:.12g} turns back: positions must all rise or all fall"
            raise refusal((*place, i), cause)
        last, heading = position, heading or position - last
        given = row.model_dump(include={"speed", "resistance"}, exclude_none=True)
        # One row may give the speed at a position and another the resistance.
        if given.keys() & changes.setdefault(position, {}).keys():
            raise refusal((*place, i), f"position {row.position:.12g} is given twice")
        changes[position] |= given
    if not heading:
        raise refusal(place, "has zero length: every row has the same position")
    return changes


def _first_values(changes: Changes, place: Place, assumed: list[str]) -> dict[str, float]:
    """Later rows keep what they leave out from the row before; the first has none to keep it from."""
    first = next(iter(changes.values()))
    speed = next((given["speed"] for given in changes.values() if "speed" in given), None)
    if speed is None:
        raise refusal(place, "no row gives a speed")
    if "speed" not in first:
        assumed.append(
            f"The path starts without a speed, so its first one, {speed:g} km/h, holds from there."
        )
    if "resistance" not in first:
        assumed.append("The path starts without a resistance, so it is level until one is given.")
    return {"speed": speed, "resistance": 0.0} | first


def _sections(changes: Changes, sign: int) -> tuple[Section, ...]:
    sections = []
    holding: dict[str, float] = {}
    for start, end in pairwise(changes):
        holding |= changes[start]
        low, high = sorted((km_from_mm(start), km_from_mm(end)))
        sections.append(Section(low, high, holding["speed"], sign * holding["resistance"]))
    return tuple(sections[::sign])
