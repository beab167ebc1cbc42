"""Which reader a file needs, told from its content."""

import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from designer.errors import InputError, Problem, refusal, refuse_any
from designer.exchange import railjson, railml, railtoolkit, ttobench
from designer.exchange.imported import ImportedFleet, ImportedLine, ImportedTrain, Notes
from designer.exchange.paths.line import line_of
from designer.files.document import Document, parse_document, read_bytes

FileName = str | os.PathLike[str]

_TOOLKIT, _INFRA, _STOCK = "railtoolkit file", "RailJSON infrastructure", "RailJSON rolling stock file"
_TRACK, _TRAIN = "TTOBench track", "TTOBench train"
_KEYS = {
    _TOOLKIT: {"schema", "schema_version", "paths", "vehicles"},
    _INFRA: {"track_sections", "speed_sections", "switches"},
    _STOCK: {"effort_curves", "rolling_resistance", "railjson_version"},
    _TRACK: {"speed limits", "stops"},
    _TRAIN: {"max traction force", "max speed", "rho"},
}


@dataclass(frozen=True)
class Choice:
    """What to take from a line file."""

    path: str | None = None
    start: str | None = None
    end: str | None = None
    speed_kmh: float | None = None


def read_line(file: FileName, choice: Choice) -> ImportedLine:
    name, content = os.fspath(file), read_bytes(Path(file))
    if railml.is_xml(content):
        net = railml.read_infrastructure(content, name)
    elif (kind := _kind(document := parse_document(content, name))) == _INFRA:
        net = railjson.read_infrastructure(document)
    else:
        if kind not in (_TOOLKIT, _TRACK):
            wanted = f"a railtoolkit running path, a {_TRACK}, a {_INFRA} or railML 2"
            raise _wrong(document, kind, f"the line needs {wanted}")
        if (choice.start, choice.end, choice.speed_kmh) != (None, None, None):
            raise refusal((), f"is a {kind}, and --from, --to and --speed are for networks", name)
        if kind == _TOOLKIT:
            return railtoolkit.read_line(document, choice.path)
        _no_path(choice, name)
        return ttobench.read_line(document)
    _no_path(choice, name)
    return line_of(net, choice.start, choice.end, choice.speed_kmh)


def read_fleet(files: Iterable[FileName], length_m: float | None) -> ImportedFleet:
    fleets: list[ImportedFleet] = []
    toolkit: list[Document] = []  # read together, since they share vehicles
    problems: list[Problem] = []
    for file in files:
        try:
            name, content = os.fspath(file), read_bytes(Path(file))
            document = Document(name, None) if railml.is_xml(content) else parse_document(content, name)
            if (kind := _kind(document)) == _TOOLKIT:
                toolkit.append(document)
            elif kind == _STOCK:
                fleets.append(railjson.read_train(document))
            elif kind == _TRAIN:
                fleets.append(ttobench.read_train(document, length_m))
            else:
                raise _wrong(document, kind, "a train needs railtoolkit, TTOBench or RailJSON rolling stock")
        except InputError as error:
            problems += error.problems
    try:
        if toolkit or not (fleets or problems):
            fleets.insert(0, railtoolkit.read_fleet(toolkit))
    except InputError as error:
        problems += error.problems
    refuse_any(problems)
    trains: dict[str, ImportedTrain] = {}
    for train in (train for fleet in fleets for train in fleet.trains):
        if (first := trains.setdefault(train.id, train)) != train:
            raise refusal((), f"there is already another train {train.id!r}, at {first.source}", train.source)
    return ImportedFleet(tuple(trains.values()), sum((fleet.notes for fleet in fleets), Notes()))


def _kind(document: Document) -> str | None:
    if not isinstance(document.data, dict):
        return None
    found = next((kind for kind, keys in _KEYS.items() if keys & document.data.keys()), None)
    # Railtoolkit's reader says best what a mapping without a header lacks.
    return found or _TOOLKIT


def _wrong(document: Document, kind: str | None, wanted: str) -> InputError:
    cause = f"is a {kind}, but {wanted}" if kind else f"is of no known format: it has no schema key; {wanted}"
    return refusal((), cause, document.name)


def _no_path(choice: Choice, name: str) -> None:
    if choice.path is not None:
        raise refusal((), "--path is for railtoolkit files; in a network, use --from and --to", name)
