"""Files of shifts, as people write them."""

import datetime

import openpyxl
import pandas as pd
import pytest

import waitcast as wc

HOUR = 3600
NIGHT = wc.Shift(22 * HOUR, 8.5 * HOUR, breaks=[(4 * HOUR, HOUR / 2)])


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "shifts.csv").write_text(text, "utf-8")
        return wc.read_shifts(tmp_path / "shifts.csv")

    return read


@pytest.mark.parametrize(
    "text",
    [
        "start,end,breaks\n22:00,06:30,02:00-02:30",
        "Start time;Length (h);Break\n22.00;8,5;30 min after 4h",
        "Our shifts\n\nFROM\tTO\tLunch\n10 PM\t6:30 AM\t2:00-2:30 am\nTotal",
        "start,length,break\n2200,8:30,30",
        "start,duration (min),break (min)\n22,510,30min at 02:00",
        "time,breaks\n22:00 \u2013 06:30,0:30",
        "start,length,breaks\n0.916667,8h30,0.5h",
    ],
)
def test_spellings(read, text):
    assert read(text) == [NIGHT]


def test_every_column(read):
    text = (
        "Shift,Days,Start,End,Breaks,Cost,Min,Max,Notes\n"
        '=A1,"Sat, Sun",08:00,16:00,10:00-10:15;12:00-12:30,"$1,200.50",1,4,x\n'
        "Late,Fri-Mon,16:00,24:00,,90,,,\n"
    )
    breaks = [(2 * HOUR, 900), (4 * HOUR, 1800)]
    limits = {"min_people": 1, "max_people": 4}
    assert read(text) == [
        wc.Shift(8 * HOUR, 8 * HOUR, breaks=breaks, cost=1200.5, days=[5, 6], name="=A1", **limits),
        wc.Shift(16 * HOUR, 8 * HOUR, cost=90, days=[0, 4, 5, 6], name="Late"),
    ]


def test_a_name_is_one_plain_line(read):
    (shift,) = read('name,start,length\n"\x1b[32mEarly\xa0A\nteam\x1b[0m",8,8')
    assert shift.name == "Early A team"


def test_any_start_and_a_fixed_number_of_people(read):
    assert read("start,length,people\nany,8,\n9,4,3") == [
        wc.Shift(None, 8 * HOUR),
        wc.Shift(9 * HOUR, 4 * HOUR, min_people=3, max_people=3),
    ]


@pytest.mark.parametrize("cell", ["15,30,15", "15min + 30min + 15min", "15, 30, 15"])
def test_breaks_without_a_time_are_spread_evenly(read, cell):
    (shift,) = read(f'start,length,breaks\n8:00,9h,"{cell}"')
    assert shift.breaks == ((2 * HOUR, 900), (4.25 * HOUR, 1800), (6.75 * HOUR, 900))


def test_workbooks_and_frames(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["time", "calls"])
    book.active.append(["08:00", 3])
    sheet = book.create_sheet("Shifts")
    sheet.append(["start", "length", "break"])
    sheet.append([datetime.time(22), datetime.time(8, 30), datetime.time(0, 30)])
    book.save(tmp_path / "plan.xlsx")
    assert wc.read_shifts(tmp_path / "plan.xlsx") == [NIGHT]
    frame = pd.DataFrame({"start": ["22:00"], "length": [8.5], "breaks": ["02:00-02:30"]})
    assert wc.read_shifts(frame) == [NIGHT]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a,b\nx,y", "no column holds the start"),
        ("start,end\n", "0 shifts|no rows"),
        ("start,end\n25:00,08:00", 'row 2, column "start": "25:00" is not a time'),
        ("start,end\n2026-03-02 08:00,16:00", "holds a date"),
        ("start,end\n0.25,16:00", "part of a day"),
        ("start,end\n08:00,", "neither an end nor a length"),
        ("start,end,length\n08:00,16:30,8", "not the time from start to end"),
        ("start,length\n08:00,480", "with its unit"),
        ("start,length,breaks\n08:00,8,1", "hours or minutes"),
        ("start,length,breaks\n08:00,8,17:00-17:30", "row 2: A break ends after"),
        ("start,length,breaks\nany,8,12:00-12:30", "no start"),
        ("start,length,break start\n08:00,8,12:00", '"break start" is not understood'),
        ("start,length,cost\n08:00,8,100\n09:00,8,", "row 3.*gives no cost"),
        ("start,length,min,max\n08:00,8,3,2", "is more than the max"),
        ("start,length,max\n08:00,8,2.5", "not a number of people"),
        ("start,length,days\n08:00,8,Funday", "does not name weekdays"),
        ("start,length,days\n08:00,8,Sat,Sun", "4 cells and the header has 3"),
    ],
)
def test_bad_files(read, text, message):
    with pytest.raises(wc.InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    "cell",
    [
        "30min between 11:00-13:00",
        "30 min between 11:00 and 1 pm",
        "0:30 between 3h-5h",
        "30 in 11-13",
    ],
)
def test_a_break_within_a_window(read, cell):
    (shift,) = read(f"start,length,breaks\n8:00,8h,15min at 10:00; {cell}")
    assert shift.breaks == ((2 * HOUR, 900),)
    assert shift.break_windows == ((3 * HOUR, 5 * HOUR, 1800),)


def test_groups(read):
    shifts = read('start,length,Skill group\n8,8,Sales\n9,8,"Sales, Tech"\n10,8,\n11,8,any')
    assert [shift.groups for shift in shifts] == [("Sales",), ("Sales", "Tech"), None, None]
