"""Which columns give the handle time, and whether each is a mean or a total."""

from typing import NamedTuple

import numpy as np

from ...model.calendar import HOUR, MINUTE
from ...model.checks import Floats
from ...model.notes import Note, assumption, phrase, warning
from ...model.wording import quoted
from ..durations import (
    is_about_patients,
    parse_duration,
    read_durations,
    read_handle_times,
    unit_in_name,
)
from ..lexicon import concepts, key
from ..numbers import NumberReader, add_up, optional
from ..table import RawTable
from ..vocabulary import AHT, ANSWERED, HELD, HOLD, TALK, TOTAL_HANDLE_TIME, WRAP, Role
from .options import Options
from .own_files import is_own, is_own_week

# Amazon Connect's headings for totals, which do not say so.
_VENDORS_TOTALS = ("contacthandletime", "agentinteractiontime", "agentinteractionandholdtime")
# A handle time that is shorter than this is a mean, and one that is longer may be a total.
_SHORT, _LONG = 10 * MINUTE, HOUR / 2


class _Part(NamedTuple):
    """A column that adds to the handle time."""

    position: int
    is_total: bool
    """Whether it is a sum over the row's calls, and not a mean."""
    held: int | None = None
    """The count of calls over which it is a mean, if those are only the ones put on hold."""


class HandleTime:
    """The columns that make the handle time. A history may have none.

    Args:
        table: The rows.
        options: The user's settings.
        volume: The columns of the calls.
        sample: Reads some of the rows.
        notes: Where to add what was assumed.
    """

    def __init__(
        self,
        table: RawTable,
        options: Options,
        volume: list[int],
        sample: NumberReader,
        notes: list[Note],
    ) -> None:
        self._table, self._options, self._finder = table, options, options.finder
        self._sample, self._notes = sample, notes
        self._answered = self._finder.matches(table.header, ANSWERED)[:1]
        self._counts = self._answered or volume
        self._parts = self._find_parts()
        if self._has_totals and not self._answered:
            first = self._parts[0].position
            if self._follows_the_calls(first):
                self._warn(
                    first,
                    "total-over-offered",
                    "a total, divided by all calls for want of a column of those answered. That is "
                    "too little where callers hung up: name such a column with {@columns}.",
                )
            else:
                self._parts = []
        if not self._parts and not options.of_history:
            otherwise = phrase(", or give one for all rows, such as {@aht=240}")
            raise self._finder.missing(table, AHT, otherwise)

    @property
    def positions(self) -> list[int]:
        """The columns of times."""
        return [part.position for part in self._parts]

    @property
    def divisor(self) -> list[int]:
        """The columns of calls by which totals are divided."""
        return self._counts if self._has_totals else []

    def read(self, reader: NumberReader, step: int) -> Floats:
        """The mean in seconds for each row of `step` seconds, with NaN where it gives none."""
        parts = self._parts
        held = {part: reader.numbers(part.held) for part in parts if part.held is not None}
        counts = reader.total(self._counts) if held or self._has_totals else np.empty(0)

        def spread(total: Floats) -> Floats:
            return np.divide(total, counts, out=total * counts * 0, where=counts > 1e-6)

        def per_call(values: list[Floats]) -> Floats:
            means = [
                spread(value * held.get(part, 1)) if part.is_total or part in held else value
                for part, value in zip(parts, values, strict=True)
            ]
            return np.where(np.isnan(means[0]), np.nan, add_up(means))  # Wrap-up alone is none.

        marked = [reader.marked(part.position) for part in parts]
        is_in_seconds = is_own(self._table) or is_own_week(self._table)
        unit = self._options.aht_unit or ("s" if is_in_seconds else None)
        of_patients = is_about_patients(self._table.header)
        return read_handle_times(marked, unit, step, self._notes, per_call, of_patients)

    @property
    def _has_totals(self) -> bool:
        return any(part.is_total for part in self._parts)

    def _find_parts(self) -> list[_Part]:
        table, finder = self._table, self._finder
        roles = (AHT, TOTAL_HANDLE_TIME, TALK)
        for role in [role for role in roles if finder.is_named(role)] or roles:
            if role is TALK:
                return self._talk_hold_and_wrap()
            if positions := finder.find(table, role):
                self._notes += finder.doubts(table, role)
                is_total = role is TOTAL_HANDLE_TIME and "mean" not in self._meant(positions[0])
                is_total = is_total or self._is_total(positions[0], role)
                return [_Part(at, is_total) for at in positions]
        return []

    def _talk_hold_and_wrap(self) -> list[_Part]:
        talk, hold, wrap = (self._finder.first(self._table.header, r) for r in (TALK, HOLD, WRAP))
        if talk is None or (wrap is None and not self._finder.is_named(TALK)):
            return []
        of_talk = self._meant(talk)
        are_totals = "mean" not in of_talk and ("total" in of_talk or self._is_total(talk, TALK))

        def part(position: int) -> _Part:
            meant = self._meant(position)
            return _Part(position, "mean" not in meant and ("total" in meant or are_totals))

        # Beside "Avg Talk", a bare "Hold" counts calls.
        is_count = hold is not None and self._meant(hold) == {"hold"} and of_talk != {"talk"}
        held = None
        if hold is not None and not is_count and "hold" not in of_talk:
            held = self._hold_part(part(hold), is_avayas="acd" in of_talk)
        if hold is None and "hold" not in of_talk:
            self._warn_of_unread("hold")
        if wrap is None:
            self._warn_of_unread("wrap")
        return [each for each in (part(talk), held, None if wrap is None else part(wrap)) if each]

    def _warn_of_unread(self, concept: str) -> None:
        """A heading may speak of this part of the handle time among words that are not known."""
        claimed = self._finder.claimed(self._table.header)
        for position in range(len(self._table.header)):
            meant = self._meant(position)
            is_other_figure = meant & {"maximum", "minimum", "percent", "count", "outbound"}
            if concept in meant and not is_other_figure and position not in claimed:
                self._warn(
                    position,
                    "part-unused",
                    "not counted in the handle time. If it should be, name it as hold or wrap with "
                    "{@columns}.",
                )

    def _hold_part(self, hold: _Part, is_avayas: bool) -> _Part | None:
        """Most phone systems give the mean hold time of those calls that were put on hold."""
        header, meant = self._table.header, self._meant(hold.position)
        if "mean" not in meant or "all" in meant:
            return hold
        counts = [at for at in self._finder.matches(header, HELD) if at != hold.position]
        if counts:
            template = "{hold} is a mean over the calls in {held}, and was spread over all."
            times, calls = quoted(header[hold.position]), quoted(header[counts[0]])
            self._notes.append(assumption("hold-spread", template, hold=times, held=calls))
            return hold._replace(held=counts[0])
        if self._finder.is_named(HOLD):
            return hold
        if is_avayas:
            self._warn(
                hold.position,
                "hold-unused",
                "left out, since it is a mean over the held calls and no column counts those. Add "
                "Held Calls to the report, or give {@aht_column}.",
            )
            return None
        self._warn(
            hold.position,
            "hold-added-whole",
            "added to every call. If it is a mean over the held calls only, name the column that "
            "counts them as held with {@columns}.",
        )
        return hold

    def _is_total(self, position: int, role: Role) -> bool:
        """Whether a column that is not called a total is one."""
        heading, meant = self._table.header[position], self._meant(position)
        is_vendors = key(heading) in _VENDORS_TOTALS
        unit = self._options.aht_unit or unit_in_name(heading)
        cells = self._sample.table.column(position).cells
        times = (parse_duration(cell, unit) for cell in cells[:: len(cells) // 8 + 1])
        # A few short times spare most files the work below.
        if "stay" in meant or (not is_vendors and all(t and t < _SHORT for t in times)):
            return False
        seconds = self._sampled_seconds(position)
        if seconds is None or not (given := np.sort(seconds[seconds > 0])).size:
            return False
        typical = given[given.size // 2]
        if typical < _SHORT and not is_vendors:
            return False
        follows = self._follows_the_calls(position)
        if "mean" in meant or self._finder.is_named(role):
            is_total, is_doubtful = False, bool(follows)
        elif follows is not None:
            is_total, is_doubtful = follows, False
        elif is_vendors:
            is_total = bool(self._answered) or typical >= _SHORT
            is_doubtful = not is_total
        else:
            is_total, is_doubtful = bool(self._answered) and typical > 4 * _LONG, typical > _LONG
        if is_doubtful:
            self._warn(
                position,
                "mean-or-total",
                "taken for a total over the row's calls. If it is a mean, give {@aht_column}."
                if is_total
                else "taken for a mean, though it may be a total over the row's calls. If it is, "
                "name it as total_handle_time with {@columns}.",
            )
        return bool(is_total)

    def _follows_the_calls(self, position: int) -> bool | None:
        """A total grows in proportion to the calls, and a mean does not. None if neither shows."""
        seconds = self._sampled_seconds(position)
        calls = self._sample.total_if_numbers(self._counts)
        if seconds is None or calls is None:
            return None
        both = (seconds > 0) & (calls > 0)
        x, y = np.log(calls[both]), np.log(seconds[both])
        if x.size < 3 or x.std() < 0.02:
            return None
        # The least-squares slope is 1 for a total and 0 for a mean.
        slope = float(np.mean((x - x.mean()) * y) / x.var())
        error = (y - slope * x).std() / x.std() / np.sqrt(x.size - 2)
        return slope > 0.5 if abs(slope - 0.5) > 2 * error else None

    def _sampled_seconds(self, position: int) -> Floats | None:
        sample, unit = self._sample, self._options.aht_unit
        return optional(lambda at: read_durations(*sample.marked(at), unit), position, [])

    def _meant(self, position: int) -> frozenset[str]:
        return concepts(self._table.header[position])

    def _warn(self, position: int, code: str, template: str) -> None:
        self._notes.append(warning(code, template, self._table.place(position)))
