"""The one chart, which is drawn as SVG on a page and by Matplotlib in `plot()`."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

from .styles import SIGNIFICANT, Style, Text

Colour: TypeAlias = Literal["blue", "orange", "green", "red", "purple", "sky", "grey", "black"]
COLOURS: tuple[Colour, ...] = ("blue", "orange", "green", "red", "purple", "sky", "grey")


class Series(NamedTuple):
    """Values at the points `x` or, if `x` has one more, steps between those edges.

    A value that is not finite leaves a break.
    """

    label: Text
    x: Any
    y: Any
    colour: Colour | None = None
    """None takes the next one."""
    look: Literal["line", "thin", "dotted", "goal", "area", "shade"] = "line"
    """An area is filled from zero. A shade covers the chart's height wherever `y` is true."""
    band: tuple[Any, Any] | None = None
    """The lower and upper ends of a range round each value."""

    @property
    def is_stepped(self) -> bool:
        return len(self.x) > len(self.y)


class Bar(NamedTuple):
    """A stretch of time in one lane of a timetable."""

    start: float
    length: float
    lane: int
    depth: float
    """From 0 for the palest to 1 for the darkest."""
    label: str = ""


@dataclass(frozen=True, eq=False, repr=False)
class Chart:
    title: Text
    """What the vertical axis shows."""
    series: Sequence[Series] = ()
    style: Style = SIGNIFICANT
    from_zero: bool = True
    x_label: Text = ""
    ticks: Sequence[tuple[float, str]] | None = None
    """Labels along the horizontal axis. None gives round numbers."""
    span: tuple[float, float] | None = None
    """The ends of that axis. None fits the series."""
    step_names: Sequence[str] = ()
    """With these, pointing at a step on a page shows its values."""
    remark: Text = ""
    """It stands with the legend."""
    bars: Sequence[Bar] = ()
    twin: "Chart | None" = None
    """Further series in another unit: on a right-hand axis, or on a page just below."""


def timed(label: str, unit: str) -> str:
    """The label of an axis that shows a model's time."""
    return f"{label} ({unit or 'model time units'})"
