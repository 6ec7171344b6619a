"""Chat as if evenly spread: exact where the spread does not matter, and labelled where it does."""

import pytest

import waitcast as wc
from support.compare import assert_close, assert_same_measures
from support.sampling import assert_agrees
from support.shared import needs_shared, reference


def chats(**more):
    return wc.Queue([0, 3, 5, 9], [9, 14, 11], [1, 1.2, 1], 1.5, **({"concurrency": 3} | more))


@needs_shared
def test_the_reference_values():
    for case in reference("classes.json")["chat"]:
        queue = wc.Queue([0, 60], **case["queue"])
        result = wc.evaluate(queue, case["servers"], within=1, start="steady")
        assert (result.method, result.approximate) == ("even-spread", True)
        assert [note.code for note in result.notes] == ["chats-spread-evenly"]
        for name, expected in case["spread"].items():
            assert_close(getattr(result, name), expected, name)
            assert 0.85 < getattr(result, name)[0] / case["routed"][name] < 1


@pytest.mark.parametrize("start", ["empty", 12, "steady"])
def test_without_slowdown_or_leavers_it_is_a_queue_with_more_places(start):
    result = wc.evaluate(chats(), [3, 4, 6], within=0.2, start=start)
    places = wc.evaluate(chats(concurrency=1), [9, 12, 18], within=0.2, start=start)
    assert (result.approximate, result.notes) == (False, ())
    assert_same_measures(result, places)
    assert_close(result.work_left, places.work_left / 3)
    sampled = wc.evaluate(
        chats(), [3, 4, 6], within=0.2, start=start, method="simulation", seed=1, replications=4000
    )
    assert_agrees(sampled, result)
    assert sampled.work_left == pytest.approx(result.work_left, rel=0.03)


def test_a_slowdown_in_proportion_is_one_chat_at_a_time():
    """Servers who share their speed among their chats complete as many as with one each."""
    ours = wc.evaluate(chats(slowdown=[1, 2, 3]).replace(patience=None), 12, within=0.2)
    theirs = wc.evaluate(chats(concurrency=1).replace(patience=None), 12, within=0.2)
    held = ours.occupancy * 36 + ours.mean_queue
    assert_close(held, theirs.occupancy * 12 + theirs.mean_queue)


def test_a_full_leaver_works_until_its_last_chat_ends():
    queue = wc.Queue([0, 1e-9, 100], 0, 2.0, concurrency=3, slowdown=[1, 1.5, 1.8])
    result = wc.evaluate(queue, [5, 3], within=1, start=15)
    assert_close(result.overtime[1], 2 * 2.0 * (1 + 1.5 / 2 + 1.8 / 3))


@pytest.mark.parametrize("slowdown", [None, [1, 1.3, 1.7]])
@pytest.mark.parametrize("leaving", [None, [2, 3, 2]])
def test_it_is_near_the_real_routing_through_shift_ends(slowdown, leaving):
    servers = [5, 8, 6] if slowdown else [4, 6, 4]
    arguments = {"servers": servers, "leaving": leaving, "within": 0.2, "start": "periodic"}
    result = wc.evaluate(chats(slowdown=slowdown), **arguments)
    routed = wc.evaluate(
        chats(slowdown=slowdown), **arguments, method="simulation", seed=1, replications=3000
    )
    assert result.approximate
    assert result.service_level == pytest.approx(routed.service_level, abs=0.02)
    assert result.occupancy == pytest.approx(routed.occupancy, abs=0.02)
    assert result.overall.overtime == pytest.approx(routed.overall.overtime, rel=0.06)


def test_a_wait_behind_a_known_queue_is_exact():
    wait = wc.wait(chats(slowdown=[1, 1.3, 1.7]), [2, 4, 3], at=2.5, ahead=7)
    full = chats(concurrency=1).replace(service_time=[1.7, 1.2 * 1.7, 1.7])
    assert not wait.approximate
    assert_close(wait.sf([0.3, 0.6]), wc.wait(full, [6, 12, 9], at=2.5, ahead=7).sf([0.3, 0.6]))


@pytest.mark.parametrize("slowdown", [None, [1, 1.3, 1.7]])
def test_staff_leaves_no_server_to_spare(slowdown):
    queue = wc.Queue([0, 30, 60], [9, 14], 1, 1.5, concurrency=3, slowdown=slowdown)
    plan = wc.staff(queue, wc.ServiceLevel(0.8, within=0.2))
    assert (plan.feasible, plan.performance.method) == (True, "even-spread")
    for fewer in ([1, 0], [0, 1]):
        assert wc.evaluate(queue, plan.servers - fewer, within=0.2).service_level.min() < 0.8
