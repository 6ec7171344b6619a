"""Cases that theory solves, at sizes far beyond the dense solver."""

import numpy as np
import pytest
from scipy import integrate, special, stats

import waitcast as wc
from support import steady
from support.cases import RULES
from support.compare import assert_close, assert_same_distribution

EDGES = np.array([0, 6, 6.5, 16, 19])
SWING = np.array([1.0, 1.3, 0.8, 1.1])


def poisson_mean(loads, time):
    """The mean number in an infinite-server system with a service time of 1, from empty."""
    since = np.maximum(time - EDGES, 0)
    return loads @ np.diff(np.exp(-since))


@pytest.mark.parametrize("rule", ["handoff", "preempt"])
@pytest.mark.parametrize("load", [3, 100, 5000])
def test_equal_patience_and_service_make_the_number_in_system_poisson(rule, load):
    queue = wc.Queue(EDGES, load * SWING, service_time=1.0, patience=1.0, shift_end=rule)
    servers = np.round(load * np.array([1.0, 1.02, 0.99, 1.0]))
    times = [0.01, 1.0, 6.0, 6.4, 7.0, 16.0, 19.0]
    for time, row in zip(times, wc.distribution(queue, servers, times), strict=True):
        law = stats.poisson(poisson_mean(load * SWING, time))
        assert_same_distribution(row, np.diff(law.cdf(np.arange(-1, 2 * load + 50))))


@pytest.mark.parametrize(
    ("rule", "load"), [("preempt", 3), ("preempt", 5000), ("handoff", 100), ("handoff", 2000)]
)
def test_measures_of_the_poisson_system(rule, load):
    queue = wc.Queue(EDGES, load * SWING, service_time=1.0, patience=1.0, shift_end=rule)
    servers = np.round(load * np.array([0.98, 1.05, 0.8, 1.05]))
    result = wc.evaluate(queue, servers, within=0.1)

    def delayed_and_busy(time, s):
        mean = poisson_mean(load * SWING, time)
        delayed = special.pdtrc(s - 1, mean)
        return np.array([delayed, delayed + mean * special.pdtr(s - 2, mean) / s])

    for k, s in enumerate(servers):
        totals, _ = integrate.quad_vec(delayed_and_busy, *EDGES[k : k + 2], epsrel=1e-11, args=(s,))
        means = totals / (EDGES[k + 1] - EDGES[k])
        assert_close([result.delay_probability[k], result.occupancy[k]], means)


@pytest.mark.parametrize("load", [3, 5000])
def test_finish_is_poisson_while_staffing_only_rises(load):
    queue = wc.Queue(EDGES, load * SWING, service_time=1.0, patience=1.0)
    row = wc.distribution(queue, load + np.arange(4), 17.0)
    law = stats.poisson(poisson_mean(load * SWING, 17.0))
    assert_same_distribution(row, np.diff(law.cdf(np.arange(-1, 2 * load + 50))))


def test_the_periodic_poisson_system_remembers_earlier_periods():
    queue = wc.Queue(EDGES / 20, 400 * SWING, 1.0, patience=1.0, shift_end="preempt")
    row = wc.distribution(queue, [400, 420, 390, 400], 0.0, start="periodic")
    one_period = 400 * SWING @ np.diff(np.exp((EDGES - EDGES[-1]) / 20))
    law = stats.poisson(one_period / -np.expm1(-EDGES[-1] / 20))
    assert_same_distribution(row, np.diff(law.cdf(np.arange(-1, 900))))


@pytest.mark.parametrize("start", ["steady", "periodic"])
class TestConstantDemand:
    @pytest.mark.parametrize(("servers", "load"), [(1, 0.5), (10, 14), (3000, 2990)])
    def test_erlang_b(self, start, servers, load):
        queue = wc.Queue([0, 2, 30], load, service_time=1.0, capacity=servers)
        result = wc.evaluate(queue, servers, within=0.1, start=start)
        blocked = steady.erlang_b(servers, load)
        assert_close(result.block_probability, blocked)
        assert_close(result.service_level, 1 - blocked)
        assert_close(result.delay_probability, 0)

    @pytest.mark.parametrize(("servers", "load"), [(1, 0.5), (2, 1.96), (14, 10), (3000, 2950)])
    def test_erlang_c(self, start, servers, load):
        queue = wc.Queue([0, 2, 30], load, service_time=1.0)
        result = wc.evaluate(queue, servers, within=0.1, start=start)
        delayed, spare = steady.erlang_c(servers, load), servers - load
        assert_close(result.delay_probability, delayed)
        assert_close(result.service_level, 1 - delayed * np.exp(-spare * 0.1))
        assert_close(result.asa, delayed / spare)
        assert_close(result.mean_queue, load * delayed / spare)
        assert_close(result.occupancy, load / servers)

    @pytest.mark.parametrize(
        ("servers", "load", "patience"),
        [(1, 2, 0.5), (20, 19, 8.0), (50, 100, 2.0), (3000, 3050, 1.5)],
    )
    def test_erlang_a(self, start, servers, load, patience):
        queue = wc.Queue([0, 2, 30], load, service_time=1.0, patience=patience)
        result = wc.evaluate(queue, servers, within=0.05, start=start)
        for name, value in steady.erlang_a(servers, load, patience, 0.05).items():
            assert_close(getattr(result, name), value, name)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize(("servers", "ahead"), [(1, 0), (30, 12), (5, 1000), (2000, 5000)])
class TestWaitAtConstantStaffing:
    def test_patient_customers_wait_a_gamma_time(self, rule, servers, ahead):
        queue = wc.Queue([0, 1, 2], 1.0, service_time=1.0, shift_end=rule)
        wait = wc.wait(queue, servers, at=0.9, ahead=ahead)
        law = stats.gamma(ahead + 1, scale=1 / servers)
        shares = np.array([0.001, 0.5, 0.99])
        assert_close(wait.cdf(law.ppf(shares)), shares)
        assert_close(wait.ppf(shares), law.ppf(shares))
        assert_close([wait.mean(), wait.var()], law.stats())

    def test_impatient_customers_wait_a_log_beta_time(self, rule, servers, ahead):
        queue = wc.Queue([0, 1, 2], 1.0, service_time=1.0, patience=2.0, shift_end=rule)
        wait = wc.wait(queue, servers, at=0.9, ahead=ahead)
        shares = np.array([0.001, 0.5, 0.99])
        times = -2.0 * np.log(stats.beta(2.0 * servers, ahead + 1).ppf(shares))
        stages = 1 / (servers + np.arange(ahead + 1) / 2.0)
        assert_close(wait.sf(times), shares)
        assert_close([wait.mean(), wait.var()], [stages.sum(), stages @ stages])
        assert_close(wait.abandon_probability, (ahead + 1) / (2.0 * servers + ahead + 1))


def test_overtime_is_the_rest_of_each_service():
    queue = wc.Queue([0, 1e-9, 1, 200], 0.0, service_time=2.0)
    result = wc.evaluate(queue, [5, 2, 2], within=0, start=5)
    assert_close(result.overtime, [0, 6 * (1 - np.exp(-0.5)), 6 * np.exp(-0.5)])


@pytest.mark.parametrize("load", [0.7, 0.85, 0.93])
def test_a_short_period_finds_the_long_tail_of_a_single_server(load):
    wait = wc.wait(wc.Queue([0, 0.4, 1], load, 1.0), 1, at=0.1, start="periodic")
    assert_close(wait.mean(), load / (1 - load))
    assert_close(wait.var(), load * (2 - load) / (1 - load) ** 2)
