"""`waitcast shifts`, and the same from Python."""

import csv

import numpy as np
import openpyxl
import pytest

import waitcast as wc

DAY = "shifts day.csv --patience 5min"
DAY_SHIFT = "День"


@pytest.fixture
def allowed(folder):
    text = "name,start,end,breaks,cost\n=<b>A,08:00,11:00,09:15-09:30,60\nB,09:00,12:00,,66\n"
    (folder / "allowed.csv").write_text(text)
    return f"{DAY} --shifts allowed.csv"


def test_json_adds_up_and_agrees_with_python(run, allowed):
    outcome = run(f"{allowed} --format json --overtime-premium 1.5")
    totals, shifts = outcome.json["totals"], outcome.json["shifts"]
    assert outcome.status == 0
    assert totals["missed_intervals"] == 0
    overtime = totals["overtime_hours"]
    assert totals["paid_hours"] == pytest.approx(sum(s["total_hours"] for s in shifts) + overtime)
    assert totals["cost"] == pytest.approx(
        sum(s["total_cost"] for s in shifts) + 1.5 * 21 * overtime
    )
    assert "start inside a row" in outcome.said

    forecast, read = wc.read_forecast("day.csv"), wc.read_shifts("allowed.csv")
    roster = wc.plan_shifts(forecast, read, patience=300, overtime_premium=1.5)
    assert roster.cost == pytest.approx(totals["cost"])
    assert roster.erlang_c.cost == pytest.approx(totals["erlang_c_cost"])
    assert roster.to_pandas().to_dict("records") == shifts
    assert roster.plan.overall.service_level == pytest.approx(roster.overall.service_level)


def test_every_format_keeps_names_as_text(run, allowed, folder):
    assert run(f"{allowed} -o plan.xlsx --roster roster.csv").status == 0
    cells = [cell for row in openpyxl.load_workbook("plan.xlsx")["Shifts"] for cell in row]
    assert [cell.data_type for cell in cells if cell.value == "=<b>A"] == ["s"]
    with (folder / "roster.csv").open(encoding="utf-8-sig") as file:
        first = next(csv.DictReader(file))
    assert (first["start"], first["end"], first["breaks"]) == ("08:00", "11:00", "09:15-09:30")
    assert not first["shift"].startswith("=")
    assert run(f"{allowed} -o plan.html").status == 0
    assert "=&lt;b&gt;A" in (folder / "plan.html").read_text("utf-8")
    assert len(run(f"{allowed} --format csv").rows) == 8


def test_uncovered_periods_are_listed(run, folder):
    (folder / "few.csv").write_text("start,end\n08:30,11:00\n")
    outcome = run(f"{DAY} --shifts few.csv")
    assert outcome.status == 1
    assert "No shift covers 08:00 to 08:30 and 11:00 to 12:00" in outcome.said
    assert "out of reach" not in outcome.said
    assert "3 of 8" in outcome.out


def test_a_limit_that_puts_the_target_out_of_reach(run):
    outcome = run(f"{DAY} --shift-length 2h --max-agents 6")
    assert outcome.status == 1
    assert "out of reach" in outcome.said


def test_a_budget_is_kept_and_a_missed_target_is_no_failure(run):
    outcome = run(f"{DAY} --shift-length 2h --budget 31 --best abandonment --format json")
    assert outcome.status == 0
    assert 29 < outcome.json["totals"]["paid_hours"] <= 31
    assert outcome.json["totals"]["missed_intervals"] > 0


def test_a_forecast_that_never_closes_wraps_and_days_are_kept(run, folder):
    rows = (f"2026-03-0{7 + hour // 24},{hour % 24}:00,{20 + hour}" for hour in range(48))
    (folder / "two.csv").write_text("date,time,calls\n" + "\n".join(rows))
    (folder / "s.csv").write_text("start,end,days\n7:00,19:00,\n19:00,7:00,Sun\n19:00,7:30,Sat")
    found = run("shifts two.csv --aht 5min --shifts s.csv --over day --format json").json
    ends = [(shift["day"][-1], shift["end"]) for shift in found["shifts"]]
    assert ends == [("7", "19:00"), ("7", "07:30"), ("8", "19:00"), ("8", "07:00")]
    assert found["intervals"][0]["agents"] == found["shifts"][-1]["people"]
    assert min(day["service_level"] for day in found["days"]) >= 0.8


@pytest.mark.parametrize(
    ("flags", "said"),
    [("", "does not include the breaks"), ("--shrinkage-includes-breaks", "includes the breaks")],
)
def test_it_says_whether_shrinkage_includes_the_breaks(run, allowed, flags, said):
    assert f"Shrinkage of 30% {said}" in run(f"{allowed} --shrinkage 30% {flags}").said


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "Give either --shifts"),
        ("--shift-length 8", "with its unit"),
        ("--shifts nowhere.csv", "nowhere.csv"),
        ("--shifts shifts.csv", "certain weekdays"),
        ("--shifts shifts.csv -o shifts.csv", "shifts.csv"),
        ("--shift-length 2h --roster day.csv", "day.csv"),
        ("--shifts shifts.csv --every 1h", "--every is for shifts without a start"),
        ("--shift-length 2h --best asa", "only with --budget"),
        ("--shift-length 2h --budget 3", "at least 4 hours"),
    ],
)
def test_bad_input(run, flags, message):
    outcome = run(f"{DAY} {flags}")
    assert (outcome.status, outcome.out) == (2, "")
    assert message in outcome.said


def test_the_plot_has_a_bar_for_each_spell_of_work(allowed):
    pyplot = pytest.importorskip("matplotlib.pyplot")
    roster = wc.plan_shifts(wc.read_forecast("day.csv"), wc.read_shifts("allowed.csv"))
    bars = [path.vertices[:, 0] for c in roster.plot()[0].collections for path in c.get_paths()]
    pyplot.close("all")
    assert np.allclose([(x.min(), x.max()) for x in bars], [(8, 9.25), (9.5, 11), (9, 12)])


@pytest.mark.parametrize(
    ("forecast", "shifts", "name"),
    [
        ("week.csv", "shifts.csv", "roster.csv"),
        ("day.csv", "allowed.csv", "roster.csv"),
        ("week.csv", "shifts.csv", "roster.xlsx"),
    ],
)
def test_a_roster_is_read_back_as_shifts(run, allowed, forecast, shifts, name):
    command = f"shifts {forecast} --patience 5min --format json --overtime-premium 0 --shifts"
    planned, again = run(f"{command} {shifts} --roster {name}"), run(f"{command} {name}")
    for figure in ("cost", "paid_hours", "service_level"):
        assert again.json["totals"][figure] == pytest.approx(planned.json["totals"][figure])


def test_shifts_of_two_weeks_keep_their_dates(run, folder):
    (folder / "s.csv").write_text(
        "day,start,end,people\n2026-03-02,8:00,16:00,3\n2026-03-09,8:00,16:00,5"
    )
    outcome = run("shifts week.csv --shifts s.csv --patience 5min --format json")
    assert [shift["total_hours"] for shift in outcome.json["shifts"]] == [24]


def test_a_report_sets_shifts_only_beside_shifts(run, folder):
    run(f"{DAY} --shift-length 2h --budget 60 -o budget.html")
    run(f"{DAY} --shift-length 2h -o target.html")
    assert "Erlang C" not in (folder / "budget.html").read_text("utf-8").partition("<body")[2]
    assert "They work the same shifts" in (folder / "target.html").read_text("utf-8")


def test_it_says_when_the_search_stopped_early(run):
    outcome = run(f"{DAY} --shift-length 2h --time-limit 0.001 --format json")
    assert (outcome.status, outcome.json["totals"]["timed_out"]) == (0, True)
    assert "The search stopped early" in outcome.said
    assert "stopped early" not in run(f"{DAY} --shift-length 2h --time-limit inf").said


def test_an_ample_budget_is_not_spent(run):
    outcome = run(f"{DAY} --shift-length 2h --budget 1200")
    assert "of the budget: more people would gain almost nothing" in outcome.out
    assert "gap is 0.0%" in outcome.out


def test_raw_history_is_warned_of(run, write):
    write(["30,200,2"] * 4, header="calls,aht,abandoned")
    assert "waitcast fit" in run("shifts calls.csv --shift-length 2h").said


@pytest.mark.parametrize(
    ("name", "flags"), [("p.csv", ""), ("p.xlsx", "--shrinkage 20%"), ("p.csv", "--start periodic")]
)
def test_evaluate_gives_a_written_roster_the_same_service(run, name, flags):
    command = f"{DAY} --shift-length 2h {flags}"
    run(f"{command} -o {name}")
    planned = run(f"{command} --format csv")
    scored = run(f"evaluate {name} --patience 5min {flags} --format csv")
    for column in ("service_level", "overtime", "leaving"):
        assert scored.column(column) == pytest.approx(planned.column(column), abs=1e-6)


@pytest.mark.parametrize("flags", ["--absent 9", "--agents erlang_c_agents", "--method erlang-a"])
def test_leavers_never_stand_in_the_way_of_other_head_counts(run, flags):
    run(f"{DAY} --shift-length 2h -o p.csv")
    outcome = run(f"evaluate p.csv --patience 5min {flags} --format csv")
    assert outcome.status == 0
    assert ("leaving" in outcome.rows[0]) == ("absent" in flags)


def notes_of(outcome):
    return {note["code"]: note for note in outcome.json["notes"]}


@pytest.mark.parametrize(
    ("flags", "method"),
    [
        ("--retry-probability 50% --retry-time 5min --volume-change +10%", "redials"),
        ("--aht-cv 0.5 --forecast-error 5% --chance 80% --replications 60 --seed 1", "simulation"),
        ("--method erlang-a --over day --capacity 40", "erlang-a"),
    ],
)
def test_it_says_which_method_ran(run, flags, method):
    outcome = run(f"{DAY} --shift-length 2h --every 1h {flags} --format json")
    assert (outcome.status, outcome.json["totals"]["missed_intervals"]) == (0, 0)
    assert outcome.json["method"] == method


@pytest.mark.parametrize("absent", ["2", "20%"])
def test_a_roster_allows_for_those_absent(run, absent):
    command = f"{DAY} --shift-length 2h --absent {absent} --format csv"
    planned = run(command)
    run(f"{command} -o p.csv")
    scheduled = np.array(planned.column("scheduled"))
    left = scheduled - 2 if absent == "2" else scheduled * 4 // 5
    assert planned.column("agents") == left.tolist()
    assert min(planned.column("service_level")) >= 0.8


def test_the_file_of_shifts_has_its_own_settings(run, folder):
    (folder / "s.csv").write_text("start,end,Bonus cost\n08:00,12:00,80\n")
    assert "--shifts-column" in run(f"{DAY} --shifts s.csv").said
    assert "--shifts-sheet" in run(f"{DAY} --shifts s.csv --shifts-sheet Two").said
    outcome = run(f"{DAY} --shifts s.csv --shifts-column BonusCost=cost --format json")
    assert outcome.json["shifts"][0]["cost"] == 80


@pytest.mark.parametrize("name", ["roster.csv", "roster.xlsx"])
def test_a_roster_with_staggered_breaks_is_read_back(run, name):
    command = f"{DAY} --shift-length 3h --max-starts 2 --format json --roster {name}"
    planned = run([*command.split(), "--breaks", "15min between 1h-2h"])
    shifts = planned.json["shifts"]
    assert planned.status == 0
    assert "staggered-breaks" in notes_of(planned)
    assert len({shift["breaks"] for shift in shifts}) > len({s["start"] for s in shifts}) == 2
    again = run(f"{DAY} --shifts {name} --format json").json
    assert again["shifts"] == shifts
    assert again["totals"]["service_level"] == pytest.approx(
        planned.json["totals"]["service_level"]
    )


def test_an_emergency_week_that_people_would_sign(run):
    outcome = run(
        "shifts emergency.csv --aht 30min --patience 3h --target 80/30min --shift-length 8h "
        "--max-starts 5 --same-days Mon-Fri --unsocial-hours 00:00-06:00 --format json"
    )
    assert outcome.status == 0
    by_day = {}
    for shift in outcome.json["shifts"]:
        by_day.setdefault(shift["day"], []).append((shift["start"], shift["people"]))
        assert not any("00:00" < shift[end] < "06:00" for end in ("start", "end"))
    assert len({start for day in by_day.values() for start, _ in day}) <= 5
    assert by_day["Mon"] == by_day["Wed"] == by_day["Fri"]


def test_a_roster_from_python_carries_every_setting(run, folder):
    shifts = [wc.Shift(None, 3 * 3600, break_windows=[(3600, 7200, 900)], name="Any")]
    roster = wc.plan_shifts(
        wc.read_forecast("day.csv"),
        shifts,
        patience=300,
        max_starts=2,
        budget=45 * 3600,
        best="asa",
    )
    roster.write("roster.json")
    again = run("shifts day.csv --study roster.json --format json").json
    assert again["shifts"] == roster.to_pandas().to_dict("records")


def test_a_roster_by_group_is_read_back(run):
    command = (
        "shifts centre.csv --groups centre-groups.csv --queues centre-queues.csv --format json "
        "--replications 60 --seed 1"
    )
    planned = run(f"{command} --shift-length 8h --roster roster.csv")
    shifts = planned.json["shifts"]
    assert (planned.status, planned.json["totals"]["missed_intervals"]) == (0, 0)
    assert {s["group"]: s["cost"] for s in shifts} == {"sales": 8, "support": 8, "general": 8.8}
    assert run(f"{command} --shifts roster.csv").json["shifts"] == shifts


def test_priorities_end_in_shifts(run):
    outcome = run(
        "shifts centre.csv --priority vip,sales --aht 5min --shift-length 4h --format json"
    )
    assert (outcome.status, outcome.json["method"]) == (0, "exact")
    assert "group" not in outcome.json["shifts"][0]


def test_work_that_carries_over_is_judged_as_evaluate_judges_it(run, folder):
    rows = (f"2026-03-0{2 + n // 4},{9 + n % 4}:00,{(50, 30, 10, 20)[n % 4]}" for n in range(8))
    (folder / "mail.csv").write_text("date,time,calls\n" + "\n".join(rows))
    (folder / "s.csv").write_text("start,end\n08:00,13:00\n11:00,14:00\n")
    flags = "--aht 6min --target 90/1h --carry-over --format"
    command = f"shifts mail.csv --shifts s.csv --same-days Mon-Tue {flags}"
    planned = run(f"{command} json").json
    assert planned["totals"]["missed_intervals"] == 0
    assert all(s["total_hours"] == s["hours"] * s["people"] for s in planned["shifts"])
    evening, morning = [row for row in planned["intervals"] if row["open"]][3:5]
    assert morning["leaving"] == evening["agents"] > 0
    run(f"{command} csv -o plan.csv")
    scored = run(f"evaluate plan.csv {flags} json").json
    assert scored["totals"]["service_level"] == pytest.approx(planned["totals"]["service_level"])


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8"])
def test_the_encoding_reaches_the_file_of_shifts(run, folder, encoding):
    (folder / "s.csv").write_text(f"name,start,end\n{DAY_SHIFT},08:00,12:00\n", encoding)
    outcome = run(f"{DAY} --shifts s.csv --encoding cp1251 --format json")
    assert outcome.json["shifts"][0]["shift"] == DAY_SHIFT


@pytest.mark.parametrize(("cell", "cost"), [("1.200", 1200), ("80.5", 80.5)])
def test_the_decimal_mark_settles_only_a_cost_that_is_in_doubt(run, folder, cell, cost):
    (folder / "s.csv").write_text(f"start;end;cost\n08:00;12:00;{cell}\n")
    outcome = run(f"{DAY} --shifts s.csv --decimal comma --format json")
    assert outcome.json["shifts"][0]["cost"] == cost


def test_it_says_where_it_put_a_break_without_a_time(run):
    assert "breaks-spread" in notes_of(run(f"{DAY} --shift-length 3h --breaks 15min --format json"))
