"""Each row's arrival, wait and handle time, from whichever stamps and durations a log has."""

import numpy as np

from ...model.calendar import DAY, HOUR, MINUTE, Calendar
from ...model.checks import Flags, Floats
from ...model.errors import InputError
from ...model.notes import Note, assumption, warning
from ...model.wording import counted, quoted
from ..durations import is_about_patients, read_durations, read_handle_times, unit_in_name
from ..intervals.options import Options
from ..numbers import decimal_mark
from ..table import Column, RawTable, row_list
from .moments import CallTimes, in_seconds, in_zone, with_dates

STAMPS = ("arrival", "menu", "answer", "end")
DURATIONS = ("talk", "wait", "hold", "wrap", "duration")


def add_stamps(
    values: dict[str, Floats],
    moments: dict[str, CallTimes],
    dates: Column | None,
    weekdays: Column | None,
    options: Options,
    notes: list[Note],
) -> Calendar:
    """Add the arrival in seconds since 1970, and the answer and the end in seconds after it."""
    column = moments["arrival"].column
    dated_apart = dates is not None and not moments["arrival"].has_dates
    if dates is not None and dated_apart:
        moments["arrival"] = with_dates(moments["arrival"], dates)
    if not moments["arrival"].has_dates:
        problem = "there are no dates. Name the column with the date with {@date_column}."
        raise InputError.of("no-date", problem, column.place())
    dated = [name for name in STAMPS if name in moments and moments[name].has_dates]
    seconds, calendar = in_seconds(
        [moments[name] for name in dated], options.date_order, options.year, weekdays, notes
    )
    absolute = dict(zip(dated, seconds, strict=True))
    arrival, clock = absolute["arrival"], moments["arrival"].clock
    for name in moments.keys() & {"answer", "end"}:
        if name in dated:
            values[name] = absolute[name] - arrival
        else:
            later = moments[name].clock - clock
            later = np.where(later < -DAY / 2, later + DAY, later)
            # 0:00:00 stands for "never", unless midnight was near.
            never = (moments[name].clock == 0) & (np.abs(later) > 10 * MINUTE)
            values[name] = np.where(never, np.nan, later)
    if dated_apart and "menu" in moments:
        # The date is that on which the call entered the menu.
        arrival = arrival + DAY * (moments["menu"].clock - clock > DAY / 2)
    values["arrival"] = in_zone(arrival, calendar, column, options.zone, notes)
    return calendar


def durations_of(
    name: str, cells: dict[str, Column], table: RawTable, options: Options, notes: list[Note]
) -> Floats:
    column = cells[name]
    mark = decimal_mark(column, table.separator, options.decimal, notes)
    unit = unit_in_name(column.name) or options.aht_unit
    if name == ("talk" if "talk" in cells else "duration"):
        of_patients = is_about_patients(table.header)
        return read_handle_times([(column, mark)], unit, HOUR, notes, of_patients=of_patients)
    return read_durations(column, mark, unit)


def waits_and_handle_times(
    cells: dict[str, Column], values: dict[str, Floats], answered: Flags, notes: list[Note]
) -> tuple[Floats, Floats]:
    """From durations, or from the gaps between stamps. `values` has seconds after the arrival."""
    unknown = np.full(answered.size, np.nan)
    if "duration" in values:
        role = "end" if _is_whole(values, answered) else "talk"
        cells, values = {role: cells["duration"]} | cells, {role: values["duration"]} | values

    def gap(name: str, since: Floats | float, wanted: Flags) -> Floats:
        if name not in values:
            return unknown
        return _not_negative(cells[name], np.where(wanted, values[name] - since, np.nan), notes)

    end, talk = values.get("end", unknown), values.get("talk", unknown)
    wait = unknown
    if "answer" in values:
        wait = gap("answer", 0, answered)
    elif "wait" in values:
        # Many systems leave a wait of nothing empty.
        wait = values["wait"]
        wait = np.where(answered & np.isnan(wait) & ~np.any(wait == 0), 0, wait)
    elif "talk" in values:
        wait = gap("end", talk + np.nan_to_num(values.get("hold", 0)), answered)
    wait = np.where(np.isnan(wait) & ~answered, values.get("wait", unknown), wait)
    wait = np.where(np.isnan(wait), gap("end", 0, np.isnan(wait) & ~answered), wait)
    if "talk" not in values and "end" in values:
        has_waits = bool(values.keys() & {"answer", "wait"})
        talk = gap("end", wait if has_waits else 0, answered & ~np.isnan(end))
        if not has_waits:
            template = (
                "each call's whole length was taken for its handle time, which overstates it if "
                "callers waited. Name the wait with {@wait_column}, or give {@aht}."
            )
            notes.append(warning("wait-counted-as-talk", template, cells["end"].place()))
    after = np.nan_to_num(values.get("hold", 0)) + np.nan_to_num(values.get("wrap", 0))
    return wait, np.where(answered & (talk > 0), talk + after, np.nan)


def _is_whole(values: dict[str, Floats], answered: Flags) -> bool:
    """Whether a call's "duration" runs from its arrival: then it holds the wait and the talk."""
    if not answered.all() and not (values["duration"][~answered] > 0).any():
        return False
    parts = values.get("wait", values.get("answer", 0)) + values.get("talk", 0)
    return not (values["duration"] < parts - 2).mean() > 0.01


def _not_negative(column: Column, gaps: Floats, notes: list[Note]) -> Floats:
    """A few seconds are the difference between two clocks. More is a fault, or a clock change."""
    wrong = np.flatnonzero(gaps < -10)
    if wrong.size > max(2, 0.05 * gaps.size):
        raise column.error(
            int(wrong[0]),
            "stamp-too-early",
            "comes too early for its call, as in {rows}. If the column holds durations, name it "
            "with {@wait_column} or {@talk_column}.",
            rows=counted(wrong.size - 1, "other row"),
        )
    if wrong.size:
        rows = row_list([column.row_numbers[row] for row in wrong.tolist()])
        template = "Passed over {heading} where it is too early: {rows}."
        heading = quoted(column.name)
        notes.append(assumption("stamps-passed-over", template, heading=heading, rows=rows))
    return np.where(gaps < -10, np.nan, np.maximum(gaps, 0))
