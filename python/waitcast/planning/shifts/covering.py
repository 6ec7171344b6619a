"""The usual way to plan shifts, which is where the search starts: cover a need in each block."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ...methods.erlang import steady_servers
from ...model.checks import MAX_COUNT, Counts, Flags
from ...model.errors import InputError, NoRegimeError
from ...model.request import StaffingRequest
from .problem import Problem, Trial
from .solver import Programme

_SHORTFALL = 100.0  # A person too few in one block costs as much as so many of the dearest shift.
_NOBODY_WAITS = 1e-7


def cover(problem: Problem, need: Counts, at_least: Counts | None = None) -> Counts:
    """The cheapest people for so many servers in each block, or as near as the limits allow."""
    layout, slots = problem.layout, problem.layout.slots
    programme = Programme()
    prices = slots.costs if problem.budget is None else slots.lengths
    fewest = slots.fewest if at_least is None else at_least
    people = programme.variables(len(slots), prices / prices.max(), fewest, slots.most, True)
    for servers, price in ((need, _SHORTFALL), (problem.fewest, _SHORTFALL**2)):
        wanted = layout.on_duty_for(np.minimum(servers, np.minimum(problem.most, layout.reach)))
        # Only an upper limit on servers can stand in the way.
        limited = (problem.most < MAX_COUNT).any()
        short = programme.variables(need.size, price, 0, np.inf if limited else 0)
        programme.require(wanted, {people: layout.cover, short: sparse.eye(need.size)}, np.inf)
    programme.require(0, {people: layout.cover}, layout.on_duty_for(problem.most + 1) - 1)
    found = programme.solve(None)
    if found is None:
        raise InputError("The shifts' fewest people are more than the most servers allowed.")
    return np.rint(found.values[: len(slots)]).astype(np.int64)


def steady_need(problem: Problem, *, patient: bool) -> Counts:
    """Erlang C's servers for each block; or, where customers may hang up, Erlang A's."""
    layout = problem.layout
    plain = tuple(replace(t, over="interval", days=(), chance=None) for t in layout.runs[0].targets)
    needs = []
    for run, covered in zip(layout.runs, layout.by_run(problem.judge.covered), strict=True):
        queue = run.queue.replace(forecast_error=0.0, arrival_rate=run.queue.arrival_rate * covered)
        if patient:
            queue = queue.replace(patience=None, preempted_patience=None)
        needs.append(steady_servers(StaffingRequest.checked(queue, plain, "empty", None, 0, None)))
    need: Counts = layout.highest(np.concatenate(needs))
    return need


def raised_until_met(problem: Problem, people: Counts, *, keep: bool) -> Trial:
    """Add servers where a goal is missed, ever faster, until it is met or no more can help.

    With `keep`, people are only added to those given.
    """
    layout = problem.layout
    need = np.zeros(layout.blocks.size, np.int64)
    times_raised = np.zeros(layout.blocks.size, np.int64)
    while True:
        servers = layout.staffing(people)[0]
        stuck = (servers < need) | (servers >= np.minimum(problem.most, layout.reach))
        try:
            trial = problem.trial(people)
        except NoRegimeError:
            if stuck.all():
                raise
            short = ~stuck
        else:
            short = _helped_by_more(problem, trial) & ~stuck
            if not short.any():
                return trial
        step = np.ceil(1.5**times_raised * (1 if keep else np.maximum(np.sqrt(servers) / 4, 1)))
        need = np.where(short, servers + step.astype(np.int64), np.maximum(need, servers))
        times_raised += short
        people = cover(problem, need, people if keep else None)


def within_budget(problem: Problem, budget: float) -> Counts:
    """People who about spend the budget, first on the load and then on its square root."""
    layout = problem.layout
    load = layout.highest(layout.load * problem.judge.covered)
    ample = np.where(load > 0, load + 8 * np.sqrt(load) + 8, 0)
    lengths = np.bincount(layout.block, layout.ends - layout.begins)
    spare = np.sqrt(load) * (lengths @ load) / max(lengths @ np.sqrt(load), 1e-300)
    share, best, best_distance = 1.0, layout.slots.fewest, np.inf
    for _ in range(5):
        need = min(share, 1) * load + max(share - 1, 0) * spare
        people = cover(problem, np.rint(np.minimum(need, ample)).astype(np.int64))
        spent = float(layout.slots.lengths @ people)
        if abs(spent - budget) < best_distance:
            best, best_distance = people, abs(spent - budget)
        share *= budget / spent if spent else 1 / max(load.max(), 1e-30)
    return best


def _helped_by_more(problem: Problem, trial: Trial) -> Flags:
    """The blocks that miss, except where nobody waits anyway, as when a capacity is to blame."""
    layout, judge = problem.layout, problem.judge
    pieces = problem.missed(trial)[layout.row] & (layout.arrivals > 0)
    if all(goal.measure != "occupancy" for goal in judge.goals):
        delayed = np.concatenate(
            [p.delay_probability for p in trial.outcome.performances[judge.reported, None]]
        )
        pieces &= delayed > _NOBODY_WAITS
    blocks: Flags = layout.highest(pieces)
    return blocks
