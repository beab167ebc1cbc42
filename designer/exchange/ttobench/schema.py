"""What both kinds of TTOBench file share: metadata, and a unit for every figure."""

from designer.case.fields import Id
from designer.errors import Place, refusal
from designer.exchange.fields import Loose
from designer.exchange.wording import file_name, listed
from designer.files.document import Document

LENGTH = {"m": 1.0, "km": 1000.0}
SPEED = {"km/h": 1.0, "m/s": 3.6}
SLOPE = {"permil": 1.0, "‰": 1.0, "%": 10.0}


class Metadata(Loose):
    id: Id


class File(Loose):
    metadata: Metadata


def factor(unit: str, units: dict[str, float], place: Place) -> float:
    for name, value in units.items():
        if name.casefold() == unit.replace(" ", "").casefold():
            return value
    raise refusal(place, f"should be {' or '.join(units)}, not {unit[:60]!r}")


def unread(file: File, document: Document) -> tuple[str, ...]:
    read = {field.alias or name for name, field in type(file).model_fields.items()}
    keys = [repr(key[:60]) for key in document.data if key not in read]
    return (f"keys of {file_name(document)} that a case has no use for: {listed(keys)}.",) if keys else ()
