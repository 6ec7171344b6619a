"""Random calls, written in columns that could be read in two ways. The truth is known."""

import datetime

import numpy as np
import pytest

import waitcast as wc
from support.tables import past, warned

NINE = datetime.datetime(2026, 5, 4, 9)
RANDOM = np.random.default_rng(1)
ARRIVAL = np.cumsum(RANDOM.exponential(60, 400)).astype(int)
WAIT = RANDOM.exponential(30, 400).astype(int) + 1
ANSWERED = RANDOM.random(400) > 0.12
TALK = (RANDOM.exponential(200, 400).astype(int) + 5) * ANSWERED
WRAP = RANDOM.integers(20, 60, 400) * ANSWERED
OUTCOME = np.where(ANSWERED, "answered", "abandoned")
RING = np.minimum(WAIT, 4) * ANSWERED


def moments(seconds, form="%F %T"):
    return np.array([format(NINE + datetime.timedelta(seconds=int(s)), form) for s in seconds])


def minutes(seconds):
    return moments(seconds, "%F %H:%M")


def unix(seconds):
    return 1777885200 + seconds


def serial(seconds):
    return np.char.mod("%.8f", 46146.375 + seconds / 86400)


def if_answered(cells):
    return np.where(ANSWERED, cells.astype(str), "")


def text_of(**columns):
    rows = (",".join(map(str, row)) for row in zip(*columns.values(), strict=True))
    return "\n".join([",".join(columns).replace("_", " "), *rows])


def log_of(**columns):
    return past(text_of(**{"arrival": moments(ARRIVAL), **columns, "outcome": OUTCOME}))


ANSWER, END = if_answered(moments(ARRIVAL + WAIT)), moments(ARRIVAL + WAIT + TALK)
WRAPPED_UP = moments(ARRIVAL + WAIT + TALK + WRAP)
LAYOUTS = {
    "ringing, and an end after wrap-up": (
        {"ring_time": WAIT, "talk": TALK, "wrap": WRAP, "end": WRAPPED_UP},
        TALK + WRAP,
    ),
    "ringing, and an end before wrap-up": (
        {"ring_time": WAIT, "handle_time": TALK + WRAP, "end": END},
        TALK + WRAP,
    ),
    "ringing, and no end": ({"answered_at": ANSWER, "ring_time": WAIT, "talk": TALK}, TALK),
    "ringing, and stamps to the minute": (
        {
            "arrival": minutes(ARRIVAL),
            "answered_at": if_answered(minutes(ARRIVAL + WAIT)),
            "end": minutes(ARRIVAL + WAIT + TALK),
            "ring_time": WAIT,
            "talk": TALK,
        },
        TALK,
    ),
    "only the agent's ringing": ({"answered_at": ANSWER, "end": END, "ring_time": RING}, TALK),
    "a whole duration, for those answered": (
        {"wait": WAIT, "duration": if_answered(WAIT + TALK)},
        TALK,
    ),
    "the same with zeros": ({"wait": WAIT, "duration": (WAIT + TALK) * ANSWERED}, TALK),
    "ringing, for those answered": (
        {"ring_time": WAIT * ANSWERED, "answered_at": ANSWER, "end": END},
        TALK,
    ),
    "ringing summed over phones": ({"answered_at": ANSWER, "end": END, "ring": 2 * WAIT}, TALK),
    "the clock time of ringing": (
        {"ring_time": moments(ARRIVAL, "%T"), "talk": TALK, "end": END},
        TALK,
    ),
    "a stamp of ringing": (
        {"ring_time": moments(ARRIVAL), "answered_at": ANSWER, "end": END},
        TALK,
    ),
    "a duration of talk": ({"wait": WAIT, "duration": if_answered(TALK)}, TALK),
    "a duration beside a handle time": (
        {"answered_at": ANSWER, "duration": WAIT + TALK, "handle_time": TALK + WRAP},
        TALK + WRAP,
    ),
    "the waiting time of calls": ({"Calls_waiting_time": WAIT, "talk": TALK}, TALK),
}


@pytest.mark.parametrize(("columns", "handle"), LAYOUTS.values(), ids=LAYOUTS)
def test_each_call_gets_its_own_wait_and_handle_time(columns, handle):
    read = log_of(**columns)
    np.testing.assert_array_equal(read.record.answered, ANSWERED)
    np.testing.assert_array_equal(read.record.wait, WAIT)
    np.testing.assert_array_equal(read.record.handle, np.where(ANSWERED, handle, np.nan))
    assert warned(read) == []


@pytest.mark.parametrize("wrap", [0 * WRAP, WRAP])
def test_a_ring_time_that_only_the_end_contradicts_is_a_warning(wrap):
    read = log_of(ring_time=RING, talk=TALK, wrap=wrap, end=END)
    np.testing.assert_array_equal(read.record.wait, WAIT)
    assert warned(read) == ["ring-passed-over"]


def test_a_ring_time_that_nothing_confirms_is_a_warning_if_hang_ups_lack_it():
    assert warned(log_of(ring_time=RING, talk=TALK)) == ["column-guessed"]
    assert warned(log_of(ring_time=WAIT, talk=TALK)) == []


def test_a_ring_time_with_unknown_words_is_used_with_a_warning():
    read = log_of(Line_ring_time=WAIT, talk=TALK)
    np.testing.assert_array_equal(read.record.wait, WAIT)
    assert warned(read) == ["column-guessed"]


def test_a_ring_time_survives_two_seconds_of_overhead():
    read = log_of(ring_time=WAIT, duration=WAIT + TALK + 2)
    np.testing.assert_array_equal(read.record.wait, WAIT)
    assert warned(read) == []


def test_a_few_durations_of_zero_do_not_turn_the_others_into_talk():
    is_kept = np.arange(400) % 40 > 0
    handle = log_of(wait=WAIT, duration=(WAIT + TALK) * is_kept).record.handle
    np.testing.assert_array_equal(handle, np.where(ANSWERED & is_kept, TALK, np.nan))


def test_a_duration_that_repeats_the_talk_gives_no_waits():
    assert np.isnan(log_of(talk=TALK, duration=TALK).record.wait).all()


@pytest.mark.parametrize("beside", [{}, {"wait": np.ones(400, int)}])
def test_a_duration_that_may_hold_the_wait_is_a_warning(beside):
    assert warned(log_of(duration=TALK, **beside)) == ["wait-counted-as-talk"]


@pytest.mark.parametrize("heading", ["State", "Call_state", "End_reason"])
def test_unknown_codes_that_may_be_the_only_sign_of_an_answer_are_a_warning(heading):
    codes = {heading: np.where(ANSWERED, "OK", "AB")}
    text = text_of(arrival=moments(ARRIVAL), wait=WAIT, end=END, **codes)
    assert warned(past(text)) == ["outcomes-unused"]
    named = past(text, outcome_column=heading, outcomes={"OK": "answered", "AB": "abandoned"})
    np.testing.assert_array_equal(named.record.answered, ANSWERED)


@pytest.mark.parametrize(
    ("heading", "written"),
    [
        *(("Ticket", written) for written in (moments, minutes, unix, serial)),
        ("Patient", moments),
        ("Interactions", minutes),
        ("Call_count", minutes),
        ("Anruf", moments),
    ],
)
@pytest.mark.parametrize("crowding", [1, 5])
def test_a_small_id_is_no_count_of_calls(heading, written, crowding):
    ids = {heading: np.random.default_rng(2).integers(1, 900, 400)}
    read = past(text_of(arrival=written(ARRIVAL // crowding), wait=WAIT, talk=TALK, **ids))
    np.testing.assert_array_equal(read.record.answered, ANSWERED)


def row_starts(step, offset=0):
    return (86400 * np.arange(3)[:, None] + np.arange(0, 4 * 3600, step)).ravel() + offset


@pytest.mark.parametrize("heading", ["Call_count", "Chats", "Emails"])
@pytest.mark.parametrize(
    "starts",
    [moments(row_starts(360)), moments(row_starts(1800, 60)), serial(row_starts(1800))],
    ids=["6 minutes", "a minute past", "a spreadsheet's days"],
)
def test_a_report_with_a_handle_time_is_no_log(heading, starts):
    counts = np.random.default_rng(2).poisson(40, starts.size)
    read = past(text_of(start=starts, handle_time=counts + 200, **{heading: counts}))
    assert np.nansum(read.record.calls) == counts.sum()


@pytest.mark.parametrize(
    "starts",
    [moments(row_starts(1800) + np.arange(24) % 5), unix(row_starts(1800))],
    ids=["some seconds late", "Unix times"],
)
def test_a_report_whose_times_cannot_be_read_is_refused_and_not_taken_for_a_log(starts):
    counts = np.random.default_rng(2).poisson(40, starts.size)
    with pytest.raises(wc.InputError) as caught:
        past(text_of(timestamp=starts, calls=counts, handle_time=counts + 200))
    assert caught.value.note.place.column == "timestamp"
