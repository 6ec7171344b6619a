"""A file's rows, ready for the model."""

from dataclasses import dataclass

from .calendar import DAY, Calendar
from .checks import Counts, Flags, Floats
from .queue import Queue
from .wording import counted


@dataclass(frozen=True)
class Opening:
    """An unbroken stretch of open rows."""

    rows: slice
    """Its place in the forecast's arrays."""
    queue: Queue
    """Its model, in seconds since the midnight before it opens."""


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """The rows of a file and those filled in, in time order. Durations are seconds."""

    name: str
    """The queue's name, from its column or its sheet. Empty if the file gives none."""
    source: str
    interval: int
    """The length of a row."""
    times: Counts
    """Each row's start on the file's clock: seconds since 1970, if the file has full dates.

    They rise, except that an hour comes twice where the clocks go back.
    """
    _calendar: Calendar
    open: Flags
    calls: Floats
    """NaN only in closed rows that gave none. The same holds for `aht` and `agents`."""
    aht: Floats
    agents: Floats | None
    """The roster, if it was asked for."""
    filled: Flags
    """The rows whose volume was filled in."""
    aht_filled: Flags
    openings: tuple[Opening, ...]
    assumptions: tuple[str, ...]
    """Every rule that was applied, as a sentence."""
    _stated_goal: float | None
    """The service level that the file's own columns ask for, and its threshold."""
    _stated_within: float | None
    stated_patience: float | None
    """The mean patience and the forecast error in the file's columns, as `fit` writes them."""
    stated_forecast_error: float | None
    _sign_of_history: str | None
    """Why the file looks like raw history and not a forecast, if it does."""
    _leaving: Floats | None = None
    """With a roster that `shifts` wrote: those of `agents` who leave in each row."""

    @property
    def start(self) -> list[str]:
        """Each row's start as text, with as much of the date as the file gave."""
        return [self._calendar.label(time) for time in self.times.tolist()]

    @property
    def _never_closes(self) -> bool:
        """Whether the rows are whole days, open throughout."""
        whole_days = int(self.times[-1] + self.interval - self.times[0]) % DAY == 0
        return whole_days and len(self.openings) == 1 and bool(self.open.all())

    def __len__(self) -> int:
        return len(self.times)

    def __repr__(self) -> str:
        rows, openings = counted(len(self), "row"), counted(len(self.openings), "opening")
        return f"<Forecast of {self.source}: {rows}, {openings}>"
