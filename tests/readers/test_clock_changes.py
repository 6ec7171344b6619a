"""Hours that come twice or never, and time zones. Each is checked against the same rows in UTC."""

import datetime
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from waitcast.model.forecast import never_closes

NIGHTS = [
    ("America/New_York", "2025-03-09", 23),
    ("America/New_York", "2025-11-02", 25),
    ("Europe/London", "2025-03-30", 23),
    ("Europe/London", "2025-10-26", 25),
    ("Europe/Berlin", "2026-03-29", 23),
    ("Europe/Berlin", "2026-10-25", 25),
    ("Australia/Sydney", "2025-04-06", 25),
    ("Australia/Sydney", "2025-10-05", 23),
]


def day(zone, date, hours, minutes=30, form="%Y-%m-%d %H:%M", written_in=None):
    """A row for each interval that really happened on that date, with 1, 2, 3... calls."""
    midnight = datetime.datetime.fromisoformat(date).replace(tzinfo=ZoneInfo(zone)).timestamp()
    moments = range(int(midnight), int(midnight) + hours * 3600, minutes * 60)
    stamps = (datetime.datetime.fromtimestamp(at, ZoneInfo(written_in or zone)) for at in moments)
    return [f"{stamp:{form}},{calls},200" for calls, stamp in enumerate(stamps, start=1)]


def file(rows):
    return "\n".join(["time,calls,aht", *rows])


def assert_is_the_day(forecast, hours, minutes=30):
    (opening,) = forecast.openings
    assert forecast.calls.tolist() == list(range(1, hours * 60 // minutes + 1))
    assert opening.queue.edges.tolist() == list(range(0, hours * 3600 + 1, minutes * 60))
    assert never_closes(forecast)
    assert not forecast.filled.any()
    assert "The clocks go" in " ".join(forecast.assumptions)


@pytest.mark.parametrize("minutes", [15, 60])
@pytest.mark.parametrize(("zone", "date", "hours"), NIGHTS)
def test_the_usual_nights_need_no_flag(read, zone, date, hours, minutes):
    assert_is_the_day(read(file(day(zone, date, hours, minutes))), hours, minutes)


@pytest.mark.parametrize("arrange", [sorted, reversed])
def test_the_two_hours_may_stand_in_any_order(read, arrange):
    assert_is_the_day(read(file(arrange(day(*NIGHTS[1])))), 25)


@pytest.mark.parametrize(
    ("form", "written_in"),
    [("%Y-%m-%dT%H:%M:%SZ", "UTC"), ("%Y-%m-%d %H:%M:%S-05:00", "EST"), ("%d %b %Y %H:%M%z", None)],
)
@pytest.mark.parametrize(("zone", "date", "hours"), NIGHTS[:4])
def test_times_are_converted_to_a_stated_zone(read, zone, date, hours, form, written_in):
    forecast = read(file(day(zone, date, hours, 30, form, written_in)), timezone=zone)
    assert_is_the_day(forecast, hours)
    assert forecast.start == [row[:16] for row in day(zone, date, hours)]


def test_other_nights_need_the_zone(read, refusal):
    content = file(day("Africa/Cairo", "2025-10-30", 25))
    assert "If the clocks went back, give timezone" in refusal(content)
    assert_is_the_day(read(content, timezone="Africa/Cairo"), 25)


def test_a_zone_without_a_change_has_its_missing_hour_filled(read):
    forecast = read(file(day(*NIGHTS[0])), timezone="America/Phoenix")
    assert np.flatnonzero(forecast.filled).tolist() == [4, 5]


def test_a_row_missing_from_the_second_hour_is_filled(read):
    rows = day(*NIGHTS[1])
    forecast = read(file(rows[:5] + rows[6:]))
    assert forecast.calls[2:7].tolist() == [3, 4, 5, 4, 7]
    assert np.flatnonzero(forecast.filled).tolist() == [5]


@pytest.mark.parametrize(
    ("stamp", "zone", "message"),
    [
        ("2025-01-01 {}:00", "Mars/Olympus", "is unknown"),
        ("2025-01-01 {}:00", "../x", "is unknown"),
        ("2025-01-01 {}:00 CST", "UTC", "does not give its offset"),
        ("{}:00", "UTC", "needs dates"),
    ],
)
def test_a_zone_that_cannot_be_applied_is_refused(refusal, stamp, zone, message):
    assert message in refusal(file(f"{stamp.format(at)},5,60" for at in (8, 9)), timezone=zone)
