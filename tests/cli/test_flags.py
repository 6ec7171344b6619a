"""Flags' values, and the errors for bad ones."""

import pytest

import waitcast as wc


@pytest.mark.parametrize("text", ["240", "240s", "4min", "4:00", "0:04:00", "4,0m", "3m60s"])
def test_durations(run, text):
    assert run(f"staff day.csv --aht {text} --format csv").column("aht")[0] == 240


@pytest.mark.parametrize("text", ["90/90", "90%/90s", "0.9/1.5min", "90/1:30"])
def test_targets(run, text):
    assert (
        "90% of offered calls answered within 1 min 30 s"
        in run(f"staff day.csv --target {text}").said
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("staff", "Give a file of intervals"),
        ("stuff day.csv", "No such command"),
        ("staff gone.csv", "gone.csv: there is no such file"),
        ("staff day.csv --target 100/20", "no staffing can promise"),
        ("staff day.csv --target 80", "Write 80/20"),
        ("staff day.csv --target 0/20", "above 0%"),
        ("staff day.csv --patience -5", "is negative"),
        ("staff day.csv --patience nan", "is not a duration"),
        ("staff day.csv --patience 1,500", "is not a duration"),
        ("staff day.csv --aht 0", "above zero"),
        ("staff day.csv --shrinkage 100%", "less than 100%"),
        ("staff day.csv --max-occupancy 1", "could be 1% or 100%"),
        ("staff day.csv --max-occupancy 120%", "at most 100%"),
        ("staff day.csv --max-abandon 5%", "needs --patience"),
        ("staff day.csv --min-agents 9 --max-agents 8", "is more than --max-agents 8"),
        ("staff day.csv --every 45min", "not a multiple of the rows' length, 30 min"),
        ("staff day.csv --short 5", "only with --definition exclude-short"),
        ("staff day.csv --preempted-patience inf", "only with --shift-end preempt"),
        ("staff day.csv --start 9 --capacity 8", "--start is 9, but the capacity holds only 8"),
        ("staff day.csv --start soon", "is not auto"),
        ("staff week.csv --start periodic", "has 6 openings"),
        ("evaluate day.csv", "such as --agents 20"),
        ("evaluate day.csv --agents -2", "out of range"),
        ("wait --agents 3 --aht 60", "--ahead"),
        ("wait --ahead 1.5 --agents 3 --aht 60", "is not a whole number"),
        ("wait --ahead 1 --agents 0 --aht 60", "No agent is left"),
        ("wait --ahead 1 --agents 3 --aht 60 --change -4@60", "leaves -1 agents after 1 min"),
        ("wait --ahead 1 --agents 3 --aht 60 --change 5", "Write +5@2min"),
    ],
)
def test_bad_input_is_named_and_ends_with_status_2(run, line, message):
    outcome = run(line)
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.err.partition("Error: ")[2]


def test_an_impossible_load_is_refused_in_the_files_terms(run, write):
    write(["1e8,300", "5,300"])
    outcome = run("staff calls.csv")
    assert outcome.status == 2
    assert "Error: calls.csv: " in outcome.err
    assert "arrival_rate" not in outcome.err


@pytest.mark.parametrize("line", ["", "--help", "staff -h", "evaluate --help", "wait --help"])
def test_help(run, line):
    outcome = run(line)
    assert outcome.status == 0
    assert outcome.out.startswith("Usage: waitcast")


def test_version(run):
    assert run("--version").out == f"waitcast {wc.__version__}\n"


def test_any_column_can_be_named_or_ignored(run, write):
    write(["10,30,200"] * 4, header="calls,Gamma,Delta")
    rows = run("staff calls.csv --column Gamma=calls --column Delta=aht --format csv")
    assert (rows.column("calls")[0], rows.column("aht")[0]) == (30, 200)
    write(["10,30,200"] * 4, header="offered,calls,aht")
    assert run("staff calls.csv --ignore-column offered --format csv").column("calls")[0] == 30
    assert "Check --column" in run("staff calls.csv --column Omega=calls").said
    assert "Check --column" in run("fit history.csv --ignore-column Omega").said


@pytest.mark.parametrize("lengths", ["4h,8h", "4h 8h", "4h,30min", "30min 4h"])
def test_a_list_of_durations_is_not_added_up(run, lengths):
    outcome = run(["shifts", "day.csv", "--shift-length", lengths])
    assert outcome.status == 2
    assert "is not a duration" in outcome.said


@pytest.mark.parametrize(("calls", "is_warned"), [("1,200", True), ("1,2", False), ("1200", False)])
def test_a_comma_that_may_group_thousands_is_warned_of(run, calls, is_warned):
    said = run(f"staff --calls {calls} --interval 1h --aht 1min").said
    assert ("--calls is taken as 1.2." in said) == is_warned


def test_a_bare_time_to_clear_is_warned_of(run):
    assert "A bare 15 is seconds" in run("staff day.csv --clear-within 15").said
