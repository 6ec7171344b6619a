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
    after = np.nan_to_num(values.get("hold", 0)) + np.nan_to_num(values.get("wrap", 0))
    return wait, np.where(answered & (talk > 0), talk + after, np.nan)


def _end_or_talk(
    column: Column, values: dict[str, Floats], answered: Flags, notes: list[Note]
) -> tuple[str, Floats]:
    """The role of a call's "duration", which may run from its arrival or from its answer."""
    duration = values["duration"]
    parts = [values[name] for name in ("wait", "answer", "ring", "talk") if name in values]
    part = parts[0] if parts else np.zeros(duration.size)

    timed = answered & (duration > 0)
    # Talk alone would fall short of its own call's wait as often as of another's.
    own, other = ((duration < each - _SLACK)[timed].sum() for each in (part, np.roll(part, 1)))
    if own > min(0.01 * timed.sum(), 2 + other / 3):
        return "talk", duration
    if (duration[~answered] > 0).any():
        return "end", np.where(answered & ~timed, np.nan, duration)
    if (duration == values.get("talk", np.nan))[timed].sum() > 0.9 * timed.sum():
        return "talk", duration
    if answered.all() or other > 5 + 3 * own:
        return "end", np.where(timed, duration, np.nan)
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
    ring, unknown = values["ring"], np.full(answered.size, np.nan)
    if (ring > HOUR).mean() > 0.5:  # It is the time of day at which the ringing began.
        return values
    end = values.get("end", unknown)
    until_talk = end - values.get("talk", unknown) - np.nan_to_num(values.get("hold", 0))
    if "answer" in values:
        stamped = [values["answer"]]
    else:  # The end may come before the wrap-up or after it.
        stamped = [until_talk, until_talk - np.nan_to_num(values.get("wrap", 0))]
    waits = [np.where(answered, each, np.nan) for each in stamped]
    waits.append(np.where(answered, np.nan, end))
    has_seconds = (np.append(end, values.get("answer", unknown)) % MINUTE > 0).any()
    slack = _SLACK if has_seconds else MINUTE
    checks = [_agrees(each, ring, slack) for each in waits if not np.isnan(each).all()]
    if not any(checks) and not np.isnan(waits[0]).all():
        template = (
            "is not the wait that the other columns give, so they were used. If it is the whole "
            "wait, name it with {@wait_column}."
        )
        kind = assumption if "answer" in values else warning
        notes.append(kind("ring-passed-over", template, column.place()))
        return values
    is_lacking = not answered.all() and not (ring[~answered] > 0).any()
    if not any(checks) and (checks or is_lacking):
        template = (
            "taken for the wait, but the calls that hung up do not bear that out, so it may leave "
            "out the time in the queue. Confirm or correct it with {@wait_column}."
        )
        notes.append(warning("column-guessed", template, column.place()))
    wait = np.where(answered | (not is_lacking), ring, np.nan)
    return {name: each for name, each in values.items() if name != "answer"} | {"wait": wait}


def _agrees(waits: Floats, ring: Floats, slack: float) -> bool:
    """Call by call, and in the mean, which even stamps to the minute give well."""
    gaps = (waits - np.nan_to_num(ring))[~np.isnan(waits)]
    is_unbiased = abs(gaps.mean()) <= _SLACK + 3 * gaps.std() / np.sqrt(gaps.size)
    return bool(is_unbiased and (np.abs(gaps) <= slack).mean() >= 0.9)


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
