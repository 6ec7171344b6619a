"""How much a file says about its days, and how to name them without saying more."""

import datetime
import enum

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


def day_number(date: datetime.date) -> int:
    """Days since 1 January 1970."""
    return date.toordinal() - _EPOCH


def weekday(day: int) -> int:
    """From 0 for Monday to 6 for Sunday."""
    return (day - FIRST_MONDAY) % 7


def describe_clock(seconds: int) -> str:
    """For example "08:30". The end of the day is "24:00"."""
    text = f"{seconds // HOUR:02}:{seconds % HOUR // MINUTE:02}"
    return f"{text}:{seconds % MINUTE:02}" if seconds % MINUTE else text


class Calendar(enum.Enum):
    """What the file gives: dates, dates without a year, weekdays, day numbers or only times."""

    DATES = enum.auto()
    NO_YEAR = enum.auto()
    WEEKDAYS = enum.auto()
    NUMBERED = enum.auto()
    TIMES_ONLY = enum.auto()

    @property
    def knows_weekdays(self) -> bool:
        return self in (Calendar.DATES, Calendar.WEEKDAYS)

    def day_label(self, day: int) -> str:
        """The day's name, in a form that the reader takes back."""
        if self is Calendar.TIMES_ONLY:
            return ""
        if self is Calendar.NUMBERED:
            return f"Day {day}"
        if self is Calendar.WEEKDAYS:
            return WEEKDAYS[weekday(day)][:3]
        date = datetime.date.fromordinal(day + _EPOCH)
        if self is Calendar.NO_YEAR:
            return f"{MONTHS[date.month - 1][:3]} {date.day}"
        return date.isoformat()

    def label(self, time: int) -> str:
        """The day and time of day, for a time in seconds."""
        day, clock = divmod(int(time), DAY)
        return f"{self.day_label(day)} {describe_clock(clock)}".lstrip()
