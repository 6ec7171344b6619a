"""Lists of shifts in other people's words."""

import datetime

import pytest

import waitcast as wc
from waitcast.planning.work_plan import hours_of

HOUR = 3600


def read(text, **keywords):
    return wc.read_shifts(text.encode(), **keywords)


@pytest.mark.parametrize(
    "text",
    [
        "hour_init,hour_end,duration\n12,24,12",
        "Hora de entrada;Hora de salida\n12:00;0:00",
        "Schichtbeginn;Schichtende\n12 Uhr;24 Uhr",
        "Heure de début;Heure de fin\n12h;minuit",
        "Início do turno;Duração (min)\nmeio-dia;720",
        "from,until\n12 noon,midnight",
        "window,length\n12:00-24:00,12",
    ],
)
def test_headings_and_times_in_words(text):
    assert read(text) == [wc.Shift(12 * HOUR, 12 * HOUR)]


@pytest.mark.parametrize(
    "text", ["start,end,break_min,length_min\n8:00,14:30,30,360", "start,paid hours,break\n8,6,30"]
)
def test_a_length_net_of_the_break(text):
    assert read(text) == [wc.Shift(8 * HOUR, 6.5 * HOUR, breaks=[(3 * HOUR, 1800)])]


def test_hours_under_unknown_headings_are_refused_until_named():
    text = "name,h1,h2,duration\nA,8,14,6\nB,12,18,6"
    with pytest.raises(wc.InputError) as caught:
        read(text)
    assert caught.value.note.values["headings"].items == ['"h1"', '"h2"']
    assert read(text, columns={"h1": "start", "h2": "ignore"})[1].start == 12 * HOUR


@pytest.mark.parametrize(
    "text",
    [
        "start,end,valid\n8,16,2026-03-02",
        "start,end,applies\n8,16,Mon-Fri",
        "start,end\n9,5",
        "start,end,paid hours\n8,16,7",
    ],
)
def test_what_may_matter_is_a_warning(text):
    with pytest.warns(UserWarning, match="column|row 2"):
        read(text)


def test_a_dated_shift_is_worked_on_its_date_alone():
    shifts = read("Fecha,Día,Inicio,Fin,Agentes\n2/3/2026,lunes,9,11,4\n9/3/2026,lunes,9,11,3")
    assert [shift.date for shift in shifts] == [datetime.date(2026, 3, day) for day in (2, 9)]
    start = [f"2026-03-{day:02} {hour:02}:00" for day in (2, 3, 9) for hour in (9, 10)]
    roster = wc.plan_shifts(wc.Forecast(start, [9, 9, 0, 0, 9, 9], 200, patience=100), shifts)
    assert roster.people.tolist() == [4, 3]
    assert roster.cost == pytest.approx(14 + hours_of(roster.plan).overtime)


def test_every_bad_row_is_named():
    with pytest.raises(wc.InputError) as caught:
        read("start,end\nsoon,16\n8,16\n8,late")
    assert [caught.value.note.values[f"problem_{n}"].place.row for n in (1, 2)] == [2, 4]


def test_a_shift_may_be_called_summary():
    shifts = wc.read_shifts(b"name,start,length\nSummary,8:00,8\nLate,9:00,8\nTotal,,16")
    assert [shift.name for shift in shifts] == ["Summary", "Late"]


@pytest.mark.filterwarnings("ignore:.*not read, though it may matter")
@pytest.mark.parametrize("heading", ["FTE", "Number"])
def test_a_column_that_may_not_count_people_does_not_fix_them(heading):
    assert read(f"start,end,{heading}\n8:00,16:00,1") == read("start,end\n8:00,16:00")
    (shift,) = read(f"start,end,{heading}\n8:00,16:00,3", columns={heading: "people"})
    assert (shift.min_people, shift.max_people) == (3, 3)


def test_a_count_of_agents_fixes_the_people():
    (shift,) = read("start,end,Agent count\n8:00,16:00,3")
    assert (shift.min_people, shift.max_people) == (3, 3)
