"""Dates and times of day, their order and their spacing."""

import pytest


def rows(*stamps, header="time"):
    return "\n".join([f"{header};calls;aht", *(f"{stamp};5;100" for stamp in stamps)])


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("11:30", "12:00"),
        ("11:30:00.000", "11:59:59.999"),
        ("11:30 AM", "12:00 PM"),
        ("11.30 a.m.", "12pm"),
        ("11h30", "12h"),
        ("11.30-12.00", "12.00-12.30"),
        ("11:30 - 12:00 PM", "12:00 - 12:30 PM"),
        ("1130", "1200"),
        ("0,479166667", "0,5"),
    ],
)
def test_times_of_day(read, first, second):
    assert read(rows(first, second)).start == ["11:30", "12:00"]


@pytest.mark.parametrize(
    "form",
    [
        "2025-10-14 {}",
        "2025-10-14T{}:00Z",
        "2025-10-14T{}:00-05:00",
        "2025-10-14 {}:00+0200",
        "2025/10/14 {}",
        "20251014 {}",
        "14/10/2025 {}",
        "10/14/25 {}:00 AM",
        "14.10.2025 {}",
        "14-Oct-25 {}",
        "Tuesday, October 14th, 2025 at {}",
        "Di., 14. Okt. 2025 {}",
        "mar. 14 oct. 2025 {}",
        "martes, 14 de octubre de 2025 {}",
        "2025年10月14日 {}",
    ],
)
def test_dates(read, form):
    forecast = read(rows(form.format("08:00"), form.format("08:30")))
    assert forecast.start == ["2025-10-14 08:00", "2025-10-14 08:30"]


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("date;time", "2025-10-14;08:00", "2025-10-14;09:00"),
        ("date;time", "2025-10-14 00:00:00;08:00", ";09:00"),
        ("date;time", "2025-10-14;1899-12-30 08:00", "2025-10-14;1899-12-30 09:00"),
        ("date;hour", "45944;8", "45944;9"),
        ("year;month;day;time", "2025;10;14.0;8:00", "2025;10;14.0;9:00"),
        ("time", "45944.333333", "45944.375"),
    ],
)
def test_dates_in_other_columns_and_forms(read, header, first, second):
    forecast = read(rows(first, second, header=header))
    assert forecast.start == ["2025-10-14 08:00", "2025-10-14 09:00"]


@pytest.mark.parametrize(
    ("first", "second", "report"),
    [("01/03/2026", "02/03/2026", "day first"), ("03/01/2026", "03/02/2026", "month first")],
)
def test_consecutive_dates_show_their_order(read, first, second, report):
    forecast = read(rows(f"{first} 23:30", f"{second} 00:00"))
    assert forecast.start == ["2026-03-01 23:30", "2026-03-02 00:00"]
    assert report in " ".join(forecast.assumptions)


def test_one_unclear_date_is_asked_about(read, refusal):
    content = rows("01/03/2026 08:00", "01/03/2026 08:30")
    assert "could be day first or month first. Give date_order" in refusal(content)
    assert read(content, date_order="mdy").start[0] == "2026-01-03 08:00"


def test_dates_without_a_year_pass_new_year_and_leap_days(read):
    content = rows("December;31;23:30", "January;1;00:00", header="Month;Day;Interval")
    assert read(content).start == ["Dec 31 23:30", "Jan 1 00:00"]
    assert read(content, year=2025).start == ["2025-12-31 23:30", "2026-01-01 00:00"]
    assert read(rows("Feb 29 23:30", "Mar 1 00:00")).interval == 1800
    assert read(rows("Feb 28 23:30", "Mar 1 00:00")).interval == 1800


def test_weekdays_alone_make_a_week(read):
    forecast = read(rows("Sunday;23:00", "Monday;00:00", header="weekday;time"))
    assert forecast.start == ["Sun 23:00", "Mon 00:00"]
    assert len(forecast.openings) == 1


def test_times_alone_may_pass_midnight(read):
    forecast = read(rows("23:00", "23:30", "00:00"))
    assert forecast.openings[0].queue.edges.tolist() == [82800, 84600, 86400, 88200]


def test_one_row_needs_its_length(read, refusal):
    assert "Give interval" in refusal(rows("08:00"))
    assert read(rows("08:00"), interval=900).openings[0].queue.arrival_rate == [5 / 900]


@pytest.mark.parametrize(
    ("stamps", "message"),
    [
        (["08:00", "11:00", "08:30"], 'row 4, column "time": "08:30" comes before 11:00'),
        (["12:00", "12:30", "1:00"], "Add AM and PM"),
        (["2026-03-02 12:00", "2026-03-02 12:30", "2026-03-02 1:00"], "Add AM and PM"),
        (["08:00", "08:30", "08:30"], "repeats the time of row 3"),
        (
            ["08:00", "08:30", "09:00", "09:10"],
            "is 10 min after the row before it, but rows last 30",
        ),
        (["2026-03-02 8:00", "2062-03-02 9:00", "2026-03-02 10:00"], "has another date than"),
        (["08:00", "08:07"], "divide the day"),
        (["08:00", "25:00"], '"25:00" has no time of day'),
        (["08:00", "soon", "09:00"], '"soon" has no time of day'),
        (
            ["2026-02-28 08:00", "2026-02-30 08:00"],
            'row 3, column "time": "2026-02-30 08:00" has no',
        ),
        (["2026-03-01", "2026-03-02"], "a day or more"),
        (["01.03.26", "02.03.26"], "a day or more"),
        (["8:00", "8:30", "9:00", "9:30", "10:00", "11:00", "12:00", "13:00"], "rows 1 h apart"),
    ],
)
def test_bad_times_name_their_row(refusal, stamps, message):
    assert message in refusal(rows(*stamps))


@pytest.mark.parametrize("order", [(2, 1, 0), (1, 2, 0), (0, 2, 1)])
@pytest.mark.parametrize("day", ["", "2026-03-02 "])
def test_rows_are_sorted_with_their_figures(read, day, order):
    forecast = read(
        "time,calls\n" + "".join(f"{day}{8 + at}:00,{at + 1}\n" for at in order), aht=60
    )
    assert forecast.start == [f"{day}{hour:02}:00" for hour in (8, 9, 10)]
    assert forecast.calls.tolist() == [1, 2, 3]
    assert "The rows were sorted by time." in forecast.assumptions


def test_weekdays_in_alphabetical_order_make_one_week(read):
    days = (f"{day};{time}" for day in ("Fri", "Mon", "Sat") for time in ("08:00", "09:00"))
    assert read(rows(*days, header="day;time")).start[::2] == [
        "Mon 08:00",
        "Fri 08:00",
        "Sat 08:00",
    ]


def test_a_night_may_stand_under_the_date_of_its_evening(read):
    night = (f"2026-03-02;{time}" for time in ("22:00", "23:00", "00:00"))
    assert read(rows(*night, header="date;time")).start[1:] == [
        "2026-03-02 23:00",
        "2026-03-03 00:00",
    ]


def test_the_newest_row_may_be_first_across_new_year(read):
    assert read(rows("Jan 1 00:00", "Dec 31 23:30")).start == ["Dec 31 23:30", "Jan 1 00:00"]


def test_a_counter_is_not_taken_for_hours(refusal):
    assert '"1" has no time of day' in refusal(rows("1", "2", "3", header="interval"))
