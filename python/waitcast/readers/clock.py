"""Times of day as people and programs write them."""

import re
from functools import lru_cache

from ..model.calendar import DAY, HOUR, MINUTE

_HALF = r"[ap]\.?m\.?"
_STAMP = re.compile(
    rf"""
    (?:(?P<date>.*?\S)(?:(?<=\d)T|,?\s+(?:at\s+)?|_))??
    (?P<hour>\d{{1,2}})
    (?:
        [:.h](?P<minute>[0-5]\d)(?:(?::|\.(?=00))(?P<second>[0-5]\d(?:[.,]\d+)?))?
        | h | (?=\s*{_HALF})
    )
    \s*(?P<half>{_HALF})?
    (?:
        \s*(?:-|\u2013|to)\s*(?P<end>\d{{1,2}})(?:[:.h]\d\d){{0,2}}\s*(?P<end_half>{_HALF})?
        | \s*(?P<zone>Z|UTC|GMT|[A-Z]{{1,2}}[SDE]T|(?:UTC|GMT)?[+-]\d\d(?::?\d\d)?)
    )?
    """,
    re.VERBOSE | re.IGNORECASE,
)
_LONGEST_STAMP = 80


def split_stamp(text: str) -> tuple[str, int] | None:
    """The date's text, which may be empty, and the seconds since midnight.

    Of a range such as 08:00-08:30 this is the start. A time zone is passed over.
    """
    # Most long files have dates of ten letters, and few different times after them.
    if text[10:11] in (" ", "T") and text[9].isdecimal() and text[0].isdecimal():
        clock = _remembered_stamp(text[11:])
        if clock and not clock[0] and ":" not in text[:10]:
            return text[:10], clock[1]
    return _remembered_stamp(text)


@lru_cache(maxsize=4096)
def _remembered_stamp(text: str) -> tuple[str, int] | None:
    match = _STAMP.fullmatch(text) if len(text) <= _LONGEST_STAMP else None
    if not match:
        return None
    hour = int(match["hour"])
    if half := match["half"] or match["end_half"]:
        if hour > 12:
            return None
        afternoon = half[0] in "pP"
        # In "11:30-12:00 PM" the start lies in the other half of the day.
        if not match["half"] and hour % 12 > int(match["end"]) % 12:
            afternoon = not afternoon
        hour = hour % 12 + 12 * afternoon
    second = float((match["second"] or "0").replace(",", "."))
    seconds = _snap(hour * HOUR + int(match["minute"] or 0) * MINUTE + second)
    return (match["date"] or "", seconds) if seconds <= DAY else None


def written_zone(text: str) -> str:
    """The time zone at the end of a stamp, or nothing."""
    match = _STAMP.fullmatch(text) if len(text) <= _LONGEST_STAMP else None
    if not match:
        return ""
    # With a T or seconds before it, -05:00 is an offset and not the end of a range.
    offset = re.search(r"(?:\dT[\d:.]+|:\d\d:[\d.]+ ?)(-\d\d(?::\d\d)?)$", text)
    return match["zone"] or (offset[1] if offset else "")


def has_zone(text: str) -> bool:
    return bool(written_zone(text))


def utc_offset(zone: str) -> int | None:
    """The seconds by which Z, UTC or +01:00 is ahead of UTC. Names such as CST do not tell."""
    match = re.fullmatch(r"(?:Z|UTC|GMT)?(?:([+-])(\d\d):?(\d\d)?)?", zone.upper())
    if not zone or not match:
        return None
    ahead = int(match[2] or 0) * HOUR + int(match[3] or 0) * MINUTE
    return -ahead if match[1] == "-" else ahead


def _snap(seconds: float) -> int:
    """Whole seconds, without the rounding error that makes a spreadsheet's 08:30 into 08:29:59."""
    minute = round(seconds / MINUTE) * MINUTE
    return minute if abs(seconds - minute) <= 1 else round(seconds)
