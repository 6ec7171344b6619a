"""Opening hours as the user states them: "24/7", "8-20" or "Mon-Fri 08:00-20:00, Sat 9-13"."""

import re

import numpy as np

from ...model.calendar import DAY, HOUR, MINUTE, WEEKDAYS
from ...model.checks import Flags
from ...model.errors import InputError
from ...model.wording import quoted
from ..clock import split_stamp
from .grid import Grid

_DAY_NAME = "(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*"
_CLOCK = r"\d{1,2}(?:[:.]\d\d)?(?:\s*[ap]m)?"
_SPAN = re.compile(
    rf"(?P<days>(?:{_DAY_NAME}[\s,-]*)*)(?P<start>{_CLOCK})\s*-\s*(?P<end>{_CLOCK})(?:[\s,;]+|$)"
)
_MINUTES_A_DAY = DAY // MINUTE


def stated_open(hours: str, grid: Grid) -> Flags:
    """The slots that lie, wholly or partly, in the stated hours."""
    text = hours.strip().lower().replace("\u2013", "-")
    if text in ("24/7", "24x7"):
        return np.ones(grid.times.shape, dtype=bool)
    if not text or _SPAN.sub("", text):
        raise _unreadable(hours)

    week = np.zeros(7 * _MINUTES_A_DAY, dtype=bool)
    weekdays = list(range(7))
    for span in _SPAN.finditer(text):
        # Days hold for the spans after them, as in "Mon-Fri 8-12, 13-17".
        if span["days"]:
            if not grid.calendar.knows_weekdays:
                raise InputError(
                    "--open names weekdays, but the file's are unknown. "
                    "Give --year, add dates to the file, or give the hours alone."
                )
            weekdays = _weekdays(span["days"])
        start, end = _minute(span["start"], hours), _minute(span["end"], hours)
        minutes = np.arange(start, end if end > start else end + _MINUTES_A_DAY)
        for weekday in weekdays:
            week[(weekday * _MINUTES_A_DAY + minutes) % week.size] = True

    opened = np.append(0, np.cumsum(np.tile(week, 2)))
    first = grid.weekdays[:, None] * _MINUTES_A_DAY + grid.times % DAY // MINUTE
    is_open: Flags = opened[first + grid.step // MINUTE] > opened[first]
    return is_open


def _weekdays(text: str) -> list[int]:
    short_names = [name[:3].lower() for name in WEEKDAYS]
    weekdays: list[int] = []
    for first, last in re.findall(rf"({_DAY_NAME})(?:\s*-\s*({_DAY_NAME}))?", text):
        start, end = short_names.index(first[:3]), short_names.index((last or first)[:3])
        weekdays += [(start + ahead) % 7 for ahead in range((end - start) % 7 + 1)]
    return weekdays


def _minute(text: str, hours: str) -> int:
    stamp = ("", int(text) * HOUR) if text.isdecimal() else split_stamp(text)
    if stamp is None or stamp[1] > DAY:
        raise _unreadable(hours)
    return stamp[1] // MINUTE


def _unreadable(hours: str) -> InputError:
    return InputError(
        f"--open: {quoted(hours)} is not opening hours. "
        'Write 24/7, 08:00-20:00 or "Mon-Fri 08:00-20:00, Sat 09:00-13:00".'
    )
