"""The files of groups and of queues, as people write them."""

import io
import math

import pytest

from waitcast import InputError
from waitcast.readers.centres import read_groups, read_queues

LEVELS = [["vip"], ["sales", "support"]]


def groups(text, **options):
    return read_groups(text.encode(), **options)[0]


def queues(text):
    return read_queues(text.encode())[0]


def refusal(read, text):
    with pytest.raises(InputError) as caught:
        read(text)
    return caught.value.note


@pytest.mark.parametrize(
    "text",
    [
        'group,skills\ngeneral,"vip > sales, support"',
        "Team;Skills\ngeneral;vip, sales + support",
        'Agent group,Queues\ngeneral,"sales: 2; vip: 1; support: 2"',
        'name,skills\ngeneral,"vip (1), sales (2), support (2)"',
        "group,vip,sales,support,email\ngeneral,1,2,2,",
        "group,vip,sales,support,email\ngeneral,1,x,X,0",
        "Skill matrix\n\n,vip,sales,support,email,Notes\ngeneral,1,3,3,-,new in May\n",
        "Gruppe;vip;sales;support\ngeneral;1,0;2,0;2,0\nSumme;1;2;2",
    ],
)
def test_ranked_skills(text):
    [row] = groups(text).values()
    assert (row.name, row.skills, row.is_ranked) == ("general", LEVELS, True)


@pytest.mark.parametrize(("yes", "no"), [("x", ""), ("✓", "✗"), ("Yes", "No"), ("1", "0")])
def test_ticks_rank_nothing(yes, no):
    row = groups(f"group,a,b,c\ng,{yes},{no},{yes}")["g"]
    assert (row.skills, row.is_ranked) == ([["a", "c"]], False)


@pytest.mark.parametrize("first", ["Team A", "Group 1", "front"])
def test_a_row_of_words_is_neither_a_header_nor_units(first):
    assert list(groups(f"group,skills,max\n{first},vip,\nback,sales,4")) == [first, "back"]


def test_figures_of_a_group():
    text = "Team;Skills;Cost per hour;Reserve;Min;Max agents\na;x, y;€21,50;y: 2;1;9\nb;y;20;;;"
    a, b = groups(text).values()
    assert (a.cost, a.reserve, a.fewest, a.most) == (21.5, {"y": 2}, 1, 9)
    assert (b.cost, b.reserve, b.fewest, b.most) == (20, 0, 0, None)


def test_a_forecast_s_decimal_mark_settles_only_a_doubt():
    assert groups("group;skills;cost\na;x;1.25", decimal="comma")["a"].cost == 1.25
    assert groups("group;skills;cost\na;x;1.250", decimal="comma")["a"].cost == 1250


def test_settings_of_a_queue():
    text = (
        "Queue,Service level,Within (min),Priority,Head start,Patience,AHT (min),Concurrency,"
        "Slowdown,Share,Opening backlog,Carry over\n"
        "chat,80%,0.5,1,30s,3min,9,3,1 1.2 1.5,25%,,\n"
        "email,90% in 4h,,2,,never,6,,,75%,120,yes\n"
    )
    chat = {"goal": 0.8, "within": 30, "priority": 1, "head_start": 30, "patience": 180}
    chat |= {"aht": 540, "concurrency": 3, "slowdown": (1, 1.2, 1.5), "share": 0.25}
    email = {"goal": 0.9, "within": 14400, "priority": 2, "patience": math.inf, "aht": 360}
    email |= {"share": 0.75, "backlog": 120, "carry_over": True}
    assert queues(text) == {"chat": chat, "email": email}


@pytest.mark.parametrize(
    ("read", "text", "code", "row"),
    [
        (groups, "group,skills\na,x\nA,y", "name-repeated", 3),
        (groups, "group,skills,cost\na,,1", "no-skills", 2),
        (groups, "group,skills,cost\na,x,1\nb,x,", "cost-missing", 3),
        (groups, "group,skills,min,max\na,x,3,2", "limits-cross", 2),
        (groups, "group,skills,max\na,x,2.5", "unreadable-cell", 2),
        (groups, 'group,skills\na,"x: 1, y"', "unreadable-cell", 2),
        (groups, "group,x,site\na,1,Leeds", "unreadable-cell", 2),
        (
            groups,
            "group,skills\n" + "".join(f"g{n},x\n" for n in range(201)),
            "number-of-rows",
            None,
        ),
        (queues, "queue,target\na,100/20", "perfect-target", 2),
        (queues, "queue,target\na,soon", "unreadable-cell", 2),
        (queues, "queue,aht\na,0", "unreadable-cell", 2),
        (queues, "queue,concurrency,slowdown\na,2,1 2\nb,3,1 2", "slowdown-length", 3),
        (queues, "queue,aht,concurrency\na,long,0", "several-problems", None),
        (queues, "thing,target\na,80/20", "missing-column", None),
    ],
)
def test_refusals_name_the_row(read, text, code, row):
    note = refusal(read, text)
    assert (note.code, note.place and note.place.row) == (code, row)


def test_doubts_are_warnings():
    notes = read_queues(b"queue,aht,colour\na,4,red")[1]
    assert {n.code for n in notes if n.kind == "warning"} == {"bare-seconds", "column-unused"}


def test_each_finds_its_sheet_of_one_workbook():
    import xlsxwriter

    sheets = {
        "Forecast": [["queue", "time", "calls", "aht"], ["vip", "09:00", 10, 200]],
        "Queues": [["name", "target", "share"], ["vip", "90/10", 1]],
        "Teams": [["name", "vip", "cost"], ["all", True, 1.5]],
    }
    upload = io.BytesIO()
    with xlsxwriter.Workbook(upload) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    assert read_queues(upload.getvalue())[0] == {"vip": {"goal": 0.9, "within": 10, "share": 1}}
    assert read_groups(upload.getvalue())[0]["all"][1:4] == ([["vip"]], False, 1.5)
