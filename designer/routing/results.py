"""The route table, as the JSON holds it."""

from typing import TYPE_CHECKING, Literal

from pydantic import Field, create_model

from designer.case.fields import Format, Value
from designer.case.tabular import Tabular

Lie = Literal["normal", "reverse"]


class TurnoutLie(Value):
    id: str = Field(description="The turnout or slip; one of a loop or a crossover is ID/from or ID/to.")
    lie: Lie = Field(description="Normal is straight on; reverse is to or from the branch.")


if TYPE_CHECKING:
    _Started = Value
else:  # `from` is a keyword, so no class body can declare it
    _Started = create_model(
        "_Started",
        __base__=Value,
        id=(str, Field(description="Its two ends, and a number where several ways join them.")),
        **{"from": (str, Field(description="The board at which it starts."))},
    )


class SignalRoute(_Started):
    """One way from a board to the next board of its direction, or to a buffer stop."""

    if TYPE_CHECKING:
        id: str
    to: str = Field(description="The board or the buffer stop at which it ends.")
    length_m: float = Field(description="From the one to the other.")
    turnouts: tuple[TurnoutLie, ...] = Field((), description="In the order of travel.")
    sections: tuple[str, ...] = Field((), description="The detection sections that it takes, in order.")
    conflicts_with: tuple[str, ...] = Field((), description="The routes that share a section with it.")

    @property
    def from_board(self) -> str:
        """The key `from`."""
        return str(getattr(self, "from"))


class RoutesResult(Tabular):
    format: Format = Field(1, description="Version of the result format.")
    name: str = Field(description="The case's name.")
    routes: tuple[SignalRoute, ...] = Field((), description="In the order of the layout's boards.")
    notes: tuple[str, ...] = Field((), description="What was assumed, and what is left out.")
    credit: str | None = Field(None, description="What the licence of the line's data asks to be shown.")
