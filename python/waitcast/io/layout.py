"""What the user may say about a file, where the reader cannot tell."""

from collections.abc import Collection
from dataclasses import dataclass

from ..model.errors import InputError
from .clock import DAY, MINUTE
from .dates import ORDERS
from .durations import UNITS
from .numbers import MARKS
from .wording import listed


@dataclass(frozen=True, kw_only=True)
class Layout:
    """The arguments of `read_forecast` with these names. None leaves each to the reader."""

    time_column: str | None = None
    date_column: str | None = None
    calls_column: str | None = None
    aht_column: str | None = None
    agents_column: str | None = None
    interval: float | None = None
    year: int | None = None
    date_order: str | None = None
    aht_unit: str | None = None
    decimal: str | None = None

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name.endswith("_column") and not isinstance(value, str | None):
                raise InputError(f"{name} is {value!r}. Give the column's name.")
        _check_choice("date_order", self.date_order, ORDERS)
        _check_choice("aht_unit", self.aht_unit, UNITS)
        _check_choice("decimal", self.decimal, MARKS)
        if self.year is not None and self.year not in range(1000, 9000):
            raise InputError(f"--year is {self.year!r}. Give four digits, such as 2026.")
        if self.interval is not None and (
            self.interval not in range(MINUTE, DAY + 1) or DAY % self.interval
        ):
            raise InputError(
                f"--interval is {self.interval!r} seconds. It must be a minute or more and "
                "divide the day evenly, as 15min, 30min and 1h do."
            )


def _check_choice(name: str, value: str | None, choices: Collection[str]) -> None:
    if value is not None and value not in choices:
        raise InputError(f"{name} is {value!r}. Choose {listed(list(choices), last='or')}.")
