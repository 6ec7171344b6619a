"""Which columns give the volume, the handle time and the agents, alone or together."""

import re
from typing import NamedTuple

from ...model.errors import InputError
from ...model.wording import describe_duration, quoted
from .. import columns, names
from ..durations import UNIT_SPELLINGS, UNITS
from ..table import Table
from .options import Options


class Measures(NamedTuple):
    """Positions of columns. Those of one list are added up; an empty list is not wanted."""

    calls: list[int]
    aht: list[int]
    handled: list[int]
    """What to divide by, where `aht` is a total."""
    agents: list[int]

    def positions(self) -> list[int]:
        return [*self.calls, *self.aht, *self.handled, *self.agents]


def find_measures(table: Table, options: Options) -> Measures:
    calls = columns.find_volume(table, options.calls_column)
    aht, handled = _handle_time(table, options) if options.aht is None else ([], [])
    return Measures(calls, aht, handled, _agents(table, options) if options.agents else [])


def check_not_a_rate(table: Table, position: int, step: int) -> None:
    name = table.header[position]
    spelled = " ".join(names.words(name.replace("/", " per ")))
    rate = re.search(r"\bper (\w+)", spelled.replace("hourly", "per hour"))
    if rate and rate[1] in UNIT_SPELLINGS and UNITS[UNIT_SPELLINGS[rate[1]]] != step:
        raise InputError(
            f"{table.source}: column {quoted(name)} is a rate, and rows last "
            f"{describe_duration(step)}. Give the number of calls in each row, under another name."
        )


def _handle_time(table: Table, options: Options) -> tuple[list[int], list[int]]:
    header = table.header
    if mean := columns.find_joined(table, names.AHT, options.aht_column, "--aht-column"):
        return mean, []
    total, handled = names.TOTAL_HANDLE_TIME.matches(header), names.ANSWERED.matches(header)
    if total and handled:
        return total[:1], handled[:1]
    talk, wrap = names.TALK.matches(header), names.WRAP_UP.matches(header)
    if talk and wrap:
        # Avaya's hold time is a mean over the held calls only.
        hold = [] if "acd" in names.words(header[talk[0]]) else names.HOLD.matches(header)
        return [talk[0], *hold[:1], wrap[0]], []
    if options.of_history:
        return [], []
    raise columns.missing(
        table,
        "holds the handle time",
        "Name it with --aht-column, or give one for all rows, such as --aht 4min.",
    )


def _agents(table: Table, options: Options) -> list[int]:
    before_shrinkage = options.scheduled and names.SCHEDULED.matches(table.header)
    role = names.SCHEDULED if before_shrinkage else names.AGENTS
    given = options.agents if isinstance(options.agents, str) else None
    if options.of_history:
        found = columns.find_joined(table, role, given, "--agent-column")
        return [] if not given and all(table.column(at).is_empty() for at in found) else found
    if found := columns.find_joined(table, role, given, "--agents"):
        return found
    raise columns.missing(
        table,
        "holds the agents",
        "Name it with --agents, or give one number for all rows, such as --agents 20.",
    )
