"""The flags that only some methods take."""

from collections.abc import Mapping, Sequence
from typing import Any

from .. import methods
from ..model.errors import InputError
from ..model.wording import listed
from ..planning.engine import Engine
from ..planning.what_if import SHAPES
from . import values
from .options import METHOD, Flag, choice, count, flag

SPREAD = [
    flag(
        METHOD,
        "--aht-cv",
        "NUMBER",
        "The handle times' standard deviation over their mean; 0 if fixed. Default: exponential.",
        values.number,
    ),
    flag(METHOD, "--patience-cv", "NUMBER", "The same for patience.", values.number),
    choice(METHOD, "--cv-shape", "Their shape: lognormal (the default) or gamma.", SHAPES),
]

SAMPLING = [
    flag(METHOD, "--replications", "N", "How often to sample.", values.whole_number(1, 10**10)),
    flag(
        METHOD,
        "--seed",
        "N",
        "Fixes the random numbers. Default: a fresh one, which is printed.",
        values.whole_number(0, 2**63),
    ),
    count(METHOD, "--threads", "Threads to sample on. Default: one for each CPU.", 1),
]


def switch(name: str, description: str) -> Flag:
    """A flag that turns off what a method does by default."""
    made = Flag(
        [f"--no-{name}", name], flag_value=False, default=None, is_flag=True, help=description
    )
    made.section = METHOD
    return made


def engine(table: Mapping[str, str], offered: Sequence[Flag], flags: Mapping[str, Any]) -> Engine:
    """`--method`, with those `offered` flags that were given."""
    given = {}
    for each in offered:
        name = str(each.name)
        if flags[name] is None:
            continue
        if name not in _takes(table, flags["method"]):
            takers = [method for method in table if name in _takes(table, method)]
            raise InputError(
                f"{each.opts[0]} applies only with --method {listed(takers, 9, 'or')}."
            )
        given[name] = flags[name]
    redials = flags.get("retry_probability"), flags.get("retry_time")
    return Engine.checked(table, flags["method"], given, *redials)


def _takes(table: Mapping[str, str], method: str) -> Mapping[str, Any]:
    return methods.find(table, method, {}).__kwdefaults__ or {}
