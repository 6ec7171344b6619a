"""The simulator's record of each customer."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .checks import Counts, Flags, Floats, frozen
from .errors import require_extra

if TYPE_CHECKING:
    import pandas as pd

_PIECE = 1 << 16


@dataclass(frozen=True, eq=False, repr=False)
class Customers:
    """Arrays with an entry for each arrival, by replication and then by time."""

    replication: Counts
    arrival: Floats
    potential_wait: Floats
    """Until the first start of service, had the customer never left; 0 if blocked."""
    wait: Floats
    """Until the first start of service, or until hanging up; 0 if blocked."""
    departure: Floats
    """When the customer leaves, served or not."""
    preemptions: Counts
    """How often service was interrupted."""
    outcome: NDArray[np.str_]
    """One of "served", "abandoned", "blocked", "interrupted" (left while pre-empted) and
    "stranded" (waits for ever, where no interval has a server)."""
    redial: Flags | None = None
    """Where customers redial: whether this call is a redial. Each call has its own entry."""
    queue: NDArray[np.str_] | None = None
    """For a system: the customer's queue. The entries are then by queue first."""

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each customer."""
        frame: pd.DataFrame = require_extra("pandas", "pandas").DataFrame(self._columns())
        return frame

    def _columns(self) -> dict[str, Any]:
        return {name: column for name, column in vars(self).items() if column is not None}

    def __len__(self) -> int:
        return self.arrival.size

    def __repr__(self) -> str:
        return f"<{len(self):,} customers: {', '.join(self._columns())}>"


def customers_of(
    tables: list[dict[str, Any]], queues: Sequence[str], redials: bool
) -> list[Customers]:
    """From the core's columns for each queue: all customers, and then each named queue's."""
    counts = [table["arrival"].size for table in tables]
    columns = tables[0]
    if len(tables) > 1:
        columns = {name: np.concatenate([t.pop(name) for t in tables]) for name in list(columns)}
    columns["outcome"] = _outcome_names(columns["outcome"])
    if not redials:
        del columns["redial"]
    if queues:
        columns["queue"] = np.repeat(queues, counts)
    columns = {name: frozen(column) for name, column in columns.items()}
    ends = np.cumsum(counts[: len(queues)]).tolist()
    parts = [slice(None), *map(slice, [0, *ends], ends)]
    return [Customers(**{name: column[part] for name, column in columns.items()}) for part in parts]


def _outcome_names(codes: NDArray[np.int8]) -> NDArray[np.str_]:
    """A piece at a time, because indexing makes a copy of the codes that is eight times as wide."""
    names = np.array(_core.simulation.OUTCOMES)
    outcomes = np.empty(codes.size, names.dtype)
    for first in range(0, codes.size, _PIECE):
        piece = slice(first, first + _PIECE)
        names.take(codes[piece], out=outcomes[piece], mode="clip")
    return outcomes
