"""`staff_forecast`, `evaluate_forecast` and their `WorkPlan`."""

import json
import pickle
import shutil

import numpy as np
import pytest

import waitcast as wc
from support.shared import ROOT
from waitcast.cli import main

WEEK = ROOT / "examples" / "week.csv"


@pytest.fixture(scope="module")
def week():
    return wc.read_forecast(WEEK, agents=True)


@pytest.fixture(scope="module")
def plan(week):
    return wc.staff_forecast(week, patience=300, shrinkage=0.3)


def test_each_opening_is_staffed_by_staff(week, plan):
    for opening in week.openings:
        queue = opening.queue.replace(patience=300)
        expected = wc.staff(queue, wc.ServiceLevel(0.8, 20), min_servers=1).servers
        assert plan.agents[opening.rows].tolist() == expected.tolist()
    assert plan.feasible
    assert plan.agent_hours == plan.agents.sum() / 2
    assert plan.scheduled.tolist() == (-(-plan.agents * 10 // 7)).tolist()


@pytest.mark.parametrize("extension", ["csv", "html", "txt"])
def test_it_writes_what_the_command_does(plan, tmp_path, extension):
    ours, theirs = tmp_path / f"ours.{extension}", tmp_path / f"theirs.{extension}"
    wc.staff_forecast(wc.read_forecast(WEEK), patience=300, shrinkage=0.3).write(ours)
    main(["staff", str(WEEK), "--patience", "5min", "--shrinkage", "30%", "-o", str(theirs)])
    assert ours.read_bytes() == theirs.read_bytes()


def test_its_json_differs_from_the_commands_only_in_spelling(tmp_path):
    ours, theirs = tmp_path / "ours.json", tmp_path / "theirs.json"
    wc.staff_forecast(wc.read_forecast(WEEK), patience=300).write(ours)
    main(["staff", str(WEEK), "--patience", "5min", "-o", str(theirs)])
    ours, theirs = (json.loads(path.read_text()) for path in (ours, theirs))
    assert "--" not in " ".join(ours.pop("assumptions"))
    assert "(--start)" in " ".join(theirs.pop("assumptions"))
    assert [note["code"] for note in ours.pop("notes")] == [n["code"] for n in theirs.pop("notes")]
    assert ours == theirs


def test_it_never_writes_over_its_input(plan, tmp_path):
    plan.write(tmp_path / "a, b.xlsx")
    shutil.copy(WEEK, tmp_path)
    for source in tmp_path.iterdir():
        before = source.read_bytes()
        with pytest.raises(wc.InputError, match="is the input file"):
            wc.staff_forecast(wc.read_forecast(source)).write(source)
        assert source.read_bytes() == before


def test_nor_over_the_history_that_its_week_was_fitted_to(tmp_path):
    history = shutil.copy(ROOT / "examples" / "history.csv", tmp_path)
    with pytest.raises(wc.InputError, match="is the input file"):
        wc.staff_forecast(wc.fit(history).to_forecast()).write(history)


def test_several_plans_share_a_file_even_if_their_columns_differ(week, plan, tmp_path):
    other = wc.evaluate_forecast(wc.read_forecast(ROOT / "examples" / "day.csv"), agents=20)
    wc.WorkPlan.write_all([plan, other], tmp_path / "both.csv")
    frame = pytest.importorskip("pandas").read_csv(tmp_path / "both.csv")
    assert frame.groupby("queue", sort=False)["erlang_c_agents"].count().tolist() == [130, 0]


def test_it_prints_pickles_and_makes_frames(plan):
    pytest.importorskip("pandas")
    assert "Erlang C's plan" in repr(plan)
    assert f"<td>{plan.agent_hours:,.1f}</td>" in plan._repr_html_()
    assert repr(pickle.loads(pickle.dumps(plan))) == repr(plan)
    assert plan.to_pandas()["agents"].tolist() == plan.agents.tolist()
    assert plan.to_pandas("day")["agent_hours"].sum() == plan.agent_hours


def test_it_plots_the_agents_with_breaks_at_closings(plan):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    above, _ = plan.plot(figure.subplots(2))
    drawn = next(line for line in above.lines if line.get_label() == "This plan").get_ydata()[:-1]
    assert drawn[~np.isnan(drawn)].tolist() == plan.agents.tolist()
    assert np.isnan(drawn).sum() == 5


def test_a_plan_scores_as_it_was_staffed(week, plan):
    scored = wc.evaluate_forecast(week, agents=plan.scheduled, patience=300, shrinkage=0.3)
    assert scored.overall.service_level == pytest.approx(plan.overall.service_level)
    assert not wc.evaluate_forecast(week, patience=300).feasible


def test_a_roster_is_judged_by_targets_with_thresholds_of_their_own(week):
    targets = wc.ServiceLevel(0.5, 20), wc.ServiceLevel(0.95, 60)
    each = [wc.evaluate_forecast(week, target, patience=300).missed for target in targets]
    both = wc.evaluate_forecast(week, *targets, patience=300).missed
    assert both.tolist() == (each[0] | each[1]).tolist()
    steady = [
        wc.evaluate_forecast(week, *t, method="erlang-a").missed for t in (*zip(targets), targets)
    ]
    assert steady[2].tolist() == (steady[0] | steady[1]).tolist()


def test_the_model_is_the_forecasts_unless_given():
    forecast = wc.read_forecast(WEEK, patience=60, capacity=50, shift_end="handoff")
    kept = wc.staff_forecast(forecast).performances[-1].queue
    assert (kept.patience, kept.capacity, kept.shift_end) == (60, 50, "handoff")
    assert wc.staff_forecast(forecast, patience=90).performances[0].queue.patience == 90


def test_progress_rises_to_one(week):
    shares = []
    wc.staff_forecast(week, patience=300, volume_change=0.1, progress=shares.append)
    assert shares == sorted(shares)
    assert len(shares) > len(week.openings)
    assert shares[-1] == 1


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"shrinkage": 30}, "0.3 for 30%"),
        ({"absent": 2.5}, "whole number of agents"),
        ({"volume_change": -1}, "above -1"),
        ({"every": 0}, "must be positive"),
        ({"min_agents": "two"}, "min_agents: .two. is not a whole number"),
        ({"start": "soon"}, "is not auto, empty"),
        ({"patience_cv": 1}, "needs patience"),
        ({"patiense": 300}, "Did you mean .patience."),
        ({"progress": True}, "Give a function"),
    ],
)
def test_bad_arguments_are_named(week, keywords, message):
    with pytest.raises(wc.InputError, match=message):
        wc.staff_forecast(week, **keywords)


def test_what_is_missing_is_named(week, plan):
    with pytest.raises(wc.InputError, match="read_forecast"):
        wc.staff_forecast("week.csv")
    with pytest.raises(wc.InputError, match="agents=True"):
        wc.evaluate_forecast(wc.read_forecast(WEEK))
    with pytest.raises(wc.InputError, match="130 rows"):
        wc.evaluate_forecast(week, agents=[1, 2])
    with pytest.raises(wc.InputError, match="end the name with"):
        plan.write("plan.pdf")


def test_a_peak_just_above_the_limit_does_not_read_as_the_limit():
    load = wc.Forecast([0], 90.04, 180, interval=1800)
    plan = wc.evaluate_forecast(load, agents=10)
    assert "Occupancy is above 90% in 1 interval, and reaches 90.04% at" in plan.warnings[0]


def test_an_overloaded_closing_leaves_the_other_days_their_overtime():
    days = wc.Forecast(["2026-03-02 08:00", "2026-03-03 08:00"], [50, 500], 180, interval=1800)
    plan = wc.evaluate_forecast(days, agents=10, method="erlang-c")
    left = plan.performances[0].work_left / 3600
    assert left > 0.2
    assert plan.cost == pytest.approx(10 + left)


def test_endless_patience_needs_no_column_for_hanging_up(week):
    assert repr(wc.evaluate_forecast(week, patience=np.inf)) == repr(wc.evaluate_forecast(week))


def test_redials_need_someone_to_be_lost(week):
    with pytest.raises(wc.InputError, match="Only lost customers redial"):
        wc.evaluate_forecast(week, retry_probability=0.5, retry_time=60)


def test_a_scored_page_is_the_commands_with_erlang_cs_plan(week, tmp_path):
    ours, theirs = tmp_path / "ours.html", tmp_path / "theirs.html"
    wc.evaluate_forecast(week, volume_change=0.1).write(ours)
    main(["evaluate", str(WEEK), "--volume-change", "10%", "-o", str(theirs)])
    assert ours.read_bytes() == theirs.read_bytes()
    rival = wc.staff_forecast(week, volume_change=0.1, method="erlang-c")
    assert f"{rival.agent_hours:,.1f}" in ours.read_text("utf-8").partition("Beside Erlang C")[2]


def test_its_findings_are_those_that_it_prints(plan):
    saved = plan.erlang_c.cost - plan.cost
    assert plan.findings[0].startswith(f"With overtime, this plan takes {saved:.1f} agent-hours")
    assert all(finding in " ".join(repr(plan).split()) for finding in plan.findings)


def test_a_slowdown_may_be_an_array():
    chats = wc.Forecast([0], 20, 240, interval=1800, concurrency=2, slowdown=np.array([1, 1.5]))
    plan = wc.evaluate_forecast(chats, agents=4)
    assert "which take 1 and 1.5 times" in " ".join(plan.assumptions)


def test_a_note_gives_its_times_in_seconds_or_minutes(plan):
    [note] = (note for note in plan.notes if note.code == "patience")
    assert "after waiting 5 min on average" in str(note)
