"""Stamps to the second and below. Nearly every one differs, so each part is read only once."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from ...model.calendar import DAY, Calendar
from ...model.checks import Counts, Floats
from ...model.errors import InputError
from ...model.notes import Note, warning
from ..clock import is_real_date, split_stamp
from ..clock_changes import Zone, on_local_clock
from ..dates import SPREADSHEET_1970, read_dates
from ..stamps import Stamps, describe_times
from ..table import Column, is_blank

_SECONDS = re.compile(r"(.*?\d:\d\d|.*?\b\d\d?\.\d\d(?=\.\d\d$))[:.]([0-5]\d(?:[.,]\d+)?)(.*)")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)?")
_NOT_A_STAMP = "has no time of day that can be read. Write 08:30:15 or 2026-01-31 08:30:15."
# For each way of writing a moment as a number: its range, and its unit and origin in seconds.
_NUMBER_FORMS = (
    (1e4, 1e5, DAY, -SPREADSHEET_1970 * DAY, "a spreadsheet's days"),
    (1e8, 5e9, 1, 0, "seconds since 1970"),
    (1e11, 5e12, 1e-3, 0, "milliseconds since 1970"),
)


@dataclass(frozen=True)
class CallTimes:
    """A column of stamps. `clock` is NaN for a blank cell."""

    column: Column
    clock: Floats
    date: Counts
    """Each row's place in `dates`."""
    dates: list[str]

    @property
    def has_dates(self) -> bool:
        return any(self.dates)


def read_moments(column: Column, notes: list[Note]) -> CallTimes:
    dates = {"": 0}
    minutes: dict[str, tuple[int, float]] = {}
    unreadable = []
    places, clocks = np.zeros(len(column.cells), np.int64), np.full(len(column.cells), math.nan)
    for row, cell in enumerate(column.cells):
        match = _SECONDS.fullmatch(cell) if len(cell) < 80 else None
        minute = match[1] + match[3] if match else cell
        if (known := minutes.get(minute)) is None:
            if is_blank(cell):
                continue
            stamp = split_stamp(minute) if match or not _NUMBER.fullmatch(cell) else None
            if (moment := stamp or _unusual(cell, notes)) is None:
                unreadable.append(cell)
                continue
            date, clock = moment[0] if is_real_date(moment[0]) else "", moment[1]
            known = dates.setdefault(date, len(dates)), clock
            if stamp:
                minutes[minute] = known
        places[row] = known[0]
        clocks[row] = known[1] + (float(match[2].replace(",", ".")) if match else 0)
    if unreadable:
        raise column.unreadable(unreadable, "bad-time", _NOT_A_STAMP)
    return CallTimes(column, clocks, places, list(dates))


class NumberedMoment(NamedTuple):
    date: str
    clock: float
    form: str
    """How it was written, unless as a fraction of a day."""


def number_as_moment(cell: str) -> NumberedMoment | None:
    """From a Unix time, a spreadsheet's days or a fraction of a day."""
    if not _NUMBER.fullmatch(cell):
        return None
    value = float(cell.replace(",", "."))
    if 0 < value < 1 and len(cell) > 4:
        return NumberedMoment("", round(value * DAY, 1), "")
    for low, high, unit, origin, form in _NUMBER_FORMS:
        if low <= value < high and (unit != DAY or not cell.isdecimal()):
            day, clock = divmod(round(value * unit + origin, 1 if unit == DAY else 3), DAY)
            return NumberedMoment(str(np.datetime64(int(day), "D")), clock, form)
    return None


def _unusual(cell: str, notes: list[Note]) -> tuple[str, float] | None:
    if re.fullmatch(r"\d+([-/.])\w+\1\d+", cell):  # Some programs write midnight as the bare date.
        return cell, 0
    if (moment := number_as_moment(cell)) is None:
        return ("", math.nan) if re.fullmatch(r"0+([.,]0+)?", cell) else None
    if moment.form and not any(note.values.get("form") == moment.form for note in notes):
        notes.append(describe_times(moment.form))
    return moment.date, moment.clock


def with_dates(moments: CallTimes, column: Column) -> CallTimes:
    """Times of day on the dates of another column. An empty date is the one above it."""
    places = {"": 0}
    place_of = {}
    for cell in column.distinct():
        stamp = split_stamp(cell) if ":" in cell else None
        place_of[cell] = places.setdefault(stamp[0] if stamp else cell, len(places))
    date = np.array([place_of.get(cell, 0) for cell in column.cells])
    date = date[np.maximum.accumulate(np.where(date > 0, np.arange(date.size), 0))]
    return CallTimes(column, moments.clock, date, list(places))


def in_seconds(
    columns: Sequence[CallTimes],
    order: str | None,
    year: int | None,
    weekdays: Column | None,
    notes: list[Note],
) -> tuple[list[Floats], Calendar]:
    """Seconds since 1970 for columns with dates, which are all read in one way.

    `weekdays` may name the weekday of the first column's dates.
    """
    texts = list(dict.fromkeys(text for each in columns for text in each.dates if text))

    def refuse(text: str, code: str, problem: str, /, **values: Any) -> InputError:
        text = texts[spelled.index(text)]
        each = next(each for each in columns if text in each.dates)
        rows = np.flatnonzero(each.date == each.dates.index(text)).tolist()
        error = each.column.error(rows[0], code, problem, **values)
        if code == "bad-date":
            error.row_numbers = [each.column.row_numbers[row] for row in rows]
        return error

    spelled = list(map(_spelled_out, texts))
    if len(texts) == 1 and re.fullmatch(r"\d{6}", texts[0]):
        order = order or "ymd"
    beside = []
    if weekdays is not None:
        places, rows = np.unique(columns[0].date, return_index=True)
        named = {
            columns[0].dates[at]: weekdays.cells[row]
            for at, row in zip(places.tolist(), rows.tolist(), strict=True)
        }
        beside = [named.get(text, "") for text in texts]
    days, calendar = read_dates(spelled, order, year, refuse, notes, beside)
    day_of = dict(zip(texts, days, strict=True))
    seconds = []
    for each in columns:
        if (undated := (each.date == 0) & (each.clock > 0)).any():
            cells = [each.column.cells[row] for row in np.flatnonzero(undated).tolist()]
            raise each.column.unreadable(cells, "no-date", "has no date, though other rows do.")
        midnights = np.array([day_of.get(text, math.nan) for text in each.dates]) * DAY
        seconds.append(midnights[each.date] + each.clock)
    return seconds, calendar


def in_zone(
    times: Floats, calendar: Calendar, column: Column, zone: Zone, notes: list[Note]
) -> Floats:
    """The times on the clock of `zone`, by the rules for rows of intervals."""
    timed = np.flatnonzero(~np.isnan(times))
    if timed.size < times.size:
        column = column.select(timed)
    if timed.size and re.fullmatch(r"\d{9,}(\.\d+)?", column.cells[0]):
        column = replace(column, name=f"{column.name} UTC")
        if zone is None:
            template = "The times are in UTC. For the hours on your own clocks, give {@timezone}."
            notes.append(warning("times-in-utc", template))
            return times
    local, whole = times.copy(), times[timed].astype(np.int64)
    if timed.size:
        local[timed] += on_local_clock(Stamps(whole, calendar, column), zone, notes).times - whole
    return local


def _spelled_out(date: str) -> str:
    """Six digits get their dashes, and a spreadsheet's day number may stand beside true dates."""
    if re.fullmatch(r"\d{5}", date):
        return str(np.datetime64(int(date) - SPREADSHEET_1970, "D"))
    return re.sub(r"^(\d\d)(\d\d)(\d\d)$", r"\1-\2-\3", date)
