"""A network's course over time, and a plan's profit."""

from collections.abc import Iterator
from itertools import cycle
from typing import Any

import numpy as np

from ...fluid.delay import Delay
from ...fluid.limits import PRE_EMPTS
from ...fluid.time_series import TimeSeries
from ...model.checks import Floats
from ...model.notes import Note, finding
from ...networks.profit import Profit, ProfitPlan
from ..chart import COLOURS, Chart, Series, timed
from ..report import Report
from ..styles import HUNDREDTHS, NUMBER, SIGNIFICANT, Format
from ..table import Table
from .modelled import attribute_fields, estimates, method_label, method_members, sampling

_AMOUNTS = ("services", "abandonments", "cost", "profit")


class TimeSeriesReport(Report[TimeSeries]):
    def title(self) -> str:
        subject = "Mean virtual delay" if self._is_delay else "Mean number at each node"
        return f"{subject} ({method_label(self.result)})"

    def notes(self) -> list[Note]:
        return [*sampling(self.result.replications, self.result.seed), *self.result.notes]

    def data(self) -> Iterator[Table]:
        course, stderr = self.result, self.result.stderr
        figures = {"mean": course.mean, "std": course.std}
        figures |= {} if stderr is None else {"mean_stderr": stderr.mean}
        by_name = {kind: self._by_name(values) for kind, values in figures.items()}
        columns = {"time": course.times}
        columns |= {f"{n}_{kind}": by_name[kind][n] for n in by_name["mean"] for kind in figures}
        yield Table("Times", columns, attribute_fields(columns))

    def members(self) -> dict[str, Any]:
        return method_members(self.result) | super().members()

    def tables(self) -> list[Table]:
        course, stderr = self.result, self.result.stderr
        rows, gap = self.shown_rows(course.times.size)
        # What lies below the solver's noise is shown as 0.
        means, spreads = (self._by_name(v * (v > 1e-9)) for v in (course.mean, course.std))
        errors = None if stderr is None else self._by_name(stderr.mean)
        columns: dict[str, Any] = {"time": course.times[rows]}
        fields = attribute_fields(columns)
        for name, mean in means.items():
            columns[f"{name}_mean"] = estimates(mean[rows], errors[name][rows] if errors else None)
            columns[f"{name}_std"] = spreads[name][rows]
            fields[f"{name}_mean"] = Format(name, SIGNIFICANT)
            fields[f"{name}_std"] = Format("std", SIGNIFICANT)
        return [Table("Times", columns, fields, self.title(), self.notes(), gap=gap)]

    def charts(self) -> list[Chart]:
        course, order = self.result, np.argsort(self.result.times)
        means, lows, highs = (
            self._by_name(values.clip(0)[order])
            for values in (course.mean, *course.quantile([0.1, 0.9]))
        )
        times = course.times[order]
        series = [
            Series(f"{n}: mean, and 10% to 90%", times, means[n], colour, band=(lows[n], highs[n]))
            for n, colour in zip(means, cycle(COLOURS))
        ]
        title = timed("Delay", self.unit) if self._is_delay else "Customers"
        return [Chart(title, series, x_label=timed("Time", self.unit), remark=method_label(course))]

    @property
    def _is_delay(self) -> bool:
        return isinstance(self.result, Delay)

    def _by_name(self, values: Floats) -> dict[str, Floats]:
        names = getattr(self.result, "nodes", ["delay"])
        return dict(zip(names, values.reshape(self.result.times.size, -1).T, strict=True))


class ProfitReport(Report[Profit]):
    def title(self) -> str:
        plan = "Plan (fluid, approximate). " if isinstance(self.result, ProfitPlan) else ""
        return f"{plan}Expected profit (exact)"

    def notes(self) -> list[Note]:
        result = self.result
        notes = [PRE_EMPTS]
        if isinstance(result, ProfitPlan):
            promise = finding(
                "fluid-profit",
                "The fluid model promises {profit:,.2f}, or {free:,.2f} if staffing could change "
                "at any moment.",
                profit=result.fluid_profit,
                free=result.control.profit,
            )
            notes.insert(0, promise)
        return notes

    def data(self) -> Iterator[Table]:
        edges = self.result.queue.edges
        columns = {"start": edges[:-1], "end": edges[1:]}
        columns |= {name: getattr(self.result, name) for name in ("servers", *_AMOUNTS)}
        styles = dict.fromkeys(_AMOUNTS, HUNDREDTHS) | {"servers": NUMBER}
        yield Table("Intervals", columns, attribute_fields(columns, **styles))

    def tables(self) -> list[Table]:
        whole = next(self.data())
        rows, gap = self.shown_rows(len(whole))
        columns = {
            "start": [*whole.columns["start"][rows], "overall"],
            "servers": [*whole.columns["servers"][rows], None],
            # Adding zero turns -0.0 into 0.0.
            **{
                n: np.append(whole.columns[n][rows], whole.columns[n].sum()) + 0.0 for n in _AMOUNTS
            },
        }
        return [Table(whole.name, columns, whole.fields, self.title(), self.notes(), gap=gap)]

    def charts(self) -> list[Chart]:
        result, edges = self.result, self.result.queue.edges
        staffing = [
            Series("Offered load", edges, result.queue.load, "grey", "area"),
            Series("Servers", edges, result.servers, "blue"),
        ]
        profit = [Series("Expected", edges, np.append(0, result.profit.cumsum()), "blue")]
        if isinstance(result, ProfitPlan):
            control = result.control
            staffing.append(Series("Fluid control", control.times, control.agents, "orange"))
            profit.append(Series("Fluid promise", edges[-1:], [result.fluid_profit], "grey"))
        x_label = timed("Time", self.unit)
        return [
            Chart("Agents", staffing),
            Chart("Profit so far", profit, from_zero=False, x_label=x_label),
        ]
