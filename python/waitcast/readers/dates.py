"""Dates in any usual spelling, with the order of day and month decided by the whole column."""

import datetime
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from ..model.calendar import FIRST_MONDAY, Calendar, day_number
from ..model.errors import InputError
from .day_names import month_named, weekday_named

ORDERS = {"dmy": "day first", "mdy": "month first", "ymd": "year first"}
_NOT_A_DATE = "has no date that can be read. Write it as 2026-01-31 or 31 Jan 2026."
_SPREADSHEET_1970 = 25569
# Read the wrong way round, days become months: the dates then lie this much further apart.
_DECISIVE_SPREAD = 4
_LONGEST_DATE = 40
_YEARS = range(1000, 9000)
_FILLERS = ("de", "del", "of", "den", "feira")

Refuse = Callable[[str, str], InputError]
"""Makes the error for a date's text and a problem."""


class _Date(NamedTuple):
    year: int | None
    month: int
    day: int


def read_dates(
    texts: Sequence[str], order: str | None, year: int | None, refuse: Refuse, notes: list[str]
) -> tuple[list[int], Calendar]:
    """The day number of each text. Each differs from the one before it."""
    if all(weekday_named(text) is not None for text in set(texts)):
        return _weekdays(texts), Calendar.WEEKDAYS
    if all(re.fullmatch(r"(day ?)?\d{1,3}", text, re.IGNORECASE) for text in texts):
        return [int(re.sub(r"\D", "", text)) for text in texts], Calendar.NUMBERED
    if all(re.fullmatch(r"\d{5}", text) for text in texts):
        notes.append("Dates are a spreadsheet's day numbers, counted from 1900.")
        return [int(text) - _SPREADSHEET_1970 for text in texts], Calendar.DATES

    orders = [order] if order else ["dmy", "mdy", "ymd"] if len(texts) > 1 else ["dmy", "mdy"]
    parsed = {each: [_parse(text, each) for text in texts] for each in orders}
    days = {each: _day_numbers(dates, year) for each, dates in parsed.items()}
    valid = {each: found for each, found in days.items() if len(found) == len(texts)}
    if not valid:
        raise refuse(texts[max(map(len, days.values()))], _NOT_A_DATE)

    chosen = _likeliest_order(valid, texts, refuse)
    if not order and any(found != days[chosen] for found in days.values()):
        notes.append(f"Dates are written {ORDERS[chosen]} (--date-order).")
    first = parsed[chosen][0]
    if first and first.year is None and year is None:
        notes.append("The dates have no year, so no weekday is named (--year).")
        return days[chosen], Calendar.NO_YEAR
    return days[chosen], Calendar.DATES


def is_day(text: str) -> bool:
    """Whether the text, met outside a column of dates, names a weekday or a date."""
    if not 1 < len(text) <= _LONGEST_DATE:
        return False
    if weekday_named(text) is not None or re.fullmatch(r"day ?\d{1,3}", text, re.IGNORECASE):
        return True
    # 8.30 and 8:30 are times, and 8-9 is an hour.
    if ":" in text or re.fullmatch(r"\d+[^\d/]\d+", text):
        return False
    return any(_day_numbers([_parse(text, order)], None) for order in ("dmy", "mdy"))


def _likeliest_order(valid: dict[str, list[int]], texts: Sequence[str], refuse: Refuse) -> str:
    def spread(order: str) -> int:
        return sum(abs(later - earlier) for earlier, later in pairwise(valid[order]))

    best, *others = sorted(valid, key=spread)
    for rival in others:
        if valid[rival] == valid[best] or spread(rival) > _DECISIVE_SPREAD * spread(best):
            continue
        # Nobody writes the month first with dots.
        if "dmy" in valid and re.search(r"\d\.\d+\.", texts[0]):
            return "dmy"
        unclear = next(
            t for t, a, b in zip(texts, valid[best], valid[rival], strict=True) if a != b
        )
        raise refuse(
            unclear,
            f"could be {ORDERS[best]} or {ORDERS[rival]}. Give --date-order {best} or {rival}.",
        )
    return best


def _weekdays(texts: Sequence[str]) -> list[int]:
    weekdays = [weekday_named(text) or 0 for text in texts]
    days = [FIRST_MONDAY + weekdays[0]]
    for earlier, later in pairwise(weekdays):
        days.append(days[-1] + (later - earlier) % 7)
    return days


@lru_cache(maxsize=1 << 14)
def _parse(text: str, order: str) -> _Date | None:
    """The date's parts. `order` counts only where the spelling leaves it open."""
    text = re.sub(r"(?<=\d)(st|nd|rd|th|er)\b|[\u5e74\u6708\u65e5]", " ", text)
    text = re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text)
    figures = re.findall(r"\d{1,5}", text)
    names = [word for word in re.findall(r"[^\W\d_]+", text) if word.lower() not in _FILLERS]
    words = [word for word in names if weekday_named(word) is None]
    if not words and len(figures) < 3:  # "Mar" is a month, and also a Tuesday in Spain.
        words = [word for word in names if month_named(word) is not None][-1:]
    if words:
        month = month_named(words[0])
        if month is None or len(words) > 1:
            return None
        figures.insert(1, str(month + 1))
        order = "dmy"
    if len(figures) == 3 and len(figures[0]) == 4:
        order = "ymd"
    elif len(figures) == 2:
        order = order.replace("y", "")
    if len(figures) != len(order):
        return None
    parts = dict(zip(order, figures, strict=True))
    year = parts.get("y")
    if year is None:
        return _Date(None, int(parts["m"]), int(parts["d"]))
    if len(year) not in (2, 4):
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 70 else 1900
    return _Date(century + int(year), int(parts["m"]), int(parts["d"]))


def _day_numbers(dates: Sequence[_Date | None], year: int | None) -> list[int]:
    """The day numbers, up to the first date that does not exist."""
    new_years = [0]
    for earlier, later in pairwise(dates):
        months_back = earlier.month - later.month if earlier and later else 0
        # From January to December is a step back, in a file with the newest row first.
        turned = -1 if months_back == -11 else months_back > 6
        new_years.append(new_years[-1] + turned)
    if year is None:
        # Any year will do that has a 29 February just where the file has one.
        leap = [n for n, d in zip(new_years, dates, strict=True) if d and d[1:] == (2, 29)]
        year = 2004 - leap[0] if leap else 2001

    days = []
    for date, passed in zip(dates, new_years, strict=True):
        if date is None or dates[0] is None or (date.year is None) != (dates[0].year is None):
            break
        if date.year is not None and date.year not in _YEARS:
            break
        try:
            days.append(day_number(datetime.date(date.year or year + passed, *date[1:])))
        except ValueError:
            break
    return days
