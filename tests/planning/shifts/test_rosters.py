"""Rosters against a search of all of them, and against head counts made by hand."""

import itertools

import numpy as np
import pytest

import waitcast as wc

TARGET = wc.ServiceLevel(0.8, within=0.02)
RATES = np.array([14, 30, 46, 38, 22, 34, 26, 10])
SHIFTS = [
    wc.Shift(0, 4, cost=4),
    wc.Shift(1, 6, breaks=[(3, 1)], cost=5.5),
    wc.Shift(2, 2, cost=2.4),
    wc.Shift(4, 4, cost=4),
]


def day(**changes):
    return wc.Queue(np.arange(9), RATES, 0.1, 0.2).replace(**changes)


def by_hand(queue, shifts, starts, people, start="empty", within=0.02):
    """The evaluation and the paid time, for shifts that fall on the queue's edges."""
    middles = queue.edges[:-1] + queue.lengths / 2
    servers, leaving = np.zeros((2, queue.intervals), int)
    for shift, begins, count in zip(shifts, starts, people, strict=True):
        since = middles - begins
        if start == "periodic":
            since %= queue.edges[-1] - queue.edges[0]
        on = (since > 0) & (since < shift.length)
        for after, length in shift.breaks:
            on &= (since < after) | (since > after + length)
        servers += count * on
        leaving += count * (np.roll(on, 1) & ~on)
    leaving[0] *= start == "periodic"
    result = wc.evaluate(queue, servers, within=within, leaving=leaving, start=start)
    return result, np.dot([shift.length for shift in shifts], people) + overtime(result)


def overtime(result):
    return result.overall.overtime + result.work_left


def checked(roster, queue, start="empty"):
    result, paid = by_hand(queue, roster.shifts, roster.starts, roster.people, start)
    assert roster.paid_time == pytest.approx(paid)
    assert roster.overall.service_level == pytest.approx(result.overall.service_level, abs=1e-8)
    return result


@pytest.fixture(scope="module", params=["finish", "handoff", "preempt"])
def all_rosters(request):
    queue, found = day(shift_end=request.param), []
    for people in itertools.product(range(2, 7), range(4), range(4), range(2, 7)):
        result, paid = by_hand(queue, SHIFTS, [shift.start for shift in SHIFTS], people)
        cost = np.dot([shift.cost for shift in SHIFTS], people)
        found.append((result, paid, cost + overtime(result) * 15.9 / 16))
    return queue, found


def test_least_cost_of_all_rosters(all_rosters):
    queue, found = all_rosters
    roster = wc.plan_shifts(queue, SHIFTS, TARGET)
    assert roster.feasible
    assert checked(roster, queue).service_level.min() >= 0.8
    assert roster.cost == pytest.approx(min(c for r, _, c in found if r.service_level.min() >= 0.8))


def test_least_cost_for_a_target_over_the_horizon(all_rosters):
    queue, found = all_rosters
    targets = wc.ServiceLevel(0.8, 0.02, over="horizon"), wc.ServiceLevel(0.6, 0.02)
    roster = wc.plan_shifts(queue, SHIFTS, *targets)
    assert roster.feasible
    holding = (
        cost
        for result, _, cost in found
        if result.overall.service_level >= 0.8 and result.service_level.min() >= 0.6
    )
    assert roster.cost == pytest.approx(min(holding))


@pytest.mark.parametrize("best", ["service_level", "abandon_probability", "asa"])
def test_nearly_the_best_of_all_rosters_within_a_budget(all_rosters, best):
    """The search is local: it can miss a trade of one long shift for two short ones."""
    queue, found = all_rosters
    roster = wc.plan_shifts(queue, SHIFTS, TARGET, budget=42, best=best)
    checked(roster, queue)
    assert roster.paid_time <= 42
    values = [getattr(result.overall, best) for result, paid, _ in found if paid <= 42]
    ranked = sorted(values, reverse=best == "service_level")
    assert len(ranked) > 100
    assert min(abs(getattr(roster.overall, best) - value) for value in ranked[:2]) < 1e-8


def test_spare_servers_help_the_next_interval():
    queue = wc.Queue([0, 15, 30, 45], [2, 10, 2], 6.0, 10.0)
    target = wc.ServiceLevel(0.8, within=1 / 3)
    roster = wc.plan_shifts(queue, 45, target)
    assert roster.feasible
    assert roster.people.tolist() == roster.servers[:1].tolist()
    assert roster.people[0] < wc.staff(queue, target, method="erlang-a").servers.max()
    assert wc.evaluate(queue, roster.people[0] - 1, within=1 / 3).service_level.min() < 0.8
    assert roster.cost < roster.erlang_c.cost


def test_overtime_keeps_short_shifts_from_winning():
    queue = wc.Queue(np.arange(9), 4, 2.0, 4.0)
    shifts = [wc.Shift(0, 8, cost=8), *(wc.Shift(hour, 1, cost=1.05) for hour in range(8))]
    target = wc.ServiceLevel(0.8, within=0.25)
    unpaid = wc.plan_shifts(queue, shifts, target, overtime_premium=0)
    paid = wc.plan_shifts(queue, shifts, target, overtime_premium=1.5)
    assert unpaid.overall.overtime > 0.3 * unpaid.paid_time
    assert paid.overall.overtime < 0.3 * unpaid.overall.overtime
    wages = np.dot([shift.cost for shift in paid.shifts], paid.people)
    assert paid.cost == pytest.approx(wages + 1.5 * 16.4 / 16 * overtime(paid.plan.performance))


def test_overnight_shifts_wrap_in_a_periodic_run():
    queue = wc.Queue(np.arange(49), np.tile(np.repeat([12, 30, 20], 8), 2), 0.1, 0.2)
    shifts = [wc.Shift(6, 8), wc.Shift(14, 8), wc.Shift(22, 8, breaks=[(4, 1)]), wc.Shift(1, 3)]
    roster = wc.plan_shifts(queue, shifts, TARGET, day=24, start="periodic")
    assert roster.feasible
    assert roster.starts.min() >= 0
    assert 46 in roster.starts
    result = checked(roster, queue, "periodic")
    assert roster.servers.tolist() == result.servers.tolist()


def test_the_night_before_is_worked_and_paid_in_a_run_that_does_not_repeat():
    queue = wc.Queue(np.arange(25), 20, 0.1, 0.2)
    roster = wc.plan_shifts(queue, [wc.Shift(7, 12), wc.Shift(19, 12)], TARGET, day=24)
    assert roster.starts.tolist() == [-5, 7, 19]
    checked(roster, queue)


def test_a_shift_of_the_whole_period_hands_over_to_itself():
    roster = wc.plan_shifts(day(), wc.Shift(3, 8), TARGET, start="periodic")
    assert roster.leaving.tolist() == [0, 0, 0, roster.people[0], 0, 0, 0, 0]


@pytest.mark.parametrize("error", [0, 0.1])
def test_shifts_inside_rows_are_judged_as_on_finer_rows(error):
    shifts = [wc.Shift(0, 4.25), wc.Shift(0.75, 6, breaks=[(2.5, 0.25)]), wc.Shift(3.5, 4.5)]
    queue = day(forecast_error=error)
    roster = wc.plan_shifts(queue, shifts, TARGET)
    fine = checked(
        roster,
        queue.replace(edges=np.arange(33) / 4, arrival_rate=np.repeat(RATES, 4), service_time=0.1),
    )
    result = roster.plan.performance
    assert result.queue == queue
    assert result.service_level == pytest.approx(fine.service_level.reshape(8, 4).mean(1), abs=1e-6)
    assert roster.feasible
    if error:
        assert result.bad_day.overall.asa == pytest.approx(fine.bad_day.overall.asa)


def test_a_target_with_a_chance_is_met_on_the_busy_day():
    queue = day(forecast_error=0.15)
    roster = wc.plan_shifts(queue, SHIFTS, wc.ServiceLevel(0.8, 0.02, chance=0.9))
    assert roster.feasible
    assert checked(roster, queue).bad_day.service_level.min() >= 0.8
    assert roster.cost > wc.plan_shifts(queue, SHIFTS, TARGET).cost


def test_each_day_meets_a_daily_target():
    queue = wc.Queue(np.arange(17), np.append(RATES, 4 * RATES), 0.1, 0.2)
    target = wc.ServiceLevel(0.8, 0.02, over="horizon", days=[8])
    roster = wc.plan_shifts(queue, SHIFTS, target, day=8)
    levels = checked(roster, queue).service_level.reshape(2, 8)
    assert roster.feasible
    assert 0.8 <= min(levels @ RATES / RATES.sum()) < 0.85
    assert levels.min() < 0.8


@pytest.mark.parametrize(
    "target",
    [
        wc.Occupancy(0.6),
        wc.Asa(0.002),
        wc.MeanWait(0.002),
        wc.Abandonment(0.02),
        wc.TailProbability(0.02, 0.05),
    ],
    ids=repr,
)
def test_every_kind_of_target_holds_and_nobody_is_spare(target):
    roster = wc.plan_shifts(day(), SHIFTS, TARGET, target)
    assert roster.feasible

    def holds(people):
        chosen = day(), roster.shifts, roster.starts, people
        other = by_hand(*chosen, within=getattr(target, "within", 0))[0]
        levels = by_hand(*chosen)[0].service_level
        return levels.min() >= 0.8 and getattr(other, target.measure).max() <= target.limit

    assert holds(roster.people)
    assert not any(holds(roster.people - one) for one in np.eye(roster.people.size, dtype=int))


def test_the_unit_of_time_changes_nothing():
    hours = wc.plan_shifts(day(), 3, TARGET)
    queue = wc.Queue(np.arange(9) * 0.1 + 0.7, RATES * 10, 0.01, 0.02)
    tens = wc.plan_shifts(queue, 0.3, wc.ServiceLevel(0.8, within=0.002))
    assert tens.times.size == 8
    assert tens.cost == pytest.approx(hours.cost / 10)


def test_shrinkage_is_rounded_once_for_each_interval():
    queue, target = wc.Queue([0, 1800], 100 / 1800, 180), wc.ServiceLevel(0.8, 20)
    roster = wc.plan_shifts(queue, 1800, target, shrinkage=0.3, min_servers=21)
    assert (roster.people.tolist(), roster.servers.tolist()) == ([30], [21])


def test_shrinkage_that_includes_the_breaks_takes_only_the_rest():
    shifts = [wc.Shift(0, 8, breaks=[(after, 1)], min_people=10, max_people=10) for after in (3, 4)]
    on_top = wc.plan_shifts(day(), shifts, TARGET, shrinkage=0.3)
    included = wc.plan_shifts(day(), shifts, TARGET, shrinkage=0.3, shrinkage_includes_breaks=True)
    assert on_top.servers.tolist() == [14, 14, 14, 7, 7, 14, 14, 14]
    assert included.overall.server_time == 0.7 * 20 * 8
