"""A forecast with everything that is assumed of it, and the targets to judge it by."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from ..model.calendar import DAY
from ..model.errors import InputError
from ..model.queue import Queue, ShiftEnd
from ..model.request import StaffingRequest
from ..model.scenario import checked_start
from ..model.targets import ServiceLevel, Target
from ..model.threshold import Threshold
from ..readers import Forecast, Opening
from .shrinkage import Shrinkage
from .what_if import WhatIf, with_demand, with_spread

DEFAULT_TARGET = ServiceLevel(0.8, within=20)


@dataclass(frozen=True, eq=False, repr=False)
class Study:
    forecast: Forecast
    """With the model and any what-if in its queues."""
    targets: tuple[Target, ...]
    """As the user gave them. The engine takes `targets_of(opening)`."""
    threshold: Threshold
    model: Queue
    """A stand-in for what all openings share: patience, the rule at a shift's end and so on."""
    shrinkage: Shrinkage
    start: str | int
    """As in `evaluate`, or "auto", which `run_openings` settles."""
    what_if: WhatIf
    from_file: frozenset[str]
    """Which of "patience" and "forecast_error" the file's own columns gave."""
    baseline: "Study | None"
    """The same without the what-if, if there is one."""

    @classmethod
    def checked(
        cls,
        forecast: Forecast,
        targets: Sequence[Target] = (),
        *,
        patience: float | None = None,
        shift_end: ShiftEnd | None = None,
        preempted_patience: float | None = None,
        capacity: int | None = None,
        forecast_error: float | None = None,
        aht_cv: float | None = None,
        patience_cv: float | None = None,
        cv_shape: str = "lognormal",
        shrinkage: float | Fraction | None = None,
        start: str | int = "auto",
        volume_change: float = 0.0,
        aht_change: float = 0.0,
        absent: float | Fraction = 0,
    ) -> "Study":
        """The arguments are those of `staff_forecast`."""
        if not isinstance(forecast, Forecast):
            raise InputError(
                f"forecast must come from waitcast.read_forecast, not be a "
                f"{type(forecast).__name__}."
            )
        given = {"patience": patience, "shift_end": shift_end, "capacity": capacity}
        given |= {"preempted_patience": preempted_patience, "forecast_error": forecast_error}
        model, from_file = _model(forecast, given)
        model = with_spread(model, aht_cv, patience_cv, cv_shape)
        request = StaffingRequest.checked(
            model, tuple(targets) or (DEFAULT_TARGET,), "empty", None, 0, None
        )
        if not (isinstance(start, str) and start == "auto"):
            start = checked_start(model, start)  # type: ignore[arg-type]
        lost = Shrinkage.checked(shrinkage, absent)
        what_if = WhatIf.checked(volume_change, aht_change)

        def under(change: WhatIf, lost: Shrinkage, baseline: "Study | None") -> "Study":
            modelled, threshold = change.applied(forecast, model), request.threshold(None)
            settled = request.targets, threshold, model, lost, start
            return cls(modelled, *settled, change, from_file, baseline)

        as_given = under(WhatIf(), replace(lost, absent=0), None)
        return under(what_if, lost, as_given) if what_if.changes or lost.absent else as_given

    def targets_of(self, opening: Opening) -> tuple[Target, ...]:
        """The targets for one opening, in which each date is a horizon."""
        midnights = np.unique(self.forecast.times[opening.rows] // DAY, return_index=True)[1][1:]
        days = opening.queue.edges[midnights].tolist()
        return tuple(replace(t, days=days) if is_daily(t) else t for t in self.targets)

    @property
    def service_level(self) -> ServiceLevel | None:
        """The first target of that kind."""
        return next((t for t in self.targets if isinstance(t, ServiceLevel)), None)


KEYWORDS = frozenset(Study.checked.__kwdefaults__ or ())
"""The names of the settings that a study takes."""


def is_daily(target: Target) -> bool:
    return target.over == "horizon"


def _model(forecast: Forecast, given: dict[str, Any]) -> tuple[Queue, frozenset[str]]:
    """An argument comes first, then what the forecast was read with, and then its columns."""
    model = Queue([0, 1], 0, 1)
    if forecast.openings:
        model = with_demand(forecast.openings[0].queue, [0, 1], 0, 1)
    changes = {name: value for name, value in given.items() if value is not None}
    stated = {
        name: value
        for name in ("patience", "forecast_error")
        if name not in changes
        and not getattr(model, name)
        and (value := getattr(forecast, f"stated_{name}"))
    }
    return model.replace(**changes, **stated), frozenset(stated)
