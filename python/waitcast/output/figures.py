"""Numbers as a person reads them."""

import math

from ..model.calendar import HOUR, MINUTE


def share(value: float) -> str:
    return f"{value:.1%}"


def service_level(value: float) -> str:
    """Rounded down, so that a miss never reads as 80.0%."""
    return f"{math.floor(value * 1000 + 1e-5) / 10:.1f}%"


def span(seconds: float) -> str:
    """A duration as 0:07, 4:30 or 3:00:00."""
    if math.isinf(seconds):
        return "never"
    minutes, rest = divmod(round(seconds), MINUTE)
    if minutes * MINUTE < HOUR:
        return f"{minutes}:{rest:02}"
    return f"{minutes // 60}:{minutes % 60:02}:{rest:02}"


def amount(value: float) -> str:
    """Calls or agents: whole, unless there are so few that the fraction matters."""
    return f"{value:,.0f}" if value >= 10 or value == round(value) else f"{value:.1f}"


def hours(value: float, interval: int) -> str:
    """Agent-hours, with the decimals that rows of this length need."""
    return f"{value:,.{1 if interval % (30 * MINUTE) == 0 else 2}f}"
