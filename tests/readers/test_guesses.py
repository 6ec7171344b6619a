"""Columns are found by what their words mean, and each guess is checked against the data."""

import io
import pickle

import numpy as np
import pytest

import waitcast as wc
from support.tables import ABANDONED, ANSWERED, CALLS, table, warned
from waitcast.model.forecast import stated_in
from waitcast.model.queue import daily_errors
from waitcast.readers import limits


@pytest.mark.parametrize(
    "header",
    [
        "Interval Start,Offer,Avg Handle",
        "[Half-hour period of the day],No. of calls,Handled time (avg)",
        "INTERVALSTART,CALLSOFFERED,AVGHANDLETIME",
        "start_of_interval,received_contacts,handling_time_mean_sec",
        "Franja horaria,Llamadas ofrecidas,Tiempo medio de atención",
        "Horário,Chamadas recebidas,Tempo médio de atendimento (s)",
        "Uhrzeit,Anrufvolumen,Durchschnittliche Bearbeitungszeit",
        "Tranche horaire,Nombre d'appels reçus,Durée moyenne de traitement",
    ],
)
def test_headings_in_any_order_joining_and_language(read, header):
    forecast = read(f"{header}\n8:00,40,200\n8:30,50,220")
    assert (forecast.calls.tolist(), forecast.aht.tolist()) == ([40, 50], [200, 220])
    assert warned(forecast) == []


@pytest.mark.parametrize(
    "other", ["Contacts__transferred__in", "Outbound__calls", "VIP__calls", "Calls__in__queue"]
)
def test_a_part_of_the_calls_is_not_the_volume(read, other):
    forecast = read(table(Answered=ANSWERED, Abandoned=ABANDONED, aht=200, **{other: 4}))
    assert forecast.calls.tolist() == CALLS


def test_the_outcomes_choose_between_volumes(read):
    forecast = read(table(Calls=9, Volume=CALLS, Handled=ANSWERED, Aban=ABANDONED, aht=200))
    assert (forecast.calls.tolist(), warned(forecast)) == (CALLS, [])


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"Calls": 9, "Answered": ANSWERED, "Abandoned": ABANDONED}, "volume-disagrees"),
        ({"Transferred__calls": CALLS}, None),
        ({"Escalated__calls": CALLS}, "column-guessed"),
        ({"Calls": CALLS, "Forecast__calls": 50}, "column-guessed"),
    ],
)
def test_a_doubtful_volume_is_a_warning_or_a_refusal(read, refused, columns, code):
    content = table(**columns, aht=200)
    if code is None:
        assert refused(content) == ("missing-column", "calls_column")
    else:
        assert warned(read(content)) == [code]
    assert warned(read(content, calls_column=next(iter(columns)))) == []


@pytest.mark.parametrize("heading", ["Handle__time", "Contact__handle__time", "Total__handle"])
def test_a_total_grows_with_the_calls(read, heading):
    totals = [count * mean for count, mean in zip(ANSWERED, [200, 210, 190, 205], strict=True)]
    forecast = read(table(Offered=CALLS, Handled=ANSWERED, **{heading: totals}))
    assert (forecast.aht.tolist(), warned(forecast)) == ([200, 210, 190, 205], [])


def test_a_long_mean_does_not(read):
    means = [2400, 2500, 2450, 2380]
    forecast = read(table(Offered=CALLS, Handled=ANSWERED, Handle__time=means))
    assert (forecast.aht.tolist(), warned(forecast)) == (means, [])


@pytest.mark.parametrize(
    ("columns", "code"),
    [
        ({"aht": [count * 100 for count in CALLS]}, "mean-or-total"),
        ({"Handle__time": [count * 200 for count in CALLS]}, "total-over-offered"),
        ({"aht": 25}, "unit-guessed"),
        ({"aht": 15000}, "unit-guessed"),
        ({"AHT__(mm:ss)": 270}, "unit-guessed"),
        ({"aht": 200, "patience": 5}, "bare-seconds"),
        ({"aht": 200, "agents:__names": "Ann"}, "column-unused"),
        ({"aht": 200, "calls_low": "few", "calls_high": 99}, "column-unused"),
        ({"Length__of__stay": 180}, "unit-guessed"),
        ({"Avg__Talk": 180, "Avg__Hold": 60, "Avg__ACW": 30}, "hold-added-whole"),
        ({"Avg__ACD__Time": 180, "Avg__Hold__Time": 60, "Avg__ACW__Time": 30}, "hold-unused"),
        ({"aht": 200, "patience": [100, 200, 100, 100]}, "column-unused"),
        ({"aht": 200, "shrinkage": "some"}, "column-unused"),
        ({"aht": 200, "Max__occupancy": "85%"}, "column-unused"),
        ({"aht": 200, "Interval__Complete": ["TRUE"] * 3 + ["FALSE"]}, "partial-rows"),
    ],
)
def test_what_cannot_be_confirmed_or_used_is_a_warning(read, columns, code):
    assert warned(read(table(calls=CALLS, **columns))) == [code]


@pytest.mark.parametrize("held", ["Held__Calls", "Hold", "Contacts__put__on__hold"])
def test_hold_time_is_spread_over_all_calls(read, held):
    times = {"Avg__Talk": 180, "Avg__Hold": 100, "Avg__ACW": 30}
    forecast = read(table(Offer=50, Answer=40, **times, **{held: 10}))
    assert forecast.aht.tolist() == [235] * 4


def test_totals_of_talk_hold_and_wrap_up(read):
    names = {
        "Agent__interaction__time": 180,
        "Customer__hold__time": 15,
        "After__contact__work__time": 30,
    }
    totals = {name: [mean * count for count in ANSWERED] for name, mean in names.items()}
    assert read(table(Contacts__queued=CALLS, Contacts__handled=ANSWERED, **totals)).aht[0] == 225


@pytest.mark.parametrize(("weekday", "date"), [("Tue", "2026-02-03"), ("Montag", "2026-03-02")])
def test_a_weekday_settles_the_order_of_a_date(read, weekday, date):
    for dates in ({"date": "03/02/2026", "day": weekday}, {"date": f"{weekday} 03/02/2026"}):
        assert read(table(calls=CALLS, aht=200, **dates)).start[0] == f"{date} 08:00"


def test_a_weekday_that_disagrees_is_a_warning(read):
    forecast = read(table(calls=CALLS, aht=200, date="2026-03-02", weekday="Fri"))
    assert warned(forecast) == ["weekday-disagrees"]


@pytest.mark.parametrize(
    "columns",
    [
        {"SL__threshold": 90, "SL__target__(sec)": 15},
        {"Target": "90/15"},
        {"SLA__goal__%": 0.9, "Target__answer__time": "0:15"},
        {"Objetivo": "90%", "Umbral": 15},
    ],
)
def test_a_target_is_told_by_its_units(read, columns):
    stated = stated_in(read(table(calls=CALLS, aht=200, **columns)))
    assert (stated.goal, stated.within) == (0.9, 15)


def test_other_columns_are_stated(read):
    others = {"Shrinkage__%": [30, 30, 35, 35], "Chat__concurrency": 2, "Mean__patience__min": 2.5}
    stated = stated_in(read(table(calls=CALLS, aht=200, **others)))
    assert stated.shrinkage.tolist() == [0.3, 0.3, 0.35, 0.35]
    assert (stated.concurrency, stated.patience) == (2, 150)


def test_any_column_is_named_or_ignored(read):
    content = table(calls=1, a=CALLS, b=5, c=200, queue=list("wxyz"))
    columns = {"A": "calls", "b": "calls", "c": "aht", "queue": "ignore"}
    forecast = read(content, columns=columns)
    assert (forecast.calls.tolist(), forecast.aht[0]) == ([45, 95, 65, 25], 200)


def test_one_run_names_every_problem(read):
    with pytest.raises(wc.InputError) as caught:
        read(table(calls=[1, "x", 3, "y"], b=2).replace("9:00", "soon"), agents=True)
    note = pickle.loads(pickle.dumps(caught.value)).note
    problems = [value for name, value in note.values.items() if name != "count"]
    assert [(each.code, each.place.row) for each in problems] == [
        ("missing-column", None),
        ("missing-column", None),
        ("bad-time", 4),
        ("unreadable-cell", 3),
    ]
    assert "row 5" in str(problems[-1])


def test_a_misspelt_keyword_is_named():
    with pytest.raises(wc.InputError) as caught:
        wc.read_forecasts(b"", patients=300)
    assert (caught.value.note.code, caught.value.note.values["close"]) == (
        "unknown-keyword",
        "patience",
    )


def test_bytes_and_open_files():
    text = table(calls=CALLS, aht=200)
    upload, pasted = io.BytesIO(text.encode("utf-16")), io.StringIO(text.replace(",", "\t"))
    upload.name = "upload.csv"
    forecasts = [wc.read_forecast(source) for source in (text.encode(), upload, pasted)]
    assert [forecast.calls.tolist() for forecast in forecasts] == [CALLS] * 3
    assert forecasts[1].source == "upload.csv"


@pytest.mark.parametrize("ending", ["", "\n", "\n\n\n"])
@pytest.mark.parametrize("remark", ["x", '"x,y"'])
def test_the_limit_on_cells_is_exact(monkeypatch, read, refused, ending, remark):
    content = table(calls=CALLS, aht=200, remark=remark) + ending
    monkeypatch.setattr(limits, "MOST_CELLS", 20)
    assert len(read(content)) == 4
    monkeypatch.setattr(limits, "MOST_CELLS", 19)
    assert refused(content)[0] == "past-limit"


def test_a_forecast_of_ours(read):
    forecast = read(
        "start,calls,calls_low,calls_high,forecast_error,aht,patience,patience_curve\n"
        "2026-03-02 22:00,10.5,6,15,0.05,15,300,curve 10=0.9 60=0.7\n"
        "2026-03-02 23:00,0,0,0,0.05,15,300,\n"
        "2026-03-03 00:00,8,4,12,0.08,15,300,\n"
        "2026-03-03 02:00,8,4,12,0.08,15,300,\n"
    )
    assert (forecast.calls_high.tolist(), forecast.aht[0]) == ([15, 0, 12, 12], 15)
    assert stated_in(forecast).patience_curve == wc.SurvivalCurve([10, 60], [0.9, 0.7])
    first, second = forecast.replace(forecast_error=stated_in(forecast).forecast_error).openings
    assert first.queue.forecast_days == (86400,)
    assert daily_errors(first.queue).tolist() == [0.05, 0.08]
    assert second.queue.forecast_error == 0.08


def test_one_row_needs_only_its_length(read):
    assert read("time,calls,aht\n9:00,200,240", interval=1800).openings[0].queue.arrivals == 200
    assert read("start,end,calls,aht\n9:00,9:14:59,200,240").interval == 900


def test_a_report_that_leaves_out_its_zeros(read):
    counts = np.random.default_rng(1).poisson(0.7, 24 * 21)
    stamps = np.datetime64("2026-05-04T00:00") + np.arange(counts.size).astype("m8[h]")
    rows = [f"{stamp},{n},300\n" for stamp, n in zip(stamps, counts, strict=True) if n]
    forecast = read("time,calls,aht\n" + "".join(rows))
    assert forecast.calls[forecast.open].sum() == counts.sum()
    assert len(forecast.openings) == 1


def test_german_means_and_hang_ups(read):
    header = "Uhrzeit;Angenommene Anrufe;Aufgelegte Anrufe;Ø Gesprächszeit (Min.);Ø Nacharbeit (s)"
    forecast = read(f"{header}\n9:00;36;4;3,5;30\n9:30;46;4;3;30")
    assert (forecast.calls.tolist(), forecast.aht.tolist()) == ([40, 50], [240, 210])


def test_a_wait_on_hold_is_hold_time(read):
    forecast = read(table(calls=CALLS, talk__time=180, wait__time__on__hold=30, wrap__time=30))
    assert forecast.aht.tolist() == [240] * 4


def test_an_unread_part_of_the_handle_time_is_warned_of(read):
    text = table(calls=CALLS, talk__time=180, music__hold__time=30, wrap__time=30)
    assert warned(read(text)) == ["part-unused"]
    assert warned(read(text, columns={"music hold time": "ignore"})) == []
    assert read(text, columns={"music hold time": "hold"}).aht.tolist() == [240] * 4


@pytest.mark.parametrize("heading", ["Calls (cumulative)", "Llamadas acumuladas"])
def test_a_running_total_is_no_volume(read, refused, heading):
    totals = {heading: np.cumsum(CALLS).tolist()}
    assert refused(table(**totals, aht=240))[0] == "volume-is-cumulative"
    assert read(table(**totals, calls=CALLS, aht=240)).calls.tolist() == CALLS


def test_a_calculators_own_columns(read):
    columns = {"Chats per agent": 3, "SL goal (%)": 90, "Answer within (sec)": 15}
    stated = stated_in(read(table(chats=CALLS, aht=600, **columns)))
    assert (stated.concurrency, stated.goal, stated.within) == (3, 0.9, 15)


@pytest.mark.parametrize(
    ("columns", "target"),
    [
        ({"target": "80% in 20s"}, (0.8, 20)),
        ({"SLA__(min)": "80/2"}, (0.8, 120)),
        ({"goal": '"0,8"', "threshold": '"1,200"'}, (0.8, 1200)),
        ({"goal": '"80,5%"', "threshold__(min)": '"1,5"'}, (0.805, 90)),
        ({"goal": 80, "threshold": 0}, (0.8, 0)),
        ({"target": "80/-5"}, (0.8, None)),
    ],
)
def test_a_stated_target_keeps_its_unit_and_its_decimal_mark(read, columns, target):
    stated = stated_in(read(table(calls=CALLS, aht=200, **columns)))
    assert (stated.goal, stated.within) == target


def test_a_column_of_forecast_error_does_not_vouch_for_the_unit(read, refused):
    assert refused(table(calls=CALLS, aht=4.5, forecast_error=0.1)) == ("unit-unclear", "aht_unit")
    assert read(table(calls=CALLS, aht=0.003125, forecast_error=0.1)).aht == pytest.approx(270)
    fitted = "weekday,time,calls,aht,forecast_error\nMon,8:00,5,9,0.1\nMon,9:00,5,9,0.1"
    assert read(fitted).aht.tolist() == [9, 9]


def test_a_range_of_calls_does_not_make_the_night_open(read):
    rows = [f"{hour}:00,{50 if 8 <= hour < 18 else 0},0,60,200" for hour in range(24)]
    forecast = read("\n".join(["start,calls,calls_low,calls_high,aht", *rows]))
    assert np.flatnonzero(forecast.open).tolist() == list(range(8, 18))


@pytest.mark.parametrize("keyword", ["groups", "needs_agents"])
def test_what_a_job_sets_is_no_keyword(keyword):
    with pytest.raises(wc.InputError, match=f"{keyword} is not a keyword"):
        wc.read_forecasts(table(calls=CALLS, aht=200).encode(), **{keyword: ()})


def test_a_vendors_heading_for_a_total_may_stand_over_means(read):
    forecast = read(table(calls=50, Contact__handle__time=240))
    assert (forecast.aht.tolist(), warned(forecast)) == ([240] * 4, ["mean-or-total"])


def test_a_header_with_an_unnamed_column_is_still_the_header(refusal):
    message = refusal("time,widgets,,aht\n8:00,5,1,200\n8:30,6,1,200")
    assert 'no column holds the volume. The columns are "time", "widgets" and "aht"' in message
