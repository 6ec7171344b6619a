"""The cells of a shift file: times of day, lengths, breaks and people.

Each parser raises a ValueError whose text continues the quoted cell.
"""

import re
import unicodedata
from typing import NamedTuple

from ...model.calendar import DAY, HOUR, MINUTE
from ..clock import TO, is_real_date, parse_clock, parse_span, split_stamp
from ..dates import parse_weekdays
from ..durations import CLOCK_FORM, parse_duration
from ..listing import without_currency
from ..numbers import parse_number

# A comma divides, unless it is the decimal mark of hours, as in 0,5h.
_AND = r"\s*(?:[;|+&/\n]|,(?!\d+\s*h(?!\d))|\band\b)\s*"
_LONGEST_CELL = 200


def tidy(cell: str) -> str:
    if len(cell) > _LONGEST_CELL:
        raise ValueError("is too long. Check the cell.")
    return unicodedata.normalize("NFKC", cell).strip().lower()


def name(cell: str) -> str:
    """On one line, and without the control codes that a terminal would obey."""
    return " ".join(re.sub(r"\x1b\[[\d;]*m|[\x00-\x1f\x7f-\x9f]", " ", cell).split())


def clock(cell: str) -> int:
    """Seconds since midnight, from a time of day or a spreadsheet's part of a day.

    They are a day or more for a time such as 26:00.
    """
    text = tidy(cell)
    if re.fullmatch(r"0\.[0-5]\d", text) and text != "0.00":
        raise ValueError("could be minutes past midnight or a part of a day. Write it as 06:00.")
    if re.fullmatch(r"0[.,]\d+|1[.,]\d{3,}", text):
        return round(float(text.replace(",", ".")) * DAY / MINUTE) * MINUTE
    if re.fullmatch(r"\d\d?[.,](0|5|75)", text):  # Hours as a decimal.
        return round(float(text.replace(",", ".")) * HOUR)
    if (seconds := parse_clock(text)) is not None:
        return seconds
    if (stamp := split_stamp(text)) and is_real_date(stamp[0]):
        raise ValueError("holds a date. Give the time alone, and the date in a column of its own.")
    raise ValueError("is not a time of day. Write 08:30 or 8:30 AM.")


def start(cell: str) -> tuple[int | None, int | None]:
    """The start, which "any" leaves open, and the length if the cell is a range."""
    if tidy(cell) == "any":
        return None, None
    if between := parse_span(tidy(cell)):
        return between
    if (seconds := clock(cell)) > DAY:
        raise ValueError("is not a time of day at which to start. Write 01:00, on the next day.")
    return seconds % DAY, None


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


class Breaks(NamedTuple):
    """As a `Shift` takes them."""

    timed: list[tuple[float, float]]
    windows: list[tuple[float, float, float]]
    were_placed: bool = False
    """Whether they had only a length, and were given their times here."""

    @property
    def time(self) -> float:
        return sum(each[-1] for each in (*self.timed, *self.windows))


def breaks(cell: str, start: float | None, whole: float, unit: str | None = None) -> Breaks:
    text = re.sub(r"(?<=[:.]\d\d)\s+(?=\d\d?[:.]\d\d\s*-)", ";", tidy(cell))
    if re.fullmatch(r"\d,\d+", text):
        text = text.replace(",", ".")
    text = re.sub(r"(\bbetween\s[^;]*?)\s+and\s+", r"\1-", text)
    timed, windows, untimed = [], [], []
    for part in filter(None, re.split(_AND, text)):
        if window := _window(part, start, unit):
            windows.append(window)
        elif words := re.fullmatch(r"(.+?)\s*(after|at|@)\s*(.+)", part):
            pause = _pause(words[1], unit)
            begins = (
                length(words[3].replace(",", "."), None)
                if words[2] == "after"
                else _since(clock(words[3]), start)
            )
            timed.append((begins, pause))
        elif between := parse_span(part):
            timed.append((_since(between[0], start), float(between[1])))
        elif pause := _pause(part, unit):
            untimed.append(pause)
    if (timed or windows) and untimed:
        raise ValueError("gives a time for only some breaks. Give one for all, or for none.")
    # Evenly through the shift, on the quarter-hour.
    work, step = (whole - sum(untimed)) / (len(untimed) + 1), 15 * MINUTE
    for count, pause in enumerate(untimed):
        begins = (count + 1) * work + sum(untimed[:count])
        timed.append((max(round(begins / step) * step, 0), pause))
    return Breaks(timed, windows, bool(untimed))


def days(cell: str) -> list[int]:
    if (weekdays := parse_weekdays(tidy(cell))) is None:
        raise ValueError(
            "does not name weekdays. Write Mon-Fri, Sat Sun or a date such as 2026-03-02."
        )
    return weekdays


def groups(cell: str) -> list[str] | None:
    """None where the shift is open to all."""
    names = list(filter(None, map(name, re.split(r"[;,|]", cell))))
    return None if tidy(cell) in ("any", "all") else names or None


def people(cell: str) -> int:
    number = parse_number(re.sub(r"[.,]0{1,2}$", "", cell))
    if number is None or not 0 <= number <= 1e6 or number % 1 or re.fullmatch(r"\d+\.\d{3}", cell):
        raise ValueError("is not a number of people. Write a whole number, or leave it empty.")
    return int(number)


def cost(cell: str, mark: str) -> float:
    amount = parse_number(without_currency(cell), mark)
    if amount is None or not 0 < amount <= 1e12:
        raise ValueError("is not a cost. Write a number above 0.")
    return amount


def _window(text: str, start: float | None, unit: str | None) -> tuple[float, float, float] | None:
    """From "30min between 11:30-13:30", or from "30min between 3h-5h" into the shift."""
    words = re.fullmatch(r"(.+?)\s+(?:between|within|in)\s+(.+)", text)
    if words is None:
        return None
    pause, ends = _pause(words[1], unit), re.split(TO, words[2])
    if len(ends) == 2 and all(re.fullmatch(r"[\d.,]+\s*(h|min)", end) for end in ends):
        return length(ends[0], None), length(ends[1], None), pause
    if (between := parse_span(words[2])) is None:
        raise ValueError(
            "has no window. Write 30min between 11:30-13:30, or 30min between 3h-5h of the shift."
        )
    opens = _since(between[0], start)
    return opens, opens + between[1], pause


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
