"""Numbers as a person reads them, and lines of them as a table."""

import math
from collections.abc import Sequence

from ..io.clock import HOUR, MINUTE
from . import console

_SHORTER = {"Occupancy": "Busy"}


def percent(share: float) -> str:
    """A share that the user gave, with the digits that it needs."""
    return f"{share * 100:.6g}%"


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


def table(header: Sequence[str], lines: Sequence[Sequence[str]]) -> str:
    """Labels to the left, figures to the right, and remarks under an empty heading.

    A heading may have two lines.
    """
    aligned = _aligned(header, lines, gap="  ")
    if max(map(len, aligned)) > console.WIDTH:
        aligned = _aligned([_SHORTER.get(heading, heading) for heading in header], lines, gap=" ")
    top = len(aligned) - len(lines)
    return "\n".join([*map(console.bold, aligned[:top]), *aligned[top:]]) + "\n"


def _aligned(header: Sequence[str], lines: Sequence[Sequence[str]], gap: str) -> list[str]:
    headings = [["", *heading.split("\n")][-2:] for heading in header]
    rows = [*(row for row in zip(*headings, strict=True) if any(row)), *lines]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    pads = [str.rjust if at and heading else str.ljust for at, heading in enumerate(header)]
    return [
        gap.join(pad(cell, n) for pad, cell, n in zip(pads, row, widths, strict=True)).rstrip()
        for row in rows
    ]
