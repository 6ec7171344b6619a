"""Turning users' arguments into numbers and arrays, or into errors that name the fix."""

import math
from collections.abc import Callable, Collection
from typing import Any, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray

from .errors import InputError
from .notes import Note, Setting

Floats: TypeAlias = NDArray[np.float64]
Counts: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

MAX_COUNT = 1_000_000
"""The most servers, and the most customers in the system, that any method takes."""

# Any sensible unit fits between these, and products of a few such numbers cannot overflow.
_SMALLEST = 1e-30
_LARGEST = 1e30


def subject(name: str) -> Setting | str:
    """What an error is about: an argument, which each front end spells its way, or a phrase."""
    return Setting(name) if name.isidentifier() else name


def numbers(name: str, values: object) -> Floats:
    """A fresh array of any shape, without NaN."""
    if _is_plain(values, -_LARGEST, _LARGEST):
        return np.array(values, np.float64)
    try:
        given = np.asarray(values)
        if given.dtype.kind in "mM":
            raise InputError.of(
                "dates-for-numbers",
                "{name} holds dates or durations. Give plain numbers in one unit, such as seconds.",
                name=subject(name),
            )
        if given.dtype.kind not in "iufO" or values is None:
            raise TypeError
        array = given.astype(np.float64, order="C")
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError):
        raise InputError.of(
            "not-numbers",
            "{name} must be numbers, not {given}.",
            name=subject(name),
            given=_brief(values),
        ) from None
    # Asked by attribute, since naming numpy.ma would import it.
    if isinstance(values, np.ndarray) and hasattr(values, "mask"):
        array[np.ma.getmaskarray(values)] = np.nan
    require(name, array, ~np.isnan(array), "Give a number.")
    return array


def require(name: str, array: NDArray[Any], holds: Flags, fix: str | Note) -> None:
    """Name the first entry of `array` for which `holds` is false."""
    if np.count_nonzero(holds) < holds.size:
        where = np.unravel_index(int(holds.argmin()), holds.shape)
        raise InputError.of(
            "bad-value",
            "{name}{index} is {value:.12g}. {fix}",
            name=subject(name),
            index=f"[{', '.join(map(str, where))}]" if where else "",
            value=array[where],
            fix=fix,
        )


def between(name: str, values: object, least: float, most: float, fix: str) -> Floats:
    if _is_plain(values, least, most):
        return np.array(values, np.float64)
    array = numbers(name, values)
    require(name, array, (array >= least) & (array <= most), fix)
    return array


def finite(name: str, values: object) -> Floats:
    return between(name, values, -_LARGEST, _LARGEST, "It must be finite, and below 1e30.")


def non_negative(name: str, values: object) -> Floats:
    return between(name, values, 0, _LARGEST, "It must be 0 or more, and at most 1e+30.")


def positive(name: str, values: object) -> Floats:
    return between(name, values, _SMALLEST, _LARGEST, "It must be positive, from 1e-30 to 1e+30.")


def shares(name: str, values: object) -> Floats:
    return between(name, values, 0, 1, "It is a share: 0.9 for 90%.")


def counts(name: str, values: object, most: int = MAX_COUNT) -> Counts:
    if type(values) is int and 0 <= values <= most:
        return np.array(values, np.int64)
    # Seen as unsigned, a negative number is too large.
    is_counts = type(values) is np.ndarray and values.dtype == np.int64
    if is_counts and not np.count_nonzero(cast(Counts, values).view(np.uint64) > most):
        return np.array(values, order="C")
    array = numbers(name, values)
    whole = (array >= 0) & (array == np.floor(array))
    require(name, array, whole, "It must be a whole number, 0 or more.")
    require(name, array, array <= most, f"The limit is {most:,}.")
    return array.astype(np.int64)


def one(name: str, array: NDArray[Any]) -> Any:
    """The single value of an argument that takes no array."""
    if array.ndim:
        raise InputError.of(
            "not-one-number",
            "{name} must be one number, not {count} of them.",
            name=subject(name),
            count=array.size,
        )
    return array.item()


def mean_or_endless(name: str, value: object) -> float:
    """One positive mean time, which may be infinite."""
    mean: float = one(name, numbers(name, value))
    return mean if mean == math.inf else float(positive(name, mean))


def by_interval(name: str, array: NDArray[Any], intervals: int) -> NDArray[Any]:
    """One value for each interval, read-only. A scalar is repeated."""
    if array.ndim == 0:
        return frozen(np.full(intervals, array))
    if array.shape != (intervals,):
        has = f"{array.size} values" if array.ndim == 1 else f"shape {array.shape}"
        raise InputError.of(
            "wrong-length",
            "{name} has {has}, but the edges make {intervals} intervals. "
            "Give one value for each interval, or one number for all.",
            name=subject(name),
            has=has,
            intervals=intervals,
        )
    return frozen(array)


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.setflags(write=False)
    return array


def choice(name: str, value: object, options: Collection[str]) -> None:
    if not isinstance(value, str) or value not in options:
        listed = ", ".join(f'"{option}"' for option in options)
        raise InputError.of(
            "bad-choice",
            "{name} is {given}. Choose from {options}.",
            name=subject(name),
            given=_brief(value),
            options=listed,
        )


def flag(name: str, value: object) -> None:
    if not isinstance(value, bool | np.bool_):
        raise InputError.of(
            "not-a-flag",
            "{name} is {given}. Give True or False.",
            name=subject(name),
            given=_brief(value),
        )


def at_least_one(name: str, value: object, most: int) -> int:
    if type(value) is int and 1 <= value <= most:
        return value
    count: int = one(name, counts(name, value, most))
    if count == 0:
        raise InputError.of("bad-value", "{name} is 0. Give 1 or more.", name=subject(name))
    return count


def changed(arguments: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """The arguments of the copy that a `replace` method makes."""
    for name in changes:
        choice("The argument to replace", name, arguments)
    return arguments | changes


def applied(
    name: str,
    function: Callable[[Any], Any],
    points: Floats,
    noun: str,
    least: float = -math.inf,
    kinds: str = "iuf",
) -> Floats:
    """A user's function of each point, which is a `noun`. `kinds` are those of NumPy's types."""
    try:
        values = np.broadcast_to(function(points), points.shape)
    except (TypeError, ValueError):  # A function of one number, such as math.sqrt.
        distinct, places = np.unique(points.ravel(), return_inverse=True)
        values = np.array([function(point) for point in distinct.tolist()])[places]
    if values.dtype.kind not in kinds or values.size != points.size:
        raise InputError.of(
            f"bad-{name}", "{name} must return one number for each {noun}.", name=name, noun=noun
        )
    values = values.reshape(points.shape).astype(np.float64)
    bad = ~np.isfinite(values) | (values < least)
    if bad.any():
        raise InputError.of(
            f"bad-{name}",
            "{name}({point:g}) is {value:g}. It must be {rule}.",
            name=name,
            point=points[bad][0],
            value=values[bad][0],
            rule="finite" if least == -math.inf else f"finite, and {least:g} or more",
        )
    return values


def common_shape(**arrays: NDArray[Any]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*(array.shape for array in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise InputError.of(
            "shapes-differ", "These shapes do not broadcast together: {shapes}.", shapes=shapes
        ) from None


def _is_plain(value: object, least: float, most: float) -> bool:
    """One ordinary number in range. A live prediction would spend most of its time on the rest."""
    return (type(value) is float or type(value) is int) and least <= value <= most


def _brief(value: object) -> str:
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
