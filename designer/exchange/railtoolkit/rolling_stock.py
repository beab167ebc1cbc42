"""Railtoolkit rolling-stock files as a fleet. A formation may take its vehicles from any of the files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from designer.case.parsing import parse
from designer.errors import InputError, Place, Problem, refusal, refuse_any, unknown
from designer.exchange.imported import ImportedFleet, ImportedTrain, Notes
from designer.exchange.railtoolkit.formulary import train_of
from designer.exchange.railtoolkit.schema import checked, unread_notes
from designer.exchange.railtoolkit.stock_schema import StockFile, Vehicle
from designer.exchange.wording import listed
from designer.files.document import Document


@dataclass(frozen=True)
class _File:
    document: Document
    stock: StockFile

    def vehicle(self, id: str) -> Vehicle | None:
        return next((vehicle for vehicle in self.stock.vehicles if vehicle.id == id), None)


@dataclass(frozen=True)
class _Consist:
    id: str
    name: str
    source: str
    vehicles: tuple[Vehicle, ...]
    lone: bool = False


def read_fleet(documents: Sequence[Document]) -> ImportedFleet:
    files = _files(documents)
    formed = [_formed(file, i, files) for file in files for i in range(len(file.stock.trains))]
    consists = _distinct([*formed, *_lone_units(files, formed)])
    if not consists:
        cause = "no train is given: that takes a formation under trains, or a powered vehicle"
        raise refusal((), cause, ", ".join(document.name for document in documents))

    trains: list[ImportedTrain] = []
    assumed = ["Trains are fully loaded, with resistances summed as TrainRuns.jl does."]
    for consist in consists:
        train, gaps = train_of(consist.id, consist.name, consist.source, consist.vehicles)
        trains.append(train)
        if consist.lone:
            assumed.append(f"Train {train.id}: this vehicle is in no formation, so it is a train of its own.")
        assumed += gaps
    return ImportedFleet(tuple(trains), Notes(tuple(assumed), tuple(_left_out(files, consists))))


def _files(documents: Sequence[Document]) -> list[_File]:
    files: list[_File] = []
    problems: list[Problem] = []
    for document in documents:
        try:
            files.append(_file(checked(document, "rolling-stock")))
        except InputError as error:
            problems += error.problems
    refuse_any(problems)
    return files


def _file(document: Document) -> _File:
    with document.blamed():
        stock = parse(StockFile, document.data)
        first: dict[str, Vehicle] = {}
        for i, vehicle in enumerate(stock.vehicles):
            if first.setdefault(vehicle.id, vehicle) != vehicle:
                raise refusal(("vehicles", i, "id"), f"there is already a vehicle {vehicle.id!r}")
    return _File(document, stock)


def _formed(file: _File, index: int, files: Sequence[_File]) -> _Consist:
    train, place = file.stock.trains[index], ("trains", index, "formation")
    with file.document.blamed():
        vehicles = tuple(
            file.vehicle(id) or _borrowed(id, files, (*place, i)) for i, id in enumerate(train.formation)
        )
        if not any(vehicle.powered for vehicle in vehicles):
            raise refusal(place, "has no traction unit or multiple unit")
    return _Consist(train.id, train.name, file.document.source_of(("trains", index)), vehicles)


def _borrowed(id: str, files: Sequence[_File], place: Place) -> Vehicle:
    found = [(vehicle, file.document.name) for file in files if (vehicle := file.vehicle(id))]
    if not found:
        known = dict.fromkeys(vehicle.id for file in files for vehicle in file.stock.vehicles)
        raise refusal(place, f"{unknown('vehicle', id, known)} (vehicles may be in any of the train files)")
    first, origin = found[0]
    for other, name in found:
        if other != first:
            raise refusal(place, f"vehicle {id!r} differs between {origin} and {name}; give only one of them")
    return first


def _lone_units(files: Sequence[_File], formed: Sequence[_Consist]) -> Iterator[_Consist]:
    """A file with formations has said what its trains are, so its spare vehicles stay spare."""
    used = {vehicle.id for consist in formed for vehicle in consist.vehicles}
    for file in files:
        for i, vehicle in enumerate(file.stock.vehicles):
            if vehicle.powered and vehicle.id not in used and not file.stock.trains:
                source = file.document.source_of(("vehicles", i))
                yield _Consist(vehicle.id, vehicle.name, source, (vehicle,), lone=True)


def _distinct(consists: Sequence[_Consist]) -> list[_Consist]:
    by_id: dict[str, _Consist] = {}
    for consist in consists:
        if (first := by_id.setdefault(consist.id, consist)).vehicles != consist.vehicles:
            raise refusal(
                (), f"there is already another train {consist.id!r}, at {first.source}", consist.source
            )
    return list(by_id.values())


def _left_out(files: Sequence[_File], consists: Sequence[_Consist]) -> Iterator[str]:
    used = {vehicle.id for consist in consists for vehicle in consist.vehicles}
    if spare := dict.fromkeys(v.id for file in files for v in file.stock.vehicles if v.id not in used):
        yield f"vehicles that are in no formation: {listed(list(spare))}."
    for file in files:
        yield from unread_notes(file.stock, file.document)
