"""Closed hours, missing values and the openings that result."""

import datetime

import numpy as np
import pytest

from waitcast.model.forecast import never_closes

MONDAY = datetime.date(2026, 3, 2)


def hourly(days, calls):
    """A file from Monday on. `calls(day, hour)` gives a cell, or None for no row."""
    cells = ((day, hour, calls(day, hour)) for day in range(days) for hour in range(24))
    return "time,calls,aht\n" + "".join(
        f"{MONDAY + datetime.timedelta(day)} {hour:02}:00,{cell},200\n"
        for day, hour, cell in cells
        if cell is not None
    )


def day(*rows, header="calls,aht"):
    return f"time,{header}\n" + "".join(
        f"{8 + at // 2:02}:{at % 2 * 30:02},{row}\n" for at, row in enumerate(rows) if row
    )


def said(forecast):
    return " ".join(forecast.assumptions + forecast.warnings)


@pytest.mark.parametrize("night", [None, 0, ""])
def test_nights_without_calls_are_closed(read, night):
    forecast = read(hourly(2, lambda _, hour: 9 if 8 <= hour < 18 else night))
    assert len(forecast) == (20 if night is None else 48)
    assert [(o.queue.edges[0], o.queue.edges[-1]) for o in forecast.openings] == [
        (28800, 64800)
    ] * 2
    assert not forecast.filled.any()
    assert "Open Mon-Tue 08:00-18:00" in said(forecast)


@pytest.mark.parametrize("quiet_hour", [0, 4, 23])
def test_a_stray_zero_never_closes(read, quiet_hour):
    forecast = read(hourly(1, lambda _, hour: 0 if hour == quiet_hour else 3))
    assert never_closes(forecast)
    assert forecast.calls[quiet_hour] == 0


def test_a_closure_may_span_midnight(read):
    forecast = read(hourly(7, lambda _, hour: 0 if hour in (23, 0) else 3))
    assert "Open Mon-Sun 01:00-23:00" in said(forecast)


def test_a_long_file_shows_a_short_closure_despite_a_stray_call(read):
    forecast = read(hourly(70, lambda day, hour: 5 if hour != 12 else 2 * (day == 0)))
    assert "00:00-12:00 and 13:00-24:00" in said(forecast)
    assert "Left out 2 calls in 1 closed row" in said(forecast)
    assert forecast.calls[12] == 2


def test_a_span_silent_on_fewer_than_nine_dates_in_ten_stays_open(read):
    assert never_closes(read(hourly(70, lambda day, hour: 0 if hour < 4 and day < 56 else 5)))


def test_an_absent_date_is_skipped_and_listed(read):
    forecast = read(hourly(3, lambda day, _: None if day == 1 else 5), open_hours="24/7")
    assert (len(forecast), len(forecast.openings), never_closes(forecast)) == (48, 2, False)
    assert "Skipped 1 date with no rows: 2026-03-03." in forecast.assumptions


def test_weekends_are_skipped_by_name_and_a_holiday_by_date(read):
    forecast = read(hourly(19, lambda day, _: None if day % 7 > 4 or day in (7, 8) else 5))
    assert "every Saturday, every Sunday and 2026-03-09 to 2026-03-10." in said(forecast)


def test_no_weekday_is_named_without_a_year(read, refused):
    content = hourly(8, lambda day, hour: 5 if 8 <= hour < 18 - 5 * (day == 5) else None)
    content = content.replace("2026-03-", "March ")
    assert "Open 08:00-18:00, but 08:00-13:00 on Mar 7," in said(read(content))
    assert "Sat 08:00-13:00" in said(read(content, year=2026))
    assert refused(content, open_hours="Mon-Fri 8-18")[0] == "weekdays-unknown"


@pytest.mark.parametrize(
    ("hours", "rows", "openings"),
    [
        ("24/7", 168, 1),
        ("8-20", 84, 7),
        ("9am-5pm", 56, 7),
        ("22:00-06:00", 56, 8),
        ("Mon-Fri 08:00-20:00, Sat 09:00-13:00", 64, 6),
        ("sat,sun 8-12, 13-17", 16, 4),
    ],
)
def test_stated_hours_decide(read, hours, rows, openings):
    forecast = read(hourly(7, lambda *_: 5), open_hours=hours)
    assert (forecast.open.sum(), len(forecast.openings), len(forecast)) == (rows, openings, 168)


@pytest.mark.parametrize("hours", ["", "always", "8-49", "Mon-Fri", "20-22"])
def test_bad_hours_are_refused(refused, hours):
    assert refused(day("5,60", "5,60"), open_hours=hours)[1] == "open_hours"


def test_up_to_two_missing_volumes_are_interpolated(read):
    forecast = read(day("10,100", None, "-,", "40,400", "50,400", "60,400"))
    assert forecast.calls[:4].tolist() == [10, 20, 30, 40]
    assert forecast.aht[:4].tolist() == [100, 200, 300, 400]
    assert np.flatnonzero(forecast.filled).tolist() == [1, 2]
    assert "Filled 2 missing volumes from the rows beside them: 08:30 and 09:00." in said(forecast)


def test_a_longer_gap_takes_the_median_of_its_weekday_and_time(read):
    def calls(day, hour):
        return None if day == 0 and hour in (9, 10, 11) else day * day + hour + 1

    forecast = read(hourly(22, calls))
    assert forecast.calls[9:12].tolist() == [calls(14, hour) for hour in (9, 10, 11)]
    assert "median of that weekday and time" in said(forecast)


def test_a_gap_with_nothing_to_fill_it_is_refused(refusal):
    message = refusal(day("5,60", "5,60", None, None, None, "5,60", "5,60"))
    assert "no volume from 09:00 for 3 rows" in message


def test_a_zero_handle_time_is_filled_only_with_calls(read):
    forecast = read(day("5,100", "5,0", "0,0", "5,400"))
    assert forecast.aht.tolist() == [100, 200, 0, 400]
    assert forecast.aht_filled.tolist() == [False, True, False, False]
    assert forecast.openings[0].queue.service_time.tolist() == [100, 200, 300, 400]


def test_a_handle_time_is_never_guessed(refused):
    assert refused(day("5,0", "5,0")) == ("no-handle-time", "aht")


def test_a_missing_agent_count_is_that_of_the_row_before(read):
    forecast = read(day("5,60,3", "5,60,", "5,60,9", header="calls,aht,agents"), agents=True)
    assert forecast.agents.tolist() == [3, 3, 9]
    assert "Filled 1 agent count" in said(forecast)


def test_a_row_with_no_time_is_dropped_and_listed(read):
    forecast = read("time,calls,aht\n08:00,5,60\n,7,60\n08:30,6,60\n")
    assert forecast.calls.tolist() == [5, 6]
    assert "Dropped for want of a time: row 3." in forecast.warnings


def test_a_file_without_calls_has_no_openings(read):
    assert read(day(*["0,0"] * 6)).openings == ()


def test_queues_take_the_model(read):
    queue = read(day("90,60", "180,60"), patience=300, shift_end="handoff").openings[0].queue
    assert queue.arrival_rate.tolist() == [0.05, 0.1]
    assert (queue.patience, queue.shift_end) == (300, "handoff")


def test_zeros_that_chance_explains_stay_open(read):
    random = np.random.default_rng(3)
    forecast = read(hourly(7, lambda _, hour: random.poisson(0.4 if hour < 7 else 5)))
    assert never_closes(forecast)


def test_evenings_that_were_lately_opened_or_shut(read):
    def evenings(is_open):
        return read(hourly(350, lambda d, hour: 20 if 8 <= hour < 18 + 3 * is_open(d) else None))

    for is_open in (lambda day: day >= 329, lambda day: day < 315):
        forecast = evenings(is_open)
        assert forecast.open.all()
        assert not forecast.filled.any()


FEW_CALLS = dict(zip(range(9, 17), [0, 1, 2, 0, 1, 1, 0, 0], strict=True))


@pytest.mark.parametrize("days", [2, 3, 7])
def test_hours_without_rows_are_closed_however_quiet_the_service(read, days):
    forecast = read(hourly(days, lambda _, hour: FEW_CALLS.get(hour)))
    assert len(forecast.openings) == days
    assert not forecast.filled.any()
    assert forecast.calls.sum() == 5 * days


def test_a_quiet_services_short_day_is_not_filled_from_the_others(read):
    def calls(day, hour):
        return None if day == 1 and hour > 12 else FEW_CALLS.get(hour)

    assert not read(hourly(3, calls)).filled.any()


def test_a_silent_night_stays_open_with_a_warning_unless_it_has_no_agents(read):
    rows = (f"{h}:00,{FEW_CALLS.get(h, 0)},200,{2 * (h in FEW_CALLS)}\n" for h in range(24))
    text = "time,calls,aht,agents\n" + "".join(rows)
    unsure = read(text)
    assert unsure.open.all()
    (note,) = (note for note in unsure.notes if note.kind == "warning")
    assert note.code == "silent-night"
    assert (note.values["start"], note.values["end"]) == ("15:00", "10:00")
    for sure in (read(text, agents=True), read(text, open_hours="9-17")):
        assert np.flatnonzero(sure.open).tolist() == list(FEW_CALLS)
        assert not sure.warnings
