"""Q-CASE is unbiased, and the conditional waits that it shares with G-CASE are right."""

import math

import numpy as np
import pytest

import waitcast as wc
from support.cases import RULES, VARIANTS, kinds, label, random_case
from support.compare import MEASURES, assert_close

pytestmark = pytest.mark.filterwarnings("ignore::waitcast.OvertimeWarning")

SAMPLED = ("q-case", "g-case")
DAY = wc.Queue([0, 1, 2, 3], [9.0, 12.0, 7.0], 1.0, patience=2.0, shift_end="preempt")
SERVERS = [8, 11, 7]


def assert_within_error(result, exact, names, replications):
    """What is too rare to have been seen has no standard error, so one replication is allowed."""
    pairs = (result, result.stderr, exact), (result.overall, result.stderr.overall, exact.overall)
    for name in names:
        for figures in pairs:
            value, error, expected = (np.atleast_1d(getattr(each, name)) for each in figures)
            differs = value != expected
            allowed = 4.5 * error + np.maximum(expected, 1) / replications
            assert (abs(value[differs] - expected[differs]) <= allowed[differs]).all(), name


@pytest.mark.parametrize("kind", kinds(seeds=1), ids=label)
def test_every_measure(kind):
    case = random_case(*kind)
    options = {"within": case.within, "definition": "exclude-short", "short": case.short}
    options |= case.options
    replications = 20_000 if kind[0] == "brief" else 500
    exact = wc.evaluate(case.queue, case.servers, **options)
    result = wc.evaluate(
        case.queue, case.servers, method="q-case", replications=replications, seed=1, **options
    )
    assert_within_error(result, exact, MEASURES, replications)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("of", ["potential", "actual"])
def test_a_function_of_the_wait(rule, of):
    queue = DAY.replace(shift_end=rule)
    options = {"within": 0.2, "function": lambda w: w**2 + (w > 0.3) + 1, "function_of": of}
    result = wc.evaluate(queue, SERVERS, method="q-case", replications=20_000, seed=2, **options)
    assert_within_error(result, wc.evaluate(queue, SERVERS, **options), ["function_mean"], 20_000)


@pytest.mark.parametrize("variant", VARIANTS)
@pytest.mark.parametrize("patience", [None, 1.5])
def test_a_known_position_leaves_nothing_to_chance(variant, patience):
    # In the first two instants nothing happens but a fall in staffing, which displaces two.
    queue = wc.Queue(
        [0, 1e-9, 2e-9, 0.4, 0.7, 0.9, 1.3],
        2.0,
        [1, 1, 1, 0.5, 2, 1],
        patience,
        variant.split("-")[0],
        preempted_patience=0.3 if "own" in variant else None,
    )
    servers = [6, 4, 4, 0, 7, 2]
    result = wc.evaluate(
        queue, servers, within=1.0, start=11, method="q-case", replications=2, function=np.square
    )
    wait = wc.wait(queue, servers, at=1.5e-9, ahead=5, displaced=0 if variant == "finish" else 2)
    exact = wc.evaluate(queue, servers, within=1.0, start=11)
    for name in ("service_level", "tail_probability", "mean_wait", "mean_potential_wait", "asa"):
        assert_close(getattr(result, name)[:2], getattr(exact, name)[:2], name, accuracy=1e-6)
    assert_close(result.function_mean[1], wait.var() + wait.mean() ** 2, accuracy=1e-6)


def test_intervals_cover_95_percent_of_the_time():
    exact = wc.evaluate(DAY, SERVERS, within=0.2).overall.mean_wait
    runs = [
        wc.evaluate(
            DAY, SERVERS, within=0.2, method="q-case", replications=100, seed=seed, threads=1
        )
        for seed in range(200)
    ]
    covered = [abs(r.overall.mean_wait - exact) < 1.96 * r.stderr.overall.mean_wait for r in runs]
    assert 0.9 <= np.mean(covered) <= 0.99


def test_conditioning_lowers_the_variance():
    errors = [
        wc.evaluate(
            DAY, SERVERS, within=0.2, method=method, replications=20_000, seed=1
        ).stderr.overall.abandon_probability
        for method in ("simulation", "q-case")
    ]
    assert errors[1] < 0.9 * errors[0]


@pytest.mark.parametrize("method", SAMPLED)
def test_the_seed_alone_decides(method):
    def run(**options):
        result = wc.evaluate(DAY, SERVERS, within=0.2, method=method, function=np.square, **options)
        return result.to_pandas()

    assert run(seed=5, threads=1).equals(run(seed=5, threads=3))
    assert not run(seed=5).equals(run(seed=6))


@pytest.mark.parametrize("method", [*SAMPLED, "fluid"])
@pytest.mark.parametrize("patience", [None, 2.0])
def test_without_servers_or_arrivals(method, patience):
    for rate, servers in [(3.0, 0), (0.0, 2), (0.0, 0)]:
        queue = wc.Queue([0, 1, 2], rate, 1.0, patience)
        result = wc.evaluate(queue, servers, within=0.5, method=method, function=lambda w: w > 9)
        exact = wc.evaluate(queue, servers, within=0.5, function=lambda w: w > 9)
        for name in {*MEASURES, "function_mean"} - {"mean_queue"}:
            assert_close(getattr(result, name), getattr(exact, name), name)
            assert_close(getattr(result.overall, name), getattr(exact.overall, name), name)


@pytest.mark.parametrize("method", SAMPLED)
def test_an_error_in_the_function_reaches_the_caller_from_any_thread(method):
    def partial(wait):
        return np.where(wait < 1, wait, math.nan)

    with pytest.raises(wc.InputError, match="must be finite"):
        wc.evaluate(DAY, SERVERS, within=0, method=method, threads=2, function=partial)


def test_too_long_a_path_is_refused():
    with pytest.raises(wc.InputError, match="limit"):
        wc.evaluate(wc.Queue([0, 1e3], 1e9, 1e-9), 5, within=0, method="q-case")
