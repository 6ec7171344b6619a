"""Durations as people write them, to seconds and back."""

import re

from .numbers import parse_number

UNITS = {"ms": 0.001, "s": 1.0, "min": 60.0, "h": 3600.0, "day": 86400.0}
UNIT_NAMES = {"ms": "milliseconds", "s": "seconds", "min": "minutes", "h": "hours", "day": "days"}
UNIT_SPELLINGS = {
    spelling: unit
    for unit, spellings in {
        "ms": "ms msec millisecond milliseconds",
        "s": "s sec secs second seconds",
        "min": "m min mins minute minutes",
        "h": "h hr hrs hour hours",
        "day": "d day days",
    }.items()
    for spelling in spellings.split()
}
CLOCK_FORM = re.compile(r"(\d*):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?")
_PART = re.compile(r"([\d.,]+)\s*([a-z]+)\s*")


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
    total = 0.0
    for figure, spelling in _PART.findall(text):
        number = parse_number(figure, mark)
        if number is None or spelling not in UNIT_SPELLINGS:
            return None
        total += number * UNITS[UNIT_SPELLINGS[spelling]]
    return total
