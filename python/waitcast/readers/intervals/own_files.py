"""The files that waitcast itself writes, of which less has to be guessed, and rosters by group."""

import re
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ...model.checks import Floats
from ...model.errors import InputError
from ...model.notes import Place
from ...model.wording import quoted
from ..lexicon import words
from ..numbers import parse_number
from ..table import RawTable, Row

VERSION_COLUMN, VERSION = "plan_by_group_version", 1
_COUNTS = ("agents", "scheduled", "leaving")
_SHARED = ("start", "open", "filled")
_MARKS = {"1": 1.0, "1.0": 1.0, "true": 1.0, "0": 0.0, "0.0": 0.0, "false": 0.0}


def is_own_plan(table: RawTable) -> bool:
    return {"start", "open", "filled", "calls", "aht"} <= set(table.header)


def is_own_forecast(table: RawTable) -> bool:
    return {"start", "calls", "calls_low", "calls_high", "forecast_error"} <= set(table.header)


def is_own(table: RawTable) -> bool:
    return is_own_plan(table) or is_own_forecast(table)


def is_own_week(table: RawTable) -> bool:
    """Whether it has the columns of a fitted week, in their order."""
    is_week = tuple(table.header[:4]) == ("weekday", "time", "calls", "aht")
    return is_week and "forecast_error" in table.header


def open_marks(table: RawTable) -> Floats | None:
    """1 for each row that a file of our own says is open, and 0 for the others."""
    if not is_own_plan(table):
        return np.ones(len(table.rows)) if is_own_forecast(table) else None
    column = table.column(table.header.index("open"))
    if unknown := [cell for cell in dict.fromkeys(column.cells) if cell.lower() not in _MARKS]:
        problem = "does not say if the row is open. Write 1 or 0."
        raise column.unreadable(unknown, "unreadable-cell", problem)
    return np.array([_MARKS[cell.lower()] for cell in column.cells])


def heading(figure: str, name: str) -> str:
    """The column with a figure of one queue or group."""
    return f"{figure}: {name}"


def roster_columns(header: Row, groups: Collection[str]) -> dict[tuple[str, str], int]:
    """By kind of count and group. People write "sales", "sales agents" or "agents (sales)"."""
    positions = {}
    known = {words(name): name for name in groups}
    for at, text in enumerate(header):
        parts = words(text)
        forms = [(parts[:1], parts[1:]), (parts[-1:], parts[:-1]), (("agents",), parts)]
        for kind, name in forms:
            if "".join(kind) in _COUNTS and name in known:
                positions["".join(kind), known[name]] = at
        if (written := re.fullmatch(r"(\w+): (.+)", text)) and written[1] in _COUNTS:
            positions[written[1], written[2]] = at
    return positions


def with_row_for_each_queue(table: RawTable) -> RawTable:
    """Our own plan by group, as a table with a column of queues. Any other stays as it is."""
    header = list(table.header)
    if VERSION_COLUMN not in header or not set(_SHARED) <= set(header):
        return table
    versions = table.column(header.index(VERSION_COLUMN)).distinct()
    if others := [text for text in versions if parse_number(text.replace(",", ".")) != VERSION]:
        raise InputError.of(
            "plan-too-new",
            "this plan is of version {version}, and this waitcast reads version {known}. Upgrade "
            "waitcast.",
            Place(table.source),
            version=quoted(others[0]),
            known=VERSION,
        )
    prefix, positions = heading("calls", ""), {text: at for at, text in enumerate(header)}
    names = [text.removeprefix(prefix) for text in header if text.startswith(prefix)]
    rosters = list(roster_columns(header, ()).values())
    rows = []
    for name in names:
        chosen = [positions.get(text) for text in (*_SHARED, prefix + name, heading("aht", name))]
        chosen += rosters if name == names[0] else [None] * len(rosters)
        rows += [(name, *row) for row in table.picked(chosen)]
    return replace(
        table,
        header=["queue", *_SHARED, "calls", "aht", *(header[at] for at in rosters)],
        rows=rows,
        row_numbers=list(table.row_numbers) * len(names),
    )
