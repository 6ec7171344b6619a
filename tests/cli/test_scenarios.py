"""Named variations, side by side."""

import io

import pytest

BUSY = "--scenario Busy:volume-change=+20%;target=90/20"


def totals(outcome):
    return {each["scenario"]: each["totals"] for each in outcome.json["scenarios"]}


def test_each_scenario_is_the_run_with_its_flags(run):
    both = run(f"staff day.csv --patience 1min {BUSY} --scenario Patient:patience= --format json")
    alone = {
        "Base": "--patience 1min",
        "Busy": "--patience 1min --volume-change +20% --target 90/20",
        "Patient": "",
    }
    expected = {name: run(f"staff day.csv {flags} --format json") for name, flags in alone.items()}
    assert totals(both) == {name: outcome.json["totals"] for name, outcome in expected.items()}


@pytest.mark.parametrize("stored", ["--save-study s.json", "-o s.json", "-o s.xlsx"])
def test_scenarios_are_saved_and_flags_override_them_all(run, stored):
    assert run(f"staff day.csv {BUSY} {stored}").status == 0
    again = run(f"staff day.csv --study {stored.split()[1]} --wage 10 --format json")
    assert totals(again) == totals(run(f"staff day.csv {BUSY} --wage 10 --format json"))


def test_standard_input_serves_every_scenario(run, folder, monkeypatch):
    monkeypatch.setattr(
        "sys.stdin", io.TextIOWrapper(io.BytesIO((folder / "day.csv").read_bytes()))
    )
    piped = run(f"staff - {BUSY} --format json")
    assert totals(piped) == totals(run(f"staff day.csv {BUSY} --format json"))


def test_sampled_scenarios_share_their_random_numbers(run):
    line = "evaluate day.csv --agents 12 --method simulation --replications 20"
    base, same = totals(run(f"{line} --scenario Same:title=x --format json")).values()
    assert base == same


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("staff day.csv --scenario Busy", "needs a name and changes"),
        ("staff day.csv --scenario Busy:volume=1", 'In the scenario "Busy"'),
        (f"staff day.csv {BUSY} {BUSY}", "Two scenarios"),
        (f"staff centre.csv {BUSY}", "--queue"),
        (f"shifts day.csv --shift-length 2h {BUSY} --roster r.csv", "--roster"),
        (
            "shifts week.csv --shift-length 8h --scenario A:shifts=shifts.csv -o shifts.csv",
            "shifts.csv",
        ),
    ],
)
def test_bad_scenarios(run, line, said):
    outcome = run(line)
    assert outcome.status == 2
    assert said in outcome.said
