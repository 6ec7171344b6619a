"""The kinds of value that describe a centre: each is a file or text, or else plain data."""

import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from ..model import checks
from ..model.errors import InputError
from ..model.notes import Listed, Place
from ..model.queue import MOST_CONCURRENCY
from ..model.system import Group
from ..model.wording import quoted
from . import kinds
from .kinds import Kind
from .object_kinds import PATIENCE


def _priority(text: str) -> tuple[tuple[str, ...], ...]:
    levels = tuple(tuple(map(str.strip, level.split("+"))) for level in re.split("[,>]", text))
    if not all(map(any, levels)):
        raise ValueError("is not a list of queues. Write vip,sales or vip,sales+support.")
    return levels


def _slowdown(text: str) -> tuple[float, ...]:
    parts = re.split(r"[\s,;]+", text)
    if not all(re.fullmatch(r"\d{0,4}\.?\d{1,9}", part) and float(part) for part in parts):
        raise ValueError("is not a list of factors above 0. Write 1,1.3,1.7.")
    return tuple(map(float, parts))


PRIORITY = Kind(
    "QUEUES",
    _priority,
    lambda levels: ",".join(map("+".join, levels)),
    lambda _, value: Group(value).skills,
)
SLOWDOWN = Kind(
    "FACTORS",
    _slowdown,
    lambda factors: ",".join(map(kinds.NUMBER.spell, factors)),
    lambda name, value: tuple(np.ravel(checks.positive(name, value)).tolist()),
)


def _file_or_rows(check_row: Callable[[str, Any], Any], spell_row: Callable[[Any], Any]) -> Kind:
    """A file or, from Python, its rows by their names."""

    def check(setting: str, value: Any) -> Any:
        if not isinstance(value, Mapping):
            return value
        return {name: check_row(name, row) for name, row in value.items()}

    def spell(value: Any) -> Any:
        if not isinstance(value, Mapping):
            return kinds.FILE.spell(value)
        return {name: spell_row(row) for name, row in value.items()}

    return kinds.FILE._replace(check=check, spell=spell)


def _check_group(name: str, given: Any) -> Group:
    try:
        # A stored study has the group's arguments.
        return given if isinstance(given, Group) else Group(**given)
    except TypeError:
        raise InputError.of(
            "bad-members",
            '{@groups} must be a file, or name each, as in {{"sales": waitcast.Group(...)}}.',
        ) from None


def _spell_group(group: Group) -> dict[str, Any]:
    arguments = {name: np.asarray(each, object).tolist() for name, each in vars(group).items()}
    return arguments | {"skills": list(map(list, group.skills))}


_OF_A_QUEUE = {
    "target": kinds.GOAL,
    "priority": kinds.NUMBER,
    "head_start": kinds.DURATION_OR_ZERO,
    "patience": PATIENCE,
    "aht": kinds.DURATION,
    "concurrency": kinds.whole_number(1, MOST_CONCURRENCY),
    "slowdown": SLOWDOWN,
    "share": kinds.SHARE._replace(check=kinds.NUMBER.check),
    "backlog": kinds.whole_number(0),
    "carry_over": kinds.SWITCH,
}


def _check_queue(name: str, given: Any) -> dict[str, Any]:
    if not isinstance(given, Mapping) or given.keys() - _OF_A_QUEUE.keys():
        raise InputError.of(
            "bad-setting",
            '{@queues} must be a file, or give settings by queue, as in {{"vip": {{"target": '
            '"90/10"}}}}. For {queue}, choose from {known}.',
            queue=quoted(str(name)),
            known=Listed(list(_OF_A_QUEUE), "or"),
        )
    try:
        return {
            key: kinds.checked(_OF_A_QUEUE[key], key, each)
            for key, each in given.items()
            if each is not None
        }
    except InputError as error:
        raise InputError(error.note.at(Place(f"queue {quoted(str(name))}"))) from None


def _spell_queue(given: Mapping[str, Any]) -> dict[str, Any]:
    return {name: _OF_A_QUEUE[name].spell(value) for name, value in given.items()}


GROUPS = _file_or_rows(_check_group, _spell_group)
QUEUES = _file_or_rows(_check_queue, _spell_queue)
