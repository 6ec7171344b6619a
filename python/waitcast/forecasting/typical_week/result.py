"""What `fit` gives."""

from dataclasses import dataclass
from typing import Any

from ...model.checks import Counts, Floats
from ...model.errors import InputError
from ...model.forecast import Forecast
from ...model.reportable import Reportable
from ...readers.intervals.assembly import assemble
from ...readers.intervals.options import Options
from ...readers.table import Table


@dataclass(frozen=True, eq=False, repr=False)
class Fit(Reportable):
    """A typical week, with a row for each open interval. Durations are seconds.

    What the history cannot tell is None.
    """

    source: str
    dates: int
    """The number of dates that it was fitted to."""
    interval: int
    weekday: tuple[str, ...]
    """From "Mon" to "Sun" or, where the dates had no year, from "Day 1" to "Day 7"."""
    time: tuple[str, ...]
    calls: Floats
    aht: Floats | None
    agents: Counts | None
    """The mean number on duty, to the nearest whole. From a log: those who were really there."""
    agents_named: Counts | None
    """From a log: the mean number of names that answered, which overstates `agents`."""
    mean_aht: float | None
    aht_cv: float | None
    """The coefficient of variation of single handle times."""
    patience: float | None
    forecast_error: float | None
    """How far an interval's rate strays from `calls` on a new date, net of Poisson noise."""
    daily_error: float | None
    """The same for a day's total."""
    findings: tuple[str, ...]
    """The estimates, as sentences."""
    assumptions: tuple[str, ...]
    """Every rule that was applied."""
    warnings: tuple[str, ...]
    """Where the data contradicts the model."""

    def to_forecast(self, **keywords: Any) -> Forecast:
        """The week as `read_forecast` would give it, with a `Queue` for each opening.

        It has the fitted patience, forecast error and agents, unless the keywords, which are those
        of `read_forecast`, say otherwise.
        """
        if self.aht is None and keywords.get("aht") is None:
            raise InputError(f"{self.source} has no handle times. Give aht, in seconds.")
        fitted: dict[str, Any] = {
            "patience": self.patience,
            "forecast_error": self.forecast_error or 0.0,
            "agents": self.agents is not None,
            "interval": self.interval,
            "decimal": "point",
            "aht_unit": "s",
        }
        columns = self._columns()
        rows = [tuple(map(str, row)) for row in zip(*columns.values(), strict=True)]
        numbers = range(2, len(rows) + 2)
        table = Table(f"the typical week of {self.source}", list(columns), rows, numbers, ",")
        return assemble("", table, Options(**(fitted | keywords))).forecast

    def _columns(self) -> dict[str, list[Any]]:
        columns: dict[str, list[Any]] = {"weekday": list(self.weekday), "time": list(self.time)}
        for name in ("calls", "aht", "agents"):
            if (values := getattr(self, name)) is not None:
                columns[name] = values.tolist()
        for name in ("patience", "forecast_error"):
            if (value := getattr(self, name)) is not None:
                columns[name] = [value] * self.calls.size
        return columns
