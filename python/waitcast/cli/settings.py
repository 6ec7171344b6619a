"""The flags of the commands that work on a file, checked against each other."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..io import Forecast, read_forecast
from ..model.errors import InputError
from ..model.queue import ShiftEnd
from ..model.threshold import Definition
from . import options
from .values import Goal


@dataclass(frozen=True)
class Behaviour:
    """What callers and agents do."""

    patience: float | None
    shift_end: ShiftEnd
    preempted_patience: float | None

    def __post_init__(self) -> None:
        if self.preempted_patience is not None and self.shift_end != "preempt":
            raise InputError("--preempted-patience applies only with --shift-end preempt.")


@dataclass(frozen=True)
class Settings(Behaviour):
    file: Path
    target: Goal
    definition: Definition
    short: float | None
    aht: float | None
    shrinkage: Fraction | None
    capacity: int | None
    start: str | int
    method: str
    by: str | None
    reading: Mapping[str, Any]
    """The flags that only the reader needs."""

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.short is not None and self.definition != "exclude-short":
            raise InputError("--short applies only with --definition exclude-short.")
        if isinstance(self.start, int) and self.capacity and self.start > self.capacity:
            raise InputError(f"--start {self.start} is more than --capacity {self.capacity}.")

    @classmethod
    def from_flags(cls, flags: Mapping[str, Any]) -> "Settings":
        reading = {str(flag.name): flags[str(flag.name)] for flag in options.READING}
        given = {**flags, "reading": reading}
        return cls(**{field.name: given[field.name] for field in fields(cls)})

    def read(self, agents: bool | str = False) -> Forecast:
        return read_forecast(
            self.file,
            aht=self.aht,
            patience=self.patience,
            shift_end=self.shift_end,
            preempted_patience=self.preempted_patience,
            capacity=self.capacity,
            agents=agents,
            scheduled=self.shrinkage is not None,
            **self.reading,
        )
