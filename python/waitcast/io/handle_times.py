"""A column of handle times, in whichever unit it was written."""

import numpy as np

from ..model.checks import Floats
from . import names
from .durations import CLOCK_FORM, UNIT_NAMES, UNIT_SPELLINGS, parse_duration
from .numbers import read_amounts
from .table import Column

# Under this, a typical handle time is more likely minutes, hours or a fraction of a day.
_SHORTEST_LIKELY_SECONDS = 20
_LONGEST_LIKELY_ROWS = 4


def read_handle_times(
    column: Column, unit: str | None, mark: str, step: int, notes: list[str]
) -> Floats:
    """Seconds for each row, with NaN for blank cells. `step` is a row's length."""
    unit = unit or _unit_in_name(column.name)
    seconds = read_amounts(
        column,
        lambda cell: parse_duration(cell, unit, mark),
        f"is not a duration. Write 270, 4:30 or 4{mark}5min.",
    )
    given = np.flatnonzero(seconds > 0)
    if not given.size:
        return seconds
    typical = int(given[np.argsort(seconds[given])[given.size // 2]])

    if _all_whole_minutes(column) and seconds[typical] >= 3600:
        # A spreadsheet takes a typed 4:30 for hours and minutes, and saves it as 04:30:00.
        if unit == "min":
            seconds = seconds / 60
        elif unit != "h" and seconds[typical] > _LONGEST_LIKELY_ROWS * step:
            raise column.error(typical, "could be hours or minutes. Give --aht-unit h or min.")
    elif (
        unit is None
        and seconds[typical] < _SHORTEST_LIKELY_SECONDS
        and not column.cells[typical][-1].isalpha()
    ):
        raise column.error(
            typical, "is very short for seconds. Give its unit: --aht-unit s, min, h or day."
        )
    if unit not in (None, "s"):
        notes.append(f"Handle times are in {UNIT_NAMES[unit or 's']} (--aht-unit).")
    return seconds


def _unit_in_name(name: str) -> str | None:
    words = list(names.words(name))
    if words[-2:] == ["hh", "mm"] or words[-2:] == ["h", "mm"]:
        return "h"
    if words[-1:] == ["ss"]:
        return "min" if words[-3:-2] not in (["h"], ["hh"]) else None
    # A single letter is a unit only at the end, as in "aht_s" or "AHT (h)".
    spelled = [word for word in words[:-1] if len(word) > 2 and word != "day"] + words[-1:]
    return next((UNIT_SPELLINGS[word] for word in spelled if word in UNIT_SPELLINGS), None)


def _all_whole_minutes(column: Column) -> bool:
    clocks = (CLOCK_FORM.fullmatch(cell) for cell in column.distinct())
    return all(clock and clock[3] == "00" for clock in clocks)
