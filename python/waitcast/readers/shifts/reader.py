"""A table with a row for each shift, to `Shift`s in seconds."""

import datetime
import re
import warnings
from collections.abc import Mapping
from functools import partial

from ...model.calendar import DAY, HOUR, wall_time
from ...model.errors import InputError
from ...model.notes import FOR_FORECASTS, Note, assumption, sentences, warning
from ...model.shift import Shift
from ...model.wording import quoted
from .. import vocabulary
from ..columns import Finder
from ..dates import parse_weekdays, read_full_dates
from ..durations import unit_in_name
from ..intervals.options import Options
from ..listing import Listing, parsed, without_totals
from ..rows import without_footnotes
from ..sources import Source, one_sheet, read_tables
from ..table import RawTable, is_blank, row_list
from . import cells
from .headings import find_columns, known_roles

_MOST_SHIFTS = 20_000
_BREAKS_SPREAD = assumption(
    "breaks-spread", "Breaks without a time are spread evenly through their shift."
)


def read_shifts(
    source: Source,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
) -> list[Shift]:
    """The shifts in a file or a data frame, in seconds.

    Each row has a `start` and an `end` or a `length`. It may have a `name`, `breaks`, a `cost`,
    `days` or a `date`, a `group`, and the `min` and `max` who work it, or exactly so many `people`.
    A column that looks as if it mattered and is not read brings a `UserWarning`.

    Args:
        source: As in `read_forecast`, like `sheet`, `encoding` and `date_order`.
        columns: What columns hold, by heading, as in {"Clock in": "start", "Notes": "ignore"}.
        decimal: "point" or "comma", for a column in which a cost such as 1.200 could be either.
    """
    shifts, notes = read_shift_file(source, sheet, encoding, columns, decimal, date_order)
    for sentence in sentences(notes, "warning", spelling=FOR_FORECASTS):
        warnings.warn(sentence, stacklevel=2)
    return shifts


def read_shift_file(
    source: Source,
    sheet: str | None = None,
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
) -> tuple[list[Shift], list[Note]]:
    """The shifts, with the assumptions that were made in reading them and any warnings."""
    # Making the options of a forecast checks these settings.
    Options(sheet=sheet, encoding=encoding, decimal=decimal, date_order=date_order)
    finder = Finder(vocabulary.OF_SHIFTS, columns)
    tables = read_tables(
        source, lambda row: known_roles(row, finder) > 0, encoding=encoding, sheet=sheet
    )
    known = [known_roles(table.header, finder) for table in tables]
    fitting = [t for t, count in zip(tables, known, strict=True) if count >= min(max(known), 2) > 0]
    table = one_sheet(tables, fitting)
    finder.check_names([table])
    rows = _ShiftRows(without_footnotes(without_totals(table), 0), finder, decimal, date_order)
    shifts = rows.each_row(rows.shift)
    rows.problems.raise_any()
    return list(filter(None, shifts)), list(dict.fromkeys(rows.notes))


def shift_of_length(length: float, breaks: str | None) -> tuple[list[Shift], list[Note]]:
    """The same for one shift that may start at any time, with breaks written as in a file."""
    try:
        timed, windows, were_placed = cells.breaks(breaks or "", None, length)
    except ValueError as error:
        raise InputError.of(
            "bad-setting",
            "{@breaks}: {text} {problem}",
            text=quoted(breaks or ""),
            problem=str(error),
        ) from None
    shift = Shift(None, length, breaks=timed, break_windows=windows)
    return [shift], [_BREAKS_SPREAD] if were_placed else []


class _ShiftRows(Listing):
    def __init__(
        self, table: RawTable, finder: Finder, decimal: str | None, date_order: str | None
    ) -> None:
        positions, of_columns = find_columns(table, finder)
        self.breaks = [table.column(at) for at in positions.pop("breaks")]
        single = {role: at[0] for role, at in positions.items() if at}
        super().__init__(table.noting(*of_columns), single, "shift", _MOST_SHIFTS, decimal)
        self.marks = {role: self.mark(role) for role in ("length", "paid", "cost")}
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
        cost = self.cell("cost", index, lambda cell: cells.cost(cell, self.marks["cost"]))
        if cost is None and "cost" in self.columns and self.columns["cost"].distinct():
            raise self.error("cost", index, "gives no cost. Give one for all shifts or none.")
        fewest, most, people = (self.cell(r, index, cells.people) for r in ("min", "max", "people"))
        if people is not None:
            if fewest is not None or most is not None:
                raise self.error("people", index, "stands beside a min or max. Keep one.")
            fewest = most = people
        if fewest and most is not None and fewest > most:
            raise self.error(
                "min", index, "is more than the max. Lower the one or raise the other."
            )
        days, date = self._days(index)
        name = self.cell("name", index, cells.name) or ""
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
                groups=self.cell("group", index, cells.groups),
            )
        except InputError as error:
            raise InputError(error.note.at(self.place(index))) from None

    def _read_dates(self, order: str | None) -> dict[str, datetime.date]:
        """Each text that is a date, in the column of dates or else in that of days."""
        if "date" in self.columns:
            column, weekdays = self.columns["date"], self.columns.get("days")
            rows = list(range(len(column.cells)))
        elif "days" in self.columns:
            column, weekdays = self.columns["days"], None
            rows = [at for at, cell in enumerate(column.cells) if re.search(r"\d[-/. ]", cell)]
        else:
            return {}
        rows = [at for at in rows if not parse_weekdays(column.cells[at][:100])]
        beside = weekdays and weekdays.select(rows)
        days = read_full_dates([column.select(rows)], order, self.notes, beside)
        return {text: wall_time(day * DAY).date() for text, day in days.items()}

    def _days(self, index: int) -> tuple[list[int] | None, datetime.date | None]:
        role = "date" if "date" in self.columns else "days"
        date = self.cell(role, index, self.dates.get)
        if date is not None:
            return ([date.weekday()], None) if self.repeats else (None, date)
        days = self.cell(role, index, cells.days) or self.cell("days", index, cells.days)
        if days is None and role == "date" and self.dates:
            raise self.error(role, index, "gives no date, as other rows do. Write one, or daily.")
        return days, None

    def _times(self, index: int) -> tuple[float | None, float, cells.Breaks]:
        """The start, the length with breaks, and the breaks."""
        start, spanned = self.cell("start", index, cells.start) or (None, None)
        end = self.cell("end", index, cells.clock)
        if end is not None and start is None:
            raise self.error("end", index, "ends a shift that has no start. Give its start.")
        if end is not None and start is not None:
            spanned = end - start if end > DAY else (end - start) % DAY or DAY
        stated, paid = (self._length(role, index) for role in ("length", "paid"))
        length = spanned or stated or paid
        if not length:
            problem = "the shift has neither an end nor a length. Give one."
            raise InputError.of("no-shift-length", problem, self.place(index))
        breaks = self._breaks(index, start, length)
        pauses = breaks.time
        if not (spanned or stated):
            length += pauses
            breaks = self._breaks(index, start, length)
        # A length may be net of some or all of the breaks.
        if stated and not length - pauses <= stated <= length:
            problem = "is not the time from start to end, with or without the breaks. Correct one."
            raise self.error("length", index, problem)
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
        def parse(cell: str) -> float:
            return cells.length(cell, unit_in_name(self.columns[role].name), self.marks[role])

        return self.cell(role, index, parse)

    def _breaks(self, index: int, start: float | None, length: float) -> cells.Breaks:
        breaks = cells.Breaks([], [])
        for column in self.breaks:
            parse = partial(cells.breaks, start=start, whole=length, unit=unit_in_name(column.name))
            timed, windows, were_placed = parsed(column, index, parse) or cells.Breaks([], [])
            if were_placed and sum(not is_blank(each.cells[index]) for each in self.breaks) > 1:
                problem = "has no time. Write 30min after 4h, or list all breaks in one column."
                raise column.error(index, "unreadable-cell", problem)
            if were_placed:
                self.notes.append(_BREAKS_SPREAD)
            breaks.timed.extend(timed)
            breaks.windows.extend(windows)
        return breaks

    def _warn(self, code: str, template: str, index: int) -> None:
        """Once for a file, naming the first such row."""
        if all(note.code != code for note in self.notes):
            self.notes.append(
                warning(code, template, rows=row_list([self.table.row_numbers[index]]))
            )
