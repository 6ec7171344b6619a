import itertools
import math
import pickle

import numpy as np
import pytest
from scipy import stats

import waitcast as wc
from waitcast import networks as networks

# The queue, the prices, and the number in system at the start.
CASES = {
    "always open": (wc.Queue(range(5), [6, 9, 4, 7], 1.0, 0.5), (5, 1, 1.0), 0),
    "a lull": (wc.Queue(range(5), [30, 1, 1, 30], 0.25, 0.5), (1, 0.1, lambda n: 7 * n**0.5), 6),
    "a fixed cost": (
        wc.Queue(range(5), [10, 2, 3, 12], [0.5, 0.5, 1, 0.5], 2.0),
        (2, 0.5, lambda n: (n > 0) * (6 + n)),
        3,
    ),
    "nobody leaves": (wc.Queue(range(5), [3, 1, 4, 2], 0.5), (3, 0, lambda n: 5 * np.log1p(n)), 0),
    "never worth it": (wc.Queue(range(5), 3, 1.0, 1.0), (1, 0.2, 4.0), 2),
}


def arguments(case):
    queue, prices, start = CASES[case]
    return queue, dict(zip(("revenue", "penalty", "cost"), prices, strict=True), start=start)


def advance(case, k, present, agents, length, steps):
    """The fluid model by the midpoint rule: the number in system at the end, and the profit."""
    queue, (revenue, penalty, cost), _ = CASES[case]

    def flows(q):
        busy = np.minimum(q, agents)
        return busy / queue.service_time[k], (q - busy) / (queue.patience or math.inf)

    profit, step = -length * (cost(agents) if callable(cost) else cost * agents), length / steps
    for _ in range(steps):
        served, lost = flows(present + step / 2 * (queue.arrival_rate[k] - sum(flows(present))))
        present = present + step * (queue.arrival_rate[k] - served - lost)
        profit = profit + step * (revenue * served - penalty * lost)
    return present, profit


def fluid_profit(case, plans):
    present, total = CASES[case][2], 0
    for k, agents in enumerate(np.transpose(plans)):
        present, profit = advance(case, k, present, agents, 1, 200)
        total = total + profit
    return total


def dynamic_programme(case, slices=20):
    """What the best policy on grids of time, customers and agents really earns."""
    states, agents = np.linspace(0, 24, 241), np.linspace(0, 24, 241)
    values = [np.zeros(states.size)]
    for k in reversed(range(4)):
        after, profit = advance(case, k, states[:, None], agents, 1 / slices, 2)
        for _ in range(slices):
            values.append((profit + np.interp(after, states, values[-1])).max(axis=1))
    present, total = CASES[case][2], 0
    for i, later in enumerate(values[-2::-1]):
        after, profit = advance(case, i // slices, present, agents, 1 / slices, 10)
        best = (profit + np.interp(after, states, later)).argmax()
        present, total = after[best], total + profit[best]
    return total


@pytest.mark.parametrize("case", CASES)
def test_no_brute_force_does_better(case):
    queue, given = arguments(case)
    plan = networks.staff_for_profit(queue, **given)
    every_plan = fluid_profit(case, list(itertools.product(range(11), repeat=4)))
    assert plan.fluid_profit == pytest.approx(fluid_profit(case, plan.servers), abs=2e-3)
    assert fluid_profit(case, plan.servers) >= every_plan.max() - 1e-9
    assert plan.control.profit >= plan.fluid_profit - 1e-9
    brute = dynamic_programme(case)
    assert brute - 1e-3 <= plan.control.profit <= brute + 0.04 * abs(brute)


@pytest.mark.parametrize("case", ["a lull", "a fixed cost"])
def test_the_control_earns_what_it_says(case):
    queue, given = arguments(case)
    control = networks.staff_for_profit(queue, **given).control
    present, total = given["start"], 0
    for i, length in enumerate(np.diff(control.times)):
        middle = control.times[i] + length / 2
        is_open = not any(begin < middle < end for begin, end in control.closed)
        k = int(middle)
        on_the_way = advance(case, k, present, is_open * 1e9, length / 2, 1)[0]
        present, profit = advance(case, k, present, is_open * 1e9, length, 1)
        total += profit + length * (
            given["cost"](is_open * 1e9) - given["cost"](is_open * on_the_way)
        )
    assert (total, present) == pytest.approx((control.profit, control.present[-1]), rel=1e-3)


def test_closing_for_a_lull_pays():
    queue, given = arguments("a lull")
    plan = networks.staff_for_profit(queue, **given)
    assert (plan.servers > 0).tolist() == [True, False, False, True]
    assert any(begin < 1.5 and end > 2.9 for begin, end in plan.control.closed)
    assert plan.fluid_profit > fluid_profit("a lull", np.maximum(plan.servers, 1)) + 5
    assert plan.total == networks.expected_profit(queue, plan.servers, **given).total
    assert plan.total < plan.fluid_profit


def test_a_large_centre_staffs_to_its_load():
    queue = wc.Queue([0, 50, 100], [20_000, 90_000], 1.0, 1.0)
    plan = networks.staff_for_profit(queue, revenue=3, penalty=1, cost=lambda n: math.sqrt(n) + n)
    np.testing.assert_allclose(plan.servers, [20_000, 90_000], rtol=1e-3)
    assert plan.total == pytest.approx(plan.fluid_profit, rel=0.005)


def test_the_expected_profit_against_a_closed_form():
    # With patience as long as service, the steady number in system is Poisson.
    counts = np.arange(100)
    busy = stats.poisson(12).pmf(counts) @ np.minimum(counts, 10)
    result = networks.expected_profit(
        wc.Queue([0, 3], 6, 2.0, 2.0), 10, revenue=5, penalty=2, cost=math.sqrt, start="steady"
    )
    assert result.total == pytest.approx(3 * (5 * busy / 2 - 2 * (12 - busy) / 2 - math.sqrt(10)))


def test_every_customer_is_accounted_for():
    queue, given = arguments("a fixed cost")
    result = networks.expected_profit(queue, [6, 0, 4, 2], **given)
    chances = wc.distribution(queue.replace(shift_end="preempt"), [6, 0, 4, 2], 4, start=3)
    left = chances @ np.arange(chances.size)
    assert (result.services + result.abandonments).sum() + left == pytest.approx(3 + 27)


def test_a_plan_shows_and_converts():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    queue, given = arguments("a lull")
    plan = pickle.loads(pickle.dumps(networks.staff_for_profit(queue, **given)))
    assert all(words in plan._repr_html_() for words in ("approximate", "promises", "pre-empt"))
    assert plan.to_pandas()["profit"].sum() == pytest.approx(plan.total)
    assert plan.plot()[1].lines[0].get_ydata()[-1] == pytest.approx(plan.total)
    pyplot.close("all")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"cost": lambda n: n**2}, "not concave"),
        ({"cost": lambda n: -n}, "cost falls"),
        ({"cost": lambda n: math.nan}, "must be finite"),
        ({"cost": lambda n: "a lot"}, "one number"),
        ({"revenue": -1}, "revenue is -1"),
        ({"start": "periodic"}, "cannot start"),
    ],
)
def test_bad_input(changes, message):
    queue, given = arguments("a lull")
    with pytest.raises(wc.InputError, match=message):
        networks.staff_for_profit(queue, **given | changes)
