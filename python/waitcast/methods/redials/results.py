"""What `evaluate_redials` and `staff_redials` give."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from ...model.checks import Floats, frozen
from ...model.results import Performance, Plan
from ...model.tally import Tally, measures
from ...model.threshold import Threshold

if TYPE_CHECKING:
    import pandas as pd

_BY_KIND = ("first_calls", "redials", "first_call_service_level", "redial_service_level")


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class RedialPerformance(Performance):
    """The service that all calls meet. `queue` and `arrivals` include the redials."""

    first_calls: Floats
    """The expected number in each interval."""
    redials: Floats
    first_call_service_level: Floats
    redial_service_level: Floats

    def to_pandas(self) -> "pd.DataFrame":
        """A row for each interval, with every measure, the first calls and the redials."""
        return super().to_pandas().assign(**{name: getattr(self, name) for name in _BY_KIND})


@dataclass(frozen=True, eq=False, repr=False)
class RedialPlan(Plan):
    """A plan that meets its targets for first calls and redials together, approximately."""

    performance: RedialPerformance


def by_kind(
    counts: tuple[Floats, Floats], tallies: tuple[Tally, Tally], threshold: Threshold
) -> dict[str, Any]:
    """The fields that a `RedialPerformance` adds, from those of first calls and of redials."""
    levels = [measures(tally, threshold.definition)["service_level"] for tally in tallies]
    first, again = (
        f"{calls.sum():,.1f} {name}"
        + (f" (service level {np.average(level, weights=calls):.1%})" if calls.any() else "")
        for name, calls, level in zip(("first calls", "redials"), counts, levels, strict=True)
    )
    fields = dict(zip(_BY_KIND, map(frozen, (*counts, *levels)), strict=True))
    return fields | {"caveats": (f"The arrivals are {first} and {again}.",)}
