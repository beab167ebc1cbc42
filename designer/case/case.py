"""The case: everything that a study is given."""

from collections.abc import Mapping
from typing import Any

from pydantic import Field

from designer.case.disturbances import Disturbance
from designer.case.fields import Format, Text, Value
from designer.case.line import Line
from designer.case.operations import Scenario, Service, Timetable
from designer.case.rules import Costs, Rules
from designer.case.signalling import Signalling
from designer.case.systems import Systems
from designer.case.tabular import Tabular
from designer.case.trains import Train


class TitleBlock(Value):
    """What heads the report and each sheet of the plan."""

    project: Text = Field("", description="Left out, the case's name.")
    revision: Text = Field("", description="Free text.")
    date: Text = Field("", description="As it is to be printed.")
    prepared: Text = Field("", description="Who made it.")
    checked: Text = Field("", description="Who checked it.")


class Case(Tabular):
    """A line, its trains and the headways that they must keep."""

    format: Format = Field(1, description="Version of the case format.")
    name: Text = Field("", description="Free text.")
    assumptions: tuple[Text, ...] = Field((), description="What is assumed, not known; repeated in results.")
    credit: Text = Field("", description="What the data's licence asks to be shown; repeated in results.")
    title_block: TitleBlock = Field(default_factory=TitleBlock, description="For the report and the plan.")
    line: Line = Field(description="The infrastructure.")
    signalling: Signalling = Field(default_factory=Signalling, description="System times and ETCS values.")
    systems: Systems = Field(default_factory=Systems, description="For studies that compare systems.")
    rules: Rules = Field(default_factory=Rules, description="Engineering rules.")
    costs: Costs = Field(default_factory=Costs, description="Equipment costs.")
    trains: tuple[Train, ...] = Field(min_length=1, description="Rolling stock.")
    services: tuple[Service, ...] = Field((), description="Runs over the line.")
    scenarios: tuple[Scenario, ...] = Field((), description="Headway requirements.")
    timetable: Timetable | None = Field(None, description="A periodic timetable.")
    disturbances: tuple[Disturbance, ...] = Field((), description="Random delays, for robustness studies.")

    def changed(self, values: Mapping[str, Any]) -> "Case":
        """A copy with other values, validated as a file is. Raises InputError.

        A key is a path: `rules.overlap_m`, `trains.IC.length_m` by id, or `line.speed_limits[0].kmh` by row.
        """
        from designer.case.changing import changed  # which validates cases, and so imports this module

        return changed(self, values)
