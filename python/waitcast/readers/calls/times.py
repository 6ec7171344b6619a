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
DURATIONS = ("talk", "wait", "ring", "hold", "wrap", "duration")
_SLACK = 2  # seconds, by which a log's times may disagree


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
        role, duration = _end_or_talk(cells["duration"], values, answered, notes)
        cells, values = {role: cells["duration"]} | cells, {role: duration} | values
    if "ring" in values:
        values = _with_ring(cells["ring"], values, answered, notes)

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
    return wait, np.where(answered & (talk > 0), talk + _hold_and_wrap(values), np.nan)


def _end_or_talk(
    column: Column, values: dict[str, Floats], answered: Flags, notes: list[Note]
) -> tuple[str, Floats]:
    """The role of a call's "duration", which may run from its arrival or from its answer."""
    duration = values["duration"]
    parts = [values[name] for name in ("wait", "answer", "ring", "talk") if name in values]
    part = parts[0] if parts else np.zeros(duration.size)

    def share(flags: Flags) -> float:
        return float((flags & answered).sum() / max(answered.sum(), 1))

    if share(duration < part - _SLACK) > 0.01:
        return "talk", duration
    if (duration[~answered] > 0).any():
        return "end", duration
    if share(duration == values.get("talk", np.nan)) > 0.9:
        return "talk", duration
    # Talk alone would fall short of its own call's wait as often as of another's.
    if answered.all() or share(duration < np.roll(part, 1) - _SLACK) > max(0.02, 5 / duration.size):
        return "end", np.where(answered, duration, np.nan)
    if "talk" not in values:
        template = (
            "taken for the handle time, since only answered calls have one. If it includes their "
            "wait, give {@aht}; if not, confirm it with {@talk_column}."
        )
        notes.append(warning("wait-counted-as-talk", template, column.place()))
    return "talk", duration


def _with_ring(
    column: Column, values: dict[str, Floats], answered: Flags, notes: list[Note]
) -> dict[str, Floats]:
    """The values with the ring time for the wait, unless only the agent's phone rang."""
    ring, end = values["ring"], values.get("end", np.nan)
    until_talk = end - values.get("talk", np.nan) - _hold_and_wrap(values)
    excess = np.where(answered, values.get("answer", until_talk), end) - np.nan_to_num(ring)
    excess = excess[~np.isnan(excess)]
    # Stamps to the minute give each wait roughly, and the mean well.
    if excess.size and excess.mean() > 1 + 3 * excess.std() / np.sqrt(excess.size):
        template = (
            "is less than the wait that the other columns give, so they were used. If it is the "
            "whole wait, name it with {@wait_column}."
        )
        # An end may include work after the call that no column shows.
        kind = assumption if "answer" in values else warning
        notes.append(kind("ring-passed-over", template, column.place()))
        return values
    if not answered.all() and not (ring[~answered] > 0).any():
        ring = np.where(answered, ring, np.nan)
        if not excess.size:
            template = (
                "taken for the wait, but calls that hung up have none, so it may leave out the "
                "time in the queue. Confirm or correct it with {@wait_column}."
            )
            notes.append(warning("column-guessed", template, column.place()))
    return {name: each for name, each in values.items() if name != "answer"} | {"wait": ring}


def _hold_and_wrap(values: dict[str, Floats]) -> Floats:
    both: Floats = np.nan_to_num(values.get("hold", 0)) + np.nan_to_num(values.get("wrap", 0))
    return both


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
