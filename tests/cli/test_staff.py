"""`waitcast staff`: its plan, its totals and what it says about them."""

import pytest

import waitcast as wc
from support.shared import SHARED, needs_shared


def test_the_plan_is_the_librarys(run):
    queue = wc.read_forecast("day.csv", patience=300).openings[0].queue
    plan = wc.staff(queue, wc.ServiceLevel(0.9, 15), wc.Occupancy(0.8), min_servers=1)
    outcome = run("staff day.csv --target 90/15 --patience 5min --max-occupancy 80% --format csv")
    assert outcome.status == 0
    assert outcome.column("agents") == plan.servers.tolist()
    for name in ("service_level", "asa", "abandon_probability", "occupancy"):
        assert outcome.column(name) == pytest.approx(getattr(plan.performance, name), abs=1e-6)


def test_erlang_c_is_the_textbooks_in_every_format(run, write):
    write(["100,180"] * 2)
    assert run("staff calls.csv --format csv").column("erlang_c_agents") == [14, 14]
    assert run("staff calls.csv --format json").json["totals"]["erlang_c_hours"] == 14
    assert run("staff calls.csv --method erlang-c --format csv").column("agents") == [14, 14]


def test_a_rough_comparison_says_so(run, write):
    write(["20,600"] * 24, minutes=60)
    for flags, is_rough in (("", False), ("--forecast-error 7%", True)):
        command = f"staff calls.csv --patience 2min {flags}"
        totals = run(f"{command} --format json").json["totals"]
        assert totals["approximate_if_nobody_hung_up"] is is_rough
        assert ("it would take about" in run(command).out) is is_rough


def test_totals_set_the_plan_beside_erlang_c_and_patient_callers(run):
    totals = run("staff week.csv --patience 2min --format json").json["totals"]
    patient = run("staff week.csv --format json").json["totals"]
    theirs = run("staff week.csv --patience 2min --method erlang-c --format json").json["totals"]
    assert totals["agent_hours_if_nobody_hung_up"] == patient["agent_hours"]
    assert totals["agent_hours_saved_by_hang_ups"] == patient["agent_hours"] - totals["agent_hours"]
    assert totals["erlang_c"]["service_level"] == theirs["service_level"]
    assert totals["erlang_c"]["agent_hours"] == theirs["agent_hours"] > totals["agent_hours"]


def test_days_and_totals_weigh_intervals_by_their_calls(run):
    answer = run("staff week.csv --format json").json
    saturday = [row for row in answer["intervals"] if row["start"].startswith("2026-03-07")]
    for rows, together in ((saturday, answer["days"][-1]), (answer["days"], answer["totals"])):
        in_time = sum(row["calls"] * row["service_level"] for row in rows)
        assert together["service_level"] == pytest.approx(in_time / together["calls"])


def test_a_day_shows_intervals_and_a_week_days(run):
    assert "\n11:30 " in run("staff day.csv").out
    week = run("staff week.csv").out
    assert "\nSat 2026-03-07 " in week
    assert "11:30" not in week
    assert "\n2026-03-07 11:30 " in run("staff week.csv --by interval").out


@pytest.mark.parametrize("by", ["day", "interval"])
def test_the_widest_output_fits_100_columns(run, by):
    flags = "--patience 5min --shrinkage 30% --capacity 90 --max-agents 20"
    outcome = run(f"staff week.csv {flags} --by {by}")
    assert max(map(len, (outcome.out + outcome.err).splitlines())) <= 100


def test_without_patience_it_says_first_that_nobody_hangs_up(run):
    assert run("staff day.csv").err.startswith("- Nobody hangs up.")


@pytest.mark.parametrize("share", ["30%", "0.3", "30"])
def test_shrinkage_is_rounded_once(run, write, share):
    write(["1,60"] * 2)
    outcome = run(f"staff calls.csv --min-agents 21 --shrinkage {share} --format csv")
    assert outcome.column("scheduled") == [30, 30]


def test_open_rows_keep_an_agent_and_closed_rows_have_none(run, write):
    write(["5,60", "0,0", "5,60", *["0,0"] * 4, "5,60"])
    outcome = run("staff calls.csv --format csv")
    assert outcome.column("open") == [1, 1, 1, 0, 0, 0, 0, 1]
    assert [agents > 0 for agents in outcome.column("agents")] == outcome.column("open")
    assert outcome.rows[3]["service_level"] == ""
    assert run("staff calls.csv").out.count("closed") == 1


@pytest.mark.parametrize("format", ["table", "csv", "json"])
def test_no_calls_is_no_error(run, write, format):
    write(["0,0"] * 8)
    outcome = run(f"staff calls.csv --patience 5min --format {format}")
    assert outcome.status == 0
    assert "nan" not in outcome.out.lower()


def test_short_rows_are_staffed_by_the_half_hours_of_the_clock(run, write):
    write([f"{20 * at},200" for at in range(1, 11)], minutes=5, first=8 * 60 + 20)
    agents = run("staff calls.csv --format csv").column("agents")
    assert agents == [agents[0]] * 2 + [agents[2]] * 6 + [agents[8]] * 2
    assert len(set(agents)) == 3
    assert len(set(run("staff calls.csv --every 5min --format csv").column("agents"))) > 3


def test_long_blocks_count_from_opening(run, write):
    write([f"{40 * at},200" for at in range(1, 7)], minutes=60, first=7 * 60)
    agents = run("staff calls.csv --every 3h --format csv").column("agents")
    assert agents == [agents[0]] * 3 + [agents[3]] * 3


@pytest.mark.parametrize("patience", ["", "--patience 5min"])
def test_a_target_out_of_reach_gives_the_plan_and_status_1(run, patience):
    outcome = run(f"staff day.csv --max-agents 15 {patience}")
    assert outcome.status == 1
    assert "out of reach" in outcome.said
    assert "Raise --max-agents" in outcome.said
    assert any(
        line.startswith("10:00") and line.endswith("miss") for line in outcome.out.split("\n")
    )


def test_whole_days_without_a_closing_repeat(run, write):
    write(["60,240"] * 24, minutes=60, first=0)
    levels = run("staff calls.csv --format csv").column("service_level")
    assert levels[0] == pytest.approx(levels[-1], abs=1e-7)
    assert run("staff calls.csv --start empty --format csv").column("service_level")[0] != levels[0]


def test_warnings_come_only_with_their_cause(run, write):
    write(["40,200"] * 4)
    assert "Warning" not in run("staff calls.csv").err
    write(["3000,200"] * 2)
    assert "Occupancy is above 90%" in run("staff calls.csv").said
    assert "Warning" not in run("staff calls.csv --max-occupancy 90%").err
    write(["40,200,80,30"] * 2, header="calls,aht,service_level,art")
    assert "give --target 80/30" in run("staff calls.csv").said
    assert "Warning" not in run("staff calls.csv --target 80/30").err
    write(["40,200,1"] * 2, header="calls,aht,abandoned")
    assert "raw history" in run("staff calls.csv").said


@needs_shared
def test_a_real_month_is_staffed_as_it_is(run, folder):
    (folder / "month.csv").write_bytes((SHARED / "data" / "forecast-15min.csv").read_bytes())
    outcome = run("staff month.csv --target 80/30 --patience 5min --format json")
    totals = outcome.json["totals"]
    assert (outcome.status, totals["missed_intervals"], len(outcome.json["days"])) == (0, 0, 31)
    assert (
        totals["agent_hours"] < totals["agent_hours_if_nobody_hung_up"] < totals["erlang_c_hours"]
    )


def test_a_plan_that_zigzags_points_to_every(run, write):
    write(["0.8,3000"] * 300, minutes=1)
    warned = run(
        "staff calls.csv --target 50/25min --patience 50min --shift-end preempt --every 1min"
        " --no-smooth"
    )
    assert "Warning: Staffing swings far more than demand" in warned.said
    assert "with every" not in warned.said
    assert "swings" not in run("staff day.csv").said


def test_a_few_bare_seconds_may_have_meant_minutes(run):
    said = run("staff day.csv --aht 4 --patience 5").said
    assert "Write 4min" in said
    assert "Write 5min" in said
    assert "bare" not in run("staff day.csv --aht 4s --patience 300").said


def test_absence_alone_needs_no_second_plan(run):
    assert "Without the what-if" not in run("staff day.csv --absent 2").out


@pytest.mark.parametrize("command", ["staff", "evaluate", "shifts --shift-length 8h"])
def test_a_call_log_is_sent_to_fit(run, command):
    outcome = run(f"{command} calls.csv")
    assert outcome.status == 2
    assert "waitcast fit" in outcome.said
