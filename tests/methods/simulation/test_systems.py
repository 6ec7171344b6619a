"""Skills, priorities, chat and redials, against chains that list every state, and by hand."""

import math
import sys

import numpy as np
import pytest

import waitcast as wc
from support.sampling import MOST_ERRORS
from waitcast.methods.evaluator import Evaluator
from waitcast.model.threshold import Threshold

pytestmark = pytest.mark.filterwarnings("ignore::waitcast.OvertimeWarning")


def simulate(model, servers, within=0.2, **arguments):
    arguments = {"replications": 2000, "seed": 1} | arguments
    return wc.evaluate(model, servers, within=within, method="simulation", **arguments)


def assert_close(result, name, truth):
    error = getattr(result.stderr.overall, name)
    assert 0 < error < 0.03 * truth, name
    assert getattr(result.overall, name) == pytest.approx(truth, abs=MOST_ERRORS * error), name


def steady_mean(first, moves):
    """A function that averages over the chain whose `moves(state)` yields (state, rate)."""
    states, places, rates = [first], {first: 0}, []
    for state in states:
        for after, rate in moves(*state):
            if rate > 0:
                if after not in places:
                    places[after] = len(states)
                    states.append(after)
                rates.append((places[state], places[after], rate))
    generator = np.zeros((len(states), len(states)))
    for source, sink, rate in rates:
        generator[source, sink] += rate
        generator[source, source] -= rate
    generator[:, 0] = 1
    chances = np.linalg.solve(generator.T, np.eye(len(states))[0])
    return lambda value: chances @ [value(*state) for state in states]


def test_skills_with_a_reserve_agree_with_their_chain():
    """One specialist takes calls. Three generalists take calls, then email if one stays idle."""

    def dispatched(special, on_calls, on_email, calls, emails):
        if calls and not special:
            special, calls = 1, calls - 1
        while calls and on_calls + on_email < 3:
            on_calls, calls = on_calls + 1, calls - 1
        while emails and on_calls + on_email < 2:
            on_email, emails = on_email + 1, emails - 1
        return special, on_calls, on_email, calls, emails

    def moves(special, on_calls, on_email, calls, emails):
        for change, rate in (
            ((0, 0, 0, 1, 0), 2.0 * (calls < 10)),
            ((0, 0, 0, 0, 1), 0.4 * (on_email + emails < 5)),
            ((-1, 0, 0, 0, 0), special),
            ((0, -1, 0, 0, 0), on_calls),
            ((0, 0, -1, 0, 0), on_email / 2),
            ((0, 0, 0, -1, 0), calls / 0.8),
        ):
            state = np.add((special, on_calls, on_email, calls, emails), change).tolist()
            yield dispatched(*state) if rate else None, rate

    mean = steady_mean((0, 0, 0, 0, 0), moves)
    system = wc.System(
        {"calls": wc.Queue([0, 50], 2, 1, 0.8), "email": wc.Queue([0, 50], 0.4, 2, capacity=5)},
        {"one": wc.Group("calls"), "all": wc.Group(["calls", "email"], reserve={"email": 1})},
    )
    result = simulate(system, {"one": 1, "all": 3}, start="steady", replications=4000)
    assert_close(result["calls"], "delay_probability", mean(lambda s, c, e, *_: s + c + e == 4))
    assert_close(result["calls"], "mean_wait", mean(lambda *state: state[3]) / 2)
    assert_close(result["email"], "mean_queue", mean(lambda *state: state[4]))
    assert_close(result["email"], "block_probability", mean(lambda *s: s[2] + s[4] == 5))
    assert_close(result.groups["one"], "occupancy", mean(lambda *state: state[0]))
    assert_close(result.groups["all"], "occupancy", mean(lambda *s: s[1] + s[2]) / 3)


def test_chat_agrees_with_the_chain_of_each_servers_load():
    slowdown = [1, 1.4, 2.1]

    def moves(loads, waiting):
        if loads[0] < 3:
            yield (tuple(sorted((loads[0] + 1, *loads[1:]))), 0), 3.5
        else:
            yield (loads, waiting + 1), 3.5 * (waiting < 25)
        yield (loads, waiting - 1), waiting / 1.5
        for i, held in enumerate(loads):
            fewer = tuple(sorted((*loads[:i], held - 1, *loads[i + 1 :])))
            yield (loads, waiting - 1) if waiting else (fewer, 0), held / slowdown[held - 1]

    mean = steady_mean(((0, 0, 0), 0), moves)
    chat = wc.Queue([0, 60], 3.5, 1, 1.5, concurrency=3, slowdown=slowdown)
    result = simulate(chat, 3, start="steady")
    assert_close(result, "delay_probability", mean(lambda loads, _: loads[0] == 3))
    assert_close(result, "mean_queue", mean(lambda _, waiting: waiting))
    assert_close(result, "occupancy", mean(lambda loads, _: sum(loads)) / 9)


@pytest.mark.parametrize("rule", ["finish", "handoff", "preempt"])
def test_chat_without_slowdown_is_a_queue_of_places_while_nobody_leaves(rule):
    queue = wc.Queue([0, 2, 4], [7, 12], [1, 0.8], 1.5, rule)
    exact = wc.evaluate(queue, [6, 9], within=0.2, start=8, method="exact").overall
    result = simulate(queue.replace(concurrency=3), [2, 3], start=8)
    for name in ("service_level", "mean_potential_wait", "occupancy"):
        assert_close(result, name, getattr(exact, name))
    assert_close(result, "work_left", exact.work_left / 3)


@pytest.mark.parametrize("start", ["steady", "periodic"])
@pytest.mark.parametrize("probability", [0.7, 1])
def test_redials_agree_with_the_chain_on_queue_and_orbit(start, probability):
    def moves(present, orbit):
        room = orbit < 60
        for rate, left in ((2.2, orbit), (orbit / 1.5, orbit - 1)):
            if present < 5:
                yield (present + 1, left), rate
            else:
                yield (present, left + 1), rate * probability * room
                yield (present, left), rate * (1 - probability)
        hang_ups = max(present - 3, 0) / 0.5
        yield (present - 1, orbit), min(present, 3) + hang_ups * (1 - probability)
        yield (present - 1, orbit + room), hang_ups * probability

    mean = steady_mean((0, 0), moves)
    queue = wc.Queue([0, 40], 2.2, 1, 0.5, capacity=5, redials=wc.Redials(probability, 1.5))
    result = simulate(queue, 3, within=0, start=start)
    redial_rate = mean(lambda _, orbit: orbit / 1.5)
    assert_close(result, "mean_queue", mean(lambda present, _: max(present - 3, 0)))
    blocked = mean(lambda present, orbit: (present == 5) * (2.2 + orbit / 1.5))
    assert_close(result, "block_probability", blocked / (2.2 + redial_rate))
    assert result.redials[0] == pytest.approx(40 * redial_rate, rel=0.06)
    first, again = (mean(lambda n, _: n < 3), mean(lambda n, orbit: (n < 3) * orbit / 1.5))
    assert result.first_call_service_level[0] == pytest.approx(first, abs=0.012)
    assert result.redial_service_level[0] == pytest.approx(again / redial_rate, abs=0.015)
    chances = wc.distribution(
        queue, 3, 7.0, start=start, method="simulation", seed=1, replications=2000
    )
    assert chances == pytest.approx([mean(lambda n, _, i=i: n == i) for i in range(6)], abs=0.035)


def test_a_few_stray_redials_do_not_speak_for_a_closed_interval():
    queue = wc.Queue([0, 5, 12, 13], [4, 0, 0], 1, 0.5, redials=wc.Redials(0.5, 1.2))
    result = simulate(queue, [4, 4, 1], within=0)
    assert 0 < result.redials[2] * result.replications < 20
    assert 0 < result.stderr.service_level[2] < 0.01
    assert 0.97 < result.service_level[2] < 1


def test_priorities_agree_with_cobhams_formula():
    rates, times = np.array([0.3, 0.1, 0.2]), [wc.Fixed(0.5), wc.Gamma(2, 0.7), wc.LogNormal(1, 1)]
    system = wc.System(
        {name: wc.Queue([0, 300], rates[i], times[i]) for i, name in enumerate("abc")}
    )
    means, squares = np.array([0.5, 2, 1]), np.array([1, 1.49, 2])
    loads = np.cumsum([0, *(rates * means)])
    waits = rates @ (means**2 * squares) / 2 / (1 - loads[:-1]) / (1 - loads[1:])
    result = simulate(system, 1, start="steady")
    for name, wait in zip("abc", waits, strict=True):
        assert_close(result[name], "mean_wait", wait)
    assert [note.code for note in result.notes] == ["warm-up"]


@pytest.mark.skipif(sys.version_info >= (3, 14), reason="Ciw copies iterators, which these refuse")
def test_priorities_with_patience_against_ciw():
    ciw = pytest.importorskip("ciw")
    rates, service, patience = {"a": [2, 3], "b": [3, 2]}, {"a": 0.7, "b": 1.2}, {"a": 1, "b": 2}
    days = {"a": [], "b": []}
    for seed in range(60):
        ciw.seed(seed)
        network = ciw.create_network(
            arrival_distributions={
                n: [ciw.dists.PoissonIntervals(rates[n], [10, 20], 20)] for n in days
            },
            service_distributions={n: [ciw.dists.Gamma(2, service[n] / 2)] for n in days},
            reneging_time_distributions={n: [ciw.dists.Exponential(1 / patience[n])] for n in days},
            priority_classes={"a": 0, "b": 1},
            number_of_servers=[4],
        )
        run = ciw.Simulation(network)
        run.simulate_until_max_time(200)
        for name, totals in days.items():
            calls = [r for r in run.get_all_records() if r.customer_class == name]
            left = sum(r.record_type == "renege" for r in calls)
            totals.append([len(calls), sum(r.waiting_time for r in calls), left])
    queues = {
        n: wc.Queue([0, 10, 20], rates[n], wc.Gamma(service[n], 0.5**0.5), patience[n])
        for n in days
    }
    ours = simulate(wc.System(queues), 4)
    for name, totals in days.items():
        arrivals, *sums = np.array(totals).T
        for measure, total in zip(("mean_wait", "abandon_probability"), sums, strict=True):
            theirs = total.sum() / arrivals.sum()
            error = np.std(total - theirs * arrivals) / arrivals.mean() / math.sqrt(arrivals.size)
            assert getattr(ours[name].overall, measure) == pytest.approx(theirs, abs=3.5 * error)


def replayed(system, servers, times, **arguments):
    return simulate(system, servers, arrival_times=times, records=True, replications=1, **arguments)


def desk(time, patience=None, edges=(0, 20), **arguments):
    return wc.Queue(edges, 0, wc.Fixed(time), patience and wc.Fixed(patience), **arguments)


def test_a_head_start_and_the_potential_wait_of_one_who_hangs_up():
    queues = {"a": desk(3), "b": desk(3, patience=4)}
    system = wc.System(queues, {"all": wc.Group([["a", "b"]])}, head_start={"a": 1.5})
    result = replayed(system, 1, {"a": [2, 4], "b": [0, 1]})
    # At 3 the first of "a" counts as having come at 0.5. At 6, "b" has left but would be next.
    assert result["a"].customers.wait.tolist() == [1, 2]
    assert result["b"].customers.potential_wait.tolist() == [0, 5]
    assert result.customers.queue.tolist() == ["a", "a", "b", "b"]
    assert result.customers.outcome.tolist() == ["served"] * 3 + ["abandoned"]
    assert result.customers.departure.tolist() == [6, 9, 3, 5]


def test_a_chat_slows_while_its_server_holds_another_and_never_shares_with_a_call():
    system = wc.System({"call": desk(1), "chat": desk(4, concurrency=2, slowdown=[1, 2])})
    result = replayed(system, 1, {"chat": [0, 1], "call": [2]})
    assert result["chat"].customers.departure.tolist() == [7, 8]
    assert result["call"].customers.wait.tolist() == [6]
    assert result.occupancy[0] == pytest.approx((14 / 2 + 1) / 20)


@pytest.mark.parametrize(
    ("rule", "concurrency", "departures", "overtime"),
    [
        ("finish", 3, [4, 4, 5], 1),
        ("handoff", 3, [4, 4, 5], 0),
        ("handoff", 2, [4, 4, 5], 1),
        ("preempt", 2, [4, 5, 5], 0),
    ],
)
def test_the_chat_server_who_holds_fewest_leaves(rule, concurrency, departures, overtime):
    chat = desk(4, edges=[0, 3, 20], concurrency=concurrency, shift_end=rule)
    result = replayed(chat, [2, 1], [0, 0, 1])
    assert sorted(result.customers.departure) == departures
    assert result.overall.overtime == overtime


def test_a_queue_that_the_last_crew_cannot_serve_gets_its_last_servers_back():
    queues = {name: desk(2, edges=[0, 5, 10]) for name in "ab"}
    system = wc.System(queues, {name: wc.Group(name) for name in "ab"})
    result = replayed(system, {"a": 1, "b": [1, 0]}, {"a": [9], "b": [6, 7]})
    assert result["b"].customers.wait.tolist() == [4, 5]
    assert (result.groups["a"].work_left, result.groups["b"].work_left) == (1, 4)


def test_a_queue_that_nobody_is_on_duty_for_waits_for_ever():
    queues = {"a": wc.Queue([0, 5], 1, 1), "b": wc.Queue([0, 5], 1, 1, 2)}
    system = wc.System(queues, {name: wc.Group(name) for name in "ab"})
    for start in ("empty", "periodic"):
        result = simulate(system, {"a": 3, "b": 0}, start=start, replications=50)["b"]
        assert (result.abandon_probability[0], result.mean_potential_wait[0]) == (1, math.inf)


def test_a_starved_queue_is_refused_or_flagged():
    urgent, other = wc.Queue([0, 5], 60, 1, 1), wc.Queue([0, 5], 1, 1)
    with pytest.raises(wc.InputError) as refusal:
        simulate(wc.System({"a": urgent, "b": other}), 5, start="periodic")
    assert refusal.value.note.code == "no-periodic-start"
    system = wc.System({"a": urgent, "b": other.replace(patience=1)})
    result = simulate(system, 5, start="periodic", replications=20)
    assert result["b"].abandon_probability[0] == 1
    assert "waits-cut-short" in [note.code for note in result.notes]


def everything(rule):
    edges = [0, 4, 8, 12]
    shared = {"shift_end": rule, "forecast_error": 0.1, "forecast_days": [8]}
    queues = {
        "calls": wc.Queue(
            edges,
            [3, 5, 0],
            wc.LogNormal(1, 1.2),
            1,
            capacity=9,
            redials=wc.Redials(0.6, 1),
            **shared,
        ),
        "chat": wc.Queue(edges, 2, [2, 3, 2], 2, concurrency=2, slowdown=[1, 1.3], **shared),
        "email": wc.Queue(edges, 0.3, wc.Gamma(1.5, 0.5), shift_end=rule),
    }
    groups = {
        "phones": wc.Group("calls"),
        "all": wc.Group([["calls", "chat"], "email"], reserve={"email": 1}),
    }
    return wc.System(queues, groups, {"chat": 0.2})


@pytest.mark.parametrize("rule", ["finish", "handoff", "preempt"])
@pytest.mark.parametrize("start", [{"email": 5}, "steady", "periodic"], ids=str)
def test_plans_share_customers_and_threads_change_nothing(rule, start):
    arguments = {"start": start, "replications": 60, "records": True, "function": np.square}
    one, two, more = (
        simulate(
            everything(rule),
            {"phones": [2, 4, 0], "all": generalists},
            threads=threads,
            **arguments,
        )
        for generalists, threads in (([7, 5, 6], 1), ([7, 5, 6], 3), ([8, 7, 6], 1))
    )
    assert one.to_pandas().equals(two.to_pandas())
    assert one.bad_day.to_pandas().equals(two.bad_day.to_pandas())
    assert one.customers.to_pandas().equals(two.customers.to_pandas())
    assert np.isfinite(one.to_pandas().to_numpy(float)).all()
    first_calls = [r.customers.arrival[~r.customers.redial] for r in (one, more)]
    assert np.array_equal(*first_calls)
    assert more.overall.service_level > one.overall.service_level

    chats = one["chat"]
    records, overall = chats.customers, chats.overall
    assert (records.departure >= records.arrival + records.wait - 1e-12).all()
    assert overall.mean_wait == pytest.approx(records.wait.mean())
    assert overall.function_mean == pytest.approx(np.square(records.potential_wait).mean())
    assert one["calls"].redials.sum() == pytest.approx(one.customers.redial.sum() / 60)


def test_the_errors_of_pooled_queues_and_whole_days_match_their_scatter():
    queues = {name: wc.Queue(range(5), 3, 1, 2) for name in "abc"}
    targets = [
        wc.ServiceLevel(0.8, within=0.2, of=["a", "c"]),
        wc.ServiceLevel(0.8, within=0.2, of=["a", "c"], over="horizon"),
        wc.ServiceLevel(0.8, within=0.2, of="b", over="start"),
    ]
    options = {"replications": 100, "seed": 1, "threads": 1}
    system, threshold = wc.System(queues), Threshold.checked(0.2)
    evaluator = Evaluator(system, "empty", targets, threshold, "simulation", options)
    runs = [evaluator.fresh()(np.full((1, 4), 7)) for _ in range(150)]
    scatter = np.std([run.slack for run in runs], axis=0)[:, 2:]
    assert np.mean([run.stderr for run in runs], axis=0)[:, 2:] == pytest.approx(scatter, rel=0.2)
