"""Call logs as phone systems write them, and quiet ones."""

import datetime

import numpy as np
import pytest

import waitcast as wc
from support.tables import past, warned
from waitcast.forecasting.history import from_calls
from waitcast.model.calendar import day_number

NINE = datetime.datetime(2026, 5, 4, 9, 0, 7)


def log(header, *rows, times=10):
    """The rows over and over, five minutes apart. {0} is the arrival, and {20} is 20 s later."""
    lines = []
    for number, row in enumerate(rows * times):
        start = NINE + datetime.timedelta(minutes=5 * number)
        moments = [start + datetime.timedelta(seconds=later) for later in range(300)]
        lines.append(row.format(*moments, n=number + 1, epoch=1777885200 + 300 * number))
    return "\n".join(filter(None, [header, *lines]))


def summary(read):
    """The calls answered and abandoned, the mean handle time, and all waiting."""
    calls = read.record
    answered = int(calls.answered.sum())
    return answered, calls.answered.size - answered, np.nanmean(calls.handle), np.nansum(calls.wait)


CDR = '"","1","7","in","A","SIP/a","SIP/b","Dial","x","{0}",%s,"DOCUMENTATION","17.{n}",""'
SAME_CALLS = {
    "long names": log(
        "Call Start Time,Answered (Y/N),Speed of answer in seconds,TotalTalkDuration",
        "{0},Y,20,0:03:20",
        "{0},N,40,",
    ),
    "date apart": log(
        "Call Date,Call Time,Time Answered,Time Ended,Result",
        "{0:%F},{0:%T},{20:%T},{220:%T},AgentAnswered",
        "{0:%F},{0:%T},,{40:%T},Abandoned in queue",
    ),
    "Spanish": log(
        "Fecha;Hora de inicio;Tiempo de espera;Tiempo de conversación;Estado",
        "{0:%F};{0:%T};20;200;Atendida",
        "{0:%F};{0:%T};40;0;No atendida",
    ),
    "German": log(
        "Anrufbeginn;Wartezeit;Gesprächsdauer;Ergebnis", "{0};20;200;angenommen", "{0};40;;verpasst"
    ),
    "whole durations": log("calldate,duration,billsec", "{0},220,200", "{0},40,0"),
    "duration and wait": log(
        "start,wait,duration,how", "{0},20,220,handled", "{0},40,40,abandoned"
    ),
    "no heading over the time": log(",wait,talk", "{0},20,200", "{0},40,"),
    "numbered": log("Call,Start,Wait,Talk", "{n},{0},20,200", "{n},{0},40,"),
    "Unix times": log(
        "timestamp,wait,talk,Call result,direction",
        "{epoch},20,200,AGENT,inbound",
        "{epoch},40,0,HANG,inbound",
    ),
    "ringing beside stamps": log(
        "arrival,answered at,end,Ring time", "{0},{20},{220},4", "{0},,{40},0"
    ),
    "ringing alone": log("arrival,Ring time,talk", "{0},20,200", "{0},40,"),
    "a count of those waiting": log(
        "arrival,answered at,end,Calls waiting", "{0},{20},{220},3", "{0},,{40},9"
    ),
    "who hung up": log("start,wait,talk,reason", "{0},20,200,Caller hung up", "{0},40,,Abandoned"),
    "Asterisk's records": log(
        "", CDR % '"{20}","{220}",220,200,"ANSWERED"', CDR % '"","{40}",40,0,"NO ANSWER"'
    ),
    "Asterisk's queue log": log(
        "1777885000|NONE|NONE|NONE|QUEUESTART|",
        "{epoch}|{n}|q|NONE|ENTERQUEUE||55|1\n{epoch}|{n}|q|SIP/1|RINGNOANSWER|5000\n"
        "{epoch}|{n}|q|SIP/2|CONNECT|20|9.1|3\n{epoch}|{n}|q|SIP/2|BLINDTRANSFER|7|c|20|200|1",
        "{epoch}|{n}|q|NONE|ENTERQUEUE||55|1\n{epoch}|{n}|q|NONE|ABANDON|1|1|40",
    ),
    "legs without a time": log("time,wait,talk", "{0},20,50\n,0,150", "{0},40,"),
    "legs with the call's id": log(
        "call id,time,wait,talk", "{n},{0},8,\n{n},{8},12,50\n{n},{70},5,150", "{n},{0},40,"
    ),
    "outbound calls": log(
        "time,direction,wait,talk", "{0},In,20,200", "{0},In,40,", "{0},Outbound,0,999"
    ),
}


@pytest.mark.parametrize("text", SAME_CALLS.values(), ids=SAME_CALLS)
def test_the_same_calls_in_any_layout(text):
    assert summary(past(text)) == (10, 10, 200, 600)


def test_a_duration_that_lacks_the_wait_is_not_the_wait_of_those_who_hang_up():
    text = log("arrival,answered at,talk,duration", "{0},{20},200,200", "{0},,0,0")
    assert summary(past(text)) == (10, 10, 200, 200)


def test_a_duration_that_those_who_hang_up_lack_is_not_their_wait():
    assert summary(past(log("arrival,talk,duration", "{0},200,230", "{0},0,0"))) == (10, 10, 200, 0)


def test_what_calls_were_about_is_no_outcome():
    text = log("arrival,wait,end,Reason", "{0},20,{220},billing", "{0},40,{240},sales")
    assert summary(past(text)) == (20, 0, 200, 600)


def test_a_log_is_not_staffed_as_intervals():
    for text in (SAME_CALLS["numbered"], SAME_CALLS["Asterisk's records"]):
        with pytest.raises(wc.InputError) as caught:
            wc.read_forecast(text.encode(), aht=60)
        assert caught.value.note.code == "is-a-log"


@pytest.mark.parametrize(
    "text",
    [
        "Date,Interval,Calls Offered,AHT\n2026-05-04,9:00,10,200\n2026-05-04,9:15,20,220",
        "date,hour,arrivals,length of stay\n2026-05-04,9,10,9000\n2026-05-04,10,20,9500",
        "Date,Period,Incoming,Answered,Abandoned\n2026-05-04,900,10,9,1\n2026-05-04,930,20,20,0",
        "start,end,Volume,Handle time\n2026-05-04 9:00,9:01,10,200\n2026-05-04 9:01,9:02,20,220",
        "Date,Slot,Answered,Abandoned,AHT\n2026-05-04,9:00,9,1,200\n2026-05-04,9:30,18,2,200",
        "Date,Hour,Answered,Abandoned,AHT\n2026-05-04,9,9,1,200\n2026-05-04,10,18,2,200",
    ],
)
def test_intervals_are_not_fitted_as_a_log(text):
    assert past(text).record.calls.tolist() == [10, 20]


def test_codes_of_what_a_call_was_about_are_passed_over():
    read = past(log("arrival,talk,Disposition", "{0},100,Sale", "{0},300,Wrong number", "{0},,"))
    assert (summary(read)[:3], warned(read)) == ((20, 10, 200), ["outcomes-unused"])


def test_all_unknown_outcomes_are_asked_about_at_once():
    text = log("time,wait,talk,Exit reason", "{0},5,90,Answered", "{0},9,0,Overflow", "{0},9,0,XQ")
    with pytest.raises(wc.InputError) as caught:
        past(text)
    assert caught.value.note.values["codes"].items == ['"Overflow"', '"XQ"']
    assert summary(past(text, outcomes={"overflow": "ignored", "xq": "abandoned"}))[:2] == (10, 10)
    assert summary(past(text, columns={"Exit reason": "ignore"}))[:2] == (10, 20)


@pytest.mark.parametrize(("times", "kind"), [(100, "warning"), (500, "assumption")])
def test_a_few_broken_rows_are_dropped_and_listed(times, kind):
    lines = log("time,wait,talk", "{0},5,90", times=times).split("\n")
    lines[9], lines[19] = lines[9][:21], lines[19].replace(",90", ",9o")
    lines[29], lines[39] = lines[29].replace("05-04", "05-44"), lines[39].replace(":07", ":77")
    read = past("\n".join(lines))
    [note] = [note for note in read.notes if note.code == "broken-rows-dropped"]
    assert (note.kind, str(note.values["rows"])) == (kind, "rows 10, 20, 30 and 40")
    assert read.record.arrival.size == times - 4


def test_many_broken_rows_are_refused():
    with pytest.raises(wc.InputError, match="row 3"):
        past(log("time,wait,talk", "{0},5,90", "{0},5,9o"))


@pytest.mark.parametrize("code", ["0", "{0:%M}"])
def test_an_id_of_something_else_joins_no_calls(code):
    assert past(log("id,time,talk", code + ",{0},400", times=40)).record.arrival.size == 40


def test_queues_and_priorities():
    calls = past(log("time,talk,skill,priority", "{0},90,B,2", "{0},90,A,1", times=1)).record
    assert [calls.queue_names[at] for at in calls.queue] == ["B", "A"]
    assert calls.priority.tolist() == [2, 1]


def counted(a_day, days, hours=(0, 24), weekdays=7, seed=0):
    random = np.random.default_rng(seed)
    day = random.choice([d for d in range(days) if d % 7 < weekdays], round(a_day * days))
    seconds = np.sort(day * 86400 + random.integers(hours[0] * 3600, hours[1] * 3600, day.size))
    text = "arrival,talk\n" + "\n".join(
        f"{np.datetime64('2026-01-05') + s},90" for s in seconds.astype("m8[s]")
    )
    return from_calls(past(text).record, 1800, None, [])[0]


@pytest.mark.parametrize(("a_day", "days"), [(0.3, 365), (2, 280), (10, 28), (10, 365), (40, 91)])
def test_a_quiet_service_keeps_its_calls_and_its_dates(a_day, days):
    counts = counted(a_day, days)
    assert not counts.calls[~counts.open].any()
    assert counts.days.size == counts.days[-1] - counts.days[0] + 1
    assert counts.open[1:-1].mean() > 0.99


@pytest.mark.parametrize("a_day", [3, 300])
def test_nights_and_weekends_still_close(a_day):
    counts = counted(a_day, 140, hours=(9, 17), weekdays=5)
    assert not counts.calls[~counts.open].any()
    assert counts.days.size <= 100
    assert not counts.open[:, :18].any()
    assert not counts.open[:, 34:].any()


def test_a_history_gives_its_service_and_its_daily_totals(workbook):
    dates = [datetime.date(2025, 3, 3) + datetime.timedelta(day) for day in range(10)]
    earlier = [[date.replace(year=2024), 999] for date in dates]
    intervals = [
        [f"{date:%b %d}", f"{hour}:00", 50 + date.day, "80%", 5, 12]
        for date in dates
        for hour in (9, 10)
    ]
    path = workbook(
        {
            "A daily": [["Date", "Calls"], *earlier, *([d, 100 + 2 * d.day] for d in dates)],
            "A intervals": [["Date", "Time", "Calls", "SL", "Abandoned", "Scheduled"], *intervals],
            "B daily": [["Date", "Calls"], [dates[0], 1]],
            "Staffing": [[None, "A", "B"], [dates[0], 14, 3], [dates[1], 15, 3]],
        }
    )
    read = past(path)
    assert read.record.start[0] == "2025-03-03 09:00"
    assert [values[0] for values in read.observed if values is not None] == [0.8, 5 / 53, 12]
    first, year_before = (day_number(date) for date in (dates[0], earlier[0][0]))
    assert [read.daily.calls[year_before], read.daily.calls[first]] == [999, 106]
    assert read.daily.scheduled[first] == 14
    # Only the jobs that need dates guess the year, and they warn of it.
    assert [note.kind for note in read.notes if note.code == "year-from-totals"] == ["warning"]
    assert wc.fit(path).weekday[0] == "Day 1"
    assert wc.fit(path, year=2025).weekday[0] == "Mon"


def test_a_log_without_rows_is_called_empty():
    with pytest.raises(wc.InputError) as caught:
        past("arrival,wait,talk,outcome,agent\n")
    assert caught.value.note.code == "no-rows"


def test_a_queue_with_a_unit_is_the_wait():
    text = log("call_start,queue_ms,talk_ms,is_abandoned", "{0},20000,210000,0", "{0},5000,0,1")
    assert summary(past(text)) == (10, 10, 210, 250)
