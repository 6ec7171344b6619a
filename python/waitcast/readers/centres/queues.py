"""A table with a row for each queue, to its settings. Durations are seconds."""

import math
import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np

from ...model.notes import Note, warning
from ...model.queue import MOST_CONCURRENCY
from ...model.system import MAX_QUEUES
from ..columns import Finder, fits
from ..durations import parse_duration, unit_in_name
from ..numbers import parse_number, read_amounts
from ..sources import Source
from ..table import Row, is_blank
from ..vocabulary import OF_QUEUES, TIME
from .listing import Listing, yes_or_no

_ENDLESS = ("inf", "never", "\u221e")
_FEW_SECONDS = 15
_GOAL = re.compile(r"([\d.,]+)\s*(%?)\s*(?:(?:/|in|within|en|em|<=?)\s*(.+))?", re.IGNORECASE)


def read_queues(
    source: Source,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> tuple[dict[str, dict[str, Any]], str, list[Note]]:
    """Each queue's cells that are not blank, by role; what messages call the table; and notes."""
    listing = Listing(
        *(source, sheet, columns or {}, decimal, encoding),
        noun="queue",
        roles=OF_QUEUES,
        most=MAX_QUEUES,
        is_header=_is_header,
    )
    durations = partial(_durations, listing)
    readers: dict[str, Callable[[int], Any]] = {
        "within": durations,
        "priority": listing.amounts,
        "head_start": durations,
        "patience": partial(durations, is_mean=True, may_be_endless=True),
        "aht": partial(durations, is_mean=True),
        "concurrency": partial(listing.amounts, whole=True, least=1, most=MOST_CONCURRENCY),
        "slowdown": partial(_slowdowns, listing),
        "share": lambda at: listing.numbers.shares(at).tolist(),
        "backlog": listing.counts,
        "carry_over": partial(_switches, listing),
    }
    cells = {role: listing.values(role, read) for role, read in readers.items()}
    targets = listing.values("target", partial(_targets, listing))
    queues = {}
    for at, name in enumerate(listing.names):
        given = {role: values[at] for role, values in cells.items() if values[at] is not None}
        count = len(given.get("slowdown", ()))
        if count and count != given.get("concurrency", count):
            problem = "must have {concurrency:g} factors, since that is the row's concurrency."
            column = listing.table.column(listing.positions["slowdown"])
            raise column.error(at, "slowdown-length", problem, concurrency=given["concurrency"])
        queues[name] = given | (targets[at] or {})
    return queues, listing.table.source, listing.finished(listing.others)


def _is_header(row: Row, finder: Finder) -> bool:
    # A forecast in the same workbook has a column of queues too.
    has_times = any(fits(TIME, heading, surely=True) for heading in row)
    has_settings = any(finder.matches(row, role) for role in OF_QUEUES[1:])
    return bool(finder.matches(row, OF_QUEUES[0])) and has_settings and not has_times


def _durations(
    listing: Listing, position: int, is_mean: bool = False, may_be_endless: bool = False
) -> list[float]:
    column, mark = listing.numbers.marked(position)
    unit = unit_in_name(column.name)
    endless = [may_be_endless and cell.lower() in _ENDLESS for cell in column.cells]

    def parse(cell: str) -> float | None:
        if may_be_endless and cell.lower() in _ENDLESS:
            return 1
        seconds = parse_duration(cell, unit, mark)
        return None if is_mean and seconds == 0 else seconds

    problem = "is not a length of time. Write 240, 4min, 4:00 or 1{mark}5h."
    seconds = np.where(endless, math.inf, read_amounts(column, parse, problem, mark))
    bare = [at for at, cell in enumerate(column.cells) if parse_number(cell, mark) is not None]
    if short := [at for at in bare if is_mean and not unit and seconds[at] <= _FEW_SECONDS]:
        template = "a bare {text} is seconds. Write {text}min for minutes, or {text}s to confirm."
        cell = column.cells[short[0]]
        listing.notes.append(warning("bare-seconds", template, column.place(short[0]), text=cell))
    return list(seconds.tolist())


def _targets(listing: Listing, position: int) -> list[dict[str, float] | None]:
    """From 80/20 or 90% in 4h; or a share alone, whose time has a column of its own."""
    column = listing.table.column(position)
    targets: list[dict[str, float] | None] = []
    for index, cell in enumerate(column.cells):
        match = _GOAL.fullmatch(cell)
        goal = match and parse_number(match[1].replace(",", "."))
        if is_blank(cell):
            targets.append(None)
            continue
        if not match or not goal:
            raise column.error(index, "unreadable-cell", "is not a target. Write 80/20 or 90/4h.")
        target = {"goal": goal / 100 if match[2] or goal > 1 else goal}
        if target["goal"] > 0.999999:
            problem = "asks for 100% or more, which no staffing can promise. Try 99%."
            raise column.error(index, "perfect-target", problem)
        if match[3]:
            within = parse_duration(match[3].replace(",", "."), unit_in_name(column.name))
            if within is None or not 0 <= within <= 1e9:
                problem = "has no length of time after the share. Write 80/20 or 90/4h."
                raise column.error(index, "unreadable-cell", problem)
            target["within"] = within
        targets.append(target)
    return targets


def _slowdowns(listing: Listing, position: int) -> list[tuple[float, ...] | None]:
    column, slowdowns = listing.table.column(position), []
    for index, cell in enumerate(column.cells):
        # Where something else parts the factors, a comma is a decimal mark.
        parts = re.split(r",?[\s;/|]+", cell) if re.search(r"[\s;/|]", cell) else cell.split(",")
        factors = tuple(parse_number(part.replace(",", ".")) or 0.0 for part in parts)
        if not (is_blank(cell) or all(0 < factor < 1000 for factor in factors)):
            problem = "is not a list of factors. Write 1 1.3 1.7, for one, two and three in hand."
            raise column.error(index, "unreadable-cell", problem)
        slowdowns.append(None if is_blank(cell) else factors)
    return slowdowns


def _switches(listing: Listing, position: int) -> list[bool | None]:
    column, switches = listing.table.column(position), []
    for index, cell in enumerate(column.cells):
        number = parse_number(cell.replace(",", "."))
        switch = bool(number) if number in (0, 1) else yes_or_no(cell)
        if switch is None:
            raise column.error(index, "unreadable-cell", "is neither yes nor no.")
        switches.append(None if is_blank(cell) else switch)
    return switches
