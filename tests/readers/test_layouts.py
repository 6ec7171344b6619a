"""The layouts of phone systems and of home-made files."""

from pathlib import Path

import pytest

import waitcast as wc

LAYOUTS = Path(__file__).with_name("layouts")
AVAYA = (LAYOUTS / "avaya.csv").read_text()


@pytest.mark.parametrize("path", sorted(LAYOUTS.glob("*.csv")), ids=lambda path: path.stem)
@pytest.mark.parametrize("footnote", ["", "Printed by Anna\n"])
def test_each_layout_gives_the_same_rows(tmp_path, path, footnote):
    (tmp_path / path.name).write_bytes(path.read_bytes() + footnote.encode())
    forecast = next(iter(wc.read_forecasts(tmp_path / path.name).values()))
    assert forecast.start[:3] == [f"2025-10-14 {time}" for time in ("11:00", "11:30", "12:00")]
    assert forecast.calls[:3].tolist() == [40, 50, 60]
    assert forecast.aht[:3] == pytest.approx([200, 220, 240])


@pytest.mark.parametrize(
    ("layout", "report"),
    [
        ("avaya", '"ACD Calls" + "Aban Calls" and "Avg ACD Time" + "Avg ACW Time"'),
        ("genesys", '"Total Handle Time" / "Interactions Handled" (mean 3 min 43 s)'),
        ("calabrio", "the columns are Calabrio's"),
        ("home-made", "Handle times are in days"),
        ("column-for-each-day", "a column for each day"),
    ],
)
def test_says_how_it_was_read(layout, report):
    assert report in " ".join(wc.read_forecast(LAYOUTS / f"{layout}.csv").assumptions)


def test_calabrio_has_decimal_agents():
    forecast = wc.read_forecast(LAYOUTS / "calabrio.csv", agents=True)
    assert (forecast.name, forecast.agents.tolist()) == ("Sales", [6.85, 8.4, 10.12])


def test_an_empty_cell_in_calabrios_first_row_is_filled(read):
    forecast = read((LAYOUTS / "calabrio.csv").read_text().replace("154.5", ""))
    assert forecast.aht.tolist() == [220, 220, 240]
    assert "Skipped" not in " ".join(forecast.assumptions)


@pytest.mark.parametrize("header", ["Time,", "Time,-,Time,", ",,,"])
def test_avaya_names_its_three_cells_in_any_way(read, header):
    forecast = read(AVAYA.replace("Time,,,", header))
    assert (forecast.start[1], forecast.calls.tolist()) == ("2025-10-14 11:30", [40, 50, 60])


def test_avaya_reports_may_follow_each_other(read):
    forecast = read(AVAYA + AVAYA.replace("10/14", "10/15"))
    assert forecast.start[2:4] == ["2025-10-14 12:00", "2025-10-15 11:00"]


def test_avaya_after_a_spreadsheet_took_minutes_for_hours(read, refused):
    content = AVAYA
    for typed in ("2:35", "3:07", "2:55", "1:05"):
        content = content.replace(typed, f"0{typed}:00")
    assert refused(content) == ("unit-unclear", "aht_unit")
    assert read(content, aht_unit="min").aht.tolist() == [200, 220, 240]


def test_answered_calls_alone_are_not_the_volume(refusal):
    assert "no column holds the volume" in refusal("time,ACD Calls\n8:00,5\n8:30,6", aht=60)


def test_a_dash_for_no_volume_is_not_a_range(read):
    assert read("time,calls,aht\n08:00,5,4:00\n08:30,-,9:00\n09:00,7,4:00").aht[1] == 540


def test_a_total_with_nothing_handled_is_filled(read):
    content = (LAYOUTS / "genesys.csv").read_text().replace("47,10340", "0,0")
    assert read(content).aht_filled.tolist() == [False, True, False]


def test_named_columns_are_added_up(read):
    content = "time,new,repeat,talk,wrap\n8:00,5,1,100,20\n8:30,6,,110,"
    forecast = read(content, calls_column="new+repeat", aht_column="talk + wrap")
    assert (forecast.calls.tolist(), forecast.aht.tolist()) == ([6, 6], [120, 110])


@pytest.mark.parametrize("day", ["{} Mar 2026", "Mar {} 2026", "{}/03/2026", "2026-03-0{}"])
def test_a_date_in_a_heading_keeps_all_its_numbers(read, day):
    names = [f"{day.format(date)} {measure}" for date in (2, 3) for measure in ("calls", "AHT")]
    forecast = read(",".join(["Time", *names]) + "\n8:00,1,61,3,63\n9:00,2,62,4,64")
    assert forecast.start[::2] == ["2026-03-02 08:00", "2026-03-03 08:00"]
    assert forecast.calls.tolist() == [1, 2, 3, 4]


WEEKS = {
    "days in the names": "Time,Mon calls,Mon AHT,Tue calls,Tue AHT\n8:00,1,61,3,63\n9:00,2,62,4,64",
    "days above the names": ",Monday,,Tuesday,\nTime,Calls,AHT,Calls,AHT\n8:00,1,61,3,63\n"
    "9:00,2,62,4,64",
    "lengths in the names": ",Mon,,Tue,\nTime,Calls (60 min),AHT 1,Calls (60 min),AHT 1\n"
    "8:00,1,61,3,63\n9:00,2,62,4,64",
    "the time last": "Mon calls,Mon AHT,Tue calls,Tue AHT,Time\n1,61,3,63,8:00\n2,62,4,64,9:00",
    "a block for each day": "time,calls,aht\nMonday,,\n8:00,1,61\n9:00,2,62\nTuesday,,\n8:00,3,63\n"
    "9:00,4,64",
    "sorted by time": "Tag;Uhrzeit;Anrufe;AHT\nMo;8:00;1;61\nDi;8:00;3;63\nMo;9:00;2;62\n"
    "Di;9:00;4;64",
    "as fit writes it": "weekday,time,calls,aht\nMon,08:00,1,61\nMon,09:00,2,62\nTue,08:00,3,63\n"
    "Tue,09:00,4,64",
}


@pytest.mark.parametrize("content", WEEKS.values(), ids=WEEKS)
def test_a_week_in_any_arrangement(read, content):
    forecast = read(content)
    assert forecast.start == ["Mon 08:00", "Mon 09:00", "Tue 08:00", "Tue 09:00"]
    assert (forecast.calls.tolist(), forecast.aht.tolist()) == ([1, 2, 3, 4], [61, 62, 63, 64])


def test_a_row_for_each_day(read):
    forecast = read("Day,8:00,9:00,10:00,Total\nMon,1,2,3,6\nTue,4,5,6,15\nTotal,5,7,9,21", aht=60)
    assert (forecast.start[3], forecast.calls.tolist()) == ("Tue 08:00", [1, 2, 3, 4, 5, 6])


def test_a_bad_cell_is_found_under_its_day(refusal):
    assert 'row 3 under "Tue"' in refusal(",Mon,Tue\n8:00,1,3\n9:00,2,x", aht=60)


def test_constant_columns_state_patience_and_forecast_error(read):
    forecast = read("time;calls;patience (min);forecast error\n8:00;1;5,5;7%\n9:00;2;5,5;7%", aht=9)
    assert (forecast.stated_patience, forecast.stated_forecast_error) == (330, 0.07)
    forecast = read("time,calls,patience,forecast_error\n8:00,1,300,0.1\n9:00,2,310,0.1", aht=9)
    assert (forecast.stated_patience, forecast.stated_forecast_error) == (None, 0.1)
