"""The names under which the first release pickled a `Forecast`, so that those pickles load."""

import enum
import sys
from typing import Any

import numpy as np

from .model import calendar, forecast
from .model.notes import phrase

# Pickles look for these classes in two modules of a package.
sys.modules[f"{__name__}.forecast"] = sys.modules[f"{__name__}.calendar"] = sys.modules[__name__]

Opening = forecast.Opening
Calendar = enum.Enum("Calendar", ["DATES", "NO_YEAR", "WEEKDAYS", "NUMBERED", "TIMES_ONLY"])


class Forecast:
    """It becomes today's `Forecast` as it loads."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        sign = state.pop("_sign_of_history")
        stated = forecast.Stated(
            goal=state.pop("_stated_goal"),
            within=state.pop("_stated_within"),
            leaving=state.pop("_leaving"),
            sign_of_history=sign and phrase("{text}", text=sign),
        )
        # Within an opening, and where the clocks go back, one row follows straight on another.
        times, interval = state["times"], state["interval"]
        gaps = np.diff(times).clip(min=interval)
        for opening in state["openings"]:
            gaps[opening.rows.start : opening.rows.stop - 1] = interval
        state["_elapsed"] = np.append(times[0], gaps).cumsum()
        state["_calendar"] = getattr(calendar.Calendar, state["_calendar"].name)
        vars(self).update(vars(forecast.Forecast(**state, _stated=stated, notes=())))
        object.__setattr__(self, "__class__", forecast.Forecast)
