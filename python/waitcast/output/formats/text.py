"""Tables and paragraphs for a terminal."""

import re
import textwrap
from collections.abc import Callable, Sequence
from typing import Any

from ...model.notes import Note, Spelling, sentences
from ..report import Report, apart_from
from ..styles import DATE, LABEL, spelled
from ..table import Table

WIDTH = 100
_SHORTER = {"Occupancy": "Busy"}
_INSIDE_A_FIGURE = re.compile(
    r"(?<=\d) (?=(?:s|min|h|more|\d\d:\d\d)\b)|(?<=\b(?:min|[A-Z][a-z]{2})) (?=\d)"
)


def document(
    tables: Sequence[Table],
    findings: Sequence[Note],
    spelling: Spelling,
    bold: Callable[[str], str],
) -> str:
    """The tables, and then the findings."""
    parts = [_table(table, spelling, bold) for table in tables]
    parts.append(_paragraphs(sentences(apart_from(tables, findings), spelling=spelling)))
    return "\n".join(filter(None, parts))


def printed(report: Report[Any], spelling: Spelling) -> str:
    """For Python, which has no other place for the warnings."""
    tables = report.tables()
    notes = apart_from(tables, report.notes())
    warnings = [f"Warning: {text}" for text in sentences(notes, "warning", spelling=spelling)]
    return "\n".join(
        [document(tables, report.findings(), spelling, str), _paragraphs(warnings)]
    ).rstrip()


def printable(text: str) -> str:
    """A user's text without what would break a line or steer a terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


def wrap(text: str, first: str = "", rest: str = "", width: int = WIDTH) -> str:
    """A paragraph that breaks no flag, duration or time."""
    lines = textwrap.fill(
        _INSIDE_A_FIGURE.sub("\0", printable(text)),
        width,
        initial_indent=first,
        subsequent_indent=rest,
        break_on_hyphens=False,
        break_long_words=False,
    )
    return lines.replace("\0", " ")


def _paragraphs(texts: Sequence[str]) -> str:
    return "".join(f"{wrap(text)}\n" for text in texts)


def _table(table: Table, spelling: Spelling, bold: Callable[[str], str]) -> str:
    headings, rows = table.spelled(spelling)
    rows = [[printable(cell) for cell in row] for row in rows]
    for at in (at for at, mark in table.marks.items() if mark == "under"):
        rows[at][0] = f"  {rows[at][0]}"
    has_labels = table.field(next(iter(table.columns))).style in (LABEL, DATE)
    lines = _aligned(headings, rows, "  ", has_labels)
    if max(map(len, lines)) > WIDTH:
        lines = _aligned([_SHORTER.get(name, name) for name in headings], rows, " ", has_labels)
    top = len(lines) - len(rows)
    caption = [printable(spelled(table.caption, spelling))] if table.caption else []
    footnotes = [wrap(spelled(note, spelling)) for note in table.footnotes]
    return "\n".join([*map(bold, caption + lines[:top]), *lines[top:], *footnotes, ""])


def _aligned(
    headings: Sequence[str], rows: Sequence[Sequence[str]], gap: str, has_labels: bool
) -> list[str]:
    """Figures stand on the right, and the rows' labels and remarks on the left."""
    split = [["", *map(printable, heading.split("\n"))][-2:] for heading in headings]
    lines = [*(line for line in zip(*split, strict=True) if any(line)), *rows]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    pads = [str.rjust if heading else str.ljust for heading in headings]
    pads[0] = str.ljust if has_labels else str.rjust
    return [
        gap.join(pad(cell, n) for pad, cell, n in zip(pads, line, widths, strict=True)).rstrip()
        for line in lines
    ]
