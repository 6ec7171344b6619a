"""A table with a row for each shift, to `Shift`s in seconds."""

import datetime
import re
import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

from ...model.calendar import DAY, HOUR, wall_time
from ...model.errors import InputError
from ...model.notes import FOR_FORECASTS, Note, Place, assumption, sentences, warning
from ...model.shift import Shift
from ...model.wording import counted, quoted
from .. import vocabulary
from ..columns import Finder
from ..dates import parse_weekdays, read_dates
from ..durations import UNIT_SPELLINGS
from ..intervals.options import Options
from ..lexicon import key, words
from ..numbers import decimal_mark
from ..rows import check_lengths, without_footnotes
from ..sources import Source, one_sheet, read_tables
from ..table import Column, Problems, RawTable, Row, is_blank, row_list
from . import cells
from .headings import find_columns, known_roles

_Value = TypeVar("_Value")
_MOST_SHIFTS = 20_000


def read_shifts(
    source: Source,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
) -> list[Shift]:
    """The shifts in a file or a data frame, in seconds.

    Each row has a `start` and an `end` or a `length`. It may have a `name`, `breaks`, a `cost`,
    `days` or a `date`, a `group`, and the `min` and `max` who work it, or exactly so many `people`.
    A column that looks as if it mattered and is not read brings a `UserWarning`.

    Args:
        source: As in `read_forecast`, like `sheet`, `encoding` and `date_order`.
        columns: What columns hold, by heading, as in {"Clock in": "start", "Notes": "ignore"}.
    """
    shifts, notes = read_shift_file(source, sheet, encoding, columns, date_order)
    for sentence in sentences(notes, "warning", spelling=FOR_FORECASTS):
        warnings.warn(sentence, stacklevel=2)
    return shifts


def read_shift_file(
    source: Source,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    date_order: str | None = None,
) -> tuple[list[Shift], list[Note]]:
    """The shifts, with the assumptions that were made in reading them and any warnings."""
    Options(sheet=sheet, encoding=encoding, date_order=date_order)  # Which checks them.
    finder = Finder(vocabulary.OF_SHIFTS, columns)
    tables = read_tables(
        source, lambda row: known_roles(row, finder) > 0, encoding=encoding, sheet=sheet
    )
    known = [known_roles(table.header, finder) for table in tables]
    fitting = [t for t, count in zip(tables, known, strict=True) if count >= min(max(known), 2) > 0]
    table = one_sheet(tables, fitting)
    finder.check_names([table])
    table = table.select([at for at, row in enumerate(table.rows) if not _is_total(row)])
    table = without_footnotes(table, 0)
    if not 0 < len(table.rows) <= _MOST_SHIFTS:
        raise InputError.of(
            "number-of-shifts",
            "there are {shifts}. Give from 1 to {most:,}, each in a row of its own.",
            Place(table.source),
            shifts=counted(len(table.rows), "shift"),
            most=_MOST_SHIFTS,
        )
    width = len(table.header)  # A row may leave off its last cells, but may not have more.
    check_lengths(replace(table, rows=[(*r, *[""] * (width - len(r))) for r in table.rows]), 0)
    rows, problems = _ShiftRows(table, finder, date_order), Problems()
    shifts = []
    for index in range(len(table.rows)):
        with problems.gathered():
            shifts.append(rows.shift(index))
    problems.raise_any()
    count = counted(len(shifts), "shift")
    read = assumption(
        "shifts-read", "Read {shifts} from {source}.", shifts=count, source=table.source
    )
    return shifts, list(dict.fromkeys([read, *table.notes, *rows.notes]))


def shift_of_length(length: float, breaks: str | None) -> Shift:
    """One that may start at any time, with breaks written as in a file."""
    try:
        timed, windows, _ = cells.breaks(breaks or "", None, length)
    except ValueError as error:
        raise InputError.of(
            "bad-setting",
            "{@breaks}: {text} {problem}",
            text=quoted(breaks or ""),
            problem=str(error),
        ) from None
    return Shift(None, length, breaks=timed, break_windows=windows)


def _is_total(row: Row) -> bool:
    return key(next(filter(None, row), "")) in ("total", "totals", "sum", "grandtotal", "summe")


class _ShiftRows:
    def __init__(self, table: RawTable, finder: Finder, date_order: str | None) -> None:
        self.table = table
        self.notes: list[Note] = []
        positions = find_columns(table, finder, self.notes)
        self.breaks = [table.column(at) for at in positions.pop("breaks")]
        self.columns = {role: table.column(at[0]) for role, at in positions.items() if at}
        self.marks = {
            role: decimal_mark(
                replace(column, cells=list(map(cells.without_currency, column.cells))),
                table.separator,
                None,
                [],
            )
            for role, column in self.columns.items()
            if role in ("length", "paid", "cost")
        }
        if "days" in self.columns and self.columns["days"].distinct() == ["Day 1"]:
            del self.columns["days"]  # The roster of a forecast that has only times.
        self.dates = self._read_dates(date_order)
        # A roster of ours names a week's days by their dates, and may be worked in any week.
        weekdays = {date.weekday() for date in self.dates.values()}
        self.repeats = "date" not in self.columns and len(weekdays) == len(set(self.dates.values()))
        if self.dates and self.repeats:
            self.notes.append(
                assumption("date-as-weekday", "A shift's date stands for its weekday.")
            )

    def shift(self, index: int) -> Shift:
        start, length, breaks = self._times(index)
        cost = self._cell("cost", index, lambda cell: cells.cost(cell, self.marks["cost"]))
        if cost is None and "cost" in self.columns and self.columns["cost"].distinct():
            raise self._error("cost", index, "gives no cost. Give one for all shifts or none.")
        fewest, most, people = (
            self._cell(r, index, cells.people) for r in ("min", "max", "people")
        )
        if people is not None:
            if fewest is not None or most is not None:
                raise self._error("people", index, "stands beside a min or max. Keep one.")
            fewest = most = people
        if fewest and most is not None and fewest > most:
            raise self._error(
                "min", index, "is more than the max. Lower the one or raise the other."
            )
        days, date = self._days(index)
        name = self._cell("name", index, cells.name) or ""
        try:
            return Shift(
                start,
                length,
                breaks=breaks.timed,
                cost=cost,
                min_people=fewest or 0,
                max_people=most,
                days=days,
                date=date,
                name=name,
                break_windows=breaks.windows,
                groups=self._cell("group", index, cells.groups),
            )
        except InputError as error:
            raise InputError(error.note.at(self._place(index))) from None

    def _read_dates(self, order: str | None) -> dict[str, datetime.date]:
        """Each text that is a date, in the column of dates or else in that of days."""
        column = self.columns.get("date") or self.columns.get("days")
        texts = (
            [cell for cell in column.distinct() if not parse_weekdays(cell[:100])] if column else []
        )
        if "date" not in self.columns:
            texts = [cell for cell in texts if re.search(r"\d[-/. ]", cell)]
        if column is None or not texts:
            return {}
        bare = [re.sub(r"[ T]0?0:00(:00)?$", "", cell) for cell in texts]
        rows = [column.cells.index(text) for text in texts]

        def refuse(text: str, code: str, problem: str, /, **values: Any) -> InputError:
            return column.error(rows[bare.index(text)], code, problem, **values)

        beside = (
            self.columns["days"].select(rows).cells
            if self.columns.keys() >= {"date", "days"}
            else ()
        )
        days, calendar = read_dates(bare, order, None, refuse, self.notes, beside)
        if not calendar.has_dates:
            raise refuse(bare[0], "bad-date", "is not a full date. Write it as 2026-01-31.")
        return {text: wall_time(day * DAY).date() for text, day in zip(texts, days, strict=True)}

    def _days(self, index: int) -> tuple[list[int] | None, datetime.date | None]:
        role = "date" if "date" in self.columns else "days"
        date = self._cell(role, index, self.dates.get)
        if date is not None:
            return ([date.weekday()], None) if self.repeats else (None, date)
        days = self._cell(role, index, cells.days) or self._cell("days", index, cells.days)
        if days is None and role == "date" and self.dates:
            raise self._error(role, index, "gives no date, as other rows do. Write one, or daily.")
        return days, None

    def _times(self, index: int) -> tuple[float | None, float, cells.Breaks]:
        """The start, the length with breaks, and the breaks."""
        start, spanned = self._cell("start", index, cells.start) or (None, None)
        end = self._cell("end", index, cells.clock)
        if end is not None and start is None:
            raise self._error("end", index, "ends a shift that has no start. Give its start.")
        if end is not None and start is not None:
            spanned = end - start if end > DAY else (end - start) % DAY or DAY
        stated, paid = (self._length(role, index) for role in ("length", "paid"))
        length = spanned or stated or paid
        if not length:
            problem = "the shift has neither an end nor a length. Give one."
            raise InputError.of("no-shift-length", problem, self._place(index))
        breaks = self._breaks(index, start, length)
        pauses = breaks.time
        if not (spanned or stated):
            length += pauses
            breaks = self._breaks(index, start, length)
        # A length may be net of some or all of the breaks.
        if stated and not length - pauses <= stated <= length:
            problem = "is not the time from start to end, with or without the breaks. Correct one."
            raise self._error("length", index, problem)
        if paid and paid < length - pauses:
            template = (
                "Less is paid than worked in {rows}. If that is a break, add a column of breaks."
            )
            self._warn("unpaid-time", template, index)
        if start is not None and spanned and 16 * HOUR < spanned < DAY and start < 13 * HOUR:
            template = (
                "The shift in {rows} lasts over 16 hours. If it ends in the afternoon, write PM."
            )
            self._warn("long-shift", template, index)
        return start, length, breaks

    def _length(self, role: str, index: int) -> float | None:
        return self._cell(
            role, index, lambda c: cells.length(c, _unit(self.columns[role].name), self.marks[role])
        )

    def _breaks(self, index: int, start: float | None, length: float) -> cells.Breaks:
        breaks = cells.Breaks([], [])
        for column in self.breaks:
            parse = partial(cells.breaks, start=start, whole=length, unit=_unit(column.name))
            timed, windows, were_placed = _parsed(column, index, parse) or cells.Breaks([], [])
            if were_placed and sum(not is_blank(each.cells[index]) for each in self.breaks) > 1:
                problem = "has no time. Write 30min after 4h, or list all breaks in one column."
                raise column.error(index, "bad-shift-cell", problem)
            if were_placed:
                template = "Breaks without a time are spread evenly through their shift."
                self.notes.append(assumption("breaks-spread", template))
            breaks.timed.extend(timed)
            breaks.windows.extend(windows)
        return breaks

    def _cell(self, role: str, index: int, parse: Callable[[str], _Value]) -> _Value | None:
        return _parsed(self.columns[role], index, parse) if role in self.columns else None

    def _error(self, role: str, index: int, problem: str) -> InputError:
        return self.columns[role].error(index, "bad-shift-cell", problem)

    def _warn(self, code: str, template: str, index: int) -> None:
        """Once for a file, naming the first such row."""
        if all(note.code != code for note in self.notes):
            self.notes.append(
                warning(code, template, rows=row_list([self.table.row_numbers[index]]))
            )

    def _place(self, index: int) -> Place:
        return Place(self.table.source, self.table.row_numbers[index])


def _parsed(column: Column, index: int, parse: Callable[[str], _Value]) -> _Value | None:
    try:
        return None if is_blank(column.cells[index]) else parse(column.cells[index])
    except ValueError as error:
        raise column.error(index, "bad-shift-cell", "{problem}", problem=str(error)) from None


def _unit(heading: str) -> str | None:
    return next((UNIT_SPELLINGS[word] for word in words(heading) if word in UNIT_SPELLINGS), None)
