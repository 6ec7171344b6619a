"""A wait, or an array of them, in a model's unit of time."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np

from ...model.checks import Counts
from ...model.errors import InputError
from ...model.notes import Note, finding
from ...model.waits import Wait, WaitDistribution, arrivals_of, columns_of, law_of
from ..chart import COLOURS, Chart, Series, timed
from ..report import Report
from ..styles import SHARE, Text
from ..table import Table
from .modelled import attribute_fields, method_label, method_members

_POINTS = 501
_LEFT_OFF = 0.005  # the share of those who wait whose wait goes past the right edge


class WaitReport(Report[WaitDistribution]):
    def title(self) -> Text:
        return f"{self._kind} ({method_label(self.result)})"

    def notes(self) -> list[Note]:
        count = self.result.replications
        sampled = [finding("sampled", "From {count:,} replications.", count=count)] if count else []
        return [*sampled, *self.result.notes]

    def data(self) -> Iterator[Table]:
        columns = columns_of(self.result, np.arange(self._count))
        yield Table("Waits", columns, attribute_fields(columns))

    def members(self) -> dict[str, Any]:
        return method_members(self.result) | super().members()

    def tables(self) -> list[Table]:
        """Only the rows shown are computed, so that printing many waits is quick."""
        rows, gap = self.shown_rows(self._count)
        columns = columns_of(self.result, rows)
        fields = attribute_fields(columns)
        return [Table("Waits", columns, fields, self.title(), self.notes(), gap=gap)]

    def charts(self) -> list[Chart]:
        wait, count = self.result, self._count
        if count == 0:
            raise InputError.of("no-waits", "There are no waits to plot: at or ahead is empty.")
        shown = np.linspace(0, count - 1, min(count, len(COLOURS))).round().astype(np.int64)
        times, method, ends = np.linspace(0, self._reach(shown), _POINTS), method_label(wait), None
        if wait.replications:
            method += ", with 95% band"
            ends = np.reshape(
                wait.sf_band(times.reshape(-1, *(1 for _ in wait.shape))), (2, -1, count)
            )
        law, rate = law_of(wait)
        series = [
            Series(
                f"{self._customer(i)} ({method})",
                times,
                law.survival(np.full(_POINTS, i), times, rate),
                band=None if ends is None else (ends[0, :, i], ends[1, :, i]),
            )
            for i in shown
        ]
        remark = f"{shown.size} of {count:,} customers" if shown.size < count else ""
        x_label = timed(self._kind, self.unit)
        return [Chart("Chance of waiting longer", series, SHARE, x_label=x_label, remark=remark)]

    @property
    def _kind(self) -> str:
        return "Potential wait" if isinstance(self.result, Wait) else "Actual wait"

    @property
    def _count(self) -> int:
        return math.prod(self.result.shape)

    def _reach(self, shown: Counts) -> float:
        """Where nearly all waits have ended; 1 if there is no such time to go by."""
        law, rate = law_of(self.result)
        delayed = law.survival(shown, np.zeros(shown.size), rate)
        ends = law.quantile(shown, 1 - np.maximum(_LEFT_OFF * delayed, 1e-9), rate)
        return 1.03 * float(ends[np.isfinite(ends)].max(initial=0)) or 1

    def _customer(self, i: int) -> str:
        arrivals = arrivals_of(self.result)
        parts = [f"At {arrivals.at[i]:g}"]
        if arrivals.ahead is not None:
            parts.append(f"{arrivals.ahead[i]:,} ahead")
        if arrivals.displaced[i]:
            parts.append(f"{arrivals.displaced[i]:,} displaced")
        return ", ".join(parts)
