"""What must hold for every queue."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import waitcast as wc
from support.cases import RULES, SIZES, STARTS, VARIANTS, random_case
from support.compare import COUNTS, MEASURES, SHARES, TIMES, assert_close, assert_same_measures

cases = st.builds(
    random_case,
    st.sampled_from(list(SIZES)),
    st.sampled_from(VARIANTS),
    st.sampled_from(STARTS),
    st.integers(0, 10**6),
)
# Rules differ in whom a capacity counts, and rosters matter to one rule only.
plain_cases = cases.map(
    lambda case: (case.queue.replace(capacity=None, preempted_patience=None), case)
)


def evaluate(case, queue=None, **changes):
    options = case.options | {"within": case.within} | changes
    return wc.evaluate(queue or case.queue, options.pop("servers", case.servers), **options)


@given(cases, st.integers(0, 2), st.floats(0.001, 0.999))
def test_splitting_an_interval_changes_nothing(case, k, share):
    queue, leaving = case.queue, case.options["leaving"]
    twice = np.insert(np.arange(queue.intervals), k, k)
    split = queue.replace(
        edges=np.insert(queue.edges, k + 1, queue.edges[k] + share * queue.lengths[k]),
        arrival_rate=queue.arrival_rate[twice],
        service_time=queue.service_time[twice],
    )
    leaving = None if leaving is None else np.insert(leaving, k + 1, 0)
    whole, parts = (
        evaluate(case),
        evaluate(case, split, servers=case.servers[twice], leaving=leaving),
    )

    assert_same_measures(parts.overall, whole.overall)
    others = twice != k
    for name in MEASURES:
        assert_close(getattr(parts, name)[others], getattr(whole, name)[twice[others]], name)
    assert_close(parts.service_level[k : k + 2] @ [share, 1 - share], whole.service_level[k])


@given(cases, st.sampled_from([1e-6, 1 / 60, 3600.0, 1e9]))
def test_the_unit_of_time_changes_nothing(case, unit):
    queue = case.queue
    rescaled = queue.replace(
        edges=queue.edges * unit,
        arrival_rate=queue.arrival_rate / unit,
        service_time=queue.service_time * unit,
        patience=queue.patience and queue.patience * unit,
        preempted_patience=queue.preempted_patience and queue.preempted_patience * unit,
    )
    expected, result = evaluate(case), evaluate(case, rescaled, within=case.within * unit)
    assert_same_measures(result, expected, SHARES + COUNTS)
    for name in TIMES:
        assert_close(getattr(result, name) / unit, getattr(expected, name), name)


@given(cases)
def test_turning_a_period_turns_its_results(case):
    queue = case.queue.replace(patience=1.0)
    turned = queue.replace(
        edges=np.append(0, np.roll(queue.lengths, 1).cumsum()),
        arrival_rate=np.roll(queue.arrival_rate, 1),
        service_time=np.roll(queue.service_time, 1),
    )
    options = {"start": "periodic", "leaving": None}
    expected = evaluate(case, queue, **options)
    result = evaluate(case, turned, servers=np.roll(case.servers, 1), **options)
    for name in MEASURES:
        assert_close(getattr(result, name), np.roll(getattr(expected, name), 1), name)


@given(plain_cases)
def test_preempt_is_handoff_when_patience_equals_service(plain):
    queue, case = plain
    queue = queue.replace(service_time=1.1, patience=1.1)
    handoff, preempt = (evaluate(case, queue.replace(shift_end=r)) for r in ("handoff", "preempt"))
    assert_same_measures(handoff, preempt, (*SHARES, "mean_wait", "mean_potential_wait", "asa"))
    assert_close(handoff.overtime / 1.1, preempt.interrupted_abandonments)


@given(plain_cases)
def test_the_rules_agree_while_staffing_only_rises(plain):
    queue, case = plain
    options = {"servers": np.maximum.accumulate(case.servers), "start": "empty", "leaving": None}
    finish, *others = (evaluate(case, queue.replace(shift_end=r), **options) for r in RULES)
    for other in others:
        assert_same_measures(other, finish)
    assert not finish.overtime.any()


@given(plain_cases)
def test_finish_gives_the_shortest_wait(plain):
    queue, case = plain
    options = {"start": "empty", "leaving": None}
    finish, *others = (evaluate(case, queue.replace(shift_end=r), **options) for r in RULES)
    for other in others:
        assert (finish.tail_probability <= other.tail_probability + 2e-8).all()
        assert (finish.mean_potential_wait <= other.mean_potential_wait + 2e-8).all()


@given(cases)
def test_the_measures_are_consistent(case):
    result = evaluate(case)
    admitted = 1 - result.block_probability
    assert (result.tail_probability <= result.delay_probability + 1e-8).all()
    assert (result.service_level <= admitted * (1 - result.tail_probability) + 1e-8).all()
    assert (result.mean_wait <= result.mean_potential_wait + 1e-8).all()
    rate = 1 / case.queue.patience if case.queue.patience else 0.0
    assert_close(result.abandon_probability, admitted * result.mean_wait * rate)
    for name in MEASURES:
        assert (getattr(result, name) >= 0).all(), name


@given(cases.filter(lambda case: case.queue.shift_end != "preempt"))
def test_a_period_conserves_customers_and_obeys_littles_law(case):
    queue = case.queue.replace(patience=0.8)
    result = evaluate(case, queue, start="periodic")
    overall, period = result.overall, queue.lengths.sum()
    admitted = overall.arrivals * (1 - overall.block_probability)
    assert_close(admitted * overall.mean_wait / period, overall.mean_queue, scale=admitted / period)
    worked = result.occupancy * result.servers * queue.lengths + result.overtime
    answered = 1 - overall.block_probability - overall.abandon_probability
    assert_close((worked / queue.service_time).sum() / overall.arrivals, answered)
