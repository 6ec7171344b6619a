"""The figures that a table gives for each slot, before anything is filled."""

import re
from dataclasses import dataclass

import numpy as np

from ...model.checks import Flags, Floats
from ...model.errors import InputError
from .. import columns, names
from ..durations import UNIT_SPELLINGS, UNITS, describe_duration
from ..handle_times import read_handle_times
from ..numbers import decimal_mark, read_numbers
from ..stamps import read_stamps
from ..table import Table
from ..wording import listed, quoted
from . import clues
from .grid import Grid, lay_out
from .options import Options
from .rows import check_lengths, interval_rows


@dataclass(frozen=True)
class Figures:
    """Arrays on the grid, with NaN where the file gives nothing."""

    table: Table
    grid: Grid
    columns_read: str
    calls: Floats
    aht: Floats | None
    agents: Floats | None
    marked_open: Flags | None
    """The `open` column of a file that waitcast wrote."""


def read_figures(
    table: Table, options: Options, needs_aht: bool, roster: names.Role | None, notes: list[str]
) -> Figures:
    """The volumes, the handle times if needed, and the agents if a role is given for them."""
    _check_header(table)
    times = columns.find_times(table, options.time_column, options.date_column)
    positions = _positions(table, options, needs_aht, roster)
    table = interval_rows(table, times, notes)
    check_lengths(table, max(*times.positions(), *positions.values()))
    stamps = read_stamps(table, times, options.date_order, options.year, notes)

    # What waitcast wrote is in seconds, and says which rows are open.
    own = clues.is_own_output(table)
    grid = lay_out(stamps, options.interval)
    values = {}
    for what, position in positions.items():
        column = table.column(position)
        mark = decimal_mark(column, table.separator, options.decimal, notes)
        if what == "handle time":
            unit = options.aht_unit or ("s" if own else None)
            values[what] = grid.spread(read_handle_times(column, unit, mark, grid.step, notes))
        else:
            values[what] = grid.spread(read_numbers(column, mark))
        if not column.distinct() and what != "volume":
            fix = "Give --aht." if what == "handle time" else "Give --agents."
            raise InputError(f"{table.source}: column {quoted(column.name)} is empty. {fix}")
    if np.isnan(values["volume"]).all():
        name = quoted(table.header[positions["volume"]])
        raise InputError(f"{table.source}: column {name} is empty. Check --calls-column.")

    _check_not_a_rate(table, table.header[positions["volume"]], grid.step)

    marked_open = None
    if own:
        marks = read_numbers(table.column(table.header.index("open")), ".")
        marked_open = grid.spread(marks) > 0
    read = [quoted(table.header[at]) for at in (*times.positions(), *positions.values())]
    aht, agents = values.get("handle time"), values.get("agents")
    calls = values["volume"]
    if aht is not None and (both := (aht > 0) & (calls > 0)).any():
        # A wrong unit shows here at once.
        mean = describe_duration(np.average(aht[both], weights=calls[both]))
        read[len(times.positions()) + 1] += f" (mean {mean})"
    return Figures(table, grid, listed(read, most=len(read)), calls, aht, agents, marked_open)


def _check_header(table: Table) -> None:
    if len(table.header) < 2:
        raise InputError(
            f"{table.source}: there is only one column, {quoted(table.header[0])}. Give a time "
            "and a volume, separated by commas, semicolons or tabs."
        )
    if all(cell[0].isdigit() for cell in table.header if cell):
        raise InputError(
            f"{table.source}: there is no header. Add a first row that names the columns, "
            "such as time,calls,aht."
        )


def _check_not_a_rate(table: Table, name: str, step: int) -> None:
    spelled = " ".join(names.words(name.replace("/", " per ")))
    rate = re.search(r"\bper (\w+)", spelled.replace("hourly", "per hour"))
    if rate and rate[1] in UNIT_SPELLINGS and UNITS[UNIT_SPELLINGS[rate[1]]] != step:
        raise InputError(
            f"{table.source}: column {quoted(name)} is a rate, and rows last "
            f"{describe_duration(step)}. Give the number of calls in each row, under another name."
        )


def _positions(
    table: Table, options: Options, needs_aht: bool, roster: names.Role | None
) -> dict[str, int]:
    wanted = [("volume", names.CALLS, options.calls_column, "--calls-column", "")]
    if needs_aht:
        instead = ", or give one for all rows, such as --aht 4min"
        wanted.append(("handle time", names.AHT, options.aht_column, "--aht-column", instead))
    if roster:
        named = options.agents if isinstance(options.agents, str) else None
        instead = ", or give one number for all rows, such as --agents 20"
        wanted.append(("agents", roster, named, "--agents", instead))

    positions = {}
    for what, role, given, flag, instead in wanted:
        position = columns.find(table, role, given, flag)
        if position is None:
            raise columns.missing(table, f"holds the {what}", f"Name it with {flag}{instead}.")
        positions[what] = position
    return positions
