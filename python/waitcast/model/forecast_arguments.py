"""The arguments of a `Forecast`: values by row, and the fields of `dataclasses.replace`."""

import dataclasses
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any, TypeVar, cast

import numpy as np

from . import checks
from .behaviour import Behaviour
from .checks import Flags, Floats
from .errors import InputError
from .notes import assumption

_Constructor = TypeVar("_Constructor", bound=Callable[..., None])


def row_count(values: Any) -> int:
    """The number of rows that an argument has, or 0 for a single value."""
    is_single = isinstance(values, str) or getattr(values, "ndim", 1) == 0
    return 0 if is_single or not hasattr(values, "__len__") else len(values)


def _by_row(name: str, values: Any, rows: int) -> Floats:
    try:
        given = np.asarray(values)
        if given.dtype.kind not in "biufO":
            raise TypeError
        array = given.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError.of("not-numbers", "{name} must be numbers.", name=name) from None
    if array.shape not in ((), (rows,)):
        raise InputError.of(
            "lengths-differ",
            "{name} has {count:,} values, but there are {rows:,} rows. Give one for each row, or "
            "one for all.",
            name=name,
            count=array.size,
            rows=rows,
        )
    return array if array.ndim else np.full(rows, array)


def checked_amounts(name: str, values: Any, needed: Flags) -> Floats:
    array = _by_row(name, values, needed.size)
    holds = ((array >= 0) & (array <= 1e15)) | (np.isnan(array) & ~needed)
    checks.require(name, array, holds, "It must be a number from 0 to 1e15.")
    return checks.frozen(array)


def checked_flags(name: str, values: Any, rows: int) -> Flags:
    array = _by_row(name, values, rows)
    checks.require(name, array, (array == 0) | (array == 1), "It must be True or False.")
    return checks.frozen(array == 1)


def taking_fields(constructor: _Constructor) -> _Constructor:
    """Lets `dataclasses.replace` change any attribute that was a field in the first release."""

    @wraps(constructor)
    def construct(forecast: Any, *arguments: Any, **keywords: Any) -> None:
        if "times" not in keywords:  # Only a copy is given this field.
            constructor(forecast, *arguments, **keywords)
            return
        openings = keywords.pop("openings", None)
        if openings is not None:
            keywords |= _demand_of(openings, keywords)
        constructor(forecast, *arguments, **_as_arguments(keywords))
        if openings is not None and _rows_of(forecast.openings) != _rows_of(openings):
            raise _bad_openings()

    return cast(_Constructor, construct)


def _as_arguments(fields: dict[str, Any]) -> dict[str, Any]:
    arguments = {"start": fields.pop("times")}
    if "assumptions" in fields:
        given = [assumption("given", "{text}", text=text) for text in fields.pop("assumptions")]
        fields["notes"] = [*given, *(n for n in fields["notes"] if n.kind != "assumption")]
    stated: dict[str, Any] = {}
    if "stated_patience" in fields:
        stated.update(patience=fields.pop("stated_patience"), patience_curve=None)
    if "stated_forecast_error" in fields:
        stated.update(forecast_error=fields.pop("stated_forecast_error"))
    if stated:
        fields["_stated"] = dataclasses.replace(fields["_stated"], **stated)
    return arguments | fields


def _demand_of(openings: Sequence[Any], fields: dict[str, Any]) -> dict[str, Any]:
    """The fields from which these openings follow. Callers behave as in the first."""
    calls, aht = np.array(fields["calls"], float), np.array(fields["aht"], float)
    is_open, errors = np.zeros(calls.size, bool), np.zeros(calls.size)
    for opening in openings:
        rows, queue = opening.rows, opening.queue
        if calls[rows].size != queue.intervals or (queue.lengths != fields["interval"]).any():
            raise _bad_openings()
        # A volume that has only been through a rate and back keeps its digits.
        is_same = np.isclose(calls[rows], queue.arrivals, rtol=1e-12, atol=0)
        calls[rows] = np.where(is_same, calls[rows], queue.arrivals)
        aht[rows] = np.where(calls[rows] > 0, queue.service_time, aht[rows])
        is_open[rows], errors[rows] = True, queue.forecast_error
    demand = {"calls": calls, "aht": aht, "open": is_open, "forecast_error": errors}
    return demand | {"_behaviour": Behaviour.of(openings[0].queue) if openings else None}


def _rows_of(openings: Sequence[Any]) -> list[slice]:
    return [opening.rows for opening in openings]


def _bad_openings() -> InputError:
    return InputError.of(
        "bad-openings",
        "openings must be in time order with a closure after each, and each queue must have its "
        "rows as intervals. For other rows, make a new Forecast.",
    )
