"""The volume, handle time and agents that a queue's table gives, before anything is filled."""

import numpy as np

from ...model.checks import Floats
from ...model.errors import InputError
from ...model.notes import Listed, Note, Place, Setting, assumption, phrase
from ...model.wording import counted, describe_duration, quoted
from ..numbers import NumberReader
from ..table import Problems, RawTable
from ..vocabulary import AGENTS, AHT, CALLS, SCHEDULED
from .by_group import roster_columns
from .handle_time import HandleTime
from .options import Options
from .volume import check_volume, find_volume

_ROWS_CHECKED = 300


def is_own_plan(table: RawTable) -> bool:
    """Whether the file has the columns of a plan that waitcast wrote."""
    return {"start", "open", "filled", "calls", "aht"} <= set(table.header)


def is_own_forecast(table: RawTable) -> bool:
    return {"start", "calls", "calls_low", "calls_high"} <= set(table.header)


class DemandColumns:
    """Finds the columns, and then `read` reads them. Errors are kept in `problems`.

    Attributes:
        roster: The columns whose sum is the agents.
        calls: A value for each row of the table, with NaN where it gives none. So are `aht` and
            `agents`, where they are wanted.
    """

    def __init__(
        self, table: RawTable, options: Options, notes: list[Note], problems: Problems
    ) -> None:
        self._table, self._options, self._notes, self._problems = table, options, notes, problems
        self._volume: list[int] = []
        self._handle_time: HandleTime | None = None
        self.roster: list[int] = []
        self.calls: Floats = np.empty(0)
        self.aht: Floats | None = None
        self.agents: Floats | None = None
        sample = NumberReader(table.sample(_ROWS_CHECKED), options.decimal, [])
        with problems.gathered():
            self._volume = find_volume(table, options.finder, sample, notes)
        with problems.gathered():
            if options.aht is None:
                self._handle_time = HandleTime(table, options, self._volume, sample, notes)
            elif (unused := options.finder.first(table.header, AHT)) is not None:
                template = "{@aht} stands in for the column {heading}."
                notes.append(assumption("aht-given", template, heading=self._joined([unused])))
        with problems.gathered():
            self.roster = self._find_roster(sample) if options.agents else []

    def positions(self) -> list[int]:
        """All the columns that are needed."""
        times = self._handle_time
        return [*self._volume, *self.roster, *(times.positions + times.divisor if times else [])]

    def read(self, step: int) -> None:
        """`step` is a row's length."""
        table, options, times = self._table, self._options, self._handle_time
        reader = NumberReader(table, options.decimal, self._notes)
        with self._problems.gathered():
            if self._volume:
                check_volume(table, self._volume, step, self._notes)
                calls = reader.total(self._volume)
                self.calls = self._unless_empty(calls, self._volume, options.finder.setting(CALLS))
        with self._problems.gathered():
            if times and times.positions:
                # What waitcast wrote is in seconds.
                is_own = is_own_plan(table) or {"aht", "forecast_error"} <= set(table.header)
                self.aht = times.read(reader, step, options.aht_unit or ("s" if is_own else None))
                if (self.calls > 0).any():
                    self._unless_empty(self.aht, times.positions, Setting("aht"))
        with self._problems.gathered():
            if self.roster:
                agents = reader.total(self.roster)
                self.agents = self._unless_empty(
                    agents, self.roster, options.finder.setting(AGENTS)
                )

    def describe(self, times: list[int], step: int) -> Note:
        """The note that says which columns were read, beside those of the `times`."""
        handle_time = ""
        if self._handle_time is not None and self.aht is not None:
            parts = (self._handle_time.positions, self._handle_time.divisor)
            handle_time = " / ".join(map(self._joined, filter(None, parts)))
            if (both := (self.aht > 0) & (self.calls > 0)).any():
                # A wrong unit shows here at once.
                mean = np.average(self.aht[both], weights=self.calls[both])
                handle_time += f" (mean {describe_duration(mean)})"
        read = [self._joined([at]) for at in times]
        read += filter(None, (self._joined(self._volume), handle_time, self._joined(self.roster)))
        return assumption(
            "columns-read",
            "Read {rows} of {length} from the columns {columns}.",
            rows=counted(len(self._table.rows), "row"),
            length=describe_duration(step),
            columns=Listed(read),
        )

    def _find_roster(self, sample: NumberReader) -> list[int]:
        table, finder, role = self._table, self._options.finder, AGENTS
        if finder.is_named(AGENTS):
            return finder.find(table, AGENTS)
        if self._options.scheduled and finder.matches(table.header, SCHEDULED):
            role = SCHEDULED
        usual = finder.matches(table.header, role)
        if self._options.of_history and len({table.header[at] for at in usual}) == len(usual):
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
            if not self._options.needs_agents:
                return []
            otherwise = phrase(", or give one number for all rows, such as {@agents=20}")
            raise finder.missing(table, role, otherwise)
        if not finder.guesses(table.header, role)[0].is_sure:
            self._notes.append(finder.unconfirmed(table, role, usual[0], []))
        return usual

    def _unless_empty(self, values: Floats, positions: list[int], setting: Setting) -> Floats:
        if np.isnan(values).all():
            raise InputError.of(
                "empty-column",
                "column {heading} is empty. Check {setting}.",
                Place(self._table.source),
                heading=self._joined(positions[:1]),
                setting=setting,
            )
        return values

    def _joined(self, positions: list[int]) -> str:
        return " + ".join(quoted(self._table.header[at]) for at in positions)
