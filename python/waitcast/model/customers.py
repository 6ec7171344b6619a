"""The simulator's record of each customer."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from .checks import Counts, Floats, frozen
from .extras import require_extra

if TYPE_CHECKING:
    import pandas as pd

_OUTCOMES = ("served", "abandoned", "blocked", "interrupted", "stranded")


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
    preemptions: Counts
    outcome: NDArray[np.str_]
    """One of "served", "abandoned", "blocked", "interrupted" (left while pre-empted) and
    "stranded" (waits for ever, where no interval has a server)."""

    @classmethod
    def _from_table(cls, table: Floats, origin: float) -> "Customers":
        replication, arrival, potential_wait, wait, departure, preemptions, outcome = table.T
        columns = (
            replication.astype(np.int64),
            arrival + origin,
            potential_wait.copy(),
            wait.copy(),
            departure + origin,
            preemptions.astype(np.int64),
            np.array(_OUTCOMES)[outcome.astype(np.int8)],
        )
        return cls(*map(frozen, columns))

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each customer."""
        frame: pd.DataFrame = require_extra("pandas", "pandas").DataFrame(vars(self))
        return frame

    def __len__(self) -> int:
        return self.arrival.size

    def __repr__(self) -> str:
        return f"<{len(self):,} customers: {', '.join(column.name for column in fields(self))}>"
