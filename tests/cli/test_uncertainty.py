"""Forecast error, what-ifs and daily targets on the command line."""

import pytest

import waitcast as wc


def day(**model):
    return wc.read_forecast("day.csv", patience=300, **model).openings[0].queue


@pytest.mark.parametrize(("flag", "chance"), [("", None), ("--chance 80%", 0.8)])
def test_forecast_error_gives_the_librarys_plan_and_bad_day(run, flag, chance):
    plan = wc.staff(day(forecast_error=0.1), wc.ServiceLevel(0.8, 20, chance=chance))
    outcome = run(f"staff day.csv --patience 5min --forecast-error 10% {flag} --format csv")
    assert outcome.column("agents") == plan.servers.tolist()
    bad_day = plan.performance.bad_day.service_level
    assert outcome.column("bad_day_service_level") == pytest.approx(bad_day, abs=1e-7)


def test_a_chance_of_90_percent_is_met_on_the_bad_day(run):
    flags = "--patience 5min --forecast-error 10%"
    run(f"staff day.csv {flags} -o mean.csv")
    run(f"staff day.csv {flags} --chance 90% -o sure.csv")
    mean, sure = (
        run(f"evaluate {n}.csv {flags} --chance 90% --format csv") for n in ("mean", "sure")
    )
    assert mean.column("missed") == [level < 0.8 for level in mean.column("bad_day_service_level")]
    assert any(mean.column("missed"))
    assert not any(sure.column("missed"))
    assert "on a bad day" in run(f"evaluate sure.csv {flags}").out


def test_the_files_patience_and_error_count_unless_flags_differ(run, write):
    write(["100,180,120,0.1"] * 4, header="calls,aht,patience,forecast_error")
    stated = run("staff calls.csv --format csv")
    assert stated.said.count("as the file says") == 2
    assert (
        stated.out == run("staff calls.csv --patience 2min --forecast-error 10% --format csv").out
    )
    plain = run("staff calls.csv --patience inf --forecast-error 0% --format csv")
    assert "as the file says" not in plain.said
    assert not any(plain.column("abandon_probability"))
    assert "bad_day_service_level" not in plain.rows[0]


def test_a_what_if_is_the_same_as_changing_the_file(run, write):
    write(["110,171"] * 3)
    changed = run("staff calls.csv --format csv").out
    write(["100,180"] * 3)
    flags = "--volume-change +10% --aht-change -5%"
    assert run(f"staff calls.csv {flags} --format csv").out == changed
    before = run("staff calls.csv --format json").json["totals"]
    without = run(f"staff calls.csv {flags} --format json").json["totals"]["without_what_if"]
    assert without["agent_hours"] == before["agent_hours"]


@pytest.mark.parametrize(
    ("flags", "left"),
    [
        ("--absent 3", 17),
        ("--absent 10%", 18),
        ("--absent 5 --shrinkage 20%", 12),
        ("--absent 99", 0),
    ],
)
def test_absence_takes_agents_off_the_phones(run, flags, left):
    assert run(f"evaluate day.csv --agents 20 {flags} --format csv").column("agents")[0] == left


@pytest.mark.parametrize("flags", ["--absent 2 --shrinkage 30%", "--absent 7% --shrinkage 0%"])
def test_staff_schedules_cover_for_absence(run, flags):
    run(f"staff day.csv {flags} -o plan.csv")
    needed = run("staff day.csv --format csv").column("agents")
    assert run(f"evaluate plan.csv {flags} --format csv").column("agents") == needed


def test_each_day_meets_a_daily_target_above_its_floor(run, folder):
    rows = (f"2026-03-0{d},{h}:00,{20 + 9 * h * d},240\n" for d in (2, 3) for h in range(24))
    (folder / "calls.csv").write_text("date,time,calls,aht\n" + "".join(rows))
    answer = run("staff calls.csv --patience 5min --over day --floor 65% --format json").json
    assert all(0.8 <= each["service_level"] < 0.81 for each in answer["days"])
    assert 0.65 <= min(row["service_level"] for row in answer["intervals"]) < 0.8
    strict = run("staff calls.csv --patience 5min --format json").json
    assert answer["totals"]["agent_hours"] < strict["totals"]["agent_hours"]


@pytest.mark.parametrize("method", ["exact", "erlang-a"])
def test_a_roster_is_judged_by_the_day(run, method):
    line = f"evaluate week.csv --patience 5min --over day --floor 1% --method {method}"
    days = run(f"{line} --format json").json["days"]
    assert [bool(each["missed_intervals"]) for each in days] == [True] * 2 + [False] * 4
    assert "missed on 2 of 6 days" in run(line).out


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--chance 90%", "needs --forecast-error"),
        ("--forecast-error 80%", "from 0% to 50%"),
        ("--floor 60%", "only with --over day"),
        ("--over day --floor 90%", "is above the target"),
        ("--volume-change 1.1", "Write +10% or -5%"),
        ("--aht-change -100%", "out of range"),
        ("--absent 1.5", "Write 3 or 10%"),
    ],
)
def test_unclear_flags_are_refused(run, flags, message):
    outcome = run(f"staff day.csv {flags}")
    assert outcome.status == 2
    assert message in outcome.said
