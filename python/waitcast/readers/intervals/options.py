"""The keywords of `read_forecast`, checked."""

import datetime
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar

from ...model import checks
from ...model.behaviour import Behaviour
from ...model.calendar import checked_interval, time_zone
from ...model.distributions import Distribution
from ...model.errors import InputError
from ...model.notes import Listed, Setting, phrase
from ...model.queue import ShiftEnd
from .. import vocabulary
from ..columns import Finder
from ..dates import ORDERS
from ..durations import UNITS
from ..numbers import MARKS

_CHOICES: dict[str, Mapping[str, object]] = {
    "date_order": ORDERS,
    "aht_unit": UNITS,
    "decimal": MARKS,
}
_TEXTS = ("queue", "sheet", "encoding", "timezone", "open_hours")
_OF_PLANNING = ("groups", "needs_agents")
"""The options that a job sets, and `read_forecast` does not take."""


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
    groups: Collection[str] = ()
    """Those whose rosters are wanted."""
    needs_agents: bool = True
    """Whether, with `agents`, a table that has no such column is refused."""
    columns: Mapping[str, str] | None = None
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
    finder: Finder = field(init=False)

    @classmethod
    def of(cls, keywords: Mapping[str, Any]) -> "Options":
        """From a user's keywords, which may be misspelt."""
        known = [each.name for each in fields(cls) if each.init and each.name not in _OF_PLANNING]
        for name in keywords.keys() - known:
            import difflib

            close = difflib.get_close_matches(name, known, 1)
            raise InputError.of(
                "unknown-keyword",
                "{name} is not a keyword. "
                + ("Did you mean {close}?" if close else "Choose {all}."),
                name=name,
                close=close[0] if close else None,
                all=Listed(known, "or", len(known)),
            )
        return cls(**keywords)

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name.endswith("_column") or name in _TEXTS:
                check_text(name, value)
            elif name in _CHOICES and value is not None and value not in list(_CHOICES[name]):
                fix = phrase("Choose {choices}.", choices=Listed(list(_CHOICES[name]), "or"))
                raise _bad_setting(name, value, fix)
        if self.aht is not None:
            checks.one("aht", checks.positive("aht", self.aht))
            if self.aht_column:
                problem = "{@aht} and {@aht_column} both give the handle time. Keep one."
                raise InputError.of("rival-settings", problem)
        if self.year is not None and self.year not in range(1000, 9000):
            raise _bad_setting("year", self.year, "Give four digits, such as 2026.")
        if self.interval is not None:
            self.__dict__["interval"] = checked_interval(self.interval)
        self.__dict__.update(
            zone=time_zone(self.timezone),
            behaviour=Behaviour(
                patience=self.patience,
                aht_cv=self.aht_cv,
                shift_end=self.shift_end,
                preempted_patience=self.preempted_patience,
                capacity=self.capacity,
            ),
            finder=self._finder(),
        )

    def _finder(self) -> Finder:
        roster = self.agents if isinstance(self.agents, str) else None
        settings = {
            "time": Setting("time_column", self.time_column),
            "date": Setting("date_column", self.date_column),
            "queue": Setting("queue_column", self.queue_column),
            "calls": Setting("calls_column", self.calls_column),
            "aht": Setting("aht_column", self.aht_column),
            "agents": Setting("agent_column" if self.of_history else "agents", roster),
        }
        of_logs = vocabulary.OF_LOGS if self.of_history else ()
        return Finder((*vocabulary.OF_INTERVALS, *of_logs), self.columns, settings)


class HistoryOptions(Options):
    """For a history: handle times and agents are read where the table has them, not asked for."""

    of_history = True


def check_text(name: str, value: object) -> None:
    if not isinstance(value, str | None):
        raise _bad_setting(name, value, "Give text.")


def _bad_setting(name: str, value: object, fix: object) -> InputError:
    problem = "{setting} is {given}. {fix}"
    return InputError.of("bad-setting", problem, setting=Setting(name), given=repr(value), fix=fix)
