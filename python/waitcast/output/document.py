"""A result that is a few plain tables, in every format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .display import Emphasis, paragraphs
from .sheet import Sheet
from .text import json_text


@dataclass(frozen=True, eq=False, repr=False)
class Document:
    title: str
    sheets: Sequence[Sheet]
    """CSV holds only the first."""
    lines: Sequence[str] = ()
    """What the tables come to, in sentences."""
    assumptions: Sequence[str] = ()
    warnings: Sequence[str] = ()
    values: Mapping[str, Any] = field(default_factory=dict)
    """Further members for JSON."""

    def render(self, format: str, bold: Emphasis = str) -> str | bytes:
        """As "table", "csv", "json", "xlsx" or "html". Only a workbook is bytes."""
        if format == "csv":
            return self.sheets[0].csv()
        if format == "json":
            said = {"assumptions": list(self.assumptions), "warnings": list(self.warnings)}
            tables = {sheet.key: sheet.records() for sheet in self.sheets}
            return json_text({**said, **self.values, **tables})
        if format == "xlsx":
            from .workbook import workbook

            return workbook(self)
        if format == "html":
            from .html import plain_page

            return plain_page(self)
        parts = [sheet.display().text(bold) for sheet in self.sheets]
        return "\n".join(filter(None, [*parts, paragraphs(self.lines)]))
