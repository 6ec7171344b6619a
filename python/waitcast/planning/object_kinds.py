"""The kinds of value that Python gives as the model's own objects, and their stored form."""

import datetime
from collections.abc import Iterable, Mapping
from dataclasses import fields
from typing import Any, NoReturn

import numpy as np

from ..model.distributions import Distribution
from ..model.errors import InputError
from ..model.notes import Setting
from ..model.shift import Shift
from ..model.targets import Target
from .kinds import DURATION_OR_ENDLESS, Kind


def _to_dict(value: Any) -> dict[str, Any]:
    def plain(member: Any) -> Any:
        if isinstance(member, datetime.date):
            return member.isoformat()
        return _to_dict(member) if isinstance(member, Distribution) else np.asarray(member).tolist()

    members = {field.name: plain(getattr(value, field.name)) for field in fields(value)}
    return {"kind": type(value).__name__, **members}


def _restored(name: str, stored: Any) -> Any:
    """The object that `_to_dict` stored. Anything but a dictionary stands as it is."""
    if not isinstance(stored, Mapping):
        return stored
    classes = {each.__name__: each for each in _subclasses([Target, Distribution, Shift])}
    members = {key: _restored(name, member) for key, member in stored.items()}
    try:
        return classes[members.pop("kind")](**members)
    except (KeyError, TypeError):
        template = "{name} holds something that waitcast did not write."
        raise InputError.of("bad-setting", template, name=Setting(name)) from None


def _subclasses(bases: Iterable[type]) -> list[type]:
    return [each for base in bases for each in (base, *_subclasses(base.__subclasses__()))]


def _instances(base: type, noun: str, example: str) -> Kind:
    problem = f"is not a {noun}. Give each as an argument of its own, such as {example}."

    def parse(text: str) -> NoReturn:
        raise ValueError(problem)

    def check(name: str, value: Any) -> Any:
        if isinstance(instance := _restored(name, value), base):
            return instance
        raise InputError.of(f"not-a-{noun}", "{given} " + problem, given=repr(value)[:60])

    return Kind("", parse, _to_dict, check)


def _spell_patience(value: Any) -> Any:
    return _to_dict(value) if isinstance(value, Distribution) else DURATION_OR_ENDLESS.spell(value)


def _check_patience(name: str, value: Any) -> Any:
    if isinstance(value, Mapping | Distribution):
        return _restored(name, value)
    return DURATION_OR_ENDLESS.check(name, value)


PATIENCE = DURATION_OR_ENDLESS._replace(spell=_spell_patience, check=_check_patience)
"""A mean, or a distribution."""
TARGET = _instances(Target, "target", "waitcast.ServiceLevel(0.8, within=20)")
SHIFT = _instances(Shift, "shift", "waitcast.Shift(8 * 3600, 4 * 3600)")
UNSTORED = Kind("", spell=lambda value: None)
"""What a file could not hold, such as a function."""
