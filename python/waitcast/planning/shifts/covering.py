"""The usual way to plan shifts, which is where the search starts: cover a need at each post."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from ... import api
from ...methods import registry
from ...methods.erlang import steady_servers
from ...methods.search.guesses import by_queue, exponential, first_guess
from ...model.checks import MAX_COUNT, Counts, Flags
from ...model.errors import InputError, NoRegimeError
from ...model.request import StaffingRequest, limits_on_servers
from ...model.results import Plan
from .problem import Candidate, RosterProblem
from .solver import Deadline, IntegerProgram, identity, unbounded

_SHORTFALL = 100.0  # A person too few at one post costs as much as so many of the dearest shift.
_NOBODY_WAITS = 1e-7
_EFFORT_ON_STARTS = 20


def cover(problem: RosterProblem, need: Counts, at_least: Counts | None = None) -> Counts:
    """The cheapest people for so many servers at each post, or as near as the limits allow."""
    slots = problem.layout.slots
    fewest = slots.fewest if at_least is None else at_least
    optimum = _covering(problem, need, fewest, whole=True).solve(Deadline())
    if optimum is None:
        request = problem.layout.demand.first
        raise InputError.of(
            "limits-cross",
            "The shifts' fewest people are more than {limits} allows.",
            limits=limits_on_servers(request, request.most < MAX_COUNT),
        )
    return np.rint(optimum.values[: len(slots)]).astype(np.int64)


def best_clocks(problem: RosterProblem, most: int) -> set[int]:
    """So many times of day, at most, from which shifts cover the need most cheaply."""
    layout, slots = problem.layout, problem.layout.slots
    need = np.maximum(planned_need(problem), problem.fewest)
    program = _covering(problem, need, slots.fewest, whole=False)
    clocks, clock = np.unique(slots.clocks, return_inverse=True)
    each = np.arange(len(slots))
    starts_at = sparse.csr_array((np.ones(len(slots)), (each, clock)))
    used = program.variables(clocks.size, 0, 0, 1, whole=True)
    program.require(1, {used: np.ones((1, clocks.size))}, most)
    # Nobody starts at a time that is not used, and no slot is worth more people than this.
    useful = layout.cover.multiply(layout.on_duty_for(need)[:, None]).max(axis=0).toarray().ravel()
    useful = np.maximum(useful, slots.fewest + slots.quota_fewest @ slots.quotas)
    program.require(
        -np.inf, {0: identity(each.size), used: -starts_at.multiply(useful[:, None])}, 0
    )
    # The same for each post as a whole, which tightens the solver's bounds.
    wanted = layout.on_duty_for(np.minimum(need, np.minimum(problem.most, layout.reach)))
    reaches = (layout.cover @ starts_at > 0).multiply(wanted[:, None])
    program.require(wanted, {used: reaches, len(slots): identity(need.size)}, np.inf)
    optimum = program.solve(Deadline(), effort=_EFFORT_ON_STARTS)
    if optimum is None:
        raise InputError.of(
            "too-few-starts",
            "The shifts that must be worked start at more than {most} times. Raise {@max_starts}, "
            "or lower their minimums.",
            most=most,
        )
    return set(clocks[optimum.values[used:] > 0.5].tolist())


def _covering(problem: RosterProblem, need: Counts, fewest: Counts, whole: bool) -> IntegerProgram:
    """Its first variables are the people in each slot, and its next each post's shortfall."""
    layout, slots = problem.layout, problem.layout.slots
    program = IntegerProgram()
    prices = slots.costs if problem.budget is None else slots.lengths
    people = program.variables(len(slots), prices / prices.max(), fewest, slots.most, whole)
    may_fall_short = (problem.most < MAX_COUNT).any() or slots.quotas.size > 0 or not whole
    # Too few people, who may take their breaks in turn, must not all take them at once.
    floor = np.maximum(problem.fewest, (need > 0) & (slots.quotas.size > 0))
    for servers, price in ((need, _SHORTFALL), (floor, _SHORTFALL**2)):
        wanted = layout.on_duty_for(np.minimum(servers, np.minimum(problem.most, layout.reach)))
        short = program.variables(need.size, price, 0, unbounded(may_fall_short))
        program.require(wanted, {people: layout.cover, short: identity(need.size)}, np.inf)
    program.require(0, {people: layout.cover}, layout.on_duty_for(problem.most + 1) - 1)
    program.require(slots.quota_fewest, {people: slots.quotas}, slots.quota_most)
    return program


def planned_need(problem: RosterProblem, smooth: bool | None = None) -> Counts:
    """By post: the servers from which `staff` starts, by the nearest models with an exact plan."""
    layout = problem.layout

    def planned(request: StaffingRequest) -> Plan:
        return api.staff_request(request, request.threshold(None), registry.AUTO, {}, None)

    requests = [replace(run.request, smooth=smooth) for run in layout.demand.runs]
    levels = np.hstack([first_guess(each, by_queue(each, planned)) for each in requests])
    need: Counts = layout.highest(levels[:, layout.row])
    return need


def steady_need(problem: RosterProblem, *, patient: bool = False) -> Counts:
    """For a lone queue: Erlang A's servers at each post or, if `patient`, Erlang C's."""
    layout = problem.layout
    targets = layout.demand.first.targets
    plain = tuple(replace(t, over="interval", days=(), chance=None) for t in targets)
    needs = []
    for run, pieces, covered in zip(
        layout.demand.runs, layout.pieces, layout.by_run(layout.covered[0]), strict=True
    ):
        queue = exponential(pieces.queue(run.request.queue))
        queue = queue.replace(forecast_error=0.0, arrival_rate=queue.arrival_rate * covered)
        if patient:
            queue = queue.replace(patience=None, preempted_patience=None)
        places = steady_servers(StaffingRequest.checked(queue, plain, "empty", None, 0, None))
        needs.append(-(-places // run.request.queue.concurrency))
    need: Counts = layout.highest(np.concatenate(needs))
    return need


def raised_until_met(problem: RosterProblem, people: Counts, *, keep: bool) -> Candidate:
    """Add servers where a criterion is missed, ever faster, until it is met or no more can help.

    With `keep`, people are only added to those given.
    """
    layout = problem.layout
    need, times_raised = np.zeros((2, layout.posts.size), np.int64)
    while True:
        servers = layout.staffing(people)[0]
        stuck = (servers < need) | (servers >= np.minimum(problem.most, layout.reach))
        try:
            candidate = problem.candidate(people)
        except NoRegimeError:
            if stuck.all():
                raise
            short = ~stuck
        else:
            short = _helped_by_more(problem, candidate) & ~stuck
            if not short.any():
                return candidate
        step = np.ceil(1.5**times_raised * (1 if keep else np.maximum(np.sqrt(servers) / 4, 1)))
        need = np.where(short, servers + step.astype(np.int64), np.maximum(need, servers))
        times_raised += short
        people = cover(problem, need, people if keep else None)


def within_budget(problem: RosterProblem, budget: float) -> Counts:
    """People who about spend the budget, first on the load and then on its square root."""
    layout = problem.layout
    # A queue's load is shared evenly among the groups that can serve it.
    able = layout.serves[:, :, None] & (layout.by_piece(layout.reach) > 0)[:, None]
    load = layout.highest((able * layout.load / able.sum(axis=0).clip(1)).sum(axis=1))
    ample = np.where(load > 0, load + 8 * np.sqrt(load) + 8, 0)
    lengths = np.tile(np.bincount(layout.block, layout.ends - layout.begins), len(layout.posts))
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


def _helped_by_more(problem: RosterProblem, candidate: Candidate) -> Flags:
    """The posts that miss, except where nobody waits anyway, as when a capacity is to blame."""
    pieces = problem.missed(candidate)
    if all(criterion.measure != "occupancy" for criterion in problem.criteria):
        results = [each.performance for each in candidate.service.evaluations]
        delayed = [[g.delay_probability for g in r.groups.values() or [r]] for r in results]
        pieces &= np.hstack(delayed) > _NOBODY_WAITS
    posts: Flags = problem.layout.highest(pieces)
    return posts
