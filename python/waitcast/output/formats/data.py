"""CSV and JSON."""

import csv
import io
import json
import math
import re
from collections.abc import Mapping
from typing import Any

from ...model.notes import Spelling, sentences
from ..report import Nested, Report, Sentences
from ..styles import spelled
from ..table import Table

# Where a spreadsheet would begin a formula, whichever separator it splits the line at.
_FORMULA = re.compile(r"(^|[;\t\r\n])(?=[ \"]*[=+\-@])")
_NOT_FINITE = {"NaN", "Infinity", "-Infinity"}


def csv_text(table: Table) -> str:
    """Numbers have their field's decimals, or else every digit, so that they read back alike."""
    decimals = {name: table.field(name).decimals for name in table.columns}
    cells = [[_cell(value, decimals[name]) for value in table.values(name)] for name in decimals]
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(_cell(name, None) for name in table.columns)
    writer.writerows(zip(*cells, strict=True))
    return text.getvalue()


def json_object(report: Report[Any], spelling: Spelling) -> dict[str, Any]:
    def plain(member: Any) -> Any:
        if isinstance(member, Nested):
            return [{member.label: n, **json_object(p, spelling)} for n, p in member.parts.items()]
        if isinstance(member, Sentences):
            return [spelled(text, spelling) for text in member.texts]
        return member

    notes, study = [*report.doubts, *report.notes()], report.stored_study()
    return {
        "assumptions": list(sentences(notes, "assumption", spelling=spelling)),
        "warnings": list(sentences(notes, "warning", spelling=spelling)),
        **{name: plain(member) for name, member in report.members().items()},
        "notes": [note.to_dict(spelling) for note in notes],
        **({} if study is None else {"study": study}),
    }


def json_text(document: Mapping[str, Any]) -> str:
    """Strict JSON, with null for what is absent or endless, and a line for each record."""
    return _json(document, "") + "\n"


def _json(value: Any, indent: str, in_list: bool = False) -> str:
    inner = indent + "  "
    if isinstance(value, Table):
        return _block("[]", _records(value), indent)
    if isinstance(value, list):
        return _block("[]", [_json(item, inner, in_list=True) for item in value], indent)
    is_record = in_list and isinstance(value, dict) and list not in map(type, value.values())
    if is_record or not isinstance(value, dict):
        return json.dumps(_finite(value))
    members = [f"{json.dumps(name)}: {_json(item, inner)}" for name, item in value.items()]
    return _block("{}", members, indent)


def _block(brackets: str, lines: list[str], indent: str) -> str:
    if not lines:
        return brackets
    inside = f",\n{indent}  ".join(lines)
    return f"{brackets[0]}\n{indent}  {inside}\n{indent}{brackets[1]}"


def _records(table: Table) -> list[str]:
    """An object for each row. Encoding a column at a time is twice as quick as a row at a time."""
    columns = []
    for name in table.columns:
        # A line break inside a cell is escaped, so those that remain part the cells.
        cells = json.dumps(table.values(name), separators=("\n", ":"))[1:-1].splitlines()
        key = json.dumps(name) + ": "
        columns.append([key + ("null" if cell in _NOT_FINITE else cell) for cell in cells])
    return ["{" + ", ".join(row) + "}" for row in zip(*columns, strict=True)]


def _cell(value: object, decimals: int | None) -> object:
    if isinstance(value, float):
        if math.isnan(value):
            return ""
        return str(value).removesuffix(".0") if decimals is None else f"{value:.{decimals}f}"
    if isinstance(value, str):
        return _FORMULA.sub(r"\1'", value.replace("\r", "\n"))
    return int(value) if isinstance(value, bool) else value


def _finite(value: Any) -> Any:
    if isinstance(value, float):
        return value if math.isfinite(value) else None
    if isinstance(value, dict):
        return {name: _finite(item) for name, item in value.items()}
    return list(map(_finite, value)) if isinstance(value, list) else value
