"""Times that are not exponential, against theory and against Ciw."""

import math
import sys

import numpy as np
import pytest
from scipy import stats

import waitcast as wc
from support import cases
from support.sampling import MOST_ERRORS, assert_agrees

SAMPLES = np.array([0, 0.5, 0.5, 1, 3])
LAWS = {
    "exponential": (1.0, 1.0),
    "fixed": (wc.Fixed(1), 0.0),
    "gamma": (wc.Gamma(1, 0.5), 0.25),
    "spiky gamma": (wc.Gamma(1, 1.5), 2.25),
    "lognormal": (wc.LogNormal(1, 1.2), 1.44),
    "empirical": (wc.Empirical(SAMPLES), SAMPLES.var()),
}


def simulate(queue, servers, within=0.0, **options):
    return wc.evaluate(queue, servers, within=within, method="simulation", seed=1, **options)


def assert_near(result, name, truth):
    value, error = getattr(result.overall, name), getattr(result.stderr.overall, name)
    assert abs(value - truth) <= MOST_ERRORS * error
    assert error < 0.02 * truth


@pytest.mark.parametrize(
    ("time", "law"),
    [
        (2.0, stats.expon(scale=2)),
        (wc.Gamma(2, 0.5), stats.gamma(4, scale=0.5)),
        (wc.Gamma(2, 1.25), stats.gamma(0.64, scale=2 / 0.64)),
        (wc.LogNormal(2, 1), stats.lognorm(math.sqrt(math.log(2)), scale=math.sqrt(2))),
    ],
    ids=lambda value: type(value).__name__,
)
def test_times_follow_their_laws_into_the_tails(time, law):
    queue = wc.Queue([0, 1], 2e5, service_time=time, patience=time)
    served = simulate(queue, 250_000, replications=1, records=True).customers
    ignored = simulate(queue, 0, replications=1, records=True).customers
    cuts = law.ppf([0, 1e-4, 1e-3, *np.linspace(0.01, 0.99, 99), 0.999, 0.9998, 0.99995, 1])
    for times in (served.departure - served.arrival, ignored.wait):
        counts = np.histogram(times, cuts)[0]
        assert stats.chisquare(counts, np.diff(law.cdf(cuts)) * times.size).pvalue > 1e-4


@pytest.mark.parametrize("name", LAWS)
@pytest.mark.parametrize("start", ["steady", "periodic"])
def test_pollaczek_khinchine(name, start):
    time, variance = LAWS[name]
    result = simulate(wc.Queue([0, 200], 0.7, time), 1, start=start, replications=2000)
    wait = 0.7 * (1 + variance) / (2 * 0.3)
    assert_near(result, "mean_wait", wait)
    assert_near(result, "mean_queue", 0.7 * wait)
    assert_near(result, "delay_probability", 0.7)


@pytest.mark.parametrize("name", LAWS)
def test_blocking_depends_only_on_the_mean(name):
    queue = wc.Queue([0, 10], 9, LAWS[name][0], capacity=8)
    result = simulate(queue, 8, start="steady", replications=2000)
    assert_near(result, "block_probability", wc.erlang_b(8, 9))


def test_the_warm_up_is_long_enough_near_overload():
    """Over so short a horizon, the result is the warm-up's alone."""
    result = simulate(wc.Queue([0, 1], 0.9, 1.0), 1, start="steady", replications=4000)
    assert_near(result, "mean_queue", 0.81 / 0.1)
    assert "warm-up of 3.8e+03 time units" in repr(result)


@pytest.mark.parametrize("name", LAWS)
def test_a_service_under_way_has_only_its_remainder_left(name):
    time, variance = LAWS[name]
    wait = wc.wait(wc.Queue([0, 1], 0, time), 1, at=0, ahead=2, method="simulation", seed=1)
    assert abs(wait.mean() - 2 - (1 + variance) / 2) <= MOST_ERRORS * wait.mean_stderr()


def test_fixed_patience():
    """In M/M/1+D, the potential wait has the density of M/M/1's up to the patience."""
    rate, patience = 0.8, 1.5
    beyond = rate * math.exp((rate - 1) * patience)
    total = 1 + (rate - beyond) / (1 - rate) + beyond
    queue = wc.Queue([0, 100], rate, 1.0, wc.Fixed(patience))
    assert_near(simulate(queue, 1, start="steady"), "abandon_probability", beyond / total)


@pytest.mark.parametrize("variant", cases.VARIANTS)
def test_gamma_with_a_cv_of_one_is_exponential(variant):
    case = cases.random_case("brief", variant, "observed", seed=7)
    queue = case.queue.replace(patience=0.8)
    gamma = queue.replace(service_time=wc.Gamma(queue.service_time, 1), patience=wc.Gamma(0.8, 1))
    sampled = simulate(gamma, case.servers, case.within, **case.options)
    assert_agrees(sampled, wc.evaluate(queue, case.servers, within=case.within, **case.options))


@pytest.mark.parametrize("crews", [False, True], ids=["one crew", "a new crew each interval"])
@pytest.mark.skipif(sys.version_info >= (3, 14), reason="Ciw copies iterators, which these refuse")
def test_lognormal_times_against_ciw(crews):
    ciw = pytest.importorskip("ciw")
    rates, ends, within = [5.0, 8.0, 3.0], [10, 20, 30], 0.3
    servers = [5, 7, 4] if crews else [6, 6, 6]

    def lognormal(mean, cv):
        variance = math.log1p(cv**2)
        return ciw.dists.Lognormal(math.log(mean) - variance / 2, math.sqrt(variance))

    days = []
    for seed in range(150):
        ciw.seed(seed)
        network = ciw.create_network(
            arrival_distributions=[ciw.dists.PoissonIntervals(rates, ends, 30)],
            service_distributions=[lognormal(1, 1.5)],
            reneging_time_distributions=[lognormal(1.2, 0.6)],
            number_of_servers=[ciw.Schedule(servers, [10, 20, 1000]) if crews else 6],
        )
        run = ciw.Simulation(network)
        run.simulate_until_max_time(500)
        waits, left = np.array(
            [(r.waiting_time, r.record_type == "renege") for r in run.get_all_records()]
        ).T
        days.append([waits.size, waits.sum(), left.sum(), ((waits <= within) & (left == 0)).sum()])

    queue = wc.Queue([0, *ends], rates, wc.LogNormal(1, 1.5), wc.LogNormal(1.2, 0.6))
    ours = simulate(queue, servers, within, leaving=[0, *servers[:-1]] if crews else None)
    arrivals, *totals = np.array(days).T
    for name, total in zip(
        ("mean_wait", "abandon_probability", "service_level"), totals, strict=True
    ):
        theirs = total.sum() / arrivals.sum()
        error = np.std(total - theirs * arrivals) / arrivals.mean() / math.sqrt(arrivals.size)
        error = math.hypot(error, getattr(ours.stderr.overall, name))
        assert abs(getattr(ours.overall, name) - theirs) <= 3.5 * error, name
