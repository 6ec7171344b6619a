"""The cells of a shift file: times of day, lengths, breaks and weekdays.

Each parser raises a ValueError whose text continues the quoted cell.
"""

import datetime
import re
import unicodedata

from ...model.calendar import DAY, HOUR, MINUTE
from ..clock import split_stamp
from ..columns import is_real_date
from ..day_names import weekday_named
from ..durations import CLOCK_FORM, parse_duration
from ..numbers import parse_number

_TO = r"\s*(?:-|\u2013|\u2014|\bto\b)\s*"
# A comma divides, unless it is the decimal mark of hours, as in 0,5h.
_AND = r"\s*(?:[;|+&/\n]|,(?!\d+\s*h(?!\d))|\band\b)\s*"
_SETS = {
    **dict.fromkeys(("all", "daily", "every day", "any"), range(7)),
    **dict.fromkeys(("weekday", "weekdays"), range(5)),
    **dict.fromkeys(("weekend", "weekends"), range(5, 7)),
}
_LONGEST_CELL = 200


def tidy(cell: str) -> str:
    if len(cell) > _LONGEST_CELL:
        raise ValueError("is too long. Check the cell.")
    return unicodedata.normalize("NFKC", cell).strip().lower()


def name(cell: str) -> str:
    """On one line, and without the control codes that a terminal would obey."""
    return " ".join(re.sub(r"\x1b\[[\d;]*m|[\x00-\x1f\x7f-\x9f]", " ", cell).split())


def clock(cell: str) -> int:
    """Seconds since midnight, from 08:30, 8.30, 8am, 0830, 8 or a spreadsheet's part of a day."""
    text = tidy(cell)
    if re.fullmatch(r"0[.,]\d+", text) and not re.fullmatch(r"0\.[0-5]\d", text):
        return round(float(text.replace(",", ".")) * DAY / MINUTE) * MINUTE
    if re.fullmatch(r"0\.[0-5]\d", text) and text != "0.00":
        raise ValueError("could be minutes past midnight or a part of a day. Write it as 06:00.")
    if whole := re.fullmatch(r"(\d\d?)([0-5]\d)?", text):
        text = f"{whole[1]}:{whole[2] or '00'}"
    stamp = split_stamp(text)
    if stamp is None or re.search(rf"\d\s*(?:[ap]\.?m\.?)?{_TO}\d+(?:[:.h]|\s*[ap]|$)", text):
        raise ValueError("is not a time of day. Write 08:30 or 8:30 AM.")
    if is_real_date(stamp[0]):
        raise ValueError("holds a date. Give the time alone, and weekdays in a days column.")
    return stamp[1] % DAY


def span(cell: str) -> tuple[int, int] | None:
    """The start and the length of 22:00-06:00, if the cell is such a range."""
    parts = re.split(_TO, tidy(cell))
    if len(parts) != 2 or not all(parts):
        return None
    first, last = map(clock, parts)
    # In "1:00-1:30 pm" the start takes the end's half of the day, unless that puts it later.
    if re.search(r"p\.?m", parts[1]) and "m" not in parts[0] and first + 12 * HOUR < last:
        first += 12 * HOUR
    return first, (last - first) % DAY or DAY


def length(cell: str, unit: str | None, mark: str = ".") -> float:
    """8h, 7.5 or 7:30. A bare number is hours, unless the heading gives a `unit`."""
    text = tidy(cell)
    if short := re.fullmatch(r"(\d\d?)h([0-5]\d)", text):
        text = f"{short[1]}:{short[2]}"
    seconds = parse_duration(text, "h" if CLOCK_FORM.fullmatch(text) else unit or "h", mark)
    if seconds is None:
        raise ValueError("is not a length. Write 8h, 7:30 or 450min.")
    if not 30 * MINUTE <= seconds <= 2 * DAY:
        raise ValueError("is not from 30 minutes to 48 hours. Write it with its unit, as 8h.")
    return round(seconds)


def breaks(
    cell: str, start: float | None, whole: float, unit: str | None = None
) -> tuple[list[tuple[float, float]], bool]:
    """Each break's time after the start and its length, and whether they had to be placed."""
    text = re.sub(r"(?<=[:.]\d\d)\s+(?=\d\d?[:.]\d\d\s*-)", ";", tidy(cell))
    if re.fullmatch(r"\d,\d+", text):
        text = text.replace(",", ".")
    timed, untimed = [], []
    for part in filter(None, re.split(_AND, text)):
        if words := re.fullmatch(r"(.+?)\s*(after|at|@)\s*(.+)", part):
            pause = _pause(words[1], unit)
            begins = (
                length(words[3].replace(",", "."), None)
                if words[2] == "after"
                else _since(clock(words[3]), start)
            )
            timed.append((begins, pause))
        elif between := span(part):
            timed.append((_since(between[0], start), float(between[1])))
        elif pause := _pause(part, unit):
            untimed.append(pause)
    if timed and untimed:
        raise ValueError("gives a time for only some breaks. Give one for all, or for none.")
    # Evenly through the shift, on the quarter-hour.
    work, step = (whole - sum(untimed)) / (len(untimed) + 1), 15 * MINUTE
    for count, pause in enumerate(untimed):
        begins = (count + 1) * work + sum(untimed[:count])
        timed.append((max(round(begins / step) * step, 0), pause))
    return timed, bool(untimed)


def date(cell: str) -> datetime.date | None:
    """As a roster names it: 2026-03-02."""
    try:
        return datetime.datetime.fromisoformat(cell).date() if "-" in cell else None
    except ValueError:
        return None


def days(cell: str) -> list[int]:
    """From Mon-Fri, "Sat, Sun", weekdays and the like."""
    text = tidy(cell)
    if text in _SETS:
        return list(_SETS[text])
    if day := date(cell):
        return [day.weekday()]
    found: list[int] = []
    for part in re.split(r"[\s,;/|+&]+(?:and\s+)?", re.sub(_TO, "-", text).strip(",; ")):
        ends = [day for day in map(weekday_named, part.split("-")) if day is not None]
        if len(ends) != part.count("-") + 1 or len(ends) > 2:
            raise ValueError(
                "does not name weekdays. Write Mon-Fri, Sat Sun or a date such as 2026-03-02."
            )
        found += [(ends[0] + later) % 7 for later in range((ends[-1] - ends[0]) % 7 + 1)]
    return found


def _since(moment: int, start: float | None) -> float:
    if start is None:
        raise ValueError("gives a time of day, but the shift has no start. Write 30min after 4h.")
    return (moment - start) % DAY


def _pause(text: str, unit: str | None) -> float:
    """A bare number is minutes, and 0:30 is half an hour."""
    text = text.replace(",", ".")
    number = parse_number(text)
    if number is not None and 0 < number < 5 and unit is None:
        raise ValueError("could be hours or minutes. Write it with its unit, as 30min or 1h.")
    seconds = parse_duration(text, "h" if CLOCK_FORM.fullmatch(text) else unit or "min")
    if seconds is None or not 0 <= seconds <= 6 * HOUR:
        raise ValueError("is not a break. Write 12:00-12:30, 30min after 4h, or 30min.")
    return round(seconds)
