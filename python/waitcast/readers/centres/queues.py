"""A table with a row for each queue, to its settings. Durations are seconds."""

import math
import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ...model.notes import Note
from ...model.queue import MOST_CONCURRENCY
from ...model.system import MAX_QUEUES
from ..columns import Finder, fits
from ..durations import LONGEST_SECONDS, doubts_of_seconds, parse_duration, unit_in_name
from ..numbers import NumberReader, parse_number
from ..sources import Source
from ..table import Row
from ..vocabulary import OF_QUEUES, TIME
from .named_rows import NamedRows, named_table, yes_or_no

_ENDLESS = ("inf", "never", "\u221e")
_GOAL = re.compile(r"([\d.,]+)\s*(%?)\s*(?:(?:/|in|within|en|em|<=?)\s*(.+))?", re.IGNORECASE)


def read_queues(
    source: Source,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
) -> tuple[dict[str, dict[str, Any]], list[Note]]:
    """Each queue's cells that are not blank, by role. A target is a "goal" and a "within"."""
    finder = Finder(OF_QUEUES, columns)
    table = named_table(source, sheet, encoding, lambda row: _is_header(row, finder), OF_QUEUES[0])
    rows = NamedRows(table, finder, OF_QUEUES, MAX_QUEUES, decimal)
    settings: dict[str, list[Any]] = {
        "within": _durations(rows, "within"),
        "priority": rows.amounts("priority"),
        "head_start": _durations(rows, "head_start"),
        "patience": _durations(rows, "patience"),
        "aht": _durations(rows, "aht"),
        "concurrency": rows.counts("concurrency", 1, MOST_CONCURRENCY),
        "slowdown": rows.cells("slowdown", _slowdown),
        "share": _shares(rows),
        "backlog": rows.counts("backlog"),
        "carry_over": rows.cells("carry_over", _switch),
    }
    targets = rows.cells("target", lambda cell: _target(cell, rows.columns["target"].name))

    def queue(index: int) -> tuple[str, dict[str, Any]]:
        given = {role: each[index] for role, each in settings.items() if each[index] is not None}
        given |= targets[index] or {}
        if given.get("goal", 0) > 0.999999:
            problem = "asks for 100% or more, which no staffing can promise. Try 99%."
            raise rows.columns["target"].error(index, "perfect-target", problem)
        factors, concurrency = given.get("slowdown"), given.get("concurrency")
        if factors and concurrency and len(factors) != concurrency:
            problem = "must have {count} factors, since that is the row's concurrency."
            raise rows.columns["slowdown"].error(
                index, "slowdown-length", problem, count=concurrency
            )
        return rows.names[index], given

    queues = dict(filter(None, rows.each_row(queue)))
    return queues, rows.finished(rows.others)


def _is_header(row: Row, finder: Finder) -> bool:
    # A forecast in the same workbook has a column of queues too.
    has_times = any(fits(TIME, heading, surely=True) for heading in row)
    has_settings = any(finder.matches(row, role) for role in OF_QUEUES[1:])
    return bool(finder.matches(row, OF_QUEUES[0])) and has_settings and not has_times


def _durations(rows: NamedRows, role: str) -> list[float | None]:
    if (column := rows.columns.get(role)) is None:
        return [None] * len(rows.names)
    unit, mark, is_mean = unit_in_name(column.name), rows.mark(role), role in ("patience", "aht")

    def parse(cell: str) -> float:
        if role == "patience" and cell.lower() in _ENDLESS:
            return math.inf
        seconds = parse_duration(cell, unit, mark)
        if seconds is None or not 0 <= seconds <= LONGEST_SECONDS or (is_mean and seconds == 0):
            raise ValueError(f"is not a length of time. Write 240, 4min, 4:00 or 1{mark}5h.")
        return seconds

    values = rows.cells(role, parse)
    if is_mean:
        rows.notes += doubts_of_seconds(column, mark, np.array(values, float))
    return values


def _shares(rows: NamedRows) -> list[float | None]:
    """They are read together, since one cell above 1 makes them all per cent."""
    if "share" in rows.positions:
        with rows.problems.gathered():
            shares = NumberReader(rows.table, None, rows.notes).shares(rows.positions["share"])
            return [None if math.isnan(share) else share for share in shares.tolist()]
    return [None] * len(rows.names)


def _target(cell: str, heading: str) -> dict[str, float]:
    """From 80/20 or 90% in 4h; or a share alone, whose time has a column of its own."""
    match = _GOAL.fullmatch(cell)
    if not match or not (goal := parse_number(match[1].replace(",", "."))):
        raise ValueError("is not a target. Write 80/20 or 90/4h.")
    target = {"goal": goal / 100 if match[2] or goal > 1 else goal}
    if match[3]:
        within = parse_duration(match[3].replace(",", "."), unit_in_name(heading))
        if within is None or not 0 <= within <= LONGEST_SECONDS:
            raise ValueError("has no length of time after the share. Write 80/20 or 90/4h.")
        target["within"] = within
    return target


def _slowdown(cell: str) -> tuple[float, ...]:
    # Where something else parts the factors, a comma is a decimal mark.
    parts = re.split(r",?[\s;/|]+", cell) if re.search(r"[\s;/|]", cell) else cell.split(",")
    factors = tuple(parse_number(part.replace(",", ".")) or 0.0 for part in parts)
    if not all(0 < factor < 1000 for factor in factors):
        raise ValueError(
            "is not a list of factors. Write 1 1.3 1.7, for one, two and three in hand."
        )
    return factors


def _switch(cell: str) -> bool:
    number = parse_number(cell.replace(",", "."))
    switch = bool(number) if number in (0, 1) else yes_or_no(cell)
    if switch is None:
        raise ValueError("is neither yes nor no.")
    return switch
