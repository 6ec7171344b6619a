"""The kinds of value that settings take: how each is read from text, checked and written back.

Values of several parts are in `compound_kinds`, and the model's own objects in `object_kinds`.
"""

import datetime
import math
import os
import re
from collections.abc import Callable, Collection
from functools import partial
from typing import Any, NamedTuple, NoReturn

import numpy as np

from ..model import checks
from ..model.calendar import HOUR, MINUTE, WEEKDAYS
from ..model.checks import MAX_COUNT
from ..model.errors import InputError
from ..model.notes import Setting
from ..model.queue import MOST_FORECAST_ERROR
from ..model.sampled import checked_seed
from ..model.shift import checked_weekdays
from ..model.wording import listed, quoted
from ..readers.dates import parse_weekdays
from ..readers.durations import LONGEST_SECONDS, parse_duration

_NEARLY_ALL = 0.999999
_ENDLESS = ("inf", "never")


def _unchecked(name: str, value: Any) -> Any:
    """For values that the model checks when it takes them."""
    return value


def refuse(name: str, value: object) -> NoReturn:
    """For settings that are only ever text."""
    raise InputError.of(
        "bad-setting",
        "{setting} must be text, not {given}.",
        setting=Setting(name),
        given=repr(value)[:60],
    )


class Kind(NamedTuple):
    metavar: str
    parse: Callable[[str], Any] = str
    """From text. It raises a ValueError whose message continues the quoted text."""
    spell: Callable[[Any], Any] = str
    """Back to text, or to other plain data that `check` takes."""
    check: Callable[[str, Any], Any] = _unchecked
    """For a value from Python that is not text."""
    choices: tuple[str, ...] = ()

    @property
    def takes_file(self) -> bool:
        return "FILE" in self.metavar.split("|")

    @property
    def takes_text(self) -> bool:
        """Other than a file's name. A kind that takes a country or a file takes both."""
        return self.metavar != "FILE"


def checked(kind: Kind, name: str, value: Any) -> Any:
    """A setting's value, from text or from Python."""
    if not isinstance(value, str):
        return kind.check(name, value)
    try:
        return kind.parse(value.strip())
    except ValueError as error:
        raise InputError.of(
            "bad-setting",
            "{setting}: {text} {problem}",
            setting=Setting(name),
            text=quoted(value),
            problem=str(error),
        ) from None


def _one(check: Callable[[str, object], Any]) -> Callable[[str, Any], Any]:
    return lambda name, value: checks.one(name, check(name, value))


def _digits(number: float) -> str:
    return np.format_float_positional(round(float(number), 10), trim="-")


# Durations, in seconds.


def _duration_or_zero(text: str) -> float:
    # "1,500" could be either number, so a comma is a decimal mark only where it cannot group.
    seconds = None if re.search(r",\d{3}", text) else parse_duration(text.replace(",", "."))
    if seconds is None:
        raise ValueError("is not a duration. Write 240, 240s, 4min, 4:00 or 1.5h.")
    if seconds < 0:
        raise ValueError("is negative. Give a length of time, such as 4min.")
    if seconds > LONGEST_SECONDS:
        raise ValueError("is longer than thirty years. Check its unit.")
    return abs(seconds)


def _duration(text: str) -> float:
    seconds = _duration_or_zero(text)
    if seconds < 1e-3:
        raise ValueError("is no time at all. Give a duration above zero, such as 4min.")
    return seconds


def _duration_or_endless(text: str) -> float:
    return math.inf if text.lower() in _ENDLESS else _duration(text)


def _shift_length(text: str) -> float:
    seconds = _duration(text)
    if not HOUR / 2 <= seconds <= 48 * HOUR:
        raise ValueError("is not from 30 minutes to 48 hours. Write it with its unit, as 8h.")
    return seconds


def _hours(text: str) -> float:
    seconds = parse_duration(text, "h")
    if seconds is None or not 0 < seconds < 1e15:
        raise ValueError("is not a number of hours. Write 40 or 40h.")
    return seconds


def _spell_duration(seconds: float) -> str:
    if math.isinf(seconds):
        return "inf"
    for length, unit in ((HOUR, "h"), (MINUTE, "min")):
        if seconds and seconds % length == 0:
            return f"{seconds // length:.0f}{unit}"
    return f"{_digits(seconds)}s"


DURATION = Kind("TIME", _duration, _spell_duration, _one(checks.positive))
DURATION_OR_ZERO = Kind("TIME", _duration_or_zero, _spell_duration, _one(checks.non_negative))
DURATION_OR_ENDLESS = Kind("TIME", _duration_or_endless, _spell_duration, checks.mean_or_endless)
SHIFT_LENGTH = DURATION._replace(parse=_shift_length)
HOURS = DURATION._replace(metavar="HOURS", parse=_hours)


# Shares, as fractions of 1.


def _share(text: str) -> float:
    """From 30%, 30 or 0.3."""
    match = re.fullmatch(r"(\d{0,9}[.,]?\d{1,12})\s*(%?)", text)
    if not match:
        raise ValueError("is not a share. Write 30% or 0.3.")
    digits, is_percentage = match[1].replace(",", "."), bool(match[2])
    if float(digits) == 1 and not is_percentage:
        raise ValueError("could be 1% or 100%. Add the percent sign.")
    # To divide by 100 would round a second time.
    return float(digits + "e-2" if is_percentage or float(digits) > 1 else digits)


def _spell_share(value: float) -> str:
    return f"{_digits(value * 100)}%"


def _shares(least: float, most: float, range_in_words: str) -> Kind:
    def parse(text: str) -> float:
        value = _share(text)
        if not least <= value <= most:
            raise ValueError(f"is out of range. Give {range_in_words}.")
        return value

    return Kind("SHARE", parse, _spell_share, _one(checks.numbers))


def _shrinkage(text: str) -> float:
    if _share(text) >= 1:
        raise ValueError("leaves nobody on the phones. Give less than 100%.")
    return _share(text)


def _change(text: str) -> float:
    """A share more or less. 1.1 could be a factor or a percentage, so the sign % is needed."""
    match = re.fullmatch(r"([+-]?)(\d{0,5}[.,]?\d{1,10})\s*%", text)
    if not match:
        raise ValueError("is not a change. Write +10% or -5%.")
    value = float(match[1] + match[2].replace(",", ".")) / 100
    if not -1 < value <= 100:
        raise ValueError("is out of range. Give more than -100% and at most +10000%.")
    return value


def _check_change(name: str, value: object) -> float:
    change: float = checks.one(name, checks.numbers(name, value))
    if not -1 < change <= 100:
        raise InputError.of(
            "out-of-range",
            "{name} is {value:g}. It is a share above -1 and at most 100: 0.1 for 10% more.",
            name=Setting(name),
            value=change,
        )
    return change


def _absent(text: str) -> float:
    """A number of agents or, below 1, a share of them."""
    if text.isdecimal():
        return int(whole_number(0).parse(text))
    if not text.endswith("%") or _share(text) >= 1:
        raise ValueError("is neither a whole number nor a share below 100%. Write 3 or 10%.")
    return _share(text)


SHARE = _shares(0, 1, "from 0% to 100%")
LIMIT = _shares(1e-6, 1, "more than 0% and at most 100%")
FLOOR = _shares(1e-12, _NEARLY_ALL, "more than 0% and less than 100%")
CHANCE = _shares(0.001, 0.999, "from 0.1% to 99.9%")
FORECAST_ERROR = _shares(0, MOST_FORECAST_ERROR, f"from 0% to {MOST_FORECAST_ERROR:.0%}")
SHRINKAGE = SHARE._replace(parse=_shrinkage)
CHANGE = Kind("SHARE", _change, lambda v: f"{'' if v < 0 else '+'}{_spell_share(v)}", _check_change)
ABSENT = SHARE._replace(
    metavar="N|SHARE", parse=_absent, spell=lambda v: _spell_share(v) if v < 1 else _digits(v)
)


# A service target.


class Goal(NamedTuple):
    """The share of calls to answer within so many seconds."""

    share: float
    within: float


def _goal(text: str) -> Goal:
    share_text, slash, within_text = text.partition("/")
    try:
        share, within = _share(share_text.strip()), _duration_or_zero(within_text if slash else "")
    except ValueError:
        raise ValueError("is not a target. Write 80/20 for 80% in 20 s, or 90/30min.") from None
    if share > _NEARLY_ALL:
        raise ValueError("asks for 100% or more, which no staffing can promise. Try 99%.")
    if share == 0:
        raise ValueError("asks for nothing. Give a share above 0%.")
    return Goal(share, within)


def _spell_goal(goal: Goal) -> str:
    share = _spell_share(goal.share).removesuffix("%" if goal.share > 0.01 else "")
    return f"{share}/{_spell_duration(goal.within).removesuffix('s')}"


def _check_goal(name: str, value: object) -> Goal:
    return value if isinstance(value, Goal) else refuse(name, value)


GOAL = Kind("GOAL/TIME", _goal, _spell_goal, _check_goal)


# Numbers, words, dates and files.


def whole_number(least: int, most: int = MAX_COUNT) -> Kind:
    """From Python it may also be less than `least`, which the model then judges."""

    def parse(text: str) -> int:
        if not text.isdecimal() or not least <= float(text) <= most:
            raise ValueError(f"is not a whole number from {least} to {most:,}.")
        return int(text)

    return Kind("N", parse, check=_one(partial(checks.counts, most=most)))


def choice(choices: Collection[str]) -> Kind:
    def parse(text: str) -> str:
        if text.lower() not in choices:
            raise ValueError(f"is not one of {listed(list(choices), 20, 'or')}.")
        return text.lower()

    return Kind("NAME", parse, check=refuse, choices=tuple(choices))


def text(metavar: str) -> Kind:
    return Kind(metavar, check=refuse)


def _number(text: str) -> float:
    if not re.fullmatch(r"\d{0,9}[.,]?\d{1,12}(e-?\d{1,2})?", text):
        raise ValueError("is not a number, 0 or more. Write 1.2, for example.")
    return float(text.replace(",", "."))


def _switch(text: str) -> bool:
    if text.lower() not in ("true", "yes", "false", "no"):
        raise ValueError("is neither true nor false.")
    return text.lower() in ("true", "yes")


def _check_switch(name: str, value: object) -> bool:
    if not (isinstance(value, int | np.integer) and value in (0, 1)):
        checks.flag(name, value)
    return bool(value)


def _date(text: str) -> datetime.date:
    try:
        return datetime.date.fromisoformat(text)
    except ValueError:
        raise ValueError("is not a date. Write 2026-01-31.") from None


def _weekdays(text: str) -> tuple[int, ...]:
    if not (days := parse_weekdays(text[:100])):
        raise ValueError("does not name weekdays. Write Mon-Fri, Sat,Sun or daily.")
    return checked_weekdays(days)


DAYS = Kind(
    "DAYS",
    _weekdays,
    lambda days: ",".join(WEEKDAYS[day][:3] for day in days),
    lambda _, days: checked_weekdays(days),
)
NUMBER = Kind("NUMBER", _number, _digits, _one(checks.non_negative))
SWITCH = Kind("", _switch, bool, _check_switch)
SEED = whole_number(0, 2**64)._replace(check=lambda _, seed: checked_seed(seed))
DATE = Kind("DATE", _date)


def _spell_file(source: Any) -> Any:
    if isinstance(source, str | os.PathLike):
        return str(os.fspath(source))
    return name if isinstance(name := getattr(source, "name", None), str) else "the data"


FILE = Kind("FILE", spell=_spell_file)
"""A path, an upload (a `BytesIO` with a `name`), or any other source of a table."""
