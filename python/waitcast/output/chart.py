"""The one chart, which is drawn as SVG on a page and by Matplotlib in `plot()`."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias, TypeVar

from ..model.shift import Shift, spells_of
from .styles import LEVEL, SHARE, SIGNIFICANT, Style, Text

Colour: TypeAlias = Literal["blue", "orange", "green", "red", "purple", "sky", "grey", "black"]
COLOURS: tuple[Colour, ...] = ("blue", "orange", "green", "red", "purple", "sky", "grey")
MOST_TICKS = 8
_MOST_BAR_LABELS = 60

_Tick = TypeVar("_Tick")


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
    """Series or bars over one horizontal axis."""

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

    @property
    def shows_shares(self) -> bool:
        return self.style in (SHARE, LEVEL)


@dataclass(frozen=True, eq=False, repr=False)
class StepAxis:
    """A horizontal axis of named steps, such as intervals or days, which several charts share."""

    edges: Any
    names: Sequence[str]
    ticks: Sequence[tuple[float, str]]
    label: str

    def chart(self, title: Text, series: Sequence[Series], style: Style, **others: Any) -> Chart:
        """It starts from zero, unless it shows service levels or `from_zero` says otherwise."""
        return Chart(
            title,
            series,
            style,
            others.pop("from_zero", style is not LEVEL),
            self.label,
            self.ticks,
            (self.edges[0], self.edges[-1]),
            self.names,
            **others,
        )


def thinned(ticks: Sequence[_Tick]) -> Sequence[_Tick]:
    """Every second one, or third, and so on: few enough for their labels to be read."""
    return ticks[:: math.ceil(len(ticks) / MOST_TICKS) or 1]


def timed(label: str, unit: str) -> str:
    """The label of an axis that shows a model's time."""
    return f"{label} ({unit or 'model time units'})"


def timetable(
    shifts: Sequence[Shift],
    starts: Any,
    people: Any,
    period: float | None,
    place: Callable[[float], float],
) -> list[Bar]:
    """A bar for each spell of work, in the lowest free lane, and darker for more people.

    `place` puts a time on the axis, or at its nearer end. With a `period`, the times repeat.
    """
    worked = list(zip(shifts, starts.tolist(), people.tolist(), strict=True))
    if period:  # What passes the end is also worked at the beginning.
        worked[:0] = [(shift, start - period, count) for shift, start, count in worked]
    worked = [(s, start, n) for s, start, n in worked if place(start) < place(start + s.length)]
    most = max((count for _, _, count in worked), default=1)
    free_from: list[float] = []
    bars = []
    for shift, start, count in worked:
        lane = next((i for i, time in enumerate(free_from) if time <= start), len(free_from))
        free_from[lane : lane + 1] = [start + shift.length]
        label = " ".join([str(count), *(shift.groups or ())])
        label = label if len(worked) <= _MOST_BAR_LABELS else ""
        for begin, end in spells_of(shift):
            left = place(start + begin)
            bars.append(Bar(left, place(start + end) - left, lane, count / most, label))
            label = ""
    return bars
