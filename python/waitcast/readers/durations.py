"""Durations as people write them, and columns of handle times in whichever unit."""

import math
import re
from collections.abc import Callable, Sequence

import numpy as np

from ..model.calendar import DAY, HOUR, MINUTE
from ..model.checks import Floats
from ..model.notes import Note, assumption, warning
from .lexicon import concepts, words
from .numbers import add_up, parse_number, read_amounts
from .table import Column

UNITS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "day": 86400.0}
UNIT_NAMES = {"ms": "milliseconds", "s": "seconds", "min": "minutes", "h": "hours", "day": "days"}
UNIT_SPELLINGS = {
    spelling: unit
    for unit, spellings in {
        "ms": "ms msec millis millisecond milliseconds",
        "s": "s sec secs second seconds seg segs segundos sek sekunden secondes",
        "min": "m min mins minute minutes minutos minuten",
        "h": "h hr hrs hour hours hora horas std stunde stunden heure heures",
        "day": "d day days",
    }.items()
    for spelling in spellings.split()
}
CLOCK_FORM = re.compile(r"(\d*):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?")
_PART = re.compile(r"([\d.,]+)\s*([a-z]+)\s*")
# In "AHT per day" and "AHT, last 30 min" the unit is that of the period.
_PERIOD = re.compile(
    r"(?<![^\W_])(per|last|this|half|15|30|60)[ _-](min(ute)?s?|hours?|day)(?![^\W_])", re.I
)
FEW_SECONDS = 15
"""A bare time of at most this was probably meant as minutes."""
LONGEST_SECONDS = 1e9
# Under this, a typical handle time is more likely minutes, hours or a fraction of a day.
_SHORTEST_LIKELY_SECONDS = 20
# Under this it would not be a minute even as hours, which leaves only the fraction of a day.
_LARGEST_EVIDENT_FRACTION = MINUTE / HOUR
# The range in which a typical handle time raises no doubt.
_USUAL_CALLS, _USUAL_STAYS = (MINUTE, 2 * HOUR), (15 * MINUTE, DAY)
_LONGEST_LIKELY_ROWS = 4
_SHORTEST_SECONDS = 1e-12


def parse_duration(text: str, unit: str | None = None, mark: str = ".") -> float | None:
    """Seconds from 240, 240s, 4min, 4m 30s, 4:00, 0:04:00 or 1.5h, if `text` is any of these.

    `unit` is that of a bare number, else seconds. As "h" it also makes 3:30 hours and minutes.
    """
    number = parse_number(text, mark)
    if number is None:
        text = text.strip().lower()
        number = parse_number(text, mark)
    if number is not None:
        return number * UNITS[unit or "s"]
    if clock := CLOCK_FORM.fullmatch(text):
        first, second, third, fraction = clock.groups()
        seconds = float(first or 0) * 60 + int(second)
        if third:
            seconds = seconds * 60 + int(third)
        seconds += float(fraction.replace(",", ".")) if fraction else 0
        return seconds * 60 if unit == "h" and not third else seconds
    if not text or _PART.sub("", text):
        return None
    total, larger = 0.0, math.inf
    for figure, spelling in _PART.findall(text):
        number = parse_number(figure, mark)
        if number is None or spelling not in UNIT_SPELLINGS:
            return None
        length = UNITS[UNIT_SPELLINGS[spelling]]
        # "4h 8h" and "1h,30min" are lists, whose parts must not be added up.
        if length >= larger or (larger < math.inf and not figure[0].isdigit()):
            return None
        total, larger = total + number * length, length
    return total


def unit_in_name(name: str) -> str | None:
    """The unit that a heading gives, as in "aht_s" or "AHT (min)"."""
    parts = list(words(_PERIOD.sub("", name)))
    if parts[-2:] == ["hh", "mm"] or parts[-2:] == ["h", "mm"]:
        return "h"
    if parts[-1:] == ["ss"]:
        return "min" if parts[-3:-2] not in (["h"], ["hh"]) else None
    # A single letter is a unit only at the end.
    spelled = [word for word in parts[:-1] if len(word) > 2 and word != "day"] + parts[-1:]
    return next((UNIT_SPELLINGS[word] for word in spelled if word in UNIT_SPELLINGS), None)


def is_about_patients(header: Sequence[str]) -> bool:
    return any({"patients", "stay"} & concepts(heading) for heading in header)


def read_durations(column: Column, mark: str, unit: str | None = None) -> Floats:
    """Seconds for each row, with NaN for blank cells. `unit` overrides that of the heading."""
    unit = unit or unit_in_name(column.name)
    problem = "is not a duration. Write 270, 4:30 or 4{mark}5min."
    return read_amounts(column, lambda cell: parse_duration(cell, unit, mark), problem, mark)


def doubts_of_seconds(column: Column, mark: str, seconds: Floats) -> list[Note]:
    """A warning if a mean time is a bare number so small that it is more likely minutes."""
    if unit_in_name(column.name) is None:
        for row in np.flatnonzero((seconds > 0) & (seconds <= FEW_SECONDS)).tolist():
            if parse_number(cell := column.cells[row], mark) is not None:
                template = (
                    "a bare {text} is seconds. Write {text}min for minutes, or {text}s to confirm."
                )
                return [warning("bare-seconds", template, column.place(row), text=cell)]
    return []


def read_handle_times(
    parts: Sequence[tuple[Column, str]],
    unit: str | None,
    step: int,
    notes: list[Note],
    per_call: Callable[[list[Floats]], Floats] = add_up,
    of_patients: bool = False,
) -> Floats:
    """Seconds for each row, in a unit that is given, named in the heading or plausible.

    Args:
        parts: The columns, such as talk and wrap-up, each with its decimal mark.
        unit: The user's setting.
        step: A row's length.
        notes: Where to add what was assumed.
        per_call: Makes one handle time of the parts' values.
        of_patients: Whether hours are usual, and minutes are not.
    """
    column, mark = next((part for part in parts if not part[0].is_empty()), parts[0])
    values = [read_durations(*part, unit) for part in parts]
    is_headed_as_clock = unit is None and words(column.name)[-2:] == ("mm", "ss")
    unit = unit or unit_in_name(column.name)
    seconds = per_call(values)
    given = np.flatnonzero(seconds > 0)
    if not given.size:
        return seconds
    if seconds[given].min() < _SHORTEST_SECONDS:
        row = int(given[seconds[given].argmin()])
        raise column.error(row, "tiny-cell", "is too short to be right. Check the cell.")
    row = int(given[np.argsort(seconds[given])[given.size // 2]])
    typical, cell = seconds[row], column.cells[row]
    is_number = parse_number(cell, mark) is not None
    is_bare = is_number and unit is None
    shortest, longest = _USUAL_STAYS if of_patients else _USUAL_CALLS

    if typical >= HOUR and all(_lacks_seconds(part) for part, _ in parts):
        # A spreadsheet takes a typed 4:30 for hours and minutes, and saves it as 04:30:00.
        if unit == "min":
            for (part, _), amounts in zip(parts, values, strict=True):
                amounts[[text.count(":") == 2 for text in part.cells]] /= 60
            seconds = per_call(values)
        elif unit != "h" and typical > _LONGEST_LIKELY_ROWS * step:
            problem = "could be hours or minutes. Give {@aht_unit=h} or min."
            raise column.error(row, "unit-unclear", problem)
    elif is_bare and _may_be_milliseconds(seconds[given], typical, shortest):
        problem = "is very long for seconds, and may be milliseconds. Give {@aht_unit=ms} or s."
        raise column.error(row, "unit-unclear", problem)
    elif unit is None and _SHORTEST_LIKELY_SECONDS / DAY < typical < _LARGEST_EVIDENT_FRACTION:
        return read_handle_times(parts, "day", step, notes, per_call)
    elif unit is None and typical < _SHORTEST_LIKELY_SECONDS and not cell[-1:].isalpha():
        problem = "is very short for seconds. Give its unit: {@aht_unit=s}, min, h or day."
        raise column.error(row, "unit-unclear", problem)
    elif (is_bare or (is_number and is_headed_as_clock)) and not shortest <= typical <= longest:
        notes.append(
            warning(
                "unit-guessed",
                "taken as {unit}, which makes a typical handle time {typical:seconds}. If that is "
                "wrong, give {@aht_unit}.",
                column.place(),
                unit=UNIT_NAMES[unit or "s"],
                typical=float(typical),
            )
        )
    if unit is not None and unit != "s":
        template = "Handle times are in {unit}{?aht_unit}."
        notes.append(assumption("aht-unit", template, unit=UNIT_NAMES[unit]))
    return seconds


def _may_be_milliseconds(numbers: Floats, typical: float, shortest_usual: float) -> bool:
    """Whether they are over a day as seconds, or usual as milliseconds and not all whole hours."""
    if typical > DAY:
        return True
    return typical * UNITS["ms"] >= shortest_usual and bool((numbers % HOUR).any())


def _lacks_seconds(column: Column) -> bool:
    """Whether each cell is like 04:30:00, or is one that a spreadsheet leaves alone, like :45."""
    clocks = (CLOCK_FORM.fullmatch(cell) for cell in column.distinct() if cell != "0")
    return all(clock and (clock[3] == "00" or not clock[1]) for clock in clocks)
