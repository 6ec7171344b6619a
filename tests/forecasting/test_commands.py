"""The commands that learn from a history, and the way from their files to the others."""

import csv
import io
import json
import sys

import pytest

import waitcast as wc
from support.shared import ROOT, SHARED, needs_shared
from waitcast.cli import main

HISTORY, CALLS = ROOT / "examples" / "history.csv", ROOT / "examples" / "calls.csv"


@pytest.fixture
def run(capsys):
    def run(*arguments, status=0):
        assert main([str(argument) for argument in arguments]) == status, capsys.readouterr().err
        return capsys.readouterr()

    return run


def column(text, name):
    return [row[name] for row in csv.DictReader(io.StringIO(text))]


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_staff_and_evaluate_use_all_that_was_fitted(run, tmp_path, extension):
    path = tmp_path / f"week.{extension}"
    run("fit", CALLS, "-o", path)
    fit = wc.fit(CALLS)
    week = fit.to_forecast(patience=fit.patience_curve)
    monday = week.openings[0]
    plan = wc.staff(monday.queue, wc.ServiceLevel(0.8, 20))
    staffed = column(run("staff", path, "--format", "csv").out, "agents")
    assert list(map(int, staffed[:8])) == plan.servers.tolist()
    service = wc.evaluate(monday.queue, week.agents[monday.rows], within=20).service_level
    scored = column(run("evaluate", path, "--format", "csv").out, "service_level")
    assert list(map(float, scored[:8])) == pytest.approx(service, abs=1e-6)


def test_fit_and_staff_give_the_same_mean_for_the_curve(run, tmp_path):
    fitted = json.loads(run("fit", CALLS, "--format", "json").out)
    run("fit", CALLS, "-o", tmp_path / "week.csv")
    staffed = json.loads(run("staff", tmp_path / "week.csv", "--format", "json").out)
    (curve,) = (note for note in fitted["notes"] if note["code"] == "patience-curve")
    (used,) = (note for note in staffed["notes"] if note["code"] == "patience")
    assert used["values"]["patience"] == pytest.approx(curve["values"]["mean"])
    assert "patience curve" in used["message"]


def test_csv_is_alone_on_standard_output(run):
    out, err = run("fit", CALLS, "--format", "csv")
    assert out.startswith(
        "weekday,time,calls,aht,agents,patience,forecast_error,patience_curve\nMon,08:00,"
    )
    assert len(out.splitlines()) == 41
    assert "Mean patience" in err


@pytest.mark.parametrize("path", [HISTORY, CALLS])
def test_standard_input(run, monkeypatch, path):
    monkeypatch.setattr(sys, "stdin", io.StringIO(path.read_text()))
    assert run("fit", "-", "--format", "csv").out == run("fit", path, "--format", "csv").out


def test_json_and_the_flags_for_dates(run):
    flags = ("--since", "2026-01-12", "--skip", "2026-02-16, 2026-02-17", "--interval", "1h")
    document = json.loads(run("fit", HISTORY, *flags, "--format", "json").out)
    assert (document["dates"], len(document["intervals"])) == (33, 50)
    assert document["patience"] is None


def test_outcomes_by_flag(run, saved):
    path = saved(CALLS.read_text().replace("abandoned", "gave up"))
    assert "--outcome" in run("fit", path, status=2).err
    assert run("fit", path, "--outcome", "Gave up=abandoned").out == run("fit", CALLS).out
    assert "needs a meaning" in run("fit", path, "--outcome", "gave up", status=2).err


def test_a_bad_queue_does_not_lose_the_others(run, saved):
    rows = [
        (queue, f"2026-03-02 0{hour}:00", calls, 200)
        for queue, calls in (("Sales", 5), ("Empty", 0), ("=Help", 7))
        for hour in (8, 9)
    ]
    out, err = run("fit", saved(("queue", "time", "calls", "aht"), rows), "--format=csv", status=2)
    assert column(out, "queue") == ["Sales", "Sales", "'=Help", "'=Help"]
    assert 'The queue "Empty" is left out' in err


def test_the_input_is_not_overwritten(run, saved):
    path = saved(HISTORY.read_text())
    assert "input file" in run("fit", path, "-o", path, status=2).err


@needs_shared
def test_a_workbook_of_four_queues_reads_back(run, tmp_path):
    run("fit", SHARED / "data" / "card-services.xlsx", "-o", tmp_path / "weeks.csv")
    assert [len(week) for week in wc.read_forecasts(tmp_path / "weeks.csv").values()] == [336] * 4


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_every_planner_reads_a_forecast(run, tmp_path, extension):
    path, dates = tmp_path / f"forecast.{extension}", ("--from", "2026-01-26", "--days", 2)
    run("forecast", CALLS, *dates, "-o", path)
    forecast = wc.forecast(CALLS, start="2026-01-26", days=2)
    scored = column(run("evaluate", path, "--agents", 6, "--format", "csv").out, "service_level")
    expected = wc.evaluate_forecast(forecast, agents=6).service_level
    assert list(map(float, scored)) == pytest.approx(expected, abs=1e-6)
    for planner in (["staff"], ["shifts", "--shift-length", "4h"]):
        plan = run(*planner, path, "--patience", "5min", "--format", "csv").out
        assert column(plan, "start") == forecast.start


def test_each_queue_has_its_forecast_and_its_adjustments(run, saved, tmp_path):
    rows = HISTORY.read_text().splitlines()
    lines = [f"queue,{rows[0]}", *(f"{name},{row}" for name in "AB" for row in rows[1:])]
    (tmp_path / "adjust.csv").write_text("date,queue,change\n2026-03-02,b,+50%\n")
    flags = ("--days", 1, "--adjust", tmp_path / "adjust.csv", "--format", "json")
    document = json.loads(run("forecast", saved("\n".join(lines)), *flags).out)
    first, second = document["days"]
    assert (first["queue"], second["calls"]) == ("A", pytest.approx(1.5 * first["calls"]))


def test_a_list_of_holidays_is_never_written_over(run, tmp_path):
    (path := tmp_path / "holidays.csv").write_text("2026-02-16\n")
    run("forecast", HISTORY, "--holidays", path, "-o", path, status=2)
    assert path.read_text() == "2026-02-16\n"


@pytest.mark.parametrize("rows", [1, 6])
def test_intraday_repeats_from_its_saved_study(run, saved, tmp_path, rows):
    week, study = ROOT / "examples" / "week.csv", tmp_path / "study.json"
    lines = (ROOT / "examples" / "today.csv").read_text().splitlines()
    flags = ("--actuals", saved("\n".join(lines[: rows + 1])), "--absent", "2@13:00-15:00")
    first = run("intraday", week, *flags, "--save-study", study, "--format", "csv").out
    assert run("intraday", week, "--study", study, "--format", "csv").out == first
    assert sum(map(bool, column(first, "actual"))) == rows
    assert column(first, "scheduled")[9:11] == ["32", "30"]


@pytest.mark.parametrize(
    ("arguments", "charts"),
    [
        (("forecast", HISTORY), 1),
        (("forecast", HISTORY, "--backtest", "--dates", 3, "--days", 1), 1),
        (("intraday", ROOT / "examples" / "day.csv", "--now", "11:00"), 3),
        (("calibrate", ROOT / "examples" / "half-year.csv", "--since", "2026-06-15"), 3),
    ],
)
def test_each_page_has_its_charts(run, tmp_path, arguments, charts):
    run(*arguments, "-o", tmp_path / "page.html")
    assert (tmp_path / "page.html").read_text("utf-8").count("<figure") == charts
