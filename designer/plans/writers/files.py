"""The formats of a plan, and what the study returns."""

from collections.abc import Sequence
from typing import Literal

from pydantic import ConfigDict, Field

from designer.case.fields import Format, Value
from designer.case.tabular import Tabular
from designer.collector import collector_paused
from designer.plans.scene import Sheet

FileFormat = Literal["svg", "pdf", "dxf"]


class PlanOptions(Value):
    file_format: FileFormat = Field("svg", description="The kind of file.")


class PlanResult(Tabular):
    model_config = ConfigDict(ser_json_bytes="base64", val_json_bytes="base64")

    format: Format = Field(1, description="Version of the result format.")
    name: str = Field(description="The case's name.")
    file_format: FileFormat = Field(description="The kind of file.")
    sheets: tuple[str, ...] = Field(description="The title of each sheet.")
    notes: tuple[str, ...] = Field((), description="What the reader should know of the file.")
    content: bytes = Field(description="The whole file.", repr=False)


def file_of(sheets: Sequence[Sheet], file_format: FileFormat) -> tuple[bytes, list[str]]:
    """With notes on what it cannot show. Each format loads its own libraries."""
    with collector_paused():
        if file_format == "pdf":
            from designer.plans.writers.pdf import pdf_file

            return pdf_file(sheets)
        if file_format == "dxf":
            from designer.plans.writers.dxf import dxf_file

            return dxf_file(sheets), []
        from designer.plans.writers.svg import svg_file

        return svg_file(sheets), []
