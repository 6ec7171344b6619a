"""What a manager reads: hours, people and cost, in their own words, and scenarios side by side."""

import datetime
import html
import json
import re

import numpy as np
import openpyxl
import pytest

import waitcast as wc
from support.shared import ROOT
from waitcast import output
from waitcast.cli.flags import FOR_FLAGS
from waitcast.planning.work_plan import hours_of, study_of

EXAMPLES = ROOT / "examples"


def as_json(result):
    return json.loads(output.render(result, "json"))


def page_text(result, **options):
    page = output.render(result, "fragment", **options)
    return " ".join(html.unescape(re.sub(r"<.*?>", " ", page, flags=re.S)).split())


def office(first, days, weekdays=5, opens=9, hours=8):
    """Hourly rows of 30 calls, on the first `weekdays` of each week."""
    midnights = (
        datetime.datetime.fromisoformat(first) + datetime.timedelta(d) for d in range(days)
    )
    starts = [
        midnight + datetime.timedelta(hours=opens + hour)
        for midnight in midnights
        if midnight.weekday() < weekdays
        for hour in range(hours)
    ]
    return wc.Forecast(starts, [30] * len(starts), 240, interval=3600, patience=300)


@pytest.fixture(scope="module")
def day():
    return wc.read_forecast(EXAMPLES / "day.csv", patience=300)


@pytest.mark.parametrize(
    ("forecast", "people"),
    [
        (office("2026-03-02", 1), 4),
        (office("2026-03-02", 5), 4),
        (office("2026-03-04", 30), 4),
        (office("2026-03-02", 14, weekdays=6), 4 * 6 / 5),
        (office("2026-03-02", 14, weekdays=3), 4 * 3 / 5),
        (office("2026-03-02", 14, opens=22), 4),
        (office("2026-03-02", 2, weekdays=7, opens=0, hours=24), 4 * 168 / 40),
    ],
    ids=["a day", "a week", "a month", "six days", "three days", "nights", "round the clock"],
)
def test_full_time_equivalents_cover_the_opening_hours(forecast, people):
    totals = as_json(wc.evaluate_forecast(forecast, agents=4))["totals"]
    with_overtime = totals["worked_hours"] / totals["agent_hours"]
    assert 1 <= with_overtime < 1.01
    assert totals["fte"] == pytest.approx(people * with_overtime)


def test_cost_counts_shrinkage_overtime_and_work_after_closing(day):
    plan = wc.staff_forecast(day, shrinkage=0.3, wage=20, weekly_hours="35h")
    (result,), totals = plan.performances, as_json(plan)["totals"]
    paid = plan.scheduled.sum() / 2 + (result.overtime.sum() + result.work_left) / 3600
    assert result.work_left > result.overtime.sum() > 0
    assert totals["paid_hours"] == pytest.approx(paid)
    assert totals["wage_cost"] == pytest.approx(20 * paid)
    assert totals["fte"] == pytest.approx(5 * paid / 35)


def test_a_rosters_paid_hours_are_its_whole_shifts(day):
    roster = wc.plan_shifts(day, [wc.Shift(None, 7200, breaks=[(3600, 1800)])])
    (figures,) = as_json(roster)["days"]
    assert figures["agent_hours"] == 1.5 * roster.people.sum()
    assert figures["paid_hours"] == pytest.approx(
        2 * roster.people.sum() + figures["overtime_hours"]
    )


def test_the_saving_on_erlang_c_counts_the_hours_worked():
    patients = 4 + 2 * np.sin(np.arange(24) * np.pi / 12)
    forecast = wc.Forecast("00:00", patients, 3 * 3600, interval=3600)
    answer = as_json(wc.staff_forecast(forecast, wc.ServiceLevel(0.9, 3600), smooth=False))
    ours, theirs = answer["totals"], answer["totals"]["erlang_c"]
    on_paper = 1 - ours["agent_hours"] / theirs["agent_hours"]
    worked = [each["agent_hours"] + each["overtime_hours"] for each in (ours, theirs)]
    (saving,) = (note["values"] for note in answer["notes"] if note["code"] == "against-erlang-c")
    assert saving["share"] == pytest.approx(1 - worked[0] / worked[1])
    assert saving["share"] < on_paper - 0.05


def test_weeks_and_months_add_up_to_the_total():
    plan = wc.staff_forecast(office("2026-03-25", 14), wage=20)
    answer = as_json(plan)
    weeks, months = answer["weeks"], answer["months"]
    assert [(w["week"], w["days"]) for w in weeks] == [
        ("2026-03-23", 3),
        ("2026-03-30", 5),
        ("2026-04-06", 2),
    ]
    assert [(m["month"], m["days"]) for m in months] == [("March 2026", 5), ("April 2026", 5)]
    for name in ("calls", "paid_hours", "wage_cost"):
        for periods in (weeks, months):
            assert sum(each[name] for each in periods) == pytest.approx(answer["totals"][name])
    assert [each["fte"] for each in weeks] == pytest.approx([answer["totals"]["fte"]] * 3)
    assert plan.to_pandas("month").calls.tolist() == [1200, 1200]
    text = page_text(plan)
    assert text.index("Each month") < text.index("Each week") < text.index("Erlang C")


def test_the_page_gives_the_risk_of_a_bad_day_or_says_that_it_cannot(day):
    plan = wc.staff_forecast(day, forecast_error=0.1)
    level = np.floor(1000 * plan.bad_day.service_level) / 10
    assert f"at least 13% busier than forecast. The service level is then {level}%" in page_text(
        plan
    )
    assert "taken as certain" in page_text(wc.staff_forecast(day))


def test_words_fit_the_setting_but_names_in_files_stay(day):
    usual, plan = wc.staff_forecast(day), wc.staff_forecast(day, words="patients", title="<Ward 3>")
    tables = repr(plan)
    assert "Patients" in tables
    assert "doctor-hours" in tables
    assert not re.search(r"(?i)call|agent|hang", tables)
    front = page_text(plan).partition("Assumptions")[0]
    assert front.startswith("<Ward 3>")
    assert not re.search(r"(?i)call|agent|hang|phone", front)
    assert output.render(plan, "csv") == output.render(usual, "csv")
    assert as_json(plan)["totals"] == as_json(usual)["totals"]


def test_the_page_names_no_flag():
    plan = wc.staff_forecast(wc.Forecast("09:00", [90, 120], 240, interval=1800), max_agents=12)
    assert "--patience 5min" in output.render(plan, "json", FOR_FLAGS)
    text = page_text(plan, spelling=FOR_FLAGS)
    assert "“patience: 5min”" in text
    assert not re.search(r"--\w|\w_\w", text)


def test_files_carry_the_study_the_method_and_the_notes_codes(day, tmp_path):
    plan = wc.staff_forecast(day, shrinkage=0.25)
    answer = as_json(plan)
    assert (answer["study"], answer["method"]) == (study_of(plan).to_dict(), "exact")
    codes = {note["code"] for note in answer["notes"]}
    assert {"patience", "target", "against-erlang-c"} <= codes
    plan.write(tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    _, *settings = book["Study"].values
    assert {name: json.loads(value) for name, value in settings} == study_of(plan).to_dict()
    assert {code for _, code in book["Notes"].values if code} == codes


@pytest.mark.parametrize(
    ("forecast", "first"),
    [
        (office("2026-03-25", 14), datetime.datetime(2026, 3, 25, 9)),
        (office("2026-03-25", 2, opens=0, hours=24), datetime.datetime(2026, 3, 25)),
        (wc.Forecast(["00:00", "00:30"], [9, 12], 200), datetime.time(0)),
        (wc.Forecast(["23:00", "23:30", "00:00"], [9, 12, 7], 200), datetime.time(23)),
    ],
)
def test_a_workbook_has_real_dates_and_reads_back(forecast, first, tmp_path):
    plan = wc.staff_forecast(forecast)
    plan.write(tmp_path / "plan.xlsx")
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Intervals"]["A2"].value == first
    again = wc.read_forecast(tmp_path / "plan.xlsx", agents=True)
    assert np.array(again.start)[again.open].tolist() == forecast.start
    assert again.agents[again.open].tolist() == plan.agents.tolist()


def test_scenarios_stand_side_by_side(day, tmp_path):
    plans = {
        "As forecast": wc.staff_forecast(day),
        "Busier": wc.staff_forecast(day, volume_change=0.2),
        "Faster": wc.staff_forecast(day, wc.ServiceLevel(0.9, 10)),
    }
    hours = [hours_of(plan).worked for plan in plans.values()]
    lines = output.render(plans, "table").splitlines()
    assert f"{hours[1] / hours[0] - 1:+.1%}" in next(x for x in lines if x.startswith("Busier"))
    assert "0:10" in next(line for line in lines if line.startswith("Faster"))
    scenarios = as_json(plans)["scenarios"]
    assert [(s["scenario"], s["totals"]["worked_hours"]) for s in scenarios] == list(
        zip(plans, hours, strict=True)
    )
    assert scenarios[1]["study"] == study_of(plans["Busier"]).to_dict()
    wc.WorkPlan.write_all(plans, tmp_path / "all.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "all.xlsx")["Scenarios"]
    assert [row[0] for row in sheet.values] == ["scenario", *plans]
    assert re.findall(r'<h2 class="name".*?>(.*?)<', output.render(plans, "html")) == list(plans)


def test_queues_of_one_name_are_all_kept(day):
    plans = [wc.staff_forecast(day), wc.staff_forecast(day, volume_change=0.2)]
    queues = as_json(plans)["queues"]
    assert [queue["totals"]["agent_hours"] for queue in queues] == [p.agent_hours for p in plans]


def test_shifts_with_costs_of_their_own_need_no_wage(day):
    roster = wc.plan_shifts(day, [wc.Shift(None, 7200, cost=45)])
    assert f"Cost {roster.cost:,.0f} of these shifts" in page_text(roster)
    assert "Cost" not in page_text(wc.plan_shifts(day, [wc.Shift(None, 7200)]))
