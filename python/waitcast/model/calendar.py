"""Days and times of day: how much is known of them, their time zone, and how to name them.

A time is a whole number of seconds on the wall clock: since 1970, where there are dates.
"""

import datetime
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, NamedTuple, TypeVar

import numpy as np

from . import checks
from .checks import Counts
from .errors import InputError
from .wording import quoted

MINUTE = 60
HOUR = 3600
DAY = 86400

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
_EPOCH = datetime.date(1970, 1, 1).toordinal()
FIRST_MONDAY = 4
_FIRST_MIDNIGHT = datetime.datetime(1970, 1, 1)
_SECOND = datetime.timedelta(seconds=1)
_Days = TypeVar("_Days", int, Counts)
_TIMES = range(-30_610_224_000, 221_845_392_000)  # The years 1000 to 8999.


def day_number(date: datetime.date) -> int:
    """Days since 1 January 1970."""
    return date.toordinal() - _EPOCH


def weekday(day: _Days) -> _Days:
    """From 0 for Monday to 6 for Sunday."""
    return (day - FIRST_MONDAY) % 7


def describe_clock(seconds: int) -> str:
    """For example "08:30". The end of the day is "24:00"."""
    text = f"{seconds // HOUR:02}:{seconds % HOUR // MINUTE:02}"
    return f"{text}:{seconds % MINUTE:02}" if seconds % MINUTE else text


def wall_time(seconds: int) -> datetime.datetime:
    """The date and time that a wall clock shows, with no zone."""
    return _FIRST_MIDNIGHT + datetime.timedelta(seconds=seconds)


@dataclass(frozen=True)
class Calendar:
    """What is known of a forecast's days, so that they are named without saying more.

    Attributes:
        days: "dates", "dates without a year", "weekdays", "numbered" or, with only times, "none".
        zone: The time zone of the wall clock, if it is known.
    """

    days: Literal["dates", "dates without a year", "weekdays", "numbered", "none"]
    zone: datetime.tzinfo | None = None

    DATES: ClassVar["Calendar"]
    NO_YEAR: ClassVar["Calendar"]
    WEEKDAYS: ClassVar["Calendar"]
    NUMBERED: ClassVar["Calendar"]
    TIMES_ONLY: ClassVar["Calendar"]

    @property
    def has_dates(self) -> bool:
        """Whether the days are full dates, with their year."""
        return self.days == "dates"

    @property
    def knows_months(self) -> bool:
        """Whether the days are dates, with or without their year."""
        return self.days in ("dates", "dates without a year")

    @property
    def knows_weekdays(self) -> bool:
        """Whether each day's weekday is known."""
        return self.days in ("dates", "weekdays")

    def day_label(self, day: int) -> str:
        """The day's name, in a form that the reader takes back."""
        if self.days == "none":
            return ""
        if self.days == "numbered":
            return f"Day {day}"
        if self.days == "weekdays":
            return WEEKDAYS[weekday(day)][:3]
        date = datetime.date.fromordinal(day + _EPOCH)
        return date.isoformat() if self.has_dates else f"{MONTHS[date.month - 1][:3]} {date.day}"

    def label(self, time: int) -> str:
        """The day and time of day, for a time in seconds."""
        day, clock = divmod(int(time), DAY)
        return f"{self.day_label(day)} {describe_clock(clock)}".lstrip()

    def labels(self, times: Counts) -> list[str]:
        """The same for many, whose days and times of day repeat."""
        days, clocks = (each.tolist() for each in np.divmod(times, DAY))
        of_day = {day: self.day_label(day) for day in set(days)}
        of_clock = {clock: describe_clock(clock) for clock in set(clocks)}
        return [f"{of_day[d]} {of_clock[c]}".lstrip() for d, c in zip(days, clocks, strict=True)]


Calendar.DATES = Calendar("dates")
Calendar.NO_YEAR = Calendar("dates without a year")
Calendar.WEEKDAYS = Calendar("weekdays")
Calendar.NUMBERED = Calendar("numbered")
Calendar.TIMES_ONLY = Calendar("none")


def time_zone(name: str | datetime.tzinfo | None) -> datetime.tzinfo | None:
    """The zone with a name such as "Europe/London"."""
    if isinstance(name, datetime.tzinfo) and hasattr(name, "zone") and name.utcoffset(None) is None:
        # A zone of pytz, as pandas 2 gives, holds only one of its offsets, so its name is used.
        name = name.zone
    if name is None or isinstance(name, datetime.tzinfo):
        return name
    import zoneinfo

    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError, TypeError):
        raise InputError.of(
            "unknown-timezone",
            "{@timezone}: {name} is unknown. Give a name such as Europe/London or "
            "America/New_York. Windows needs the package tzdata for them.",
            name=quoted(str(name)),
        ) from None


def checked_interval(interval: object) -> int:
    """A row's length in whole seconds."""
    if isinstance(interval, datetime.timedelta):
        interval = interval.total_seconds()
    seconds = checks.one("interval", checks.numbers("interval", interval))
    if not MINUTE <= seconds <= DAY or seconds % 1 or DAY % seconds:
        raise InputError.of(
            "bad-interval",
            "{@interval} is {seconds:g} seconds. It must be a minute or more and divide the day "
            "evenly, as 15min, 30min and 1h do.",
            seconds=seconds,
        )
    return int(seconds)


def second_time_round(times: Counts) -> checks.Flags:
    """Which times, in the order that they happen, are repeats after the clocks went back."""
    return np.append(False, times[1:] <= np.maximum.accumulate(times)[:-1])


class Starts(NamedTuple):
    """When each of a forecast's rows starts."""

    calendar: Calendar
    interval: int
    times: Counts
    elapsed: Counts
    """The same on a clock that never changes, and that agrees with the first row."""


def checked_starts(
    start: Any,
    rows: int,
    interval: object,
    timezone: str | datetime.tzinfo | None,
    calendar: Calendar | None,
    elapsed: Any,
) -> Starts:
    """The starts of so many rows, from the arguments of `Forecast`."""
    zone = time_zone(timezone) or (calendar.zone if calendar else None)
    times, ahead, evident = _wall_times(start, zone)
    calendar = Calendar((calendar or evident).days, zone or evident.zone)
    if calendar.zone and not calendar.has_dates:
        raise InputError.of("timezone-needs-dates", "{@timezone} needs dates, with their year.")
    step = None if interval is None else checked_interval(interval)
    if step is None and times.size == 1:
        raise InputError.of(
            "interval-unknown", "There is one start, so give {@interval}, the length of a row."
        )
    if step is not None and times.size == 1 and rows > 1:
        times, ahead = _following(int(times[0]), rows, step, calendar.zone), None
    if times.size != rows:
        raise InputError.of(
            "lengths-differ",
            "start has {starts:,} times and calls has {rows:,} values. Give one of each for a row.",
            starts=times.size,
            rows=rows,
        )
    if step is None:
        gaps, counts = np.unique(np.diff(times), return_counts=True)
        rising = gaps > 0
        step = checked_interval(gaps[rising][counts[rising].argmax()]) if rising.any() else HOUR
    if elapsed is not None:
        passed = np.array(elapsed, np.int64)
    elif HOUR % step:  # A change of the clocks falls inside such a row, and is passed over.
        passed = times
    else:
        ahead = _ahead_of_utc(times, calendar) if ahead is None else ahead
        passed = times - ahead + ahead[0]
    _check_spacing(times, checks.by_interval("elapsed", passed, rows), step, calendar)
    return Starts(calendar, step, checks.frozen(times), passed)


def _wall_times(start: Any, zone: datetime.tzinfo | None) -> tuple[Counts, Counts | None, Calendar]:
    """The times, how far each is ahead of UTC if they say, and the calendar that they suggest."""
    values = np.atleast_1d(np.asarray(start, None if hasattr(start, "dtype") else object))
    if values.ndim != 1 or not values.size:
        raise InputError.of("bad-start", "start must list the time at which each row starts.")
    if values.dtype.kind == "M":
        values = values.astype("datetime64[s]").astype(object)
    if values.dtype.kind in "iuf" or all(isinstance(v, int | float | np.number) for v in values):
        seconds = checks.numbers("start", values)
        in_range = (seconds >= _TIMES.start) & (seconds < _TIMES.stop)
        checks.require("start", seconds, in_range, "Give seconds since midnight, or since 1970.")
        is_clock = seconds.min() >= 0 and seconds.max() < 2 * DAY
        evident = Calendar.TIMES_ONLY if is_clock else Calendar.DATES
        return seconds.round().astype(np.int64), None, evident

    moments = [_moment(row, value) for row, value in enumerate(values.tolist())]
    forms = [(isinstance(moment, datetime.time), moment.tzinfo is None) for moment in moments]
    if len(set(forms)) > 1:
        raise InputError.of(
            "bad-start",
            "start[{row}] is not written like start[0]. Give all a date or none, and all a time "
            "zone or none.",
            row=[form == forms[0] for form in forms].index(False),
        )
    dated = [moment for moment in moments if isinstance(moment, datetime.datetime)]
    if not dated:
        clocks = np.array([t.hour * HOUR + t.minute * MINUTE + t.second for t in moments])
        # Times of day may pass one midnight, and end before the time at which they began.
        next_day = np.append(False, np.logical_or.accumulate(np.diff(clocks) < 0))
        return clocks + DAY * (next_day & (clocks[-1] < clocks[0])), None, Calendar.TIMES_ONLY
    ahead = None
    if dated[0].tzinfo is not None:
        dated = [moment.astimezone(zone) for moment in dated] if zone else dated
        ahead = np.array([(moment.utcoffset() or 0 * _SECOND) // _SECOND for moment in dated])
        zones = [time_zone(moment.tzinfo) for moment in dated]
        zone = zones[0] if all(each == zones[0] for each in zones) else None
    times = np.array([(m.replace(tzinfo=None) - _FIRST_MIDNIGHT) // _SECOND for m in dated])
    return times, ahead, Calendar("dates", zone)


def _moment(row: int, value: object) -> datetime.datetime | datetime.time:
    moment = value.astype("datetime64[s]").item() if isinstance(value, np.datetime64) else value
    if isinstance(value, str):
        text = value.strip().replace("Z", "+00:00")
        try:
            if ":" in text[:3]:
                moment = datetime.time.fromisoformat(text if text[2:3] == ":" else f"0{text}")
            else:
                moment = datetime.datetime.fromisoformat(text)
        except ValueError:
            moment = None
    if type(moment) is datetime.date:
        moment = datetime.datetime.combine(moment, datetime.time())
    # The year of pandas' missing time is NaN, which lies in no range.
    if isinstance(moment, datetime.time) or (
        isinstance(moment, datetime.datetime) and 1000 <= moment.year < 9000
    ):
        return moment
    raise InputError.of(
        "bad-start",
        'start[{row}] is {value}, which is not a time. Write "08:30" or "2026-01-31 08:30".',
        row=row,
        value=quoted(str(value)),
    )


def _following(first: int, rows: int, step: int, zone: datetime.tzinfo | None) -> Counts:
    """The wall times of rows that follow each other without a break."""
    if first + rows * step not in _TIMES:
        raise InputError.of("bad-start", "The rows run past the year 9000. Give fewer.")
    if zone is None or HOUR % step:
        return first + step * np.arange(rows)
    utc = wall_time(first).replace(tzinfo=zone).astimezone(datetime.timezone.utc)
    local = ((utc + row * step * _SECOND).astimezone(zone) for row in range(rows))
    return np.array([(time.replace(tzinfo=None) - _FIRST_MIDNIGHT) // _SECOND for time in local])


def _ahead_of_utc(times: Counts, calendar: Calendar) -> Counts:
    if calendar.zone is None:
        return np.zeros_like(times)
    moments = (
        wall_time(time).replace(tzinfo=calendar.zone, fold=fold)
        for time, fold in zip(times.tolist(), second_time_round(times).tolist(), strict=True)
    )
    return np.array([(moment.utcoffset() or 0 * _SECOND) // _SECOND for moment in moments])


def _check_spacing(times: Counts, elapsed: Counts, step: int, calendar: Calendar) -> None:
    gaps = np.diff(elapsed)
    if (wrong := np.flatnonzero((gaps <= 0) | (gaps % step != 0))).size:
        row = int(wrong[0]) + 1
        raise InputError.of(
            "starts-out-of-step",
            "start[{row}] is {time}, after {before}. Each row must start a whole number of "
            "intervals of {step:seconds} after the one before. Where the clocks change, give "
            "{@timezone}, and only the times that they show.",
            row=row,
            time=calendar.label(times[row]),
            before=calendar.label(times[row - 1]),
            step=step,
        )
