"""A column of handle times, in whichever unit it was written."""

from collections.abc import Sequence

import numpy as np

from ..model.calendar import DAY, HOUR, MINUTE
from ..model.checks import Floats
from . import names
from .durations import CLOCK_FORM, UNIT_NAMES, UNIT_SPELLINGS, parse_duration
from .numbers import parse_number, read_amounts
from .table import Column

# Under this, a typical handle time is more likely minutes, hours or a fraction of a day.
_SHORTEST_LIKELY_SECONDS = 20
# Under this it would not be a minute even as hours, which leaves only the fraction of a day.
_LARGEST_EVIDENT_FRACTION = MINUTE / HOUR
_LONGEST_LIKELY_ROWS = 4
_SHORTEST_SECONDS = 1e-12


def read_handle_times(
    column: Column, unit: str | None, mark: str, step: int, notes: list[str]
) -> Floats:
    """Seconds for each row, with NaN for blank cells. `step` is a row's length."""
    return read_handle_time_parts([(column, mark)], None, unit, step, notes)


def read_handle_time_parts(
    parts: Sequence[tuple[Column, str]],
    handled: Floats | None,
    unit: str | None,
    step: int,
    notes: list[str],
) -> Floats:
    """The sum of columns, each with its decimal mark: per call `handled`, if they are totals."""
    column, mark = next((part for part in parts if not part[0].is_empty()), parts[0])
    units = [unit or unit_in_name(part.name) for part, _ in parts]
    unit = unit or unit_in_name(column.name)
    values = [_seconds(*part, own) for part, own in zip(parts, units, strict=True)]
    seconds = _per_call(values, handled)
    given = np.flatnonzero(seconds > 0)
    if not given.size:
        return seconds
    if seconds[given].min() < _SHORTEST_SECONDS:
        shortest = int(given[seconds[given].argmin()])
        raise column.error(shortest, "is too short to be right. Check the cell.")
    row = int(given[np.argsort(seconds[given])[given.size // 2]])
    typical, is_bare = seconds[row], parse_number(column.cells[row], mark) is not None

    if typical >= HOUR and all(_lacks_seconds(part) for part, _ in parts):
        # A spreadsheet takes a typed 4:30 for hours and minutes, and saves it as 04:30:00.
        if unit == "min":
            for (part, _), amounts in zip(parts, values, strict=True):
                amounts[[cell.count(":") == 2 for cell in part.cells]] /= 60
            seconds = _per_call(values, handled)
        elif unit != "h" and typical > _LONGEST_LIKELY_ROWS * step:
            raise column.error(row, "could be hours or minutes. Give --aht-unit h or min.")
    elif unit is None and is_bare and typical > DAY:
        raise column.error(row, "is very long for seconds. Give its unit: --aht-unit ms or s.")
    elif unit is None and _SHORTEST_LIKELY_SECONDS / DAY < typical < _LARGEST_EVIDENT_FRACTION:
        return read_handle_time_parts(parts, handled, "day", step, notes)
    elif (
        unit is None and typical < _SHORTEST_LIKELY_SECONDS and not column.cells[row][-1:].isalpha()
    ):
        raise column.error(
            row, "is very short for seconds. Give its unit: --aht-unit s, min, h or day."
        )
    if unit not in (None, "s"):
        notes.append(f"Handle times are in {UNIT_NAMES[unit or 's']} (--aht-unit).")
    return seconds


def add_up(parts: Sequence[Floats]) -> Floats:
    """The sum for each row, in which a blank counts as zero unless all are blank."""
    return np.where(np.isnan(parts).all(axis=0), np.nan, np.nansum(parts, axis=0))


def _seconds(column: Column, mark: str, unit: str | None) -> Floats:
    problem = f"is not a duration. Write 270, 4:30 or 4{mark}5min."
    return read_amounts(column, lambda cell: parse_duration(cell, unit, mark), problem)


def _per_call(parts: Sequence[Floats], handled: Floats | None) -> Floats:
    # Wrap-up alone is no handle time.
    total = np.where(np.isnan(parts[0]), np.nan, add_up(parts))
    if handled is None:
        return total
    means: Floats = np.divide(total, handled, out=np.zeros_like(total), where=handled > 1e-6)
    return np.where(np.isnan(total + handled), np.nan, means)


def unit_in_name(name: str) -> str | None:
    words = list(names.words(name))
    if words[-2:] == ["hh", "mm"] or words[-2:] == ["h", "mm"]:
        return "h"
    if words[-1:] == ["ss"]:
        return "min" if words[-3:-2] not in (["h"], ["hh"]) else None
    # A single letter is a unit only at the end, as in "aht_s" or "AHT (h)".
    spelled = [word for word in words[:-1] if len(word) > 2 and word != "day"] + words[-1:]
    return next((UNIT_SPELLINGS[word] for word in spelled if word in UNIT_SPELLINGS), None)


def _lacks_seconds(column: Column) -> bool:
    """Whether each cell is like 04:30:00, or is one that a spreadsheet leaves alone, like :45."""
    clocks = (CLOCK_FORM.fullmatch(cell) for cell in column.distinct() if cell != "0")
    return all(clock and (clock[3] == "00" or not clock[1]) for clock in clocks)
