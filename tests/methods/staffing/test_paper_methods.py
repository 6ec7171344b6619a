"""SOLSA and its rivals, against independent sums and the exact method."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

import waitcast as wc
from waitcast.methods.papers import mol, ttga
from waitcast.model.request import StaffingRequest

LEVEL = wc.ServiceLevel(0.8, within=0.1)
TARGETS = [
    *(
        wc.ServiceLevel(0.8, 0.2, definition, 0.05 if definition == "exclude-short" else None)
        for definition in ("offered", "exclude-short", "credit-short", "answered")
    ),
    wc.TailProbability(0.3, 0.3),
    wc.Asa(0.1),
    wc.MeanWait(0.1),
    wc.Abandonment(0.05),
    wc.Occupancy(0.85),
]


def wave(scale=100, patience=1.0, step=0.01, horizon=24, service=1.0, rule="preempt"):
    def rate(t):
        return scale * (1 + 0.2 * np.sin(t))

    return wc.Queue.from_function(rate, horizon, step, service, patience, rule)


def small(**changes):
    return wave(**({"scale": 20, "step": 0.5, "horizon": 6} | changes))


@pytest.mark.parametrize(
    ("abandon_rate", "limit", "iterations", "mean"),
    [
        (1, 0.1, 2, 68.30),
        (1, 0.5, 2, 58.47),
        (1, 0.9, 2, 49.17),
        (2, 0.5, 4, 36.73),
        (0.5, 0.5, 9, 74.34),
    ],
)
def test_solsa_on_the_papers_base_model(abandon_rate, limit, iterations, mean):
    """The expected values come from a separate implementation."""
    queue, target = wave(patience=1 / abandon_rate), wc.TailProbability(limit, 0.5)
    plan = wc.staff(queue, target, method="solsa", distributions="exact")
    assert (plan.iterations, plan.converged) == (iterations, True)
    assert plan.servers.mean() == pytest.approx(mean, abs=0.005)
    assert plan.history.shape == (iterations + 1, 2400)
    assert_array_equal(plan.history[-1], plan.servers)


@pytest.mark.parametrize("target", TARGETS, ids=repr)
@pytest.mark.parametrize("load", [3, 2000])
def test_solsa_finds_the_steady_states_servers(target, load):
    """With patience equal to the service time, the number present is the same under any plan."""
    queue = wc.Queue([0, 2], load, 1.0, 1.0, "preempt")
    plan = wc.staff(queue, target, method="solsa", distributions="exact", start="steady")
    assert plan.servers == wc.staff(queue, target, method="erlang-a").servers


@pytest.mark.parametrize("rule", ["finish", "handoff", "preempt"])
@pytest.mark.parametrize("start", ["empty", "periodic", 30])
def test_sampled_distributions_give_the_exact_ones_plan(rule, start):
    queue = small(step=0.1, patience=0.5, rule=rule)
    given = {"method": "solsa", "start": start, "max_iterations": 2}
    sampled = wc.staff(queue, LEVEL, replications=2000, seed=1, **given)
    gaps = sampled.history[1] - wc.staff(queue, LEVEL, distributions="exact", **given).history[1]
    assert abs(gaps).max() <= 1
    assert abs(gaps.mean()) < 0.15


def test_solsa_repeats_and_takes_each_blocks_largest_need():
    queue, given = small(step=0.1), {"method": "solsa", "replications": 300, "seed": 4}
    free = wc.staff(queue, LEVEL, threads=1, **given).history[1]
    blocks = wc.staff(queue, LEVEL, every=1, min_servers=18, threads=3, **given).history[1]
    assert_array_equal(blocks, np.repeat(free.reshape(6, 10).max(axis=1), 10).clip(18))


def test_oscillation_is_reported():
    queue = wc.Queue([0, 30, 60], [30, 40], 1.0)
    plan = wc.staff(queue, LEVEL, method="solsa", seed=1, replications=100)
    assert (plan.converged, plan.oscillation) == (False, 2)
    assert_array_equal(plan.servers, plan.history[-2:].max(axis=0))
    assert "oscillate between 2 plans" in repr(plan)


@pytest.mark.parametrize("method", ["solsa", "isa"])
def test_stopping_early_is_reported(method):
    plan = wc.staff(small(), LEVEL, method=method, seed=1, replications=50, max_iterations=1)
    assert (plan.converged, plan.oscillation, plan.iterations) == (False, 0, 1)
    assert "Not converged" in repr(plan)


def test_plain_isa_is_the_poisson_quantile_when_patience_equals_service():
    queue = wc.Queue(np.arange(9) / 4, 30, 1.0, 1.0, "preempt")
    target = wc.TailProbability(0.2, 0, over="start")
    plan = wc.staff(queue, target, method="isa", refine=False, seed=1, replications=20_000)
    assert_array_equal(
        plan.servers, stats.poisson.ppf(0.8, 30 * -np.expm1(-queue.edges[:-1])).clip(0) + 1
    )


@pytest.mark.parametrize("target", [*TARGETS[::2], TARGETS[5], TARGETS[7]], ids=repr)
@pytest.mark.parametrize("patience", [2.0, None])
def test_isa_is_feasible_and_near_the_exact_plan(target, patience):
    queue = small(patience=patience, step=1)
    plan = wc.staff(queue, target, method="isa", seed=1, replications=1500, min_servers=1)
    assert plan.converged
    assert plan.feasible
    assert plan.servers.sum() <= wc.staff(queue, target, min_servers=1).servers.sum() + 7


@pytest.mark.parametrize("start", ["empty", "periodic"])
def test_isa_staffs_other_distributions(start):
    queue = small(service=wc.LogNormal(1, 0.7), patience=wc.Fixed(0.5), rule="finish")
    targets = LEVEL, wc.Abandonment(0.01), wc.TailProbability(0.5, 0, over="start")
    plan = wc.staff(queue, *targets, method="isa", seed=1, replications=400, every=1, start=start)
    assert (plan.feasible, plan.performance.method) == (True, "simulation")

    def holds(servers):
        given = {"within": 0.1, "start": start, "seed": 2, "replications": 3000}
        fresh = wc.evaluate(queue, servers, method="simulation", **given)
        return (fresh.service_level >= 0.79).all() and (fresh.abandon_probability <= 0.011).all()

    assert holds(plan.servers)
    assert not holds(plan.servers - 2)


def test_isa_stops_at_a_target_out_of_reach():
    queue, most = wc.Queue([0, 1, 2, 3], 20, 1.0), [10**6, 0, 10**6]
    target = wc.ServiceLevel(0.8, within=0.6)
    plan = wc.staff(queue, target, method="isa", max_servers=most, seed=1, replications=200)
    assert list(plan.missed) == [1]
    assert plan.servers.max() < 100


def test_a_simulated_verdict_is_the_exact_one_where_both_apply():
    queue = small(rule="finish")
    targets = (
        wc.TailProbability(0.27, 0.1, over="start"),
        wc.Occupancy(0.6, over="start"),
        wc.ServiceLevel(0.9, 0.3, over="horizon", days=[3]),
        wc.MeanWait(0.04),
    )
    fixed = {"method": "mol", "min_servers": 22, "max_servers": 22}
    exact = wc.staff(queue, *targets, **fixed)
    sampled = wc.staff(queue.replace(service_time=wc.Gamma(1, 1)), *targets, **fixed)
    assert 0.2 < exact.met.mean() < 0.9
    assert_array_equal(sampled.met, exact.met)


@pytest.mark.parametrize("start", ["empty", "steady", "periodic", 7])
def test_offered_load_is_the_mean_number_with_ample_servers(start):
    queue = wc.Queue([0, 0.5, 2, 2.1, 4], [9, 0, 30, 4], [1, 2, 0.5, 3])
    exact = wc.evaluate(queue, 80, within=0, start=start)
    assert_allclose(mol.offered_load(queue, start), 80 * exact.occupancy, rtol=1e-4)
    for law in (wc.Fixed(2), wc.Gamma(2, 0.4), wc.LogNormal(2, 1), wc.Empirical([0, 1, 5])):
        other = queue.replace(service_time=law)
        sampled = wc.evaluate(
            other, 80, within=0, start=start, method="simulation", seed=1, replications=1500
        )
        gaps = mol.offered_load(other, start) / 80 - sampled.occupancy
        assert (abs(gaps) < 4.5 * sampled.stderr.occupancy).all()


def test_mol_is_erlang_a_in_a_steady_queue():
    queue = wc.Queue([0, 1, 2], 37, 1.0, 3.0)
    plans = (wc.staff(queue, LEVEL, method=m, start="steady").servers for m in ("mol", "erlang-a"))
    assert_array_equal(*plans)


@pytest.mark.parametrize(("theta", "alpha"), [(0.5, 0.2), (1, 0.5), (2, 0.8)])
def test_ttga_against_its_integrals(theta, alpha):
    tau, scale = 0.5, 10_000
    queue, targets = wave(scale, 1 / theta, horizon=6), (wc.TailProbability(alpha, tau),)
    ours = ttga.formula(StaffingRequest.checked(queue, targets, "empty", None, 0, None))
    u = np.linspace(0, 5.49, 549 * 40 + 1)

    def integral(values):
        return integrate.cumulative_trapezoid(values, u, initial=0)

    inflow = math.exp(-theta * tau) * scale * (1 + 0.2 * np.sin(u))
    m = np.exp(-u) * integral(np.exp(u) * inflow)
    z = np.exp((1 - theta) * u) * np.sqrt(integral(np.exp(2 * theta * u) * (m + inflow)))
    servers = m + stats.norm.isf(alpha) * np.exp(-u) * (z - (1 - theta) * integral(z))
    assert_allclose(ours[50:], servers[::40] + 0.5, atol=0.6)


@pytest.mark.parametrize("start", ["steady", "periodic"])
def test_ttga_holds_the_tail_from_the_start(start):
    queue = wave(patience=2.0, step=2 * math.pi / 200, horizon=2 * math.pi)
    plan = wc.staff(queue, wc.TailProbability(0.5, 0.5), method="ttga", start=start)
    assert_allclose(plan.performance.tail_probability[:180], 0.5, atol=0.06)


@pytest.mark.parametrize("method", ["solsa", "isa", "mol", "ttga"])
def test_no_arrivals_need_no_servers(method):
    assert not wc.staff(wc.Queue([0, 1, 2], 0, 1.0, 1.0), LEVEL, method=method).servers.any()


@pytest.mark.parametrize(
    ("queue", "options", "message"),
    [
        (small(patience=None), {"method": "ttga"}, "needs a patience"),
        (small(), {"method": "ttga", "start": 3}, "at the start"),
        (small(service=wc.Fixed(1)), {"method": "solsa"}, "cannot treat"),
        (small(), {"method": "solsa", "distributions": "true"}, "Choose from"),
        (small(), {"method": "solsa", "step": 1e-9}, "longer step"),
        (small(), {"method": "solsa", "tolerance": -1}, "tolerance is -1"),
        (small(), {"method": "isa", "max_iterations": 0}, "max_iterations is 0"),
    ],
)
def test_refusals(queue, options, message):
    with pytest.raises(wc.InputError, match=message):
        wc.staff(queue, LEVEL, **options)


@pytest.mark.parametrize("method", ["solsa", "isa"])
def test_progress_only_rises(method):
    shares, given = [], {"method": method, "seed": 1, "replications": 1000}
    wc.staff(small(), LEVEL, wc.Asa(0.05), progress=shares.append, **given)
    assert shares == sorted(shares)
    assert shares[-1] == 1


def test_the_plot_of_iterations():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    plan = wc.staff(small(patience=3.0), LEVEL, method="solsa", distributions="exact")
    panel = plan.plot_iterations(figure.subplots(), unit="hours")
    assert panel.get_xlabel() == "Time (hours)"
    assert_array_equal(panel.lines[0].get_ydata()[:-1], plan.history[1])
    assert_array_equal(panel.lines[-1].get_ydata()[:-1], plan.servers)
    with pytest.raises(wc.InputError, match="keeps no history"):
        wc.staff(small(), LEVEL).plot_iterations()
