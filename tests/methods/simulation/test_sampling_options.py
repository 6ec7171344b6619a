"""Seeds, threads, functions of the wait, extremes and bad input."""

import math
import pickle
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import waitcast as wc
from support.sampling import MOST_ERRORS, assert_agrees
from waitcast.model.assembly import summarize
from waitcast.model.results import MEASURES

QUEUE = wc.Queue([0, 2, 4, 6], [9, 0, 14], 1.0, 2.0, shift_end="preempt")
SERVERS = [9, 3, 12]


def simulate(queue=QUEUE, servers=SERVERS, **options):
    given = {"within": 0.2, "seed": 1, "replications": 2000} | options
    return wc.evaluate(queue, servers, method="simulation", **given)


def wait(queue=QUEUE, **options):
    return wc.wait(queue, SERVERS, method="simulation", **({"seed": 1} | options))


def everything(result):
    parts = (result, result.stderr, result.spread)
    return [np.append(getattr(p, n), getattr(p.overall, n)) for p in parts for n in MEASURES]


@pytest.mark.parametrize("threads", [2, 7])
def test_threads_change_nothing(threads):
    one, many = (simulate(threads=n, records=True, function=np.sqrt) for n in (1, threads))
    assert_array_equal(everything(one), everything(many))
    assert_array_equal(one.function_mean, many.function_mean)
    assert_array_equal(one.customers.departure, many.customers.departure)
    assert_array_equal(*(wait(at=[1, 5], threads=n).mean() for n in (1, threads)))


def test_calls_from_many_threads():
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: everything(simulate(threads=2)), range(8)))
    assert_array_equal(results, [everything(simulate(threads=1))] * 8)


def test_a_run_without_a_seed_is_fresh_and_can_be_repeated():
    first, second = simulate(seed=None), simulate(seed=None)
    assert first.overall.mean_wait != second.overall.mean_wait
    assert_array_equal(everything(simulate(seed=first.seed)), everything(first))


def test_pooling_all_intervals_gives_the_overall_figures():
    result = simulate(function=np.square)
    assert vars(summarize([(result, slice(None))])) == pytest.approx(vars(result.overall))


@pytest.mark.parametrize(
    ("of", "name"), [("potential", "mean_potential_wait"), ("actual", "mean_wait")]
)
@pytest.mark.parametrize("scale", [1, 2000], ids=["many days a call", "many calls a day"])
def test_a_function_of_the_wait(of, name, scale):
    queue = QUEUE.replace(arrival_rate=QUEUE.arrival_rate * scale, forecast_error=0.1)
    result = simulate(queue, function=lambda w: 3 * w, function_of=of, replications=4000 // scale)
    for part in (result, result.overall, result.stderr, result.stderr.overall):
        assert_allclose(part.function_mean, 3 * getattr(part, name), rtol=1e-6)


@pytest.mark.parametrize("threads", [1, 2])
def test_an_error_in_a_function_or_in_progress_stops_the_run(threads):
    def fail(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        simulate(function=fail, threads=threads)
    with pytest.raises(KeyboardInterrupt):  # inside the first replication, which takes seconds
        simulate(
            wc.Queue([0, 1e6], 150, 1.0), 200, replications=100, progress=fail, threads=threads
        )


def test_forecast_error():
    queue = QUEUE.replace(forecast_error=0.3)
    sampled, exact = simulate(queue, replications=20_000), wc.evaluate(queue, SERVERS, within=0.2)
    assert_agrees(sampled, exact)
    assert_agrees(sampled, exact.overall, overall=True)
    assert_agrees(sampled.bad_day, exact.bad_day)
    assert "bad day" in repr(sampled)
    one = wait(queue, at=5.5, replications=40_000)
    assert (
        abs(one.mean() - wc.wait(queue, SERVERS, at=5.5).mean()) < MOST_ERRORS * one.mean_stderr()
    )


@pytest.mark.parametrize(
    ("queue", "servers", "start"),
    [
        (wc.Queue([0, 1, 2], 0, 1.0), [0, 2], 3),
        (wc.Queue([0, 1, 2], 3, 1.0), 0, "empty"),
        (wc.Queue([0, 1, 2], 3, [1.0, 2.0], 0.5), 0, "periodic"),
        (wc.Queue([0, 1], 3, 1.0, capacity=4), 0, "empty"),
        (wc.Queue([0, 5, 6], [1e-9, 50], 1.0, 1.0), 40, "empty"),
        (wc.Queue([0, 1e-8], 1e9, 1e-9), 2, "steady"),
        (wc.Queue([0, 1e10], 1e-9, 1e9), 2, "periodic"),
        (wc.Queue([1.7e9, 1.7e9 + 1800], 0.1, 180.0, 1.0), 15, "empty"),
        (wc.Queue([0, 1], 500, 1.0), 5, "empty"),
        (wc.Queue([0, 1, 2], 2.3, 1.0), [4, 0], "periodic"),  # a regime only through overtime
        (wc.Queue([0, 0.1, 0.2], 2e4, 1.0, 1.0), [20_000, 19_000], 20_100),
        (wc.Queue([0, 1], 10, 1.0), 1000, 100_000),
    ],
    ids=repr,
)
def test_extremes(queue, servers, start):
    given = {"within": queue.service_time[0] / 10, "start": start}
    large = not isinstance(start, str) and start > 100
    sampled = simulate(queue, servers, replications=40 if large else 2000, **given)
    assert not np.isnan(everything(sampled)).any()
    assert_agrees(sampled, wc.evaluate(queue, servers, **given))


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"replications": 0}, "bad-value"),
        ({"replications": 2.5}, "bad-value"),
        ({"replications": 10**10}, "too-many-events"),
        ({"seed": -1}, "bad-seed"),
        ({"seed": 0.5}, "bad-seed"),
        ({"threads": 0}, "bad-value"),
        ({"records": "yes"}, "not-a-flag"),
        ({"records": True, "replications": 10**6}, "too-many-records"),
        ({"arrival_times": [1, 7]}, "bad-value"),
        ({"arrival_times": 1}, "bad-arrival-times"),
        ({"arrival_times": [1], "queue": QUEUE.replace(forecast_error=0.1)}, "replay-with-error"),
        ({"function": lambda w: w + math.inf}, "bad-function"),
        ({"queue": QUEUE.replace(arrival_rate=1e9)}, "replication-too-long"),
        ({"queue": QUEUE.replace(service_time=1e-12)}, "service-too-short"),
        ({"queue": QUEUE.replace(patience=None), "start": "steady"}, "no-steady-start"),
        ({"queue": wc.Queue([0, 1, 2, 3], 15, 1.0), "start": "periodic"}, "no-periodic-start"),
        ({"queue": wc.Queue([0, 1, 2, 3], 8.9999, 1.0), "start": "steady"}, "replication-too-long"),
        (
            {"queue": QUEUE.replace(capacity=2, redials=wc.Redials(1, 1e-9)), "threads": 1},
            "endless-redials",
        ),
        (
            {
                "queue": wc.System(dict.fromkeys("abcdef", wc.Queue(range(80_000), 1, 1))),
                "servers": 1,
            },
            "system-too-large",
        ),
    ],
)
def test_bad_input(options, code):
    with pytest.raises(wc.InputError) as refusal:
        simulate(**options)
    assert refusal.value.note.code == code


def test_a_result_prints_its_confidence_and_pickles():
    result = pickle.loads(pickle.dumps(simulate(start="periodic", records=True, replications=50)))
    half = 1.96 * result.stderr.overall.service_level
    rounded_down = math.floor(1000 * result.overall.service_level) / 1000
    assert f"{rounded_down:.1%} ±{half:.1%}" in repr(result)
    assert "50 replications, seed 1" in repr(result)
    assert "warm-up of 4 periods" in repr(result)
    assert "service_level_stderr" in result.to_pandas()


def test_sampled_waits_broadcast_in_any_order():
    at = np.array([[5.0, 1.0], [3.0, 2.0]])
    sampled, exact = pickle.loads(pickle.dumps(wait(at=at))), wc.wait(QUEUE, SERVERS, at=at)
    assert (abs(sampled.mean() - exact.mean()) < MOST_ERRORS * sampled.mean_stderr()).all()
    off = MOST_ERRORS * math.sqrt(0.9 * 0.1 / sampled.replications)
    assert (exact.ppf(0.9 - off) - 1e-9 <= sampled.ppf(0.9)).all()
    assert (sampled.ppf(0.9) <= exact.ppf(0.9 + off) + 1e-9).all()
    assert_allclose(sampled.std(), exact.std(), rtol=0.1)
    assert (sampled.cdf(sampled.ppf(0.9)) >= 0.9 - 1e-12).all()
    assert_array_equal(sampled.sf([[[-1]], [[math.inf]]]), [np.ones((2, 2)), np.zeros((2, 2))])
    assert "10,000 replications" in repr(sampled.actual)
    assert wait(at=[]).mean().size == 0


def test_bands_cover_the_truth_95_times_in_100():
    times = np.array([0.2, 0.5, 1.0])
    truth = wc.wait(QUEUE, SERVERS, at=1.9, ahead=2).actual.sf(times)
    given = {"at": 1.9, "ahead": 2, "replications": 200, "threads": 1}
    low, high = np.hstack(
        [wait(seed=seed, **given).actual.sf_band(times[None]) for seed in range(400)]
    )
    assert ((low <= truth) & (truth <= high)).mean() == pytest.approx(0.95, abs=0.025)


def test_a_wait_needs_an_arrival_that_gets_in():
    with pytest.raises(wc.InputError) as refusal:
        wait(QUEUE.replace(capacity=5), at=0, start=5)
    assert refusal.value.note.code == "always-blocked"
