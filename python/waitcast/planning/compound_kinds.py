"""The kinds of value that have several parts, such as +5@2min or sales=5,general=12."""

import re
from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np

from ..model import checks
from ..model.calendar import DAY, describe_clock
from ..model.checks import MAX_COUNT
from ..model.errors import InputError
from ..model.notes import Setting
from ..model.wording import listed
from ..readers.clock import parse_span
from .kinds import ABSENT, DURATION, DURATION_OR_ZERO, NUMBER, Kind, refuse

# A change of staffing to come.


class StaffChange(NamedTuple):
    """From `at` seconds on there are `agents` more, or with `relative` false that many in all."""

    at: float
    agents: int
    relative: bool


def _staff_change(text: str) -> StaffChange:
    match = re.fullmatch(r"([+=-]?)(\d{1,7})\s*@(.+)", text)
    try:
        at = DURATION.parse(match[3] if match else "")
    except ValueError:
        match = None
    if match is None:
        raise ValueError("is not a change at a later time. Write +5@2min, -3@90s or 25@10min.")
    return StaffChange(at, int(match[2]) * (-1 if match[1] == "-" else 1), match[1] in ("+", "-"))


def _spell_staff_change(change: StaffChange) -> str:
    return f"{change.agents:{'+' if change.relative else ''}d}@{DURATION.spell(change.at)}"


def _check_staff_change(name: str, value: object) -> StaffChange:
    return value if isinstance(value, StaffChange) else refuse(name, value)


STAFF_CHANGE = Kind("N@TIME", _staff_change, _spell_staff_change, _check_staff_change)


# Spans of hours, and those who are away during one.


def _clock_times(text: str) -> tuple[float, float]:
    if (span := parse_span(text.lower())) is None:
        raise ValueError("is not a span of hours. Write 00:00-06:00.")
    return span[0], sum(span) % DAY


def _spell_clock_times(times: tuple[float, float]) -> str:
    return f"{describe_clock(round(times[0]))}-{describe_clock(round(times[1]) % DAY)}"


def _check_clock_times(name: str, value: object) -> tuple[float, ...]:
    times = checks.non_negative(name, value)
    if times.shape != (2,):
        template = "{setting} must be two times of day: from when, and until when."
        raise InputError.of("bad-setting", template, setting=Setting(name))
    return tuple(times.tolist())


class Absence(NamedTuple):
    agents: float
    """A number or, below 1, a share of those scheduled."""
    hours: tuple[int, int] | None = None
    """Its start and its length, in seconds. None: from now on."""


def _absence(text: str) -> Absence:
    agents, at, hours = text.partition("@")
    span = parse_span(hours.strip().lower()) if at else None
    if at and span is None:
        raise ValueError("has no span of hours. Write 2@13:00-15:00.")
    return Absence(ABSENT.parse(agents.strip()), span)


def _spell_absence(absence: Absence) -> str:
    agents = str(ABSENT.spell(absence.agents))
    if absence.hours is None:
        return agents
    start, length = absence.hours
    return f"{agents}@{_spell_clock_times((start, start + length))}"


def _check_absence(name: str, value: object) -> Absence:
    return value if isinstance(value, Absence) else Absence(NUMBER.check(name, value))


CLOCK_TIMES = Kind("FROM-TO", _clock_times, _spell_clock_times, _check_clock_times)
ABSENCE = Kind("N[@HOURS]", _absence, _spell_absence, _check_absence)


# A name, an equals sign and a value.


def pair(metavar: str, meanings: Collection[str] = ()) -> Kind:
    """A word and its meaning."""

    def parse(text: str) -> tuple[str, str]:
        word, _, meaning = text.rpartition("=")
        if not word or (meanings and meaning.lower() not in meanings):
            examples = [f"{metavar.partition('=')[0]}={each}" for each in meanings] or [metavar]
            raise ValueError(f"needs a meaning: {listed(examples, last='or')}.")
        return word, meaning.lower() if meanings else meaning

    def check(name: str, value: Any) -> Any:
        is_pair = isinstance(value, tuple | list) and list(map(type, value)) == [str, str]
        return tuple(value) if is_pair else refuse(name, value)

    return Kind(metavar, parse, "=".join, check)


def _head_start(text: str) -> tuple[str, float]:
    name, _, time = text.rpartition("=")
    if not name:
        raise ValueError("needs a name and a time, as in vip=90s.")
    return name, DURATION_OR_ZERO.parse(time)


def _check_head_start(name: str, value: Any) -> Any:
    if not (isinstance(value, tuple | list) and len(value) == 2 and isinstance(value[0], str)):
        refuse(name, value)
    return value[0], DURATION_OR_ZERO.check(name, value[1])


HEAD_START = Kind(
    "NAME=TIME", _head_start, lambda v: f"{v[0]}={DURATION.spell(v[1])}", _check_head_start
)


# One value for all, or a number for each of some queues or groups.


def _or_by_name(kind: Kind) -> Kind:
    """It also takes sales=5,general=12."""

    def parse(text: str) -> Any:
        pairs = [re.fullmatch(r"(.+)=\s*(\d{1,7})", part.strip()) for part in text.split(",")]
        if not all(pairs):
            return kind.parse(text)
        return {pair[1].strip(): int(pair[2]) for pair in pairs if pair}

    def spell(value: Any) -> Any:
        if not isinstance(value, Mapping):
            return kind.spell(value)
        if any(np.ndim(each) or each % 1 for each in value.values()):
            return {name: np.asarray(each).tolist() for name, each in value.items()}
        return ",".join(f"{name}={each:.0f}" for name, each in value.items())

    return kind._replace(parse=parse, spell=spell)


def _start(text: str) -> str | int:
    if text.isdecimal() and float(text) <= MAX_COUNT:
        return int(text)
    if text.lower() not in ("auto", "empty", "steady", "periodic"):
        raise ValueError("is not auto, empty, steady, periodic or a number of callers.")
    return text.lower()


def _agents(text: str) -> float | str:
    """A number of agents, or else the name of a column."""
    if not text:
        raise ValueError("is neither a number nor the name of a column.")
    if not re.fullmatch(r"[+-]?\d*\.?\d+", text):
        return text
    if not 0 < float(text) <= MAX_COUNT:
        raise ValueError(f"is out of range. Give from 1 to {MAX_COUNT:,} agents.")
    return float(text)


def _spell_agents(value: Any) -> Any:
    if isinstance(value, str):
        return value
    return NUMBER.spell(value) if np.ndim(value) == 0 and value else np.asarray(value).tolist()


START = _or_by_name(Kind("NAME|N", _start))
AGENTS = _or_by_name(Kind("N|COLUMN", _agents, _spell_agents))
