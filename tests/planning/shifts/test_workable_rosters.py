"""Work after closing, few start times, repeated days and staggered breaks."""

import itertools

import numpy as np
import pytest

import waitcast as wc
from waitcast.model.results import tally_of
from waitcast.model.shift import staggered

TARGET = wc.ServiceLevel(0.8, within=0.02)
RATES = np.array([14, 30, 46, 38, 22, 34, 26, 10])
QUEUE = wc.Queue(np.arange(9), RATES, 0.1, 0.2)
PATIENT = QUEUE.replace(patience=None)


def code_of(call, *arguments, **keywords):
    with pytest.raises(wc.InputError) as caught:
        call(*arguments, **keywords)
    return caught.value.note.code


@pytest.mark.parametrize("options", [{}, {"budget": 23}])
def test_all_the_work_is_paid_for(options):
    roster = wc.plan_shifts(PATIENT, 4, wc.ServiceLevel(0.9, within=3), **options)
    assert roster.overall.work_left > 0.1
    assert PATIENT.load.sum() <= roster.paid_time <= options.get("budget", 26)


def test_the_last_crew_clears_the_queue_in_time():
    queue, target = PATIENT.replace(arrival_rate=np.sort(RATES)), wc.ServiceLevel(0.9, within=3)
    free, bound = (wc.plan_shifts(queue, 4, target, clear_within=time) for time in (None, 0.1))
    late, cleared = (tally_of(r.plan.performance).clearing_time[-1] for r in (free, bound))
    assert bound.feasible
    assert cleared <= 0.1 < late
    held = wc.plan_shifts(queue, 4, target, clear_within=0.1, max_servers=3)
    assert held.plan.missed.tolist() == [7]


def test_work_that_can_wait_is_not_left_to_the_last_crew():
    roster = wc.plan_shifts(PATIENT, 1, wc.ServiceLevel(0.9, within=24), clear_within=0.25)
    assert roster.servers.max() <= 6
    assert roster.overall.asa < 1


def test_few_start_times_are_chosen_nearly_as_well_as_by_trying_all():
    roster = wc.plan_shifts(QUEUE, 3, TARGET, max_starts=4)
    assert roster.feasible
    assert np.unique(roster.starts).size <= 4
    tried = (
        wc.plan_shifts(QUEUE, [wc.Shift(start, 3) for start in (0, *middle, 5)], TARGET)
        for middle in itertools.combinations(range(1, 5), 2)
    )
    assert roster.cost <= 1.01 * min(each.cost for each in tried if each.feasible)


def test_too_few_start_times():
    assert wc.plan_shifts(QUEUE, 3, TARGET, max_starts=2).uncovered
    needed = [wc.Shift(start, 4, min_people=1) for start in (0, 2, 4)]
    assert code_of(wc.plan_shifts, QUEUE, needed, TARGET, max_starts=2) == "too-few-starts"


def test_chosen_days_get_the_same_shifts():
    queue = wc.Queue(np.arange(25), np.concatenate([RATES, RATES[::-1], RATES / 2]), 0.1, 0.2)
    roster = wc.plan_shifts(
        queue, 4, TARGET, day=8, start="periodic", same_days=["Mon", 1], unsocial_hours=(1, 3)
    )
    table = np.zeros(24, int)
    table[roster.starts.astype(int)] = roster.people
    monday, tuesday, wednesday = table.reshape(3, 8)
    assert roster.feasible
    assert monday.tolist() == tuesday.tolist() != wednesday.tolist()
    assert not table.reshape(3, 8)[:, [2, 6]].any()
    assert roster.cost == pytest.approx(4 * table.sum() + roster.overall.overtime)
    assert code_of(wc.plan_shifts, QUEUE, 4, TARGET, same_days="Mon-Fri") == "no-weekdays"


def test_a_whole_day_s_shift_hands_over_to_the_next_day_s():
    queue = wc.Queue([0, 8, 16], 20, 0.1, 0.2)
    roster = wc.plan_shifts(queue, wc.Shift(0, 8), TARGET, day=8, same_days="daily")
    assert roster.leaving.tolist() == [0, roster.people[0]]


@pytest.mark.parametrize(
    ("shift", "options"),
    [
        (wc.Shift(0, 8, break_windows=[(3, 6, 1)]), {}),
        (wc.Shift(0, 8, breaks=[(4, 1)]), {"stagger": 1}),
    ],
)
def test_breaks_are_taken_in_turn_as_well_as_by_listing_each_turn(shift, options):
    roster = wc.plan_shifts(QUEUE, shift, TARGET, **options)
    listed = wc.plan_shifts(QUEUE, [wc.Shift(0, 8, breaks=[(t, 1)]) for t in (3, 4, 5)], TARGET)
    assert roster.feasible
    assert len(roster.shifts) > 1
    assert (roster.shifts, roster.cost) == (listed.shifts, listed.cost)


@pytest.mark.parametrize(("fewest", "most", "people"), [(0, 5, 5), (12, None, 12), (9, 9, 9)])
def test_limits_on_people_are_for_all_turns_together(fewest, most, people):
    shift = wc.Shift(0, 8, break_windows=[(3, 6, 1)], min_people=fewest, max_people=most)
    roster = wc.plan_shifts(QUEUE, shift, TARGET)
    assert roster.people.sum() == people
    assert roster.feasible == (people > 5)
    assert roster.servers.min() > 0


def test_several_breaks_keep_their_distance():
    shift = wc.Shift(0, 9, breaks=[(7, 0.25)], break_windows=[(1.5, 2, 0.25), (3.5, 5.5, 0.5)])
    turns = [[after for after, _ in each.breaks] for each in staggered(shift)]
    assert turns == [[1.5, 3.5, 7], [1.5, 4, 7], [1.75, 4.5, 7], [1.75, 5, 7]]
    assert len(staggered(wc.Shift(0, 9, break_windows=[(0, 9, 0.01)]))) == 8


@pytest.mark.parametrize(
    "windows", [[(3, 5)], [(3, 3.5, 1)], [(7, 9, 1)], [(3, 5, 0)], [(3, 4, 1), (3, 4, 1)]]
)
def test_bad_windows(windows):
    assert code_of(wc.Shift, 0, 8, break_windows=windows) == "bad-breaks"


@pytest.mark.parametrize(
    "setting", [{"unsocial_hours": "01:00-03:00"}, {"every": "2h"}, {"budget": "40"}]
)
def test_a_model_takes_no_time_as_text_since_its_unit_is_unknown(setting):
    assert code_of(wc.plan_shifts, QUEUE, 4, TARGET, day=24, **setting) == "not-numbers"


@pytest.mark.parametrize("setting", [{"breaks": "30min"}, {"shift_length": 3600}])
def test_the_shifts_are_described_in_one_place(setting):
    forecast = wc.Forecast(["09:00", "10:00"], 20, 240)
    assert code_of(wc.plan_shifts, forecast, 7200, **setting) == "setting-unused"


def test_a_switch_may_be_0_or_1():
    forecast = wc.Forecast(["09:00", "10:00"], 100, 240)
    shift = wc.Shift(32400, 10800, breaks=[(7200, 1800)])

    def people(includes):
        keywords = {"shrinkage": 0.5, "shrinkage_includes_breaks": includes}
        return wc.plan_shifts(forecast, shift, **keywords).people.sum()

    assert people(1) == people(True) < people(False) == people(0)
    assert code_of(people, 2) == "not-a-flag"
