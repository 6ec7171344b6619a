"""A `Performance` or a `Plan`, of one queue or of a system, as tables."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...model.checks import Counts
from ...model.notes import Note, finding, warning
from ...model.results import MEASURES, REDIAL_FIELDS, Performance, Plan, cost_of
from ...model.wording import counted
from ..chart import Chart
from ..report import Block, Heading, Report
from ..styles import LABEL, LEVEL, NUMBER, TENTHS, Format
from ..table import Estimate, Table, stacked
from . import performance_charts
from .modelled import attribute_fields, estimates, method_label, method_members, sampling

_MOST_SIDE_BY_SIDE = 6
_OF_GROUPS = ("start", "end", "servers", "occupancy", "overtime")
_STYLES = {"arrivals": TENTHS, "servers": NUMBER, "peak_servers": NUMBER, "server_time": NUMBER}
_STYLES |= {"queue": LABEL, "group": LABEL}


class PerformanceReport(Report[Any]):
    @property
    def performance(self) -> Performance:
        result: Performance = self.result
        return result

    def title(self) -> str:
        result = self.performance
        definition = "" if result.definition == "offered" else f", {result.definition}"
        thresholds = {each.within for each in result.queues.values()}
        within = "each queue's threshold" if len(thresholds) > 1 else f"{result.within:.4g}"
        return f"Service within {within}{definition} ({method_label(result)})"

    def notes(self) -> list[Note]:
        result, overall = self.performance, self.performance.overall
        worked = "Server time {server_time:,.10g}, and {overtime:,.4g} of overtime."
        if overall.work_left:
            worked += " Work after the last edge takes {work_left:,.4g} more."
        times = {name: getattr(overall, name) for name in ("server_time", "overtime", "work_left")}
        notes = [finding("server-time", worked, **times)]
        if result.bad_day is not None:
            notes += [finding("bad-day", "A bad day has the volume that one day in ten exceeds.")]
        return [*notes, *sampling(result.replications, result.seed), *result.notes]

    def data(self) -> Iterator[Table]:
        result = self.performance
        yield _table("Intervals", self._intervals())
        if result.queues:
            queues = {name: _table("Queues", _columns(q)) for name, q in result.queues.items()}
            yield stacked("queue", queues)
            groups = {name: _columns(group) for name, group in result.groups.items()}
            kept = {n: _table("Groups", {c: g[c] for c in _OF_GROUPS}) for n, g in groups.items()}
            yield stacked("group", kept)

    def members(self) -> dict[str, Any]:
        result = self.performance
        members = method_members(result) | _overall(result) | {"definition": result.definition}
        if result.queues:
            members["by_queue"] = {name: _overall(result[name]) for name in result.queues}
            members["by_group"] = {name: _overall(group) for name, group in result.groups.items()}
        return members | super().members()

    def tables(self) -> list[Table]:
        tables = [self._by_interval()]
        if self.performance.queues:
            tables += [self._by_queue(), self._by_group()]
        tables[0] = replace(tables[0], caption=self.title())
        tables[-1] = replace(tables[-1], footnotes=self.notes())
        return tables

    def charts(self) -> list[Chart]:
        return performance_charts.charts(self.performance, (), None, self.unit)

    def page(self) -> list[Block]:
        blocks = super().page()
        if self.performance.queues:
            first_table = next(at for at, block in enumerate(blocks) if isinstance(block, Heading))
            blocks.insert(first_table, performance_charts.backlog(self.performance, self.unit))
        return blocks

    def _intervals(self) -> dict[str, Any]:
        return _columns(self.performance)

    def _by_interval(self) -> Table:
        result = self.performance
        rows, gap = self.shown_rows(result.arrivals.size)
        is_small_system = 0 < len(result.queues) + len(result.groups) <= 2 * _MOST_SIDE_BY_SIDE
        table = _side_by_side(result, rows) if is_small_system else _all_together(result, rows)
        for label, whole in (("overall", result), ("bad day", result.bad_day)):
            if whole is not None:
                totals = {"start": label, **_totals(whole, _measures_shown(result))}
                for name, queue in whole.queues.items():
                    totals[f"service_level of {name}"] = _total(queue, "service_level")
                table = table.with_row(totals)
        return replace(table, gap=gap)

    def _by_queue(self) -> Table:
        queues = self.performance.queues
        shown = dict.fromkeys(name for each in queues.values() for name in _measures_shown(each))
        names = [*(name for name in shown if name != "occupancy"), "mean_queue"]
        rows = [{"queue": n, "within": q.within, **_totals(q, names)} for n, q in queues.items()]
        rows.append({"queue": "overall", **_totals(self.performance, names)})
        return _table("Each queue", Table.of_rows("", rows).columns)

    def _by_group(self) -> Table:
        result, rows = self.performance, []
        for name, group in result.groups.items():
            overall = group.overall
            rows.append(
                {
                    "group": name,
                    "peak_servers": int(group.servers.max()),
                    "server_time": overall.server_time,
                    "overtime": overall.overtime,
                    "work_left": overall.work_left,
                    "occupancy": _total(group, "occupancy"),
                    "cost": cost_of(group),
                }
            )
        return _table("Each group", Table.of_rows("", rows).columns)


class PlanReport(PerformanceReport):
    result: Plan

    @property
    def performance(self) -> Performance:
        return self.result.performance

    def title(self) -> str:
        plan, verdict = self.result, "every interval meets every target"
        if any(target.over == "horizon" for target in plan.targets):
            verdict = "every target is met"
        if missed := plan.missed.tolist():
            listed = ", ".join(map(str, missed if len(missed) <= 8 else [*missed[:8], "..."]))
            intervals = counted(plan.misses.size, "interval")
            verdict = f"{len(missed):,} of {intervals} miss a target ({listed})"
        return f"Plan ({plan.method}): {verdict}. {super().title()}"

    def notes(self) -> list[Note]:
        plan, notes = self.result, super().notes()
        values = {name: getattr(plan, name) for name in ("iterations", "replications", "seed")}
        if plan.performance.queues:
            notes.append(
                finding("cost", "Cost {cost:,.6g}, with overtime and work left.", cost=plan.cost)
            )
        if not plan.converged:
            template = "Not converged: the servers still changed in iteration {iterations}."
            if plan.oscillation:
                template = (
                    "Not converged: after {iterations} iterations the servers oscillate between "
                    "{plans} plans. This one has the most of them in each interval."
                )
            notes.append(warning("not-converged", template, plans=plan.oscillation, **values))
        if plan.replications is not None:
            template = (
                "Planned in {iterations} iterations of {replications:,} replications, seed {seed}."
            )
            notes.append(finding("planned-by-sampling", template, **values))
        return notes

    def members(self) -> dict[str, Any]:
        plan = self.result
        members = super().members() | {"method": plan.method, "judged_by": plan.performance.method}
        verdict = {"feasible": plan.feasible, "converged": plan.converged, "cost": plan.cost}
        return {"targets": list(map(repr, plan.targets)), **verdict, **members}

    def charts(self) -> list[Chart]:
        plan = self.result
        if self.by == "iteration":
            return [performance_charts.iterations(plan, self.unit)]
        return performance_charts.charts(plan.performance, plan.targets, plan.misses, self.unit)

    def _intervals(self) -> dict[str, Any]:
        return super()._intervals() | {"met": ~self.result.misses}


def _table(name: str, columns: Mapping[str, Any]) -> Table:
    return Table(name, columns, attribute_fields(columns, **_STYLES))


def _all_together(result: Performance, rows: Counts) -> Table:
    columns = _demand(result, rows) | {"servers": result.servers[rows].tolist()}
    columns |= {name: _cells(result, name, rows) for name in _measures_shown(result)}
    for row in np.flatnonzero(result.overloaded[rows]):
        columns["asa"][row] = "overloaded"
    return _table("Each interval", columns)


def _side_by_side(result: Performance, rows: Counts) -> Table:
    """Each group's servers, and each queue's service level."""
    columns = _demand(result, rows)
    fields = attribute_fields(columns, **_STYLES)
    for name, group in result.groups.items():
        columns[f"servers of {name}"] = group.servers[rows].tolist()
        fields[f"servers of {name}"] = Format(f"servers\n{name}")
    for name, queue in result.queues.items():
        columns[f"service_level of {name}"] = _cells(queue, "service_level", rows)
        fields[f"service_level of {name}"] = Format(f"service_level\n{name}", LEVEL)
    return Table("Each interval", columns, fields)


def _demand(result: Performance, rows: Counts) -> dict[str, list[Any]]:
    return {"start": result.queue.edges[rows].tolist(), "arrivals": result.arrivals[rows].tolist()}


def _columns(result: Performance) -> dict[str, Any]:
    """Every measure by interval, with any standard errors and redials."""
    edges = result.queue.edges
    names = MEASURES if result.function_mean is None else (*MEASURES, "function_mean")
    columns = {"start": edges[:-1], "end": edges[1:]}
    columns |= {name: getattr(result, name) for name in ("arrivals", "servers", *names)}
    if result.stderr is not None:
        columns |= {f"{name}_stderr": getattr(result.stderr, name) for name in names}
    if result.redials is not None:
        columns |= {name: getattr(result, name) for name in REDIAL_FIELDS}
    return columns


def _overall(result: Performance) -> dict[str, Any]:
    members: dict[str, Any] = {"within": result.within, "overall": dict(vars(result.overall))}
    if result.stderr is not None:
        members["overall_stderr"] = dict(vars(result.stderr.overall))
    if result.bad_day is not None:
        members["bad_day"] = dict(vars(result.bad_day.overall))
    return members


def _measures_shown(result: Performance) -> list[str]:
    names = ["service_level", "asa", "abandon_probability", "occupancy"]
    names += ["block_probability"] if result.queue.capacity else []
    return names if result.function_mean is None else [*names, "function_mean"]


def _cells(result: Performance, name: str, rows: Counts) -> list[Any]:
    errors = None if result.stderr is None else getattr(result.stderr, name)[rows]
    return list(estimates(getattr(result, name)[rows], errors))


def _totals(result: Performance, names: list[str]) -> dict[str, Any]:
    return {"arrivals": result.overall.arrivals} | {name: _total(result, name) for name in names}


def _total(result: Performance, name: str) -> Any:
    value = getattr(result.overall, name)
    return value if result.stderr is None else Estimate(value, getattr(result.stderr.overall, name))
