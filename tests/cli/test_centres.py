"""Groups, priorities, chat and email from the command line."""

import pytest

import waitcast as wc

CENTRE = "--groups centre-groups.csv --queues centre-queues.csv --threads 1"


def test_a_plan_by_group_is_read_back_and_confirmed(run, folder):
    lines = (folder / "centre.csv").read_text().splitlines()
    kept = [line for line in lines if line.split(",")[1] in ("time", "09:00", "10:00")]
    (folder / "short.csv").write_text("\n".join(kept))
    made = run(f"staff short.csv {CENTRE} --seed 1 --replications 300 --shrinkage 30% -o plan.xlsx")
    assert made.status == 0
    assert "Planned apart" in made.said
    scored = run(f"evaluate plan.xlsx {CENTRE} --seed 2 --shrinkage 30% --format json").json
    assert scored["totals"]["missed_intervals"] == 0
    assert [row["queue"] for row in scored["service_by_queue"]] == ["vip", "sales", "support"]
    hours = sum(row["agent_hours"] for row in scored["agents_by_group"])
    assert hours == scored["totals"]["agent_hours"]
    assert f"This plan {hours:.1f}" in made.said
    assert "with --groups" in run("evaluate plan.xlsx").said


def test_one_pool_by_priority(run, queues):
    queues({"sales": 1, "vip": 1})
    assert run("staff queues.csv --priority VIP --patience 5min -o plan.csv").status == 0
    scored = run("evaluate plan.csv --priority vip --patience 5min --format csv")
    vip, sales = (scored.column(f"service_level: {name}") for name in ("vip", "sales"))
    assert all(first > second >= 0.8 for first, second in zip(vip, sales, strict=True))
    assert scored.column("agents") == scored.column("agents: all")
    assert sum(scored.column("agents")) < sum(
        run("staff queues.csv --patience 5min --format csv").column("agents")
    )


def test_a_roster_by_group_from_columns_or_a_flag(run, folder, write):
    (folder / "g.csv").write_text("group,skills\nfront,a > b\nback,b")
    (folder / "q.csv").write_text("queue,share,aht\na,40%,3min\nb,60%,4min")
    write(["30,3,4", "40,4,5"], header="calls,Front agents,back")
    line = "evaluate calls.csv --groups g.csv --queues q.csv --replications 20 --format csv"
    outcome = run(line)
    assert (outcome.column("agents: back"), outcome.column("aht: a")) == ([4, 5], [180, 180])
    assert run(f"{line} --agents front=2,back=6").column("agents") == [8, 8]


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("group,skills\ng,vip > sails", "", 'row 2: the group "g" has the skill "sails"'),
        ("group,skills\ng,vip > sales", "", 'g.csv: No group serves "support"'),
        ("who,skills\ng,vip", "", "Name it with --groups-column"),
        ("group,skills\ng,vip", "--groups-sheet A", "Leave out --groups-sheet"),
        ("group,skills\ng,vip + sales + support", "-o g.csv", "g.csv"),
    ],
)
def test_messages_name_the_file_and_its_own_flags(run, folder, text, flags, message):
    (folder / "g.csv").write_text(text)
    outcome = run(f"staff centre.csv --groups g.csv {flags}")
    assert (outcome.status, message in outcome.said) == (2, True)


def test_chat(run):
    one = run("evaluate day.csv --agents 15 --format csv").column("service_level")
    assert run("evaluate day.csv --agents 5 --concurrency 3 --format csv").column(
        "service_level"
    ) == pytest.approx(one)
    assert run("staff day.csv --concurrency 3 --slowdown 1,1.2,1.5").status == 0
    mean = run("wait --ahead 5 --agents 4 --aht 10min --concurrency 3 --format json").json
    expected = wc.wait(wc.Queue([0, 600], 0, 600), 12, at=0, ahead=5).mean()
    assert mean["potential"]["mean"] == pytest.approx(expected)


def test_a_plan_with_carry_over_is_read_back(run):
    flags = "--carry-over --target 90/4h"
    assert run(f"staff email.csv --open 9-17 {flags} -o plan.csv").status == 0
    made = run(f"staff email.csv --open 9-17 {flags} --format csv")
    scored = run(f"evaluate plan.csv {flags} --format csv")
    assert not any(scored.column("missed"))
    assert scored.column("backlog") == pytest.approx(made.column("backlog"))


def test_one_number_of_agents_for_several_groups(run):
    outcome = run(f"evaluate centre.csv {CENTRE} --agents 7")
    assert outcome.status == 2
    assert "--agents sales=5,support=5,general=5" in outcome.said


def test_a_search_cut_short_names_its_time_limit(run):
    said = run(f"staff centre.csv {CENTRE} --time-limit 0.001s --seed 1").said
    assert "Raise --time-limit" in said
    assert "--max-iterations" not in said
