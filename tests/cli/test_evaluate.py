"""`waitcast evaluate`."""

import pytest

import waitcast as wc


def test_the_figures_are_the_librarys(run):
    model = {"patience": 120, "shift_end": "preempt", "preempted_patience": 30, "capacity": 40}
    forecast = wc.read_forecast("week.csv", agents=True, **model)
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in model.items())
    outcome = run(
        f"evaluate week.csv {flags} --definition exclude-short --short 5 --start 30 --format csv"
    )
    assert outcome.status == 0
    for opening, start in zip(forecast.openings[:2], (30, "empty"), strict=True):
        counting = {"within": 20, "definition": "exclude-short", "short": 5}
        result = wc.evaluate(opening.queue, forecast.agents[opening.rows], start=start, **counting)
        levels = outcome.column("service_level")[opening.rows]
        assert levels == pytest.approx(result.service_level, abs=1e-8)


@pytest.mark.parametrize("flags", ["", "--shrinkage 35%", "--patience 2min --shift-end handoff"])
@pytest.mark.parametrize(
    "days",
    [("2026-03-02", "2026-03-04"), ("March 2", "March 3"), ("Sun", "Mon"), ("Day 1", "Day 2")],
)
def test_it_reads_what_staff_writes(run, folder, days, flags):
    cells = {hour: f"{hour * 7.125},{200 + hour / 3}" for hour in range(24)} | {10: ",", 14: "0,0"}
    rows = (f"{day},{hour}:00,{cell}\n" for day in days for hour, cell in cells.items())
    (folder / "calls.csv").write_text("date,time,calls,aht\n" + "".join(rows))
    staffed = run(f"staff calls.csv --open 8-12,13-18 --format csv {flags}")
    (folder / "plan.csv").write_text(staffed.out)

    scored = run(f"evaluate plan.csv --format csv {flags}")
    for name in ("start", "open", "calls", "aht", "agents"):
        assert [row[name] for row in scored.rows] == [row[name] for row in staffed.rows]
    assert scored.column("service_level") == pytest.approx(staffed.column("service_level"))
    assert not any(scored.column("missed"))
    assert "file's columns ask" not in scored.said


def test_agents_come_from_a_number_or_a_column(run, write):
    write(["10,60,3,7.9"] * 2, header="calls,aht,agents,crew")
    assert run("evaluate calls.csv --format csv").column("agents") == [3, 3]
    assert run("evaluate calls.csv --agents 5 --format csv").column("agents") == [5, 5]
    outcome = run("evaluate calls.csv --agents crew --format csv")
    assert outcome.column("agents") == [7, 7]
    assert "rounded down to whole people in 2 rows" in outcome.said


def test_shrinkage_takes_agents_off_the_phones(run):
    outcome = run("evaluate day.csv --agents 30 --shrinkage 30% --format csv")
    assert (outcome.column("scheduled")[0], outcome.column("agents")[0]) == (30, 21)


def test_overload_has_a_finite_answer_and_a_warning(run, write):
    write(["100,180"] * 4)
    outcome = run("evaluate calls.csv --agents 8 --format json")
    assert outcome.status == 0
    assert all(0 < row["asa"] < 3600 for row in outcome.json["intervals"])
    assert "A backlog lasts" in outcome.said


def test_a_steady_state_method_says_overloaded(run, write):
    write(["100,180,8", "100,180,14"], header="calls,aht,agents")
    assert "overloaded" in run("evaluate calls.csv --method erlang-c").out
    first, second = run("evaluate calls.csv --method erlang-c --format json").json["intervals"]
    assert first["asa"] is None
    assert second["service_level"] == pytest.approx(0.88835, abs=1e-5)


def test_auto_starts_empty_where_days_could_not_repeat(run, write):
    write(["60,240"] * 24, minutes=60, first=0)
    assert "starts empty, since" in run("evaluate calls.csv --agents 3").said
    refused = run("evaluate calls.csv --agents 3 --start periodic")
    assert refused.status == 2
    assert "Use --start empty" in refused.said


@pytest.mark.parametrize("flags", ["", "--patience 1min"])
def test_a_roster_of_nobody_answers_nobody(run, write, flags):
    write(["10,60,0"] * 2, header="calls,aht,agents")
    outcome = run(f"evaluate calls.csv {flags}")
    assert outcome.status == 0
    assert "never" in outcome.out
    assert "nan" not in outcome.out


def test_long_calls_bring_one_warning_of_overtime(run, write):
    write(["3,3h,12", "3,3h,4"] * 3, header="calls,aht,agents", minutes=120)
    assert run("evaluate calls.csv").said.count("Overtime adds") == 1


@pytest.mark.parametrize(("agents", "is_warned"), [(26, True), (27, False)])
def test_a_lasting_overload_is_warned_of(run, agents, is_warned):
    said = run(f"evaluate --calls 200 --interval 30min --aht 4min --agents {agents}").said
    assert ("cannot keep up" in said) == is_warned


def test_a_goal_alone_is_not_given_a_time(run, write):
    write(["40,240,90%"] * 2, header="calls,aht,SL goal")
    assert "ask for 90%, with no time" in run("evaluate calls.csv --agents 9").said
