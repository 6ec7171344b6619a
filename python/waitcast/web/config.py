"""What one server was started with."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from ..model.notes import FOR_FORECASTS, Spelling

MEGABYTE = 1_000_000


@dataclass(frozen=True)
class Limits:
    """Times are seconds, and sizes bytes."""

    upload: int = 50 * MEGABYTE
    """The files of one request together."""
    seconds: float = 600.0
    memory: int = 2000 * MEGABYTE
    workers: int = max(4, os.cpu_count() or 1)
    """More than the CPUs of a small machine, so that two long jobs do not hold up a short one."""
    waiting: int = 16
    calculator_seconds: float = 10.0
    sending_seconds: float = 120.0
    predictors: int = 100
    events: int = 1 * MEGABYTE
    """One request of live events."""

    @property
    def body(self) -> int:
        """In base64, three bytes of a file take four."""
        return self.upload * 4 // 3 + 10_000


@dataclass(frozen=True)
class Config:
    host: str = "127.0.0.1"
    token: str | None = field(default=None, repr=False)
    names: tuple[str, ...] = ()
    """Further names by which users reach it, such as a proxy's."""
    state: Path | None = None
    limits: Limits = Limits()
    spelling: Spelling = FOR_FORECASTS
    """How the API's notes name settings."""
