"""What a report returns."""

from pydantic import Field

from designer.case.fields import Format, Value


class ReportResult(Value):
    format: Format = Field(1, description="Version of the result format.")
    name: str = Field(description="The case's name.")
    passed: bool = Field(description="The layout passes every check.")
    html: str = Field(description="The whole page, which needs no network.")
