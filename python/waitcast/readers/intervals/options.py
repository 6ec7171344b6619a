"""The keywords of `read_forecast`, checked."""

import datetime
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import ClassVar

from ...model import checks
from ...model.calendar import DAY, MINUTE
from ...model.distributions import Distribution
from ...model.errors import InputError
from ...model.forecast import Behaviour
from ...model.queue import ShiftEnd
from ...model.wording import listed, quoted
from ..dates import ORDERS
from ..durations import UNITS
from ..numbers import MARKS


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Options:
    """See `read_forecast`."""

    of_history: ClassVar[bool] = False

    queue: str | None = None
    sheet: str | None = None
    aht: float | None = None
    aht_cv: float | None = None
    patience: float | Distribution | None = None
    forecast_error: float = 0.0
    shift_end: ShiftEnd = "finish"
    preempted_patience: float | None = None
    capacity: int | None = None
    open_hours: str | None = None
    agents: bool | str = False
    scheduled: bool = False
    time_column: str | None = None
    date_column: str | None = None
    queue_column: str | None = None
    calls_column: str | None = None
    aht_column: str | None = None
    interval: float | None = None
    year: int | None = None
    date_order: str | None = None
    aht_unit: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    timezone: str | None = None
    zone: datetime.tzinfo | None = field(init=False)
    behaviour: Behaviour = field(init=False)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            is_name = name.endswith("_column") or name in ("queue", "sheet", "encoding", "timezone")
            if is_name and not isinstance(value, str | None):
                raise InputError(f"{name} is {value!r}. Give its name.")
        if not isinstance(self.open_hours, str | None):
            raise InputError(
                f'open_hours is {self.open_hours!r}. Give text, such as "08:00-20:00".'
            )
        if self.aht is not None:
            checks.one("aht", checks.positive("aht", self.aht))
            if self.aht_column:
                raise InputError("--aht and --aht-column both give the handle time. Keep one.")
        self.__dict__["zone"] = None if self.timezone is None else _zone(self.timezone)
        self.__dict__["behaviour"] = Behaviour(
            patience=self.patience,
            aht_cv=self.aht_cv,
            shift_end=self.shift_end,
            preempted_patience=self.preempted_patience,
            capacity=self.capacity,
        )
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


class HistoryOptions(Options):
    """For `fit`: handle times and agents are read where the table has them, and not asked for."""

    of_history = True


def _zone(name: str) -> datetime.tzinfo:
    import zoneinfo

    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"--timezone: {quoted(name)} is unknown. Give a name such as Europe/London or "
            "America/New_York. Windows needs the package tzdata for them."
        ) from None


def _check_choice(name: str, value: str | None, choices: Collection[str]) -> None:
    if value is not None and value not in choices:
        raise InputError(f"{name} is {value!r}. Choose {listed(list(choices), last='or')}.")
