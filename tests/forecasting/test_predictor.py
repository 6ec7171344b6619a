"""`WaitPredictor`, on streams of events whose true waits are known."""

import json
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from scipy import integrate, linalg, stats

import waitcast as wc

SAMPLE = Path(__file__).with_name("predictor-v1.json")
PACE, PATIENCE = 0.1, 200


def stream(calls, seed=0, load=1.0, head_start=0, patience=PATIENCE, pace=PACE):
    """The events of a line that moves at a constant rate. Three callers in ten are "vip"."""
    random, now, line, events, joined = np.random.default_rng(seed), 0.0, [], [], 0
    while joined < calls:
        rates = np.cumsum([load * pace, pace if line else 0, len(line) / patience])
        now += random.exponential(1 / rates[-1])
        kind = np.searchsorted(rates, random.uniform(0, rates[-1]))
        if kind == 0:
            joined += 1
            queue, lead = ("vip", head_start) if random.random() < 0.3 else ("regular", 0)
            line = sorted([*line, (now - lead, joined)])
            events.append({"event": "join", "call": joined, "time": now, "queue": queue})
        else:
            _, call = line.pop(0 if kind == 1 else random.integers(len(line)))
            events.append({"event": ("answer", "abandon")[kind - 1], "call": call, "time": now})
    return events + [{"event": "abandon", "call": call, "time": now + 1} for _, call in line]


def real_waits(events):
    ends = {e["call"]: e["time"] for e in events if e["event"] in ("answer", "abandon")}
    return np.array([ends[e["call"]] - e["time"] for e in events if e["event"] == "join"])


def with_line(events, waiting, head_start=None):
    """A predictor that has seen the events, with so many regular callers who have just joined."""
    live, now = wc.WaitPredictor(head_start), events[-1]["time"]
    live.apply(events)
    live.apply({"event": "join", "call": f"w{i}", "time": now} for i in range(waiting))
    return live, now


@pytest.fixture(scope="module")
def events():
    return stream(4000)


def test_it_learns_the_exact_wait_of_a_markov_line(events):
    # One prediction has the noise of the recent answer rate, so this takes the mean of many.
    live = wc.WaitPredictor()
    live.apply(events[:2000])
    waits = live.apply(events[2000:])
    exact = wc.wait(wc.Queue([0, 1], 0, 1 / PACE, PATIENCE), 1, at=0, ahead=waits.ahead)
    assert isinstance(waits, wc.Wait)
    assert not waits.notes
    for ours, theirs in (waits, exact), (waits.actual, exact.actual):
        for share in 0.2, 0.5, 0.8:
            assert ours.ppf(share).mean() == pytest.approx(theirs.ppf(share).mean(), rel=0.07)


def test_a_new_predictor_gives_the_exact_wait_at_its_first_guesses():
    live = wc.WaitPredictor()
    live.staff(0, 4)
    live.staff(40, 6)
    live.staff(90, 2)
    wait = live.apply({"event": "join", "call": call, "time": 0} for call in range(8))
    queue = wc.Queue([0, 40, 90, 100], 0, 4 * 30, 600)
    exact, times = wc.wait(queue, [4, 6, 2], at=0, ahead=range(8)), [[10], [40], [70], [300]]
    for ours, theirs in (wait, exact), (wait.actual, exact.actual):
        assert ours.sf(times) == pytest.approx(theirs.sf(times), abs=1e-8)
        for share in 0, 0.3, 0.9, 1:
            assert ours.ppf(share) == pytest.approx(theirs.ppf(share), rel=1e-7)
        assert ours.mean() == pytest.approx(theirs.mean(), rel=1e-6)
        assert ours.var() == pytest.approx(theirs.var(), rel=1e-5)
    assert wait.abandon_probability == pytest.approx(exact.abandon_probability, rel=1e-6)
    assert [note.code for note in wait.notes] == ["still-learning"]


def test_overtaking_lasts_as_long_as_the_head_start():
    live = wc.WaitPredictor({"vip": 50})
    live.join("first", 0)
    assert (live.predict(49, "vip").ahead, live.predict(51, "vip").ahead) == (0, 1)

    def chain(overtaking):
        advance = 1 / 30 + np.arange(40) / 600
        return (
            np.diag(-advance - overtaking) + np.diag(advance[1:], -1) + overtaking * np.eye(40, k=1)
        )

    late = (linalg.expm(50 * chain(1 / 30)) @ linalg.expm(70 * chain(0)))[1].sum()
    assert live.predict(0).sf(120) == pytest.approx(late, abs=1e-8)


@pytest.mark.parametrize(
    ("load", "head_start", "patience"), [(0.7, 0, 1e9), (1.5, 90, 300), (1.0, 86400, 100)]
)
def test_the_bounds_hold_and_it_knows_how_well(load, head_start, patience):
    events = stream(4000, 1, load, head_start, patience)
    live = wc.WaitPredictor({"vip": head_start})
    assert live.coverage() is None
    covered = real_waits(events) <= live.apply(events).actual.ppf(0.8)
    assert covered.mean() == pytest.approx(0.8, abs=0.03)
    last = [e["call"] - 1 for e in events if e["event"] != "join"][-1000:]
    assert live.coverage() == covered[last].mean()


def test_calibration_mends_a_model_that_does_not_hold():
    # Answers are far more regular than the model's, and each caller waits for ten of them.
    times, events = np.random.default_rng(1).gamma(4, 2.5, 3000).cumsum().tolist(), []
    for call, time in enumerate(times):
        if call >= 10:
            events.append({"event": "answer", "call": call - 10, "time": time})
        events.append({"event": "join", "call": call, "time": time})
    live = wc.WaitPredictor()
    live.apply(events[:-1])
    wait, shares = live.predict(times[-1]), [0.1, 0.9]
    assert wait.ppf(shares) == pytest.approx(stats.gamma.ppf(shares, 40, scale=2.5), rel=0.08)
    assert (abs(wait.ppf(shares) / stats.gamma.ppf(shares, 10, scale=10) - 1) > 0.1).all()
    assert wait.mean() == pytest.approx(integrate.trapezoid(wait.sf(np.arange(500))), abs=0.1)


def test_staffing_changes_carry_the_speed_over(events):
    live, now = with_line(events, 0)
    before = live.predict(now).mean()
    live.staff(now, 5)
    assert live.predict(now).mean() == pytest.approx(before)
    live.staff(now + 1, 10)
    assert live.predict(now + 1).mean() == pytest.approx(before / 2, rel=0.01)
    live.staff(now + 2, 0)
    live.staff(now + 600, 3)
    assert live.predict(now + 100).ppf([0.1, 1]) == pytest.approx(500)


def test_repeated_and_unknown_events_change_nothing(events):
    clean, dirty = wc.WaitPredictor(), wc.WaitPredictor()
    expected = clean.apply(events).ppf(0.8)
    doubled = dirty.apply(event for event in events for _ in range(2))
    dirty.apply(events[-500:])
    dirty.answer("nobody", 1e9)
    assert doubled.ppf(0.8).tolist() == np.repeat(expected, 2).tolist()
    assert dirty.counts == clean.counts | {"duplicate": len(events) + 500, "unknown": 1}
    assert dirty.predict(1e5).ppf(0.8) == clean.predict(1e5).ppf(0.8)


@pytest.mark.parametrize("fault", ["lost", "late"])
def test_missing_and_late_events_do_little_harm(fault):
    events, random = stream(6000, 2), np.random.default_rng(3)
    if fault == "lost":
        dirty = [e for e in events if e["event"] == "join" or random.random() > 0.02]
    else:
        dirty = sorted(events, key=lambda e: e["time"] + (20 if random.random() < 0.05 else 0))
    live = wc.WaitPredictor()
    order = np.argsort([e["call"] for e in dirty if e["event"] == "join"])
    bounds = live.apply(dirty).actual.ppf(0.8)[order]
    clean = wc.WaitPredictor().apply(events).actual.ppf(0.8)
    assert np.mean(real_waits(events) <= bounds) == pytest.approx(0.8, abs=0.03)
    assert bounds.mean() == pytest.approx(clean.mean(), rel=0.05)
    counts = live.counts
    assert counts[fault] > 0
    assert live.waiting <= 1
    assert counts["lost"] + counts["overdue"] + live.waiting == len(events) - len(dirty)


def test_a_call_that_never_ends_does_not_slow_the_line_overnight(events):
    live, now = with_line(events, 0)
    expected = live.predict(now + 50_000).ppf(0.8)
    live.join("ghost", now)
    assert live.join("morning", now + 50_000).ppf(0.8) == pytest.approx(expected)
    assert live.counts["lost"] == 1


def test_it_recovers_from_a_wild_time(events):
    live = wc.WaitPredictor()
    live.apply([*events[:2000], {"event": "join", "call": "wild", "time": 2e9}, *events[2000:]])
    assert live.counts["late"] < 10
    assert live.waiting == 0
    assert live.coverage() == pytest.approx(0.8, abs=0.04)


def test_an_id_may_be_used_again():
    live = wc.WaitPredictor()
    for time in 0, 30, 100:
        live.join(7, time)
        live.answer(7, time + 30)
    assert (live.counts["answered"], live.counts["duplicate"]) == (3, 0)


def test_memory_is_bounded_and_a_flood_is_still_predicted():
    live = wc.WaitPredictor({"vip": 86400})
    live.apply({"event": "join", "call": i, "time": 0, "queue": "vip"} for i in range(20_100))
    live.apply({"event": "answer", "call": -i, "time": 0} for i in range(1, 10_100))
    assert (live.waiting, live.counts["lost"]) == (20_000, 100)
    assert 0 < live.predict(0).ppf(0.8) < np.inf


def test_threads_lose_no_event():
    live = wc.WaitPredictor()

    def work(thread):
        for batch in range(5):
            calls = [f"{thread}-{batch}-{i}" for i in range(300)]
            live.apply({"event": "join", "call": c, "time": batch} for c in calls).ppf(0.8)
            wc.WaitPredictor.from_json(live.to_json()) if batch == 0 else live.predict(batch)
            live.apply({"event": "answer", "call": c, "time": batch + 1} for c in calls)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(work, range(4)))
    assert (live.counts["joined"], live.counts["answered"], live.waiting) == (6000, 6000, 0)


def test_restoring_and_continuing_is_as_never_stopping():
    events = stream(600, 4, 1.4, 90)
    events[:0] = [{"event": "staff", "time": 400 * i, "servers": 3 + i % 3} for i in range(12)]
    events = [e for i, e in enumerate(events) if i % 37 != 36] + events[100:120]
    whole, restored = wc.WaitPredictor({"vip": 90}), wc.WaitPredictor({"vip": 90})
    bounds = []
    for first in range(0, len(events), 50):
        bounds += restored.apply(events[first : first + 50]).actual.ppf(0.8).tolist()
        stored = json.dumps(json.loads(restored.to_json()), sort_keys=True, indent=1)
        restored = wc.WaitPredictor.from_json(stored)
    assert bounds == whole.apply(events).actual.ppf(0.8).tolist()
    assert pickle.loads(pickle.dumps(restored)).to_json() == whole.to_json()


def test_the_first_version_of_the_state_is_read():
    live = wc.WaitPredictor.from_json(SAMPLE.read_bytes())
    assert (live.head_start, live.waiting, live.counts["answered"]) == ({"vip": 90}, 1, 1)
    live.answer("c", 36100)
    assert (live.waiting, live.counts["answered"]) == (0, 2)


@pytest.mark.parametrize(
    ("damage", "code"),
    [
        (lambda text: text[:-40], "damaged-state"),
        (lambda text: text.replace("36020.0", "36021.0"), "damaged-state"),
        (lambda text: text.replace('"c"', '"d"'), "damaged-state"),
        (lambda text: text.replace('"busy"', '"busier"'), "damaged-state"),
        (lambda text: "[]", "damaged-state"),
        (lambda text: None, "damaged-state"),
        (lambda text: text.replace('"version":1', '"version":2'), "state-version"),
    ],
)
def test_damaged_state_is_refused(damage, code):
    with pytest.raises(wc.InputError) as error:
        wc.WaitPredictor.from_json(damage(SAMPLE.read_text()))
    assert error.value.note.code == code


@pytest.mark.parametrize(
    "bad",
    [
        {"event": "ring", "call": 1, "time": 0},
        {"event": "join", "time": 0},
        {"event": "join", "call": 1, "time": float("nan")},
        {"event": "join", "call": 1, "time": 1.8e12},
        {"event": "join", "call": "x" * 201, "time": 0},
        {"event": "join", "call": 1, "time": 0, "qeueu": "vip"},
        {"event": "staff", "time": 0, "servers": -1},
        "join",
    ],
)
def test_a_batch_with_a_bad_event_is_not_applied(bad):
    live = wc.WaitPredictor()
    with pytest.raises(wc.InputError) as error:
        live.apply([{"event": "join", "call": "good", "time": 0}, bad])
    assert error.value.note.place.source == "events[1]"
    assert live.counts["joined"] == 0


def test_the_announced_range_holds_the_middle_of_the_wait():
    waits = wc.WaitPredictor().apply({"event": "join", "call": i, "time": 0} for i in range(30))
    low, high = waits.rounded_range()
    assert (low <= waits.ppf(0.1)).all()
    assert (high >= waits.ppf(0.9)).all()
    assert waits.announcement()[0] == "less than 2 minutes"  # 30 s times log(10) is 69 s.
    assert waits.announcement()[-1] == f"{low[-1] / 60:.0f} to {high[-1] / 60:.0f} minutes"


def test_a_late_count_of_servers_does_not_replace_a_newer_one_that_changed_nothing():
    live = wc.WaitPredictor()
    live.staff(0, 10)
    live.staff(200, 10)
    live.join("a", 300)
    live = wc.WaitPredictor.from_json(live.to_json())
    before = live.predict(300).mean()
    live.staff(150, 2)
    assert live.predict(300).mean() == before
    assert live.counts["late"] == 1
