"""What a file's other columns state: its target, its callers' habits, and whether it is history."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from ...model.checks import Flags, Floats
from ...model.distributions import Distribution, curve_from_text
from ...model.errors import InputError
from ...model.forecast import Stated
from ...model.notes import Note, Place, phrase, warning
from ...model.queue import MOST_FORECAST_ERROR
from ...model.wording import quoted
from .. import vocabulary
from ..durations import parse_duration, read_durations, unit_in_name
from ..lexicon import concepts
from ..numbers import NumberReader, parse_number
from ..table import RawTable, row_list
from ..vocabulary import Role
from .by_group import roster_columns
from .grid import OrderedRows
from .measures import DemandColumns, is_own_forecast, is_own_plan
from .options import Options

# Few people forecast single intervals further ahead than a quarter.
_LONGEST_LIKELY_FORECAST_DAYS = 93


class StatedColumns:
    """Reads the columns beside the demand. One that cannot be used is a warning, never an error."""

    def __init__(
        self,
        table: RawTable,
        options: Options,
        line: OrderedRows,
        is_open: Flags,
        notes: list[Note],
    ) -> None:
        self._table, self._options, self._finder = table, options, options.finder
        self._line, self._open, self._notes = line, is_open, notes
        self._reader = NumberReader(table, options.decimal, [])

    def read(self, measures: DemandColumns, days: int) -> Stated:
        """`days` is the number of dates with rows."""
        is_own = is_own_plan(self._table)
        sign = None if is_own or is_own_forecast(self._table) else self._sign(measures.calls, days)
        goal, within = (None, None) if is_own else self._target(is_history=sign is not None)
        self._check_complete()
        if not self._options.of_history:
            for at in self._finder.matches(self._table.header, vocabulary.OCCUPANCY_CAP)[:1]:
                self._unused(at, phrase("To apply it, give {@max_occupancy}."))
        shares, numbers = self._reader.shares, self._reader.numbers
        return Stated(
            goal=goal,
            within=within,
            patience=self._constant(vocabulary.PATIENCE, self._seconds, 1e-9, math.inf),
            patience_curve=self._patience_curve(),
            forecast_error=self._by_row(vocabulary.FORECAST_ERROR, shares, 0, MOST_FORECAST_ERROR),
            shrinkage=self._by_row(vocabulary.SHRINKAGE, shares, 0, 0.95),
            concurrency=self._constant(vocabulary.CONCURRENCY, numbers, 1, 100),
            leaving=self._leaving(measures.roster) if is_own else None,
            rosters=self._rosters(),
            sign_of_history=sign,
        )

    def range_of_calls(self, calls: Floats) -> tuple[Floats | None, Floats | None]:
        """The low and the high end for each row. A row without them has its calls for both."""
        roles = (vocabulary.CALLS_LOW, vocabulary.CALLS_HIGH)
        low, high = (self._finder.first(self._table.header, role) for role in roles)
        if low is not None and high is not None:
            with suppress(InputError):
                ends = [self._line.given(self._reader.numbers(at)) for at in (low, high)]
                return np.where(np.isnan(ends[0]), calls, ends[0]), np.where(
                    np.isnan(ends[1]), calls, ends[1]
                )
        return None, None

    def _by_row(
        self, role: Role, read: Callable[[int], Floats], least: float, most: float
    ) -> float | Floats | None:
        """The column's one value or, if it varies, one for each row. A blank is the value above."""
        at = self._finder.first(self._table.header, role)
        if at is None:
            return None
        try:
            values = self._line.given(read(at))
        except InputError as error:
            self._notes.append(warning("column-unused", "Did not use {reason}", reason=error.note))
            return None
        known = np.flatnonzero(
            ~np.isnan(values) & (self._open | np.isnan(values[self._open]).all())
        )
        if not known.size:
            return None
        low, high = values[known].min(), values[known].max()
        if low < least or high > most:
            self._unused(at, phrase("Its values cannot be right for {holds}.", holds=role.holds))
            return None
        above = np.searchsorted(known, np.arange(values.size), side="right") - 1
        return float(low) if low == high else values[known[np.maximum(above, 0)]]

    def _constant(
        self, role: Role, read: Callable[[int], Floats], least: float, most: float
    ) -> float | None:
        value = self._by_row(role, read, least, most)
        if not isinstance(value, np.ndarray):
            return value
        at = self._finder.matches(self._table.header, role)[0]
        template = "It varies from {low:g} to {high:g}, and must be one value for all rows."
        self._unused(at, phrase(template, low=value.min(), high=value.max()))
        return None

    def _seconds(self, position: int) -> Floats:
        column, mark = self._reader.marked(position)
        return read_durations(column, mark, unit_in_name(column.name))

    def _patience_curve(self) -> Distribution | None:
        at = self._finder.first(self._table.header, vocabulary.PATIENCE_CURVE)
        if at is None or not (cells := self._table.column(at).distinct()):
            return None
        try:
            if len(cells) == 1:
                return curve_from_text(cells[0])
            self._unused(at, "It must be one curve for all rows.")
        except InputError as error:
            self._unused(at, error.note)
        return None

    def _target(self, is_history: bool) -> tuple[float | None, float | None]:
        """The service level and its threshold in seconds, from columns that never vary."""
        header, finder = self._table.header, self._finder
        # In a history, a column called "service level" has what was reached.
        roles = [
            vocabulary.GOAL,
            vocabulary.THRESHOLD,
            *([] if is_history else [vocabulary.SERVICE_LEVEL]),
        ]
        goal = within = None
        unclear = []
        for at in dict.fromkeys(each.position for r in roles for each in finder.guesses(header, r)):
            cells, meant = self._table.column(at).distinct(), concepts(header[at])
            if len(cells) != 1:
                if cells and {"target", "threshold"} & meant:
                    self._unused(at, phrase("It varies. Give one target with {@target}."))
                continue
            first, _, second = cells[0].replace(",", ".").partition("/")
            number, unit = parse_number(first.rstrip("% ")), unit_in_name(header[at])
            is_named = at in finder.claimed(header)
            is_time = at in finder.matches(header, vocabulary.THRESHOLD)
            # The cell and the unit say more than the heading's other words.
            if second or "%" in first or (number is not None and 0 < number < 1 and not is_time):
                goal, within = (
                    goal or _share(number, "%" in first),
                    within or parse_duration(second),
                )
            elif (
                number is None
                or (unit and "target" in meant)
                or "time" in meant
                or (is_named and is_time)
            ):
                within = within or parse_duration(first, unit)
            else:
                unclear.append((is_time, number, unit))
        for is_time, number, unit in sorted(unclear, key=lambda each: each[0]):
            if goal is None and (not is_time or (within is not None and 50 <= number < 100)):
                goal = _share(number, False)
            elif within is None and is_time:
                within = parse_duration(repr(number), unit)
        return goal, within

    def _sign(self, calls: Floats, days: int) -> Note | None:
        """Why the rows look like a record of what happened, if they do."""
        for heading in self._table.header:
            meant = concepts(heading)
            if {"abandoned", "answered", "handled"} & meant and not {
                "time",
                "target",
                "maximum",
            } & meant:
                return phrase("it has the column {heading}", heading=quoted(heading))
        if days > _LONGEST_LIKELY_FORECAST_DAYS and not (calls[~np.isnan(calls)] % 1).any():
            return phrase("it has whole counts for {days:,} days", days=days)
        return None

    def _leaving(self, roster: list[int]) -> Floats | None:
        """The column describes only the agents of the plan that it was written with."""
        header = self._table.header
        if "leaving" not in header or [header[at] for at in roster] not in (
            ["agents"],
            ["scheduled"],
        ):
            return None
        leaving = self._reader.numbers(header.index("leaving"))
        return None if np.isnan(leaving).all() else self._line.given(leaving)

    def _rosters(self) -> dict[tuple[str, str], Floats]:
        """A lone group may have a column with a usual name, which stands under no group's."""
        header, groups = self._table.header, self._options.groups
        positions = roster_columns(header, groups)
        if len(groups) == 1 and not positions:
            usual = self._finder.find(self._table, vocabulary.AGENTS)
            positions = {("agents", ""): usual[0]} if usual else {}
        return {
            name: self._line.given(self._reader.numbers(at))
            for name, at in positions.items()
            if not self._table.column(at).is_empty()
        }

    def _check_complete(self) -> None:
        for at in self._finder.matches(self._table.header, vocabulary.COMPLETE):
            column = self._table.column(at)
            pairs = zip(column.row_numbers, column.cells, strict=True)
            if partial := [
                number for number, cell in pairs if cell.lower() in ("false", "0", "no")
            ]:
                template = "the export was made before the end of {rows}, so calls are missing."
                note = warning("partial-rows", template, column.place(), rows=row_list(partial))
                self._notes.append(note)

    def _unused(self, position: int, reason: Note | str) -> None:
        place = Place(self._table.source, column=self._table.header[position])
        self._notes.append(warning("column-unused", "not used. {reason}", place, reason=reason))


def _share(number: float | None, is_percent: bool) -> float | None:
    """0.8 from 0.8, 80 or 80%, if that can be a goal."""
    share = number / 100 if number and (number > 1 or is_percent) else number
    return share if share and 0 < share < 1 else None
