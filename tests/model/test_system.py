"""Systems, days of forecast error and pieces: what is refused, and what the parts add up to."""

import pickle

import numpy as np
import pytest

import waitcast as wc
from waitcast.model.assembly import Part, system_performance_of
from waitcast.model.pieces import Pieces
from waitcast.model.queue import day_starts
from waitcast.model.request import StaffingRequest
from waitcast.model.results import tally_of
from waitcast.model.scenario import Scenario
from waitcast.model.system import at_deviate
from waitcast.model.threshold import Threshold
from waitcast.output.views import view_of

QUEUE = wc.Queue([10, 20, 30, 40], [2, 4, 3], 2, 3)
QUEUES = {"vip": QUEUE, "sales": QUEUE.replace(arrival_rate=[6, 0, 1])}
SAMPLED = {"replications": 20, "seed": 1}
APART = wc.System(QUEUES, {"a": wc.Group("vip", min_servers=2), "b": wc.Group("sales", cost=2)})
TARGET = wc.ServiceLevel(0.8, within=0.5)


def request(model, *targets, start="empty", fewest=0, most=None):
    return StaffingRequest.checked(model, targets or (TARGET,), start, None, fewest, most)


@pytest.mark.parametrize(
    ("code", "call"),
    [
        ("unknown-skill", lambda: wc.System(QUEUES, {"a": wc.Group(["vip", "sales", "sale"])})),
        ("queue-unserved", lambda: wc.System(QUEUES, {"a": wc.Group("vip")})),
        ("queues-differ", lambda: wc.System(QUEUES | {"x": wc.Queue([0, 1], 1, 1)})),
        ("queues-differ", lambda: wc.System(QUEUES | {"x": QUEUE.replace(shift_end="preempt")})),
        ("system-too-large", lambda: wc.System({str(i): QUEUE for i in range(201)})),
        ("bad-members", lambda: wc.System([QUEUE])),
        ("bad-skills", lambda: wc.Group([])),
        ("skill-repeated", lambda: wc.Group(["vip", ["vip", "sales"]])),
        ("unknown-name", lambda: wc.Group("vip", reserve={"email": 1})),
        ("unknown-name", lambda: wc.System(QUEUES, head_start={"x": 1})),
        ("unknown-name", lambda: request(APART, wc.Asa(1, of="a"))),
        ("unknown-name", lambda: request(APART, wc.Occupancy(0.9, of="vip"))),
        ("unknown-name", lambda: request(APART, start={"x": 1})),
        ("of-needs-system", lambda: request(QUEUE, wc.Asa(1, of="vip"))),
        ("bounds-cross", lambda: request(APART, most={"a": 1})),
        ("name-missing", lambda: Scenario.checked(APART, {"a": 1}, "empty", None)),
        ("needs-names", lambda: Scenario.checked(APART, 5, "empty", None)),
        ("slowdown-length", lambda: QUEUE.replace(concurrency=3, slowdown=[1, 2])),
        ("errors-for-days", lambda: QUEUE.replace(forecast_error=[0.1, 0.2])),
        ("inside-interval", lambda: QUEUE.replace(forecast_days=[25])),
        ("bad-value", lambda: wc.Redials(1.5, 1)),
    ],
)
def test_a_bad_model_is_refused(code, call):
    with pytest.raises(wc.InputError) as caught:
        call()
    assert caught.value.note.code == code


def test_each_day_has_its_own_forecast_error():
    queue = QUEUE.replace(forecast_error=[0, 0.2], forecast_days=[20], redials=wc.Redials(0.5, 1))
    assert queue.forecast_error == 0.2
    assert pickle.loads(pickle.dumps(queue)) == queue != queue.replace(forecast_error=0.2)
    median = 1 / np.sqrt(1.04)
    assert at_deviate(queue, 0).arrival_rate == pytest.approx([2, 4 * median, 3 * median])


def test_a_request_has_bounds_by_group_and_thresholds_by_queue():
    asked = request(APART, wc.ServiceLevel(0.9, 0.1, of="vip"), TARGET, fewest=1, most={"b": 7})
    assert asked.fewest.tolist() == [[2] * 3, [1] * 3]
    assert asked.most[1].tolist() == [7] * 3
    assert [asked.threshold(None).of(i).within for i in (0, 1)] == [0.1, 0.5]


def test_the_result_for_a_system_adds_up_its_parts():
    alone = [wc.evaluate(queue, 9, within=0.5) for queue in QUEUES.values()]
    parts = [Part(tally_of(result)) for result in alone]
    scenario = Scenario.checked(APART, {"a": 9, "b": 9}, "empty", None)
    result = system_performance_of(parts, parts, scenario, Threshold.checked(0.5), "exact")
    assert result["sales"].asa == pytest.approx(alone[1].asa)
    assert result.groups["a"].occupancy == pytest.approx(alone[0].occupancy)
    assert result.mean_queue == pytest.approx(alone[0].mean_queue + alone[1].mean_queue)
    levels = [each.overall.service_level for each in alone]
    assert result.overall.service_level == pytest.approx(np.average(levels, weights=[90, 70]))
    plan = wc.Plan(scenario.servers, result, (), np.ones((0, 3), bool), "exact", 0)
    assert plan.servers["b"].tolist() == [9, 9, 9]
    assert plan.cost == pytest.approx(3 * 270 + alone[0].work_left + 2 * alone[1].work_left)


def test_cutting_and_pooling_changes_nothing():
    whole = Scenario.checked(QUEUE, [5, 9, 8], "empty", [0, 2, 1])
    expected = wc.evaluate(QUEUE, whole.servers, within=0.5, leaving=whole.leaving)
    for pieces in (Pieces.even(QUEUE.edges, 3, True), Pieces.at(QUEUE.edges, np.array([12, 33.0]))):
        cut = pieces.scenario(whole)
        fine = wc.evaluate(cut.queue, cut.servers, within=0.5, leaving=cut.leaving)
        pooled = pieces.performance(fine, whole)
        for name in ("service_level", "asa", "occupancy", "overtime"):
            assert getattr(pooled, name) == pytest.approx(getattr(expected, name), abs=1e-7)


def test_pieces_keep_distributions_and_days():
    queue = QUEUE.replace(service_time=wc.LogNormal([1, 2, 3], 0.5), forecast_days=[30])
    cut = Pieces.even(queue.edges, 2).queue(queue)
    assert cut.service_distribution == wc.LogNormal([1, 1, 2, 2, 3, 3], 0.5)
    assert day_starts(cut).tolist() == [0, 4]


def test_a_group_has_the_load_of_its_own_queues():
    queues = {"calls": wc.Queue([0, 10], 6, 0.5), "email": wc.Queue([0, 10], 1, 4)}
    system = wc.System(queues, {"phone": wc.Group("calls"), "desk": wc.Group("email", cost=2)})
    result = wc.evaluate(system, {"phone": 5, "desk": 6}, within=1, **SAMPLED)
    assert result.groups["phone"].queue.load == pytest.approx([3])
    assert result.groups["desk"].queue.load == pytest.approx([4])
    assert result.queue.load == pytest.approx([7])


def test_a_pandas_series_gives_values_by_name_wherever_a_dictionary_does():
    pd = pytest.importorskip("pandas")
    queues = {name: wc.Queue([0, 1, 2], 1, 1) for name in QUEUES}  # As many intervals as groups.
    group = wc.Group(["vip", "sales"], reserve=pd.Series({"vip": 0, "sales": 1}))
    by_queue = pd.Series({"vip": 0.5, "sales": 0.25})
    system = wc.System(queues, {"a": group, "b": wc.Group("sales")}, head_start=by_queue)
    assert group.reserve == {"vip": 0, "sales": 1}
    assert system.head_start == {"vip": 0.5, "sales": 0.25}
    threshold = Threshold.for_model(system, by_queue, "offered", None)
    assert [threshold.of(place).within for place in (0, 1)] == [0.5, 0.25]
    fewest = pd.Series({"a": 3, "b": 1})
    request = StaffingRequest.checked(system, (wc.Asa(1),), "empty", None, fewest, None)
    assert request.fewest.tolist() == [[3, 3], [1, 1]]


def test_a_group_has_the_mean_of_a_function_over_its_queues():
    result = wc.evaluate(APART, {"a": 8, "b": 9}, within=1, function=np.square, **SAMPLED)
    for group, queue in (("a", "vip"), ("b", "sales")):
        assert result[queue].overall.function_mean > 0
        assert result.groups[group].function_mean == pytest.approx(result[queue].function_mean)


def test_the_plotted_load_of_chats_is_in_servers_with_or_without_a_system():
    chats = wc.Queue([0, 10], 6, 2, concurrency=3, slowdown=[1, 1.2, 1.5])
    for model in (chats, wc.System({"chat": chats})):
        result = wc.evaluate(model, 8, within=1, **SAMPLED)
        assert view_of(result)(result).charts()[0].series[0].y == pytest.approx([6])


def test_systems_and_groups_of_the_same_arguments_are_equal():
    copy = pickle.loads(pickle.dumps(APART))
    assert {APART, copy, APART.replace(), APART.replace(head_start={"vip": 0})} == {APART}
    group = wc.Group(["vip", "sales"], reserve={"vip": 0, "sales": 1}, max_servers=[4, 5, 6])
    assert {group, group.replace(reserve={"sales": 1}, cost=1.0)} == {group}


def test_any_argument_tells_systems_and_groups_apart():
    group = wc.Group(["vip", "sales"])
    groups = [
        group,
        group.replace(skills=["sales", "vip"]),
        group.replace(skills=[["vip", "sales"]]),
        group.replace(cost=2),
        group.replace(reserve={"sales": 1}),
        group.replace(min_servers=[0, 1, 0]),
        group.replace(max_servers=0),
    ]
    systems = [
        APART,
        APART.replace(queues=dict(reversed(QUEUES.items()))),
        APART.replace(queues=QUEUES | {"sales": QUEUE}),
        APART.replace(groups=dict(reversed(APART.groups.items()))),
        APART.replace(head_start={"vip": 1}),
        *(wc.System(QUEUES, {"all": each}) for each in groups),
    ]
    models = [*groups, *systems, QUEUE]
    assert [models.count(model) for model in models] == [1] * len(models)
