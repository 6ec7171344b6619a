"""What cannot be had, extreme queues, bad arguments, and stopping."""

import pickle
import signal
import threading

import numpy as np
import pytest

import waitcast as wc
from waitcast.planning.shifts import search, solver

TARGET = wc.ServiceLevel(0.8, within=0.02)
QUEUE = wc.Queue(np.arange(9), [14, 30, 46, 38, 22, 34, 26, 10], 0.1, 0.2)


@pytest.mark.parametrize("patience", [0.2, None])
def test_demand_that_no_shift_covers_is_listed_and_the_rest_is_solved(patience):
    shifts = [wc.Shift(1, 2.5), wc.Shift(5, 2)]
    roster = wc.plan_shifts(QUEUE.replace(patience=patience), shifts, TARGET)
    assert roster.uncovered == ((0, 1), (3.5, 5), (7, 8))
    assert not roster.feasible
    assert roster.plan.missed.tolist() == [0, 3, 4, 7]
    assert "No shift covers 3.5 to 5." in repr(roster)


def test_a_period_without_arrivals_needs_no_cover():
    queue = QUEUE.replace(arrival_rate=[0, 30, 46, 38, 0, 0, 0, 0])
    roster = wc.plan_shifts(queue, wc.Shift(1, 3), TARGET)
    assert roster.feasible
    assert roster.uncovered == ()


def test_limits_on_a_shift_hold_and_the_rest_is_still_least():
    free = wc.plan_shifts(QUEUE, [wc.Shift(0, 4), wc.Shift(4, 4)], TARGET)
    roster = wc.plan_shifts(QUEUE, [wc.Shift(0, 4, max_people=4), wc.Shift(4, 4)], TARGET)
    assert roster.people.tolist() == [4, free.people[1]]
    assert 2 in roster.plan.missed
    assert roster.plan.missed.max() < 4
    assert wc.plan_shifts(QUEUE, wc.Shift(0, 8, min_people=20), TARGET).people.tolist() == [20]


def test_limits_on_servers_hold():
    roster = wc.plan_shifts(QUEUE, 2, TARGET, min_servers=4, max_servers=5)
    assert (roster.servers.min(), roster.servers.max()) == (4, 5)
    assert (roster.servers[roster.plan.missed] == 5).all()
    assert not roster.feasible


def test_a_target_that_blocking_puts_out_of_reach_ends():
    roster = wc.plan_shifts(QUEUE.replace(capacity=3), 4, TARGET)
    assert not roster.feasible
    assert roster.servers.max() < 10


def test_weekdays():
    queue = wc.Queue(24 * np.arange(8), 20, 0.1, 0.2)
    shifts = [wc.Shift(0, 24, days=range(5)), wc.Shift(0, 24, days="Sunday", name="rest")]
    roster = wc.plan_shifts(queue, shifts, TARGET, day=24)
    assert roster.uncovered == ((120, 144),)
    assert roster.to_pandas()["shift"].tolist() == [""] * 5 + ["rest"]


@pytest.mark.parametrize("budget", [None, 100])
def test_no_arrivals_need_nobody(budget):
    roster = wc.plan_shifts(QUEUE.replace(arrival_rate=0), 4, TARGET, budget=budget)
    assert (roster.cost, roster.people.size, roster.feasible) == (0, 0, True)
    assert repr(roster).startswith("Roster: every")


@pytest.mark.parametrize(("scale", "most"), [(1e-9, 1), (4000, 20_000)])
def test_extreme_loads(scale, most):
    roster = wc.plan_shifts(QUEUE.replace(arrival_rate=QUEUE.arrival_rate * scale), 8, TARGET)
    assert roster.feasible
    assert 0.5 * most < roster.servers.max() <= most


@pytest.mark.parametrize("budget", [3, 9, 1e9])
def test_extreme_budgets(budget):
    roster = wc.plan_shifts(QUEUE, 4, TARGET, budget=budget)
    assert roster.paid_time <= budget
    assert roster.people.sum() == budget // 4 or roster.overall.service_level > 0.999999


@pytest.mark.parametrize("budget", [None, 40.01])
def test_a_time_limit_gives_a_roster_that_holds(budget):
    roster = wc.plan_shifts(QUEUE, 4, TARGET, budget=budget, time_limit=1e-9)
    assert roster.timed_out
    assert roster.gap is None
    assert roster.feasible if budget is None else 30 < roster.paid_time <= budget


def test_a_long_horizon_is_solved_in_parts(monkeypatch):
    queue = wc.Queue(np.arange(65), np.tile(QUEUE.arrival_rate, 8), 0.1, 0.2)
    whole = wc.plan_shifts(queue, 3, TARGET)
    monkeypatch.setattr(search, "_SLOTS_AT_ONCE", 10)
    parts = wc.plan_shifts(queue, 3, TARGET)
    assert parts.feasible
    assert parts.cost == pytest.approx(whole.cost, rel=0.02)


def test_a_program_with_a_wide_gap_is_improved_in_short_parts(monkeypatch):
    queue = wc.Queue(np.arange(65), np.tile(QUEUE.arrival_rate, 8), 0.1, 0.2)
    whole = wc.plan_shifts(queue, 3, TARGET, max_servers=8)
    monkeypatch.setattr(search, "_WIDE_GAP", -1)
    parts = wc.plan_shifts(queue, 3, TARGET, max_servers=8)
    assert parts.feasible
    assert parts.people.min() > 0
    assert parts.servers.max() <= 8
    assert parts.plan.iterations >= 4
    assert parts.cost == pytest.approx(whole.cost, rel=0.02)


def test_no_round_is_solved_twice(monkeypatch):
    asked, best_step = [], search.best_step

    def recorded(linear, radius, *others, repairing=False):
        if not repairing:
            asked.append((*linear.around.people, *radius))
        return best_step(linear, radius, *others, repairing=repairing)

    monkeypatch.setattr(search, "best_step", recorded)
    wc.plan_shifts(QUEUE, 3, TARGET)
    assert len(set(asked)) == len(asked) > 1


def test_ctrl_c_stops_the_solver():
    """Splitting these sums evenly is far beyond any solver."""
    weights = np.random.default_rng(1).integers(0, 100, (8, 70))
    highs = solver.highspy.Highs()
    highs.setOptionValue("output_flag", False)
    chosen = [highs.addBinary() for _ in range(70)]
    for row in weights.tolist():
        highs.addConstr(sum(w * x for w, x in zip(row, chosen, strict=True)) == sum(row) // 2)
    threads = threading.active_count()
    timer = threading.Timer(0.2, signal.raise_signal, [signal.SIGINT])
    timer.start()
    with pytest.raises(KeyboardInterrupt):
        solver._run(highs)
    timer.join()
    assert highs.getModelStatus() == solver.highspy.HighsModelStatus.kInterrupt
    assert threading.active_count() == threads


def test_results_repeat_pickle_and_report_progress():
    shares = []
    one, other = (wc.plan_shifts(QUEUE, 3, TARGET, progress=p) for p in (shares.append, None))
    assert repr(one) == repr(pickle.loads(pickle.dumps(other)))
    assert shares == sorted(shares)
    assert 0 < shares[0] < shares[-1] == 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"length": 0}, "length is 0"),
        ({"start": float("inf")}, "start is inf"),
        ({"breaks": [4, 1]}, "breaks must be a list"),
        ({"breaks": [(4, 1), (4.5, 1)]}, "overlap"),
        ({"breaks": [(7.5, 1)]}, "ends after"),
        ({"breaks": [(0, 8)]}, "whole shift"),
        ({"cost": -1}, "cost is -1"),
        ({"min_people": 3, "max_people": 2}, "min_people is 3"),
        ({"days": ["Funday"]}, "Funday"),
        ({"date": "2026-03-021"}, "Give a date"),
        ({"days": [7]}, "days holds 7"),
    ],
)
def test_bad_shifts(arguments, message):
    with pytest.raises(wc.InputError, match=message):
        wc.Shift(**{"start": 0, "length": 8} | arguments)


@pytest.mark.parametrize(
    ("shifts", "arguments", "message"),
    [
        ("shifts.csv", {}, "read_shifts"),
        ([], {}, "shifts must be"),
        (wc.Shift(20, 4), {}, "No shift falls"),
        (wc.Shift(0, 4, days="Mon"), {}, "length of a day"),
        (9, {"start": "periodic"}, "longer than the horizon"),
        ([wc.Shift(0, 4), wc.Shift(4, 4, cost=1)], {}, "all or none"),
        (wc.Shift(0, 8, min_people=9), {"max_servers": 8}, "fewest people"),
        (4, {"every": 1e-9}, "more than 20,000 ways"),
        (wc.Shift(0, 4), {"day": 1e-9}, "units of day"),
        (4, {"best": "asa"}, "only with a budget"),
        (4, {"budget": 7, "min_servers": 1}, "at least 8"),
        (4, {"budget": 8, "min_servers": 1}, r"at least 8\.\d"),
        (4, {"patience": 3}, "part of the queue"),
        (4, {"budjet": 3}, "budjet"),
        (4, {"shrinkage": 1}, "shrinkage is 1"),
        (
            wc.Shift(0, 8, breaks=[(4, 1)]),
            {"shrinkage": 0.1, "shrinkage_includes_breaks": True},
            "12.5%",
        ),
    ],
)
def test_bad_arguments(shifts, arguments, message):
    with pytest.raises(wc.InputError, match=message):
        wc.plan_shifts(QUEUE, shifts, TARGET, **arguments)


def test_questions_without_an_answer_are_refused():
    with pytest.raises(wc.InputError, match="threshold"):
        wc.plan_shifts(QUEUE, 4, wc.Asa(0.1), budget=40)
    with pytest.raises(wc.NoRegimeError):
        wc.plan_shifts(QUEUE.replace(patience=None), 4, TARGET, start="periodic", max_servers=1)
