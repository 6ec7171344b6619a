"""Values for what is missing in open hours. A given value is never altered."""

import numpy as np

from ...model.checks import Counts, Flags, Floats
from ...model.errors import InputError
from ...model.runs import runs
from ...model.wording import counted, listed
from .grid import Grid

_LONGEST_INTERPOLATION = 2


def fill_volumes(
    source: str, grid: Grid, given: Floats, is_open: Flags, notes: list[str]
) -> Floats:
    """A volume for every open slot: interpolated over short gaps, else a median of other dates."""
    times, known = grid.times.ravel(), (is_open & ~np.isnan(given)).ravel()
    calls = given.flatten()
    medians = _Medians(grid, given)
    filled: dict[str, list[int]] = {}
    for gap in runs(is_open.ravel() & ~known, times, grid.step):
        sides = [
            side
            for side, inner in ((gap.start - 1, gap.start), (gap.stop, gap.stop - 1))
            if 0 <= side < known.size
            and known[side]
            and abs(times[side] - times[inner]) == grid.step
        ]
        short = gap.stop - gap.start <= _LONGEST_INTERPOLATION
        for slot in range(gap.start, gap.stop):
            found = None if short and len(sides) == 2 else medians.at(slot)
            if found is None and short and sides:
                found = float(np.interp(slot, sides, calls[sides])), "from the rows beside them"
            if found is None:
                raise InputError(
                    f"{source}: there is no volume from {grid.calendar.label(times[gap.start])} "
                    f"for {counted(gap.stop - gap.start, 'row')}, and no other day to take it "
                    "from. Add the volumes, or leave those hours out with --open."
                )
            calls[slot], rule = found
            filled.setdefault(rule, []).append(int(times[slot]))
    for rule, starts in filled.items():
        notes.append(describe_filled(grid, "missing volume", rule, starts))
    return calls.reshape(given.shape)


def from_neighbours(times: Counts, values: Floats, known: Flags) -> Floats:
    """The known values, and straight lines between them."""
    return np.where(known, values, np.interp(times, times[known], values[known]))


def from_row_above(values: Floats) -> Floats:
    """Each NaN replaced by the last value before it, or by the first value of all."""
    known = np.flatnonzero(~np.isnan(values))
    before = np.searchsorted(known, np.arange(values.size), side="right") - 1
    return values[known[np.maximum(before, 0)]]


def describe_filled(grid: Grid, what: str, rule: str, starts: list[int]) -> str:
    rule = rule.replace("them", "it") if len(starts) == 1 else rule
    labels = [grid.calendar.label(start) for start in starts]
    return f"Filled {counted(len(starts), what)} {rule}: {listed(labels, most=3)}."


class _Medians:
    """Medians of a time of day over its weekday's dates or, failing those, over all dates."""

    def __init__(self, grid: Grid, given: Floats) -> None:
        self._weekdays = grid.weekdays
        self._given = given
        self._found: dict[tuple[int, int], tuple[float, str] | None] = {}

    def at(self, flat_slot: int) -> tuple[float, str] | None:
        date, slot = divmod(flat_slot, self._given.shape[1])
        key = (int(self._weekdays[date]), slot)
        if key not in self._found:
            self._found[key] = self._median(*key)
        return self._found[key]

    def _median(self, weekday: int, slot: int) -> tuple[float, str] | None:
        everyday = self._given[:, slot]
        for values, rule in (
            (everyday[self._weekdays == weekday], "with the median of that weekday and time"),
            (everyday, "with the median of that time on other days"),
        ):
            if not np.isnan(values).all():
                return float(np.nanmedian(values)), rule
        return None
