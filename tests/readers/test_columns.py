"""Finding the columns, and reading their numbers and durations."""

import pytest

from waitcast.model.forecast import stated_in


def table(header, *columns, separator=","):
    times = [f"{8 + row // 2:02}:{row % 2 * 30:02}" for row in range(len(columns[0]))]
    rows = (separator.join(map(str, row)) for row in zip(times, *columns, strict=True))
    return "\n".join([header, *rows])


def test_offered_calls_win_over_other_counts(read):
    header = "time,Calls Answered,Calls (abandoned),Account,Inbound Calls Offered"
    assert read(table(header, [1, 1], [2, 2], [3, 3], [4, 5]), aht=60).calls.tolist() == [4, 5]


def test_a_time_of_day_wins_over_a_counter(read):
    forecast = read("interval,period,calls\n1,08:00,5\n2,08:15,6", aht=60)
    assert forecast.start == ["08:00", "08:15"]


def test_rival_columns_need_a_choice(read, refused):
    content = table("time,Sales calls,Support calls", [1, 2], [3, 4])
    assert refused(content, aht=60) == ("rival-columns", "calls_column")
    assert read(content, calls_column="support_calls", aht=60).calls.tolist() == [3, 4]


def test_columns_with_any_name_can_be_chosen(read):
    content = "a,b,c,d,e\n2026-03-02,08:00,5,100,3\n2026-03-02,09:00,6,200,4"
    names = {"date_column": "a", "time_column": "b", "calls_column": "c", "aht_column": "d"}
    forecast = read(content, agents="e", **names)
    assert forecast.start == ["2026-03-02 08:00", "2026-03-02 09:00"]
    assert forecast.agents.tolist() == [3, 4]


@pytest.mark.parametrize(
    ("header", "options", "code", "setting"),
    [
        ("time,calls,x", {}, "missing-column", "aht_column"),
        ("time,calls,Total handle time", {}, "missing-column", "aht_column"),
        ("time,x,aht", {}, "missing-column", "calls_column"),
        ("x,calls,aht", {}, "missing-column", "time_column"),
        ("time,calls,aht", {"agents": True}, "missing-column", "agents"),
        ("time,calls,aht", {"agents": "crew"}, "no-such-column", "agents"),
        ("time,calls,aht", {"columns": {"crew": "ignore"}}, "no-such-column", "columns"),
        ("time,calls,aht", {"columns": {"aht": "colour"}}, "unknown-role", "columns"),
        ("time,calls per hour,aht", {}, "volume-is-a-rate", None),
        ("time,calls,aht", {"decimal": "dot"}, "bad-setting", "decimal"),
        ("time,calls,aht", {"interval": 420}, "bad-interval", "interval"),
    ],
)
def test_says_what_is_missing(refused, header, options, code, setting):
    assert refused(table(header, [5, 6], [100, 100]), **options) == (code, setting)


@pytest.mark.parametrize(
    ("cell", "problem"),
    [
        ("-3", "is negative"),
        ("NaN", "is not a number"),
        ("inf", "is not"),
        ("1e99", "is too large"),
    ],
)
def test_bad_volumes_name_their_cell(refusal, cell, problem):
    message = refusal(table("time,calls", [5, cell]), aht=60)
    assert f'calls.csv, row 3, column "calls": "{cell}" {problem}' in message


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["1.234,5", "1.100"], [1234.5, 1100]),
        (["950", "1.020"], [950, 1020]),
        (["950", "1,020"], [950, 1020]),
        (["300", "312,125"], [300, 312.125]),
        (["0,125", "1,250"], [0.125, 1.25]),
        (["950", "1\u202f200,5"], [950, 1200.5]),
        (["1'200", "1.5e2"], [1200, 150]),
    ],
)
def test_the_whole_column_decides_the_decimal_mark(read, cells, expected):
    assert read(table("time;calls", cells, separator=";"), aht=60).calls.tolist() == expected


def test_an_unclear_decimal_mark_is_asked_for(read, refused):
    content = table("time;calls", ["1.234", "1.500"], separator=";")
    assert refused(content, aht=60) == ("decimal-unclear", "decimal")
    assert read(content, aht=60, decimal="comma").calls.tolist() == [1234, 1500]
    assert read(content, aht=60, decimal="point").calls.tolist() == [1.234, 1.5]


def test_two_decimal_marks_in_a_column_are_refused(refusal):
    content = table("time;calls", ["1.5", "2.5", "3,5"], separator=";")
    assert '"3,5" is not a number' in refusal(content, aht=60)


@pytest.mark.parametrize(
    ("name", "cell", "unit"),
    [
        *(("aht", cell, None) for cell in ["270", "270s", "4:30", "00:04:30", "4.5min", "4m 30s"]),
        ("AHT (min)", "4.5", None),
        ("aht_minutes", "4.5", None),
        ("AHT (hh:mm:ss)", "00:04:30", None),
        ("AHT [ms]", "270000", None),
        ("AHT 30 min", "270", None),
        ("AHT per day", "270", None),
        ("aht_last_hour_min", "4.5", None),
        ("AHT team 15 (min)", "4.5", None),
        ("aht", "4.5", "min"),
        ("aht", "0.003125", "day"),
        ("aht", "0.003125", None),
        ("aht", "04:30:00", "min"),
    ],
)
def test_handle_times_in_any_spelling(read, name, cell, unit):
    forecast = read(table(f"time,calls,{name}", [5, 6], [cell, cell]), aht_unit=unit)
    assert forecast.aht == pytest.approx([270, 270])


def test_hours_and_minutes_where_the_header_says_so(read):
    forecast = read(table("time,patients,Length of stay (h:mm)", [5, 6], ["3:30", "0:45"]))
    assert forecast.aht.tolist() == [12600, 2700]


@pytest.mark.parametrize("cell", ["4.5", "0.05", "270000", "82000", "00:04", "04:30:00"])
def test_an_unclear_unit_is_asked_for(refused, cell):
    assert refused(table("time,calls,aht", [5, 6], [cell, cell])) == ("unit-unclear", "aht_unit")


@pytest.mark.parametrize("seconds", [25_312, 28_800, 59_000, 64_800, 86_400])
def test_hours_of_work_in_bare_seconds_are_read_with_a_warning(read, seconds):
    forecast = read(table("time,calls,aht", [5, 6], [seconds, seconds]))
    assert forecast.aht.tolist() == [seconds, seconds]
    assert [note.code for note in forecast.notes if note.kind == "warning"] == ["unit-guessed"]


def test_a_vanishing_handle_time_names_its_cell(refusal):
    assert '"1e-300" is too short' in refusal(table("time,calls,aht", [5, 6], [200, "1e-300"]))


def test_a_bad_duration_shows_good_ones(refusal):
    assert refusal(table("time,calls,AHT", [5, 6], [200, "4;30"])).endswith(
        'calls.csv, row 3, column "AHT": "4;30" is not a duration. Write 270, 4:30 or 4.5min.'
    )


def test_a_given_handle_time_stands_in_for_the_column(read):
    forecast = read(table("time,calls,aht", [5, 6], ["?", "?"]), aht=90)
    assert forecast.aht.tolist() == [90, 90]
    assert "aht-given" in [note.code for note in forecast.notes]


def test_constant_columns_state_a_target(read):
    forecast = read(table("time,calls,service_level,art", [5, 6], [90, 90], [15, 15]), aht=60)
    assert (stated_in(forecast).goal, stated_in(forecast).within) == (0.9, 15)
    assert stated_in(forecast).sign_of_history is None


def test_outcomes_are_a_sign_of_history(read):
    forecast = read(table("time,calls,SL,Abandoned", [5, 6], ["90%", "70%"], [0, 1]), aht=60)
    assert stated_in(forecast).goal is None
    assert "Abandoned" in str(stated_in(forecast).sign_of_history)
