"""Waits: any array of them in a model's units, or one caller's in seconds."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...model.checks import Counts
from ...model.errors import InputError
from ...model.notes import FOR_FORECASTS, Note, finding, phrase
from ...model.waits import Wait, WaitDistribution
from ...model.wording import Z_95, describe_duration
from ..chart import COLOURS, Chart, Series, timed
from ..report import Report
from ..styles import DURATION, LABEL, SHARE, Field, Text
from ..table import Estimate, Table
from .modelled import attribute_fields, method_label, method_members, notes_of

_POINTS = 501
_LEFT_OFF = 0.005  # the share of those who wait whose wait goes past the right edge
_PERCENTILES = {f"p{percentile}": percentile / 100 for percentile in (10, 50, 80, 90, 95)}


class WaitReport(Report[WaitDistribution]):
    def title(self) -> Text:
        return f"{self._kind} ({method_label(self.result)})"

    def notes(self) -> list[Note]:
        count = self.result.replications
        sampled = [finding("sampled", "From {count:,} replications.", count=count)] if count else []
        return [*sampled, *notes_of(self.result)]

    def data(self) -> Iterator[Table]:
        columns = self.result._columns(np.arange(self._count))
        yield Table("Waits", columns, attribute_fields(columns))

    def members(self) -> dict[str, Any]:
        return method_members(self.result) | super().members()

    def tables(self) -> list[Table]:
        """Only the rows shown are computed, so that printing many waits is quick."""
        rows, gap = self.shown_rows(self._count)
        columns = self.result._columns(rows)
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
        series = [
            Series(
                f"{self._customer(i)} ({method})",
                times,
                wait._law.survival(np.full(_POINTS, i), times, wait._abandon_rate),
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
        law, rate = self.result._law, self.result._abandon_rate
        delayed = law.survival(shown, np.zeros(shown.size), rate)
        ends = law.quantile(shown, 1 - np.maximum(_LEFT_OFF * delayed, 1e-9), rate)
        return 1.03 * float(ends[np.isfinite(ends)].max(initial=0)) or 1

    def _customer(self, i: int) -> str:
        arrivals = self.result._arrivals
        parts = [f"At {arrivals.at[i]:g}"]
        if arrivals.ahead is not None:
            parts.append(f"{arrivals.ahead[i]:,} ahead")
        if arrivals.displaced[i]:
            parts.append(f"{arrivals.displaced[i]:,} displaced")
        return ", ".join(parts)


@dataclass(eq=False, repr=False)
class CallerWaitReport(Report[Wait]):
    """The wait of one caller, in seconds, as the command line and the web give it."""

    hangs_up: bool = False
    within: float | None = None
    """The time for which the chance that the wait is over is also given."""
    assumed: Sequence[Note] = ()

    spelling = FOR_FORECASTS

    def title(self) -> Text:
        return phrase("A {#caller}'s wait")

    def notes(self) -> list[Note]:
        if not self.hangs_up:
            return list(self.assumed)
        chance, *error = self._hanging_up.values()
        template = "The chance that the caller hangs up first is {chance:.1%}"
        template += " +/- {margin:.1%}." if error else "."
        margin = Z_95 * error[0] if error else None
        return [*self.assumed, finding("hang-up-chance", template, chance=chance, margin=margin)]

    def data(self) -> Iterator[Table]:
        never = dict.fromkeys(self._hanging_up, 0.0)
        rows = [
            {"wait": "potential", **self._potential, **never},
            {"wait": "actual", **self._actual, **self._hanging_up},
        ]
        styles = {n: SHARE if n.startswith(("within", "abandon")) else DURATION for n in rows[0]}
        yield Table.of_rows("Wait", rows, fields={n: Field(n, s, 8) for n, s in styles.items()})

    def members(self) -> dict[str, Any]:
        waits = {"potential": self._potential, "actual": self._actual}
        return waits | self._hanging_up | method_members(self.result)

    def tables(self) -> list[Table]:
        fields = {
            "wait": Field("Wait, approximately" if self.result.approximate else "Wait", LABEL),
            "mean": Field("Mean", DURATION),
            **{name: Field(f"{share:.0%} by", DURATION) for name, share in _PERCENTILES.items()},
        }
        if self.within is not None:
            fields["within"] = Field(f"Within {describe_duration(self.within)}", SHARE)
        waits = {"Until answered": self._potential}
        if self.hangs_up:
            waits = {
                "If the caller holds on": self._potential,
                "Until answered or gone": self._actual,
            }
        rows: list[dict[str, Any]] = []
        marks: dict[int, Any] = {}
        names = list(fields)[1:]
        for label, figures in waits.items():
            rows.append({"wait": label} | {name: figures[name] for name in names})
            if self.result.replications:
                marks[len(rows)] = "under"
                margins = {name: Estimate(None, figures[f"{name}_stderr"]) for name in names}
                rows.append({"wait": "+/-", **margins})
        return [Table.of_rows("Wait", rows, fields=fields, marks=marks)]

    def charts(self) -> list[Chart]:
        return WaitReport(self.result, unit="s").charts()

    @cached_property
    def _potential(self) -> dict[str, float]:
        return _statistics(self.result, self.within)

    @cached_property
    def _actual(self) -> dict[str, float]:
        return _statistics(self.result.actual, self.within)

    @cached_property
    def _hanging_up(self) -> dict[str, float]:
        chance, count = float(self.result.abandon_probability), self.result.replications
        error = {"abandon_probability_stderr": _share_error(chance, count)} if count else {}
        return {"abandon_probability": chance, **error}


def _statistics(wait: WaitDistribution, within: float | None) -> dict[str, float]:
    figures = {"mean": float(wait.mean()), "std": float(wait.std())}
    figures |= {name: float(wait.ppf(share)) for name, share in _PERCENTILES.items()}
    if within is not None:
        figures["within"] = float(wait.cdf(within))
    if not (count := wait.replications):
        return figures
    figures["mean_stderr"] = figures["std"] / math.sqrt(count - 1) if count > 1 else math.inf
    for name, share in _PERCENTILES.items():
        # The order statistics enclose the percentile with 95% confidence.
        reach = Z_95 * _share_error(share, count)
        low, high = wait.ppf([max(share - reach, 0), min(share + reach, 1)])
        figures[f"{name}_stderr"] = float(high - low) / (2 * Z_95)
    if within is not None:
        figures["within_stderr"] = _share_error(figures["within"], count)
    return figures


def _share_error(share: float, count: int) -> float:
    return math.sqrt(share * (1 - share) / count)
