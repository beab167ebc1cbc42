"""What a report returns."""

from pydantic import Field

from designer.case.fields import Format, Value
from designer.case.tabular import Tabular


class ReportResult(Tabular):
    format: Format = Field(1, description="Version of the result format.")
    name: str = Field(description="The case's name.")
    passed: bool = Field(description="The layout passes every check. The timetable is no part of this.")
    html: str = Field(description="The whole page, which needs no network.")
    clear: bool | None = Field(
        None, description="It passes, and any timetable runs without conflict within the limit of capacity."
    )
    verdict: str = Field("", description="On all that the report holds, as its first page words it.")


class ReportProgress(Value):
    """How far a report has got."""

    stage: str = Field(description="What it is working on.")
    done: int = Field(description="The stages that are finished.")
    total: int = Field(description="How many there are.")


class ReportPiece(Value):
    """One reply of the stream: progress, then the page in pieces, and last the result without its page."""

    progress: ReportProgress | None = Field(None, description="While the report is made.")
    html: str = Field("", description="The next piece of the page, of at most 1 MiB.")
    result: ReportResult | None = Field(None, description="In the last reply, with an empty html.")
