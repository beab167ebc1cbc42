"""Field types for the JSON formats of other tools."""

from typing import Annotated

from pydantic import ConfigDict, Field

from designer.case.fields import Number, Value


class Loose(Value):
    """These formats hold much that a case has no use for."""

    model_config = ConfigDict(extra="ignore")


# The bounds only keep the arithmetic finite: the case has the tighter ones.
Real = Annotated[float, Field(ge=-1e9, le=1e9), Number]
Size = Annotated[float, Field(ge=0, le=1e9), Number]
Positive = Annotated[float, Field(ge=1e-3, le=1e9), Number]
