"""The wait of one caller, in seconds, as the command line gives it."""

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from ...model.notes import FOR_FORECASTS, Note, finding, phrase
from ...model.waits import WaitDistribution
from ...model.wording import Z_95, describe_duration
from ...planning.caller_wait import CallerWait
from ..chart import Chart
from ..report import Report
from ..styles import DURATION, LABEL, SHARE, Format, Text
from ..table import Estimate, Table
from .modelled import method_members
from .waits import WaitReport

_PERCENTILES = {f"p{percentile}": percentile / 100 for percentile in (10, 50, 80, 90, 95)}


class CallerWaitReport(Report[CallerWait]):
    spelling = FOR_FORECASTS

    def title(self) -> Text:
        return phrase("A {#caller}'s wait")

    def notes(self) -> list[Note]:
        if not self.result.hangs_up:
            return list(self.result.notes)
        chance, *error = self._hanging_up.values()
        template = "The chance that the caller hangs up first is {chance:.1%}"
        template += " +/- {margin:.1%}." if error else "."
        margin = Z_95 * error[0] if error else None
        return [
            *self.result.notes,
            finding("hang-up-chance", template, chance=chance, margin=margin),
        ]

    def data(self) -> Iterator[Table]:
        never = dict.fromkeys(self._hanging_up, 0.0)
        rows = [
            {"wait": "potential", **self._potential, **never},
            {"wait": "actual", **self._actual, **self._hanging_up},
        ]
        styles = {n: SHARE if n.startswith(("within", "abandon")) else DURATION for n in rows[0]}
        yield Table.of_rows("Wait", rows, fields={n: Format(n, s, 8) for n, s in styles.items()})

    def members(self) -> dict[str, Any]:
        waits = {"potential": self._potential, "actual": self._actual}
        return waits | self._hanging_up | method_members(self.result.wait)

    def tables(self) -> list[Table]:
        fields = {
            "wait": Format(
                "Wait, approximately" if self.result.wait.approximate else "Wait", LABEL
            ),
            "mean": Format("Mean", DURATION),
            **{name: Format(f"{share:.0%} by", DURATION) for name, share in _PERCENTILES.items()},
        }
        if self.result.study.within is not None:
            fields["within"] = Format(
                f"Within {describe_duration(self.result.study.within)}", SHARE
            )
        waits = {"Until answered": self._potential}
        if self.result.hangs_up:
            waits = {
                "If the caller holds on": self._potential,
                "Until answered or gone": self._actual,
            }
        rows: list[dict[str, Any]] = []
        marks: dict[int, Any] = {}
        names = list(fields)[1:]
        for label, figures in waits.items():
            rows.append({"wait": label} | {name: figures[name] for name in names})
            if self.result.wait.replications:
                marks[len(rows)] = "under"
                margins = {name: Estimate(None, figures[f"{name}_stderr"]) for name in names}
                rows.append({"wait": "+/-", **margins})
        return [Table.of_rows("Wait", rows, fields=fields, marks=marks)]

    def charts(self) -> list[Chart]:
        return WaitReport(self.result.wait, unit="s").charts()

    @cached_property
    def _potential(self) -> dict[str, float]:
        return _statistics(self.result.wait, self.result.study.within)

    @cached_property
    def _actual(self) -> dict[str, float]:
        return _statistics(self.result.wait.actual, self.result.study.within)

    @cached_property
    def _hanging_up(self) -> dict[str, float]:
        chance, count = float(self.result.wait.abandon_probability), self.result.wait.replications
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
