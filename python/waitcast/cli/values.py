"""The values that flags take: durations, shares, targets, starts and staffing changes."""

import math
import re
import warnings
from collections.abc import Callable
from fractions import Fraction
from typing import Any, NamedTuple

import click

from ..model.queue import MOST_FORECAST_ERROR
from ..model.wording import quoted
from ..readers.durations import parse_duration

_LONGEST_SECONDS = 1e9
_FEW_SECONDS = 15
_ENDLESS = ("inf", "never")
MOST_AGENTS = 1_000_000


class Goal(NamedTuple):
    """The share of calls to answer within so many seconds."""

    share: float
    within: float


class Change(NamedTuple):
    """From `at` seconds on there are `agents` more, or with `relative` false that many in all."""

    at: float
    agents: int
    relative: bool


def reading(parse: Callable[[str], object]) -> Callable[[click.Context, click.Parameter, Any], Any]:
    """A flag's callback. `parse` raises a ValueError whose text continues the quoted value."""

    def one(text: str) -> object:
        try:
            return parse(text.strip())
        except ValueError as error:
            raise click.BadParameter(f"{quoted(text)} {error}") from None

    def callback(context: click.Context, parameter: click.Parameter, given: Any) -> Any:
        if isinstance(given, tuple):
            return tuple(map(one, given))
        return None if given is None else one(given)

    return callback


def duration_or_zero(text: str) -> float:
    # "1,500" could be either number, so a comma is a decimal mark only where it cannot group.
    seconds = None if re.search(r",\d{3}", text) else parse_duration(text.replace(",", "."))
    if seconds is None:
        raise ValueError("is not a duration. Write 240, 240s, 4min, 4:00 or 1.5h.")
    if seconds < 0:
        raise ValueError("is negative. Give a length of time, such as 4min.")
    if seconds > _LONGEST_SECONDS:
        raise ValueError("is longer than thirty years. Check its unit.")
    return abs(seconds)


def duration(text: str) -> float:
    seconds = duration_or_zero(text)
    if seconds < 1e-3:
        raise ValueError("is no time at all. Give a duration above zero, such as 4min.")
    return seconds


def duration_or_endless(text: str) -> float:
    return math.inf if text.lower() in _ENDLESS else duration(text)


def mean_time(text: str) -> float:
    """A handle time or a patience, which people tend to think of in minutes."""
    seconds = duration(text)
    if re.fullmatch(r"[\d.,]+", text) and seconds <= _FEW_SECONDS:
        warnings.warn(
            f"A bare {text} is seconds. Write {text}min for minutes, or {text}s to confirm.",
            stacklevel=1,
        )
    return seconds


def patience(text: str) -> float:
    return math.inf if text.lower() in _ENDLESS else mean_time(text)


def whole_number(least: int, most: int = MOST_AGENTS) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or not least <= float(text) <= most:
            raise ValueError(f"is not a whole number from {least} to {most:,}.")
        return int(text)

    return parse


def shrinkage(text: str) -> Fraction:
    value = _share(text)
    if value >= 1:
        raise ValueError("leaves nobody on the phones. Give less than 100%.")
    return value


def limit(text: str) -> float:
    value = _share(text)
    if not 1e-6 <= value <= 1:
        raise ValueError("is out of range. Give more than 0% and at most 100%.")
    return float(value)


def forecast_error(text: str) -> float:
    value = _share(text)
    if value > MOST_FORECAST_ERROR:
        raise ValueError(f"is out of range. Give from 0% to {MOST_FORECAST_ERROR:.0%}.")
    return float(value)


def goal_share(text: str) -> float:
    value = _share(text)
    if not 0 < value <= Fraction(999_999, 1_000_000):
        raise ValueError("is out of range. Give more than 0% and less than 100%.")
    return float(value)


def share(text: str) -> float:
    value = _share(text)
    if value > 1:
        raise ValueError("is out of range. Give from 0% to 100%.")
    return float(value)


def chance(text: str) -> float:
    value = _share(text)
    if not Fraction(1, 1000) <= value <= Fraction(999, 1000):
        raise ValueError("is out of range. Give from 0.1% to 99.9%.")
    return float(value)


def shift(text: str) -> float:
    """A share more or less. 1.1 could be a factor or a percentage, so the sign % is needed."""
    match = re.fullmatch(r"([+-]?)(\d{0,4}[.,]?\d{1,6})\s*%", text)
    if not match:
        raise ValueError("is not a change. Write +10% or -5%.")
    value = float(match[1] + match[2].replace(",", ".")) / 100
    if not -1 < value <= 100:
        raise ValueError("is out of range. Give more than -100% and at most +10000%.")
    return value


def absent(text: str) -> Fraction:
    """A number of agents or, below 1, a share of them."""
    if text.isdecimal():
        return Fraction(whole_number(0)(text))
    if not text.endswith("%") or _share(text) >= 1:
        raise ValueError("is neither a whole number nor a share below 100%. Write 3 or 10%.")
    return _share(text)


def number(text: str) -> float:
    if not re.fullmatch(r"\d{0,9}[.,]?\d{1,12}(e-?\d{1,2})?", text):
        raise ValueError("is not a number, 0 or more. Write 1.2, for example.")
    return float(text.replace(",", "."))


def goal(text: str) -> Goal:
    share_text, slash, within_text = text.partition("/")
    try:
        share, within = _share(share_text.strip()), duration_or_zero(within_text if slash else "")
    except ValueError:
        raise ValueError("is not a target. Write 80/20 for 80% in 20 s, or 90/30min.") from None
    if share > Fraction(999_999, 1_000_000):
        raise ValueError("asks for 100% or more, which no staffing can promise. Try 99%.")
    if share == 0:
        raise ValueError("asks for nothing. Give a share above 0%.")
    return Goal(float(share), within)


def start(text: str) -> str | int:
    if text.isdecimal() and float(text) <= MOST_AGENTS:
        return int(text)
    if text.lower() not in ("auto", "empty", "steady", "periodic"):
        raise ValueError("is not auto, empty, steady, periodic or a number of callers.")
    return text.lower()


def agents(text: str) -> float | str:
    """A number of agents, or else the name of a column."""
    if not re.fullmatch(r"[+-]?\d*\.?\d+", text):
        if not text:
            raise ValueError("is neither a number nor the name of a column.")
        return text
    if not 0 < float(text) <= MOST_AGENTS:
        raise ValueError(f"is out of range. Give from 1 to {MOST_AGENTS:,} agents.")
    return float(text)


def change(text: str) -> Change:
    match = re.fullmatch(r"([+=-]?)(\d{1,7})\s*@(.+)", text)
    try:
        at = duration(match[3] if match else "")
    except ValueError:
        match = None
    if match is None:
        raise ValueError("is not a change at a later time. Write +5@2min, -3@90s or 25@10min.")
    return Change(at, int(match[2]) * (-1 if match[1] == "-" else 1), match[1] in ("+", "-"))


def _share(text: str) -> Fraction:
    """30%, 30 or 0.3 as an exact fraction, so that rounding up never adds an agent by error."""
    match = re.fullmatch(r"(\d{0,9}[.,]?\d{1,12})\s*(%?)", text)
    if not match:
        raise ValueError("is not a share. Write 30% or 0.3.")
    value = Fraction(match[1].replace(",", "."))
    if value == 1 and not match[2]:
        raise ValueError("could be 1% or 100%. Add the percent sign.")
    return value / 100 if match[2] or value > 1 else value
