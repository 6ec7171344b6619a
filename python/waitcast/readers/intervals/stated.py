"""What a file's other columns state: its target, its callers' habits, and whether it is history."""

import math
import re
from collections.abc import Callable

import numpy as np

from ...model.checks import Floats
from ...model.distributions import Distribution, curve_from_text
from ...model.errors import InputError
from ...model.forecast import Stated
from ...model.notes import Note, phrase, warning
from ...model.queue import MOST_FORECAST_ERROR
from ...model.wording import quoted
from .. import vocabulary
from ..durations import doubts_of_seconds, parse_duration, read_durations, unit_in_name
from ..lexicon import concepts
from ..numbers import NumberReader, from_row_above, optional, parse_number
from ..table import RawTable, Row, row_list
from ..vocabulary import Role
from .grid import Timeline
from .options import Options
from .own_files import is_own, is_own_plan, roster_columns

# Few people forecast single intervals further ahead than a quarter.
_LONGEST_LIKELY_FORECAST_DAYS = 93


class StatedColumns:
    """Reads the columns beside the demand. One that was not asked for and is bad is a warning."""

    def __init__(
        self, table: RawTable, options: Options, line: Timeline, notes: list[Note]
    ) -> None:
        self._table, self._options, self._finder = table, options, options.finder
        self._line, self._notes = line, notes
        self._reader = NumberReader(table, options.decimal, [])

    def read(self, calls: Floats, roster: list[int], days: int) -> Stated:
        """`roster` has the agents' columns, and `days` is the number of dates with rows."""
        is_plan = is_own_plan(self._table)
        sign = None if is_own(self._table) else _sign_of_history(self._table.header, calls, days)
        goal, within = (None, None) if is_plan else self._target(is_history=sign is not None)
        self._check_complete()
        if (
            cap := self._first(vocabulary.OCCUPANCY_CAP)
        ) is not None and not self._options.of_history:
            self._unused(cap, phrase("To apply it, give {@max_occupancy}."))
        shares, numbers = self._reader.shares, self._reader.numbers
        return Stated(
            goal=goal,
            within=within,
            patience=self._constant(vocabulary.PATIENCE, self._patience, 1e-9, math.inf),
            patience_curve=self._patience_curve(),
            forecast_error=self._by_row(vocabulary.FORECAST_ERROR, shares, 0, MOST_FORECAST_ERROR),
            shrinkage=self._by_row(vocabulary.SHRINKAGE, shares, 0, 0.95),
            concurrency=self._constant(vocabulary.CONCURRENCY, numbers, 1, 100),
            leaving=self._leaving(roster) if is_plan else None,
            rosters=self._rosters(),
            sign_of_history=sign,
        )

    def range_of_calls(self, calls: Floats) -> tuple[Floats | None, Floats | None]:
        """The low and the high end for each row. A row without them has its calls for both."""
        positions = self._first(vocabulary.CALLS_LOW), self._first(vocabulary.CALLS_HIGH)
        if None in positions:
            return None, None
        low, high = (optional(self._reader.numbers, at, self._notes) for at in positions)
        if low is None or high is None:
            return None, None
        low, high = self._line.given(low), self._line.given(high)
        return np.where(np.isnan(low), calls, low), np.where(np.isnan(high), calls, high)

    def _first(self, role: Role) -> int | None:
        return self._finder.first(self._table.header, role)

    def _by_row(
        self, role: Role, read: Callable[[int], Floats], least: float, most: float
    ) -> float | Floats | None:
        """The column's one value or, if it varies, one for each row. A blank is the value above."""
        at = self._first(role)
        if at is None or (given := optional(read, at, self._notes)) is None:
            return None
        values, is_open = self._line.given(given), self._line.is_open
        if not np.isnan(values[is_open]).all():  # Closed rows count only for want of others.
            values[~is_open] = np.nan
        low, high = np.nanmin(values), np.nanmax(values)
        if low < least or high > most:
            self._unused(at, phrase("Its values cannot be right for {holds}.", holds=role.holds))
            return None
        return float(low) if low == high else from_row_above(values)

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

    def _patience(self, position: int) -> Floats:
        column, mark = self._reader.marked(position)
        seconds = read_durations(column, mark)
        self._notes += doubts_of_seconds(column, mark, seconds)
        return seconds

    def _patience_curve(self) -> Distribution | None:
        at = self._first(vocabulary.PATIENCE_CURVE)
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
        roles = [vocabulary.GOAL, vocabulary.THRESHOLD]
        if not is_history:  # There, a column called "service level" has what was reached.
            roles.append(vocabulary.SERVICE_LEVEL)
        goal = within = None
        unclear = []
        for at in dict.fromkeys(each.position for r in roles for each in finder.guesses(header, r)):
            cells, meant = self._table.column(at).distinct(), concepts(header[at])
            if len(cells) != 1:
                if cells and {"target", "threshold"} & meant:
                    self._unused(at, phrase("It varies. Give one target with {@target}."))
                continue
            first, _, second = re.sub(r"\s(with)?in\s", "/", cells[0]).partition("/")
            number, unit = _figure(first.rstrip("% ")), unit_in_name(header[at])
            is_time = at in finder.matches(header, vocabulary.THRESHOLD)
            is_named_time = is_time and at in finder.claimed(header)
            # The cell and the unit say more than the heading's other words.
            if second or "%" in first or (number is not None and 0 < number < 1 and not is_time):
                goal = goal or _share(number, "%" in first)
                within = within or _threshold(second, unit)
            elif number is None or (unit and "target" in meant) or "time" in meant or is_named_time:
                within = within or _threshold(first, unit)
            else:
                unclear.append((is_time, number, _threshold(first, unit)))
        for is_time, number, seconds in sorted(unclear, key=lambda each: each[0]):
            if goal is None and (not is_time or (within is not None and 50 <= number < 100)):
                goal = _share(number, False)
            elif within is None and is_time:
                within = seconds
        return goal, within

    def _leaving(self, roster: list[int]) -> Floats | None:
        """The column describes only the agents of the plan that it was written with."""
        header = self._table.header
        is_plans_roster = [header[at] for at in roster] in (["agents"], ["scheduled"])
        if "leaving" not in header or not is_plans_roster:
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
        rosters, read = {}, self._reader.numbers
        for name, at in positions.items():
            # Without groups, nobody has asked for a column such as "agents: names".
            counts = read(at) if groups else optional(read, at, self._notes)
            if counts is not None and not np.isnan(counts).all():
                rosters[name] = self._line.given(counts)
        return rosters

    def _check_complete(self) -> None:
        for at in self._finder.matches(self._table.header, vocabulary.COMPLETE):
            column = self._table.column(at)
            pairs = zip(column.row_numbers, column.cells, strict=True)
            partial = [number for number, cell in pairs if cell.lower() in ("false", "0", "no")]
            if partial:
                template = "the export was made before the end of {rows}, so calls are missing."
                note = warning("partial-rows", template, column.place(), rows=row_list(partial))
                self._notes.append(note)

    def _unused(self, position: int, reason: Note | str) -> None:
        place = self._table.place(position)
        self._notes.append(warning("column-unused", "not used. {reason}", place, reason=reason))


def _sign_of_history(header: Row, calls: Floats, days: int) -> Note | None:
    """Why the rows look like a record of what happened, if they do."""
    for heading in header:
        meant = concepts(heading)
        is_count = meant.isdisjoint(["time", "target", "maximum"])
        if is_count and meant & {"abandoned", "answered", "handled"}:
            return phrase("it has the column {heading}", heading=quoted(heading))
    if days > _LONGEST_LIKELY_FORECAST_DAYS and not (calls[~np.isnan(calls)] % 1).any():
        return phrase("it has whole counts for {days:,} days", days=days)
    return None


def _figure(text: str) -> float | None:
    """A lone cell cannot show its decimal mark, so a comma is one where it cannot group."""
    return parse_number(text) or parse_number(text, ",")


def _threshold(text: str, unit: str | None) -> float | None:
    seconds = parse_duration(text, unit) or parse_duration(text, unit, ",")
    return None if seconds is None or seconds < 0 else seconds


def _share(number: float | None, is_percent: bool) -> float | None:
    """0.8 from 0.8, 80 or 80%, if that can be a goal."""
    share = number / 100 if number and (number > 1 or is_percent) else number
    return share if share and 0 < share < 1 else None
