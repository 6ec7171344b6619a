"""The volume, handle time and agents that a queue's table gives, before anything is filled."""

from typing import NamedTuple

import numpy as np

from ...model.checks import Floats
from ...model.errors import InputError
from ...model.notes import Listed, Note, Place, Setting, assumption, phrase
from ...model.wording import counted, describe_duration
from ..numbers import NumberReader
from ..table import Problems, RawTable
from ..vocabulary import AGENTS, AHT, CALLS, SCHEDULED
from .handle_time import HandleTime
from .options import Options
from .own_files import roster_columns
from .volume import check_volume, find_volume

_ROWS_CHECKED = 300


class DemandColumns(NamedTuple):
    """Those whose sum is the calls, that make the handle time, and whose sum is the agents."""

    volume: list[int]
    handle_time: HandleTime | None
    roster: list[int]

    def positions(self) -> list[int]:
        times = self.handle_time
        return [*self.volume, *self.roster, *(times.positions + times.divisor if times else [])]


class Demand(NamedTuple):
    """A value for each row of the table, with NaN where it gives none. None if it is not read."""

    calls: Floats
    aht: Floats | None
    agents: Floats | None


def find_demand(
    table: RawTable, options: Options, notes: list[Note], problems: Problems
) -> DemandColumns:
    """A column that cannot be found is left out, and its error is kept in `problems`."""
    volume, handle_time, roster = [], None, []
    sample = NumberReader(table.sample(_ROWS_CHECKED), options.decimal, [])
    with problems.gathered():
        volume = find_volume(table, options.finder, sample, notes)
    with problems.gathered():
        if options.aht is None:
            handle_time = HandleTime(table, options, volume, sample, notes)
        elif (unused := options.finder.first(table.header, AHT)) is not None:
            template = "{@aht} stands in for the column {heading}."
            notes.append(assumption("aht-given", template, heading=table.headings([unused])))
    with problems.gathered():
        if options.agents:
            roster = _find_roster(table, options, sample, notes)
    return DemandColumns(volume, handle_time, roster)


def read_demand(
    table: RawTable,
    columns: DemandColumns,
    options: Options,
    step: int,
    notes: list[Note],
    problems: Problems,
) -> Demand:
    """For rows of `step` seconds. Errors are kept in `problems`."""
    volume, handle_time, roster = columns
    calls, aht, agents = np.empty(0), None, None
    reader = NumberReader(table, options.decimal, notes)
    with problems.gathered():
        if volume:
            check_volume(table, volume, step, notes)
            calls = reader.total(volume)
            _check_not_empty(calls, table, volume, options.finder.setting(CALLS))
    with problems.gathered():
        if handle_time and handle_time.positions:
            aht = handle_time.read(reader, step)
            if (calls > 0).any():
                _check_not_empty(aht, table, handle_time.positions, Setting("aht"))
    with problems.gathered():
        if roster:
            agents = reader.total(roster)
            _check_not_empty(agents, table, roster, options.finder.setting(AGENTS))
    return Demand(calls, aht, agents)


def describe_demand(
    table: RawTable, times: list[int], columns: DemandColumns, demand: Demand, step: int
) -> Note:
    """The note that says which columns were read, beside those of the `times`."""
    read = [*(table.headings([at]) for at in times), table.headings(columns.volume)]
    if columns.handle_time is not None and demand.aht is not None:
        parts = (columns.handle_time.positions, columns.handle_time.divisor)
        read.append(" / ".join(table.headings(part) for part in parts if part))
        if (both := (demand.aht > 0) & (demand.calls > 0)).any():
            # A wrong unit shows here at once.
            mean = np.average(demand.aht[both], weights=demand.calls[both])
            read[-1] += f" (mean {describe_duration(mean)})"
    if columns.roster:
        read.append(table.headings(columns.roster))
    return assumption(
        "columns-read",
        "Read {rows} of {length} from the columns {columns}.",
        rows=counted(len(table.rows), "row"),
        length=describe_duration(step),
        columns=Listed(read),
    )


def _find_roster(
    table: RawTable, options: Options, sample: NumberReader, notes: list[Note]
) -> list[int]:
    finder, role = options.finder, AGENTS
    if finder.is_named(AGENTS):
        return finder.find(table, AGENTS)
    if options.scheduled and finder.matches(table.header, SCHEDULED):
        role = SCHEDULED
    usual = finder.matches(table.header, role)
    if options.of_history and len({table.header[at] for at in usual}) == len(usual):
        # A history is read for its calls, so doubtful agents are passed over.
        counts = sample.total_if_numbers(usual) if len(usual) == 1 else None
        return [] if counts is None or np.isnan(counts).all() else usual
    by_group = {group for _, group in roster_columns(table.header, ())}
    if len(usual) > 1 and len(by_group) > 1:
        raise InputError.of(
            "roster-by-group",
            "the agents are given by group. Say what each group serves with {@groups}.",
            Place(table.source),
        )
    if not finder.only(table, role, usual):
        if not options.needs_agents:
            return []
        otherwise = phrase(", or give one number for all rows, such as {@agents=20}")
        raise finder.missing(table, role, otherwise)
    notes += finder.doubts(table, role)
    return usual


def _check_not_empty(values: Floats, table: RawTable, columns: list[int], setting: Setting) -> None:
    if np.isnan(values).all():
        raise InputError.of(
            "empty-column",
            "column {heading} is empty. Check {setting}.",
            Place(table.source),
            heading=table.headings(columns[:1]),
            setting=setting,
        )
