"""The one parser of times of day, as people and programs write them."""

import re
from functools import lru_cache

from ..model.calendar import DAY, HOUR, MINUTE
from .lexicon import plain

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
_NAMED_TIMES = {
    **dict.fromkeys(("noon", "midday", "mediodia", "meio-dia", "mittag", "midi"), 12 * HOUR),
    **dict.fromkeys(("midnight", "medianoche", "meia-noite", "mitternacht", "minuit"), 0),
}
TO = r"\s*(?:-|\u2013|\u2014|\b(?:to|till|until|a|à|às|bis|hasta|até)\b(?!\.m))\s*"
"""What stands between the ends of a range, as a pattern."""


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
    if len(text) > _LONGEST_STAMP:
        return None
    if not (match := _STAMP.fullmatch(text.removesuffix(" Uhr").removesuffix(" uhr"))):
        named = _NAMED_TIMES.get(
            plain(text).lower().removeprefix("12:00").removeprefix("12").strip()
        )
        return None if named is None else ("", named)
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


def is_real_date(text: str) -> bool:
    """Spreadsheets hang a bare time of day on the first day of their calendar."""
    return bool(text) and not re.search(r"\b(1899|1900|1904)\b", text)


def without_clock(cell: str) -> str:
    """The date in a cell of a column of dates, less any time of day."""
    stamp = split_stamp(cell) if ":" in cell else None
    return stamp[0] if stamp else cell


def without_midnight(cell: str) -> str:
    """The cell less the "00:00:00" that spreadsheets append to a date. Any other time stays."""
    stamp = split_stamp(cell) if ":" in cell else None
    return stamp[0] if stamp and stamp[0] and not stamp[1] else cell


def is_bare_date(cell: str) -> bool:
    """Among stamps, some programs write midnight as the date alone."""
    return bool(re.fullmatch(r"\d+([-/.])\w+\1\d+", cell))


def late_clock(text: str) -> int | None:
    """The seconds in a time from 24:00 on, as timetables and spreadsheets write the next day's."""
    match = re.fullmatch(r"(\d{2,3}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?", text)
    if not match or int(match[1]) < 24:
        return None
    return _snap(int(match[1]) * HOUR + int(match[2]) * MINUTE + float(match[3] or 0))


def parse_clock(text: str) -> int | None:
    """Seconds since midnight, from one time alone: 08:30, 8.30, 8am, 0830, 8, noon or 25:00."""
    if whole := re.fullmatch(r"(\d\d?)([0-5]\d)?(?: uhr)?", text):
        text = f"{whole[1]}:{whole[2] or '00'}"
    if (stamp := split_stamp(text)) is None:
        late = late_clock(text)
        return late if late is not None and late < 2 * DAY else None
    is_range = re.search(rf"\d\s*(?:[ap]\.?m\.?)?{TO}\d+(?:[:.h]|\s*[ap]|$)", text)
    return None if is_range or is_real_date(stamp[0]) else stamp[1]


def parse_span(text: str) -> tuple[int, int] | None:
    """The start and the length of a range such as 22:00-06:00 or "noon to 6pm", in lower case."""
    parts = re.split(TO, text)
    if len(parts) != 2:
        return None
    first, last = map(parse_clock, parts)
    if first is None or last is None or first > DAY:
        return None
    # In "1:00-1:30 pm" the start takes the end's half of the day, unless that puts it later.
    if re.search(r"p\.?m", parts[1]) and "m" not in parts[0] and first + 12 * HOUR < last:
        first += 12 * HOUR
    length = last - first if last > DAY else (last - first) % DAY or DAY
    return (first % DAY, length) if length <= DAY else None


def written_zone(text: str) -> str:
    """The time zone at the end of a stamp, or nothing."""
    match = _STAMP.fullmatch(text) if len(text) <= _LONGEST_STAMP else None
    if not match:
        return ""
    # With a T or seconds before it, -05:00 is an offset and not the end of a range.
    offset = re.search(r"(?:\dT[\d:.]+|:\d\d:[\d.]+ ?)(-\d\d(?::\d\d)?)$", text)
    return match["zone"] or (offset[1] if offset else "")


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
