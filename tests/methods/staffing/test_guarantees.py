"""Every interval meets every target, and no interval can spare a server."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import waitcast as wc
from support.cases import RULES, SIZES, STARTS, VARIANTS, generator, random_case
from support.compare import assert_same_measures
from support.guarantees import assert_guarantees, met, minimal_plan


def all_targets(over):
    return {
        "offered": wc.ServiceLevel(0.8, 0.2, over=over),
        "exclude-short": wc.ServiceLevel(0.85, 0.2, "exclude-short", short=0.1, over=over),
        "credit-short": wc.ServiceLevel(0.9, 0.3, "credit-short", over=over),
        "answered": wc.ServiceLevel(0.7, 0.1, "answered", over=over),
        "tail": wc.TailProbability(0.3, 0.4, over=over),
        "far tail": wc.TailProbability(0.1, 1.7, over=over),
        "asa": wc.Asa(0.15, over=over),
        "mean wait": wc.MeanWait(0.2, over=over),
        "abandonment": wc.Abandonment(0.08, over=over),
        "occupancy": wc.Occupancy(0.75, over=over),
    }


TARGETS = all_targets("interval")


def uneven_day(rule, *labels, load=2.5, intervals=6):
    random = generator(rule, *labels)
    return wc.Queue(
        edges=np.append(0, random.uniform(0.3, 1.2, intervals).cumsum()),
        arrival_rate=load * random.uniform(0.3, 1.5, intervals),
        service_time=random.uniform(0.8, 1.2, intervals),
        patience=random.uniform(0.7, 1.5),
        shift_end=rule,
    )


@pytest.mark.parametrize("start", ["empty", "steady", "periodic", 9])
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("name", TARGETS)
def test_each_target(name, rule, start):
    queue, target = uneven_day(rule, name, start, load=12), TARGETS[name]
    assert_guarantees(minimal_plan(queue, target, start=start), queue, [target], start=start)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("name", TARGETS)
def test_each_target_at_the_starts(name, rule):
    queue, target = uneven_day(rule, name, intervals=4), all_targets("start")[name]
    start = ["empty", "steady", "periodic", 4][generator(name, rule).integers(4)]
    assert_guarantees(minimal_plan(queue, target, start=start), queue, [target], start=start)


@given(
    st.sampled_from(list(SIZES)),
    st.sampled_from(VARIANTS),
    st.sampled_from(STARTS),
    st.integers(0, 10**6),
    st.lists(st.sampled_from(list(TARGETS.values())), min_size=1, max_size=3),
)
def test_targets_together_on_any_queue(size, variant, start, seed, targets):
    case = random_case(size, variant, start, seed)
    queue, start = case.queue.replace(capacity=None), case.options["start"]
    assert_guarantees(minimal_plan(queue, *targets, start=start), queue, targets, start=start)


@pytest.mark.parametrize("rule", RULES)
def test_targets_over_intervals_and_at_their_starts_together(rule):
    queue = uneven_day(rule, "mixed", intervals=4)
    targets = [wc.TailProbability(0.1, 0.3, over="start"), wc.Occupancy(0.7)]
    assert_guarantees(minimal_plan(queue, *targets), queue, targets)


@pytest.mark.parametrize("start", ["empty", "periodic"])
@pytest.mark.parametrize("patience", [None, 4.0])
@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("within", [0.5, 1.0, 3.5])
def test_long_stays_with_a_threshold_that_reaches_into_later_intervals(
    within, rule, patience, start
):
    rate = 4 + 3 * np.sin(2 * np.pi * np.arange(12) / 12)
    queue = wc.Queue(np.arange(13), rate, service_time=3.0, patience=patience, shift_end=rule)
    target = wc.TailProbability(0.2, within)
    assert_guarantees(minimal_plan(queue, target, start=start), queue, [target], start=start)


@pytest.mark.parametrize("rule", RULES)
def test_a_call_centre_day(rule):
    load = 200 * (1 + 0.6 * np.sin(2 * np.pi * np.arange(12) / 12))
    queue = wc.Queue(1800 * np.arange(13), load / 240, 240.0, patience=300.0, shift_end=rule)
    targets = [wc.ServiceLevel(0.8, within=20), wc.Abandonment(0.03)]
    assert_guarantees(minimal_plan(queue, *targets), queue, targets)


@pytest.mark.parametrize("start", ["empty", "periodic"])
@pytest.mark.parametrize("rule", RULES)
class TestConstraints:
    TARGET = wc.ServiceLevel(0.8, within=0.3)

    @pytest.fixture
    def queue(self, rule):
        rate = [6, 9, 14, 0, 0, 11, 4, 8]
        return wc.Queue(3 + 0.5 * np.arange(9), rate, 1.0, patience=2.0, shift_end=rule)

    @pytest.mark.parametrize(
        ("every", "blocks"), [(1.5, [0, 3, 6]), (100, [0]), ([3.5, 6.0], [0, 1, 6])]
    )
    def test_every(self, queue, start, every, blocks):
        plan = minimal_plan(queue, self.TARGET, every=every, start=start)
        assert_guarantees(plan, queue, [self.TARGET], start=start, blocks=blocks)

    @pytest.mark.parametrize("floor", [7, [0, 0, 20, 1, 1, 0, 9, 0]])
    def test_min_servers(self, queue, start, floor):
        plan = minimal_plan(queue, self.TARGET, min_servers=floor, start=start)
        assert_guarantees(plan, queue, [self.TARGET], start=start, min_servers=floor)

    def test_min_servers_holds_for_a_whole_block(self, queue, start):
        floor = [0, 15, 0, 0, 0, 0, 0, 0]
        plan = minimal_plan(queue, self.TARGET, min_servers=floor, every=1.0, start=start)
        assert_guarantees(
            plan, queue, [self.TARGET], start=start, blocks=[0, 2, 4, 6], min_servers=floor
        )

    def test_a_ceiling_that_leaves_room(self, queue, start):
        ceiling = minimal_plan(queue, self.TARGET, start=start).servers.max()
        plan = minimal_plan(queue, self.TARGET, max_servers=ceiling, start=start)
        assert plan.servers.max() <= ceiling
        assert_guarantees(plan, queue, [self.TARGET], start=start)

    @pytest.mark.parametrize("ceiling", [5, [30, 2, 3, 30, 30, 30, 30, 30], 0])
    def test_out_of_reach(self, queue, start, ceiling):
        targets = [self.TARGET, wc.Occupancy(0.9)]
        plan = minimal_plan(queue, *targets, max_servers=ceiling, start=start)
        ceiling = np.broadcast_to(ceiling, 8)
        assert not plan.feasible
        assert (plan.servers <= ceiling).all()
        np.testing.assert_array_equal(plan.met, met(queue, plan.servers, targets, start))
        np.testing.assert_array_equal(plan.servers[plan.missed], ceiling[plan.missed])


@pytest.mark.parametrize("rule", RULES)
def test_a_capacity_that_leaves_the_target_in_reach(rule):
    queue = uneven_day(rule, "capacity", load=6).replace(capacity=11)
    assert_guarantees(minimal_plan(queue, TARGETS["offered"]), queue, [TARGETS["offered"]])


def test_no_staffing_makes_up_for_too_few_lines():
    queue = wc.Queue([0, 10, 20], [0.5, 10.0], service_time=1.0, capacity=5)
    plan = minimal_plan(queue, wc.ServiceLevel(0.9, within=0.1))
    assert not plan.feasible
    assert plan.missed.tolist() == [1]


def test_a_plan_reports_its_own_evaluation():
    queue = uneven_day("finish", "report")
    plan = minimal_plan(queue, TARGETS["occupancy"], TARGETS["answered"])
    expected = wc.evaluate(queue, plan.servers, within=0.1, definition="answered")
    assert_same_measures(plan.performance, expected)
    assert plan.met.shape == (2, 6)
    assert plan.iterations >= 1
    assert minimal_plan(queue, TARGETS["answered"], within=0.7).performance.within == 0.7
    assert minimal_plan(queue, TARGETS["occupancy"]).performance.within == 0


def test_a_smooth_plan_for_a_queue_past_the_limit_is_refused_before_any_guess(monkeypatch):
    monkeypatch.delattr(wc._core.erlang, "staff")
    queue = wc.Queue([0, 3600, 7200], 1e9, 1e9, patience=1.0)
    with pytest.raises(wc.InputError) as refusal:
        wc.staff(queue, wc.ServiceLevel(0.8, within=20), smooth=True)
    assert refusal.value.note.code == "queue-too-long"
