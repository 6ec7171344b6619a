"""From the flags of a command that works on a file to what it studies.

A command takes the flags that it wants from `options`, and `reading.READING`. Then:

    settings = Settings(flags)
    study = settings.study(settings.read())
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..model.errors import InputError
from ..model.targets import Abandonment, Asa, Occupancy, ServiceLevel, Target
from ..model.wording import percent
from ..planning.study import KEYWORDS, Study
from ..readers import Forecast, read_forecast
from ..readers.intervals.reader import queue_readers
from .reading import READING

_FLOOR_BELOW_GOAL = 0.1
_CEILINGS = {"max_occupancy": Occupancy, "max_asa": Asa, "max_abandon": Abandonment}


def check_behaviour(flags: Mapping[str, Any]) -> None:
    if flags.get("preempted_patience") is not None and flags["shift_end"] != "preempt":
        raise InputError("--preempted-patience applies only with --shift-end preempt.")
    if flags.get("cv_shape") and flags["aht_cv"] is None and flags["patience_cv"] is None:
        raise InputError("--cv-shape applies only with --aht-cv or --patience-cv.")


@dataclass(frozen=True, eq=False, repr=False)
class Settings:
    flags: Mapping[str, Any]

    def __post_init__(self) -> None:
        given = self.flags.get
        check_behaviour(self.flags)
        if given("short") is not None and given("definition") != "exclude-short":
            raise InputError("--short applies only with --definition exclude-short.")
        start, capacity = given("start"), given("capacity")
        if isinstance(start, int) and capacity and start > capacity:
            raise InputError(f"--start {start} is more than --capacity {capacity}.")
        if (floor := given("floor")) is None:
            return
        if given("over") != "day":
            raise InputError("--floor applies only with --over day.")
        if floor > (goal := self.flags["target"].share):
            raise InputError(f"--floor {percent(floor)} is above the target, {percent(goal)}.")

    @property
    def file(self) -> Path:
        file: Path = self.flags["file"]
        return file

    def targets(self) -> list[Target]:
        given = self.flags.get
        chance = given("chance")
        goal, within = self.flags["target"]
        counting = within, given("definition", "offered"), given("short")
        targets: list[Target] = [ServiceLevel(goal, *counting, chance=chance)]
        if given("over") == "day":
            floor = given("floor") or round(max(goal - _FLOOR_BELOW_GOAL, goal / 2), 9)
            targets = [
                ServiceLevel(goal, *counting, over="horizon", chance=chance),
                ServiceLevel(floor, *counting, chance=chance),
            ]
        ceilings = ((kind, given(name)) for name, kind in _CEILINGS.items())
        return [*targets, *(kind(limit, chance=chance) for kind, limit in ceilings if limit)]

    def read(self, agents: bool | str = False) -> Forecast:
        """The file's one queue."""
        return read_forecast(self.file, **self._reading(agents))

    def readers(self, agents: bool | str = False) -> dict[str, Callable[[], Forecast]]:
        """For each of the file's queues, the call that reads it."""
        return queue_readers(self.file, **self._reading(agents))

    def study(self, forecast: Forecast) -> Study:
        keywords = {n: v for n, v in self.flags.items() if n in KEYWORDS and v is not None}
        study = Study.checked(forecast, self.targets(), **keywords)
        if self.flags.get("max_abandon") and study.model.patience is None:
            raise InputError("--max-abandon needs --patience: without it nobody hangs up.")
        if self.flags.get("chance") and not study.model.forecast_error:
            raise InputError("--chance needs --forecast-error: without it every day is alike.")
        return study

    def _reading(self, agents: bool | str) -> dict[str, Any]:
        given = {str(flag.name): self.flags[str(flag.name)] for flag in READING}
        scheduled = self.flags.get("shrinkage") is not None
        return {**given, "aht": self.flags.get("aht"), "agents": agents, "scheduled": scheduled}
