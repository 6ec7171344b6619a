"""Work after closing, services that never close, and a load without a file."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import waitcast as wc


def work_in_hours(rows):
    return sum(float(row["calls"]) * float(row["aht"]) for row in rows) / 3600


@pytest.mark.parametrize("command", ["staff day.csv", "shifts day.csv --shift-length 1h"])
def test_a_long_threshold_does_not_make_the_work_free(run, command):
    result = run(f"{command} --aht 4min --target 90/24h --format json").json
    totals, work = result["totals"], work_in_hours(result["intervals"])
    assert totals["agent_hours"] + totals["overtime_hours"] >= work - 1e-6
    # Everyone is started within a quarter of an hour of closing.
    last_crew = result["intervals"][-1]["agents"]
    assert totals["work_left_hours"] <= last_crew * (15 + 6) / 60


def test_work_left_at_closing_is_counted_where_it_is_allowed(run):
    outcome = run(
        "staff day.csv --aht 4min --target 90/24h --clear-within inf --no-smooth --format json"
    )
    totals = outcome.json["totals"]
    assert totals["agent_hours"] < 10
    worked = totals["agent_hours"] * totals["occupancy"] + totals["overtime_hours"]
    assert worked == pytest.approx(work_in_hours(outcome.json["intervals"]), rel=1e-6)
    assert "work-after-closing" in [note["code"] for note in outcome.json["notes"]]


def test_the_saving_counts_overtime(run):
    outcome = run("staff emergency.csv --aht 3h --target 90/1h --no-smooth")
    assert "13.7%" in outcome.out
    assert "30.6%" not in outcome.out


def test_a_service_that_never_closes_does_not_start_empty(run):
    command = "staff emergency.csv --aht 3h --target 90/30min --format csv"
    known, uncertain = (run(command + error) for error in ("", " --forecast-error 7%"))
    assert uncertain.column("agents")[0] >= known.column("agents")[0] - 1 > 5


def test_nor_does_one_whose_file_ends_in_mid_day(run, folder):
    lines = (folder / "emergency.csv").read_text().splitlines()
    (folder / "part.csv").write_text("\n".join(lines[:37]))
    first = run("staff part.csv --aht 3h --target 90/30min --format json").json["intervals"][0]
    assert first["agents"] > first["calls"] * 3


def test_a_sustained_load_needs_no_file(run, write):
    load = 200 * 4 / 30
    assert wc.erlang_c(31, load) * 2.718281828 ** (-(31 - load) * 20 / 240) > 0.2
    flags = "--interval 30min --format csv"
    assert run(f"staff --calls 200 --aht 4min {flags}").column("agents") == [32]
    write(["200,240"])
    assert run(f"staff calls.csv {flags}").column("agents") == [32]
    scored = run(f"evaluate --calls 200 --aht 4min --agents 32 {flags}")
    assert scored.column("delay_probability") == pytest.approx([wc.erlang_c(32, load)])


def test_a_sustained_load_with_forecast_error(run):
    command = "staff --calls 200 --interval 30min --aht 4min --format json"
    known, uncertain = (
        run(f"{command} --patience 10min --forecast-error {error}").json for error in ("0%", "15%")
    )
    assert uncertain["intervals"][0]["agents"] > known["intervals"][0]["agents"]
    endless = run(f"{command} --forecast-error 15%").json
    assert "no-steady-state" in [note["code"] for note in endless["notes"]]


@pytest.mark.parametrize("flags", ["", "--calls 200 --aht 4min", "day.csv --calls 200"])
def test_a_load_that_is_incomplete_or_given_twice(run, flags):
    outcome = run(f"staff {flags}")
    assert outcome.status == 2
    assert "--calls" in outcome.err


@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    calls=st.sampled_from([1, 5, 8, 12]).flatmap(
        lambda rows: st.lists(st.integers(1, 60), min_size=rows, max_size=rows)
    ),
    aht=st.sampled_from([120, 900, 5400]),
    flags=st.tuples(
        st.sampled_from(["--target 80/20", "--target 90/1h", "--target 85/5min --over day"]),
        st.sampled_from(["", "--patience 20min"]),
        st.sampled_from(["", "--forecast-error 8%"]),
        st.sampled_from(["", "--shift-end handoff", "--shift-end preempt"]),
        st.sampled_from(["", "--shrinkage 25%"]),
    ),
)
def test_whatever_staff_writes_evaluate_confirms(run, write, calls, aht, flags):
    write([f"{count * 120 / aht:.2f},{aht}" for count in calls], minutes=120, first=0)
    shared = " ".join(flags) + " --interval 2h"
    assert run(f"staff calls.csv {shared} -o plan.csv").status == 0
    scored = run(f"evaluate plan.csv {shared} --format json").json
    assert scored["totals"]["missed_intervals"] == 0


def test_a_plan_keeps_the_patience_and_forecast_error_of_its_file(run, write):
    write([f"{calls},240,120,0.1" for calls in (60, 90, 70)], "calls,aht,patience,forecast_error")
    planned = run("staff calls.csv --format json").json["totals"]
    run("staff calls.csv -o plan.csv")
    scored = run("evaluate plan.csv --format json").json["totals"]
    assert scored["missed_intervals"] == 0
    assert scored["service_level"] == pytest.approx(planned["service_level"], abs=1e-6)


@pytest.mark.parametrize(
    "command", ["evaluate day.csv --agents 6", "shifts day.csv --shift-length 4h --max-agents 6"]
)
def test_an_overloaded_steady_state_has_no_endless_overtime(run, command):
    assert run(f"{command} --method erlang-c --format json").json["totals"]["overtime_hours"] == 0
