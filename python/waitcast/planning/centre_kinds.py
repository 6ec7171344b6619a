"""The kinds of value that describe a centre: each is a file or text, or else plain data."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np

from ..model import checks
from ..model.errors import InputError
from ..model.notes import Listed, Place, Setting
from ..model.queue import MOST_CONCURRENCY
from ..model.system import Group
from ..model.wording import quoted
from . import kinds
from .kinds import InlineTable, Kind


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


def _check_groups(name: str, value: Any) -> Any:
    if not isinstance(value, Mapping):
        return value
    try:
        # A stored study has each group's arguments.
        groups = {n: g if isinstance(g, Group) else Group(**g) for n, g in value.items()}
    except TypeError:
        raise InputError.of(
            "bad-members",
            '{@groups} must be a file, or name each, as in {{"sales": waitcast.Group(...)}}.',
        ) from None
    return InlineTable.of(groups, _spell_group)


def _spell_group(group: Group) -> dict[str, Any]:
    arguments = {name: np.asarray(each, object).tolist() for name, each in vars(group).items()}
    return arguments | {"skills": list(map(list, group.skills))}


_OF_A_QUEUE = {
    "target": kinds.GOAL,
    "priority": kinds.NUMBER,
    "head_start": kinds.DURATION_OR_ZERO,
    "patience": kinds.PATIENCE,
    "aht": kinds.DURATION,
    "concurrency": kinds.whole_number(1, MOST_CONCURRENCY),
    "slowdown": SLOWDOWN,
    "share": kinds.SHARE._replace(check=kinds.NUMBER.check),
    "backlog": kinds.whole_number(0),
    "carry_over": kinds.SWITCH,
}


def _check_queues(name: str, value: Any) -> Any:
    if not isinstance(value, Mapping):
        return value
    checked: dict[str, dict[str, Any]] = {}
    for queue, given in value.items():
        if not isinstance(given, Mapping) or given.keys() - _OF_A_QUEUE.keys():
            raise InputError.of(
                "bad-setting",
                '{setting} must be a file, or give settings by queue, as in {{"vip": {{"target": '
                '"90/10"}}}}. For {queue}, choose from {known}.',
                setting=Setting(name),
                queue=quoted(str(queue)),
                known=Listed(list(_OF_A_QUEUE), "or"),
            )
        try:
            checked[queue] = {
                key: kinds.checked(_OF_A_QUEUE[key], key, each)
                for key, each in given.items()
                if each is not None
            }
        except InputError as error:
            raise InputError(error.note.at(Place(f"queue {quoted(str(queue))}"))) from None
    return InlineTable.of(checked, _spell_queue)


def _spell_queue(given: Mapping[str, Any]) -> dict[str, Any]:
    return {name: _OF_A_QUEUE[name].spell(value) for name, value in given.items()}


GROUPS = kinds.FILE._replace(check=_check_groups)
QUEUES = kinds.FILE._replace(check=_check_queues)
