"""The base of every public value, and the field types that they share."""

from typing import Annotated, Any, ClassVar, Literal, Self
from unicodedata import normalize

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, GetJsonSchemaHandler, model_validator
from pydantic.json_schema import JsonSchemaValue
from pydantic_core import CoreSchema

from designer.units import mm_from_km


class Value(BaseModel):
    """Immutable, finite and free of unknown keys."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    @model_validator(mode="before")
    @classmethod
    def _empty_means_default(cls, data: Any) -> Any:
        if not isinstance(data, dict) or all(value is not None for value in data.values()):
            return data
        fields = cls.model_fields
        return {k: v for k, v in data.items() if v is not None or k not in fields or fields[k].is_required()}


def _number(value: Any) -> Any:
    if isinstance(value, bool):
        raise ValueError(f"should be a number, not {str(value).lower()}")
    return value


def _printable(value: Any) -> Any:
    if isinstance(value, str) and any((c < " " and c not in "\t\n") or "\x7f" <= c <= "\x9f" for c in value):
        raise ValueError("holds a control character")
    return value


def _id(value: Any) -> Any:
    return _printable(value).strip() if isinstance(value, str) else value


def plain_id(name: str) -> str:
    """What the spellings of one id have in common, whatever their letter case, spacing and Unicode form."""
    return " ".join(normalize("NFKC", normalize("NFKC", name).casefold()).split())


def _format(value: Any) -> Any:
    if str(value).strip() not in ("1", "1.0"):
        raise ValueError(f"this release reads format 1, not {value!r}")
    return 1


Number = BeforeValidator(_number)
Text = Annotated[str, Field(max_length=10_000), BeforeValidator(_printable)]
Id = Annotated[str, Field(min_length=1, max_length=200), BeforeValidator(_id)]
Format = Annotated[Literal[1], BeforeValidator(_format)]
Direction = Literal["up", "down"]

# The bounds are far outside railway practice. They catch a wrong unit and keep the arithmetic finite.
Km = Annotated[float, Field(ge=-100_000, le=100_000), Number]
Metres = Annotated[float, Field(ge=0, le=100_000), Number]
Fouling = Annotated[Metres, Field(ge=1)]
Speed = Annotated[float, Field(ge=1, le=600), Number]
TableSpeed = Annotated[float, Field(ge=0, le=1000), Number]
Seconds = Annotated[float, Field(ge=0, le=1_000_000), Number]
Delay = Annotated[float, Field(ge=0, le=600), Number]
Deceleration = Annotated[float, Field(ge=0.01, le=10), Number]
Share = Annotated[float, Field(ge=0, le=1), Number]
Factor = Annotated[float, Field(ge=0.01, le=2), Number]
Percent = Annotated[float, Field(ge=0, le=100), Number]

DIRECTIONS: tuple[Direction, Direction] = ("up", "down")


def sign_of(direction: Direction) -> int:
    """What turns a line position into a position along the direction of travel, and back."""
    return 1 if direction == "up" else -1


class Span(Value):
    from_km: Km = Field(description="Lower end.")
    to_km: Km = Field(description="Upper end.")

    @model_validator(mode="after")
    def _has_length(self) -> Self:
        if self.start == self.end:
            raise ValueError(f"has zero length: from_km and to_km are both {self.from_km:g}")
        if self.start > self.end:
            raise ValueError(f"from_km {self.from_km:g} must be below to_km {self.to_km:g}")
        return self

    @property
    def start(self) -> int:
        """`from_km` in millimetres."""
        return mm_from_km(self.from_km)

    @property
    def end(self) -> int:
        """`to_km` in millimetres."""
        return mm_from_km(self.to_km)


class Located(Span):
    """A span that holds on every track of a kilometre system, or on one track."""

    track: Id | None = Field(None, description="Holds on this track only.")
    chainage: Id | None = Field(None, description="Its kilometre system; left out, the default one.")


class Row(Value):
    """A table row, which a file may also write as a plain pair."""

    WIDTH: ClassVar[int] = 2

    @model_validator(mode="before")
    @classmethod
    def _from_pair(cls, value: Any) -> Any:
        if not isinstance(value, list | tuple):
            return value
        if len(value) != cls.WIDTH:
            raise ValueError(f"should be a pair [{', '.join(cls.model_fields)}]")
        return dict(zip(cls.model_fields, value, strict=True))

    @classmethod
    def __get_pydantic_json_schema__(cls, core: CoreSchema, handler: GetJsonSchemaHandler) -> JsonSchemaValue:
        schema = handler(core)
        row = handler.resolve_ref_schema(schema)
        # Each keyword applies to its own type only, so one schema can describe both spellings.
        row.update(
            type=["object", "array"],
            prefixItems=list(row["properties"].values()),
            minItems=cls.WIDTH,
            maxItems=cls.WIDTH,
        )
        return schema


def rising(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    """Sort a table by its first column, which must not repeat."""
    if not rows:
        raise ValueError("needs at least one row")
    column = next(iter(type(rows[0]).model_fields))
    keys = [getattr(row, column) for row in rows]
    if len(set(keys)) < len(keys):
        raise ValueError(f"has two rows with the same {column}")
    return tuple(sorted(rows, key=lambda row: getattr(row, column)))


def steps(rows: tuple[Row, ...]) -> tuple[Row, ...]:
    """A step function must say what holds from zero."""
    rows = rising(rows)
    column, first = next(iter(rows[0]))
    if first != 0:
        raise ValueError(f"the first step must have {column} 0")
    return rows


def _one_step(value: Any) -> Any:
    return [[0, value]] if isinstance(value, int | float | str) else value


class _OrNumber:
    """Lets the JSON Schema of a step function accept one number for all of it."""

    def __get_pydantic_json_schema__(
        self, core: CoreSchema, handler: GetJsonSchemaHandler
    ) -> JsonSchemaValue:
        return {**handler(core), "type": ["array", "number"]}


OneStep = BeforeValidator(_one_step)
OrNumber = _OrNumber()


class DecelerationStep(Row):
    from_kmh: TableSpeed = Field(description="The step holds above this speed.")
    ms2: Deceleration = Field(description="Deceleration.")


class CorrectionStep(Row):
    from_kmh: TableSpeed = Field(description="The step holds above this speed.")
    ms2: Annotated[float, Field(ge=0, le=10), Number] = Field(
        description="For a gradient of 1,000 per mille."
    )


class FactorStep(Row):
    from_kmh: TableSpeed = Field(description="The step holds above this speed.")
    factor: Factor = Field(description="Factor on the deceleration.")
