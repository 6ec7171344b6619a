"""CSV and JSON."""

import csv
import io
import json
import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

Columns = Mapping[str, Sequence[Any]]
"""Equally long columns by name. NaN and None stand for an empty cell."""

# Where a spreadsheet would begin a formula, whichever separator it splits the line at.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[ \"]*[=+\-@])")


def csv_text(columns: Columns, decimals: Mapping[str, int]) -> str:
    """Numbers have their column's `decimals`, or else every digit, so that they read back alike."""
    cells = [[_cell(v, decimals.get(name)) for v in values] for name, values in columns.items()]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_cell(name, None) for name in columns)
    writer.writerows(zip(*cells, strict=True))
    return text.getvalue()


def records(columns: Columns) -> list[dict[str, Any]]:
    """The columns as a dictionary for each row."""
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def json_text(document: Mapping[str, Any]) -> str:
    """Strict JSON, with null for what is absent or endless, and a line for each record."""
    return _json(document, "") + "\n"


def _json(value: Any, indent: str, in_list: bool = False) -> str:
    inner = indent + "  "
    if isinstance(value, list) and value:
        items = (inner + _json(item, inner, in_list=True) for item in value)
        return "[\n" + ",\n".join(items) + f"\n{indent}]"
    if not isinstance(value, dict) or not value:
        return json.dumps(_finite(value))
    if in_list and not any(isinstance(item, list) for item in value.values()):
        return json.dumps(_finite(value))
    members = (f"{inner}{json.dumps(name)}: {_json(item, inner)}" for name, item in value.items())
    return "{\n" + ",\n".join(members) + f"\n{indent}}}"


def _cell(value: object, decimals: int | None) -> object:
    if isinstance(value, float):
        if math.isnan(value):
            return ""
        return str(value).removesuffix(".0") if decimals is None else f"{value:.{decimals}f}"
    if isinstance(value, str):
        return _FORMULA.sub(r"\1'", value.replace("\r", "\n"))
    return int(value) if isinstance(value, bool) else value


def _finite(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _finite(item) for name, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value
