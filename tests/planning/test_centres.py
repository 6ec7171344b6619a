"""Queues that share agents, and work that carries over, from forecasts."""

import io
import json
import pickle

import numpy as np
import pytest

import waitcast as wc
from waitcast.model.notes import FOR_FORECASTS
from waitcast.output.views.work_plan import editable
from waitcast.output.views.work_plan.periods import Periods
from waitcast.planning.queues import QueueJobs
from waitcast.planning.scoring import Scoring
from waitcast.planning.study import Study
from waitcast.planning.work_plan import hours_of, measure_of, study_of, summary_of, workings

GROUPS = {"front": wc.Group(["vip", "sales"], cost=1.2), "back": wc.Group("sales")}
TARGETS = {"vip": {"target": "90/10"}}
QUICK = {"seed": 1, "replications": 200, "threads": 1}

# A plan as the first version of the format has it.
PLAN_1 = """start,open,filled,calls,aht,agents,calls: vip,aht: vip,calls: sales,aht: sales,\
agents: front,scheduled: front,agents: back,scheduled: back,plan_by_group_version
09:00,1,0,30,240,7,10,240,20,240,4,5,3,4,1
09:30,1,0,40,240,9,10,240,30,240,4,5,5,7,1
"""


def forecasts():
    return {
        "vip": wc.Forecast(["09:00", "09:30"], [8, 12], 240),
        "sales": wc.Forecast(["09:30", "10:00"], [20, 16], 240),
    }


def upload(text, name):
    file = io.BytesIO(text.encode())
    file.name = name
    return file


def code_of(call, *arguments, **keywords):
    with pytest.raises(wc.InputError) as caught:
        call(*arguments, **keywords)
    return caught.value.note.code


def test_different_hours_share_one_timeline_and_match_the_model():
    plan = wc.evaluate_forecast(forecasts(), agents=[3, 6, 4], queues=TARGETS, patience=300)
    edges = 32400 + 1800 * np.arange(4)
    rates = {"vip": [8, 12, 0], "sales": [0, 20, 16]}
    system = wc.System({n: wc.Queue(edges, np.divide(r, 1800), 240, 300) for n, r in rates.items()})
    expected = wc.evaluate(system, [3, 6, 4], within={"vip": 10, "sales": 20})
    assert plan.forecast.start == ["09:00", "09:30", "10:00"]
    for name, goal in (("vip", 0.9), ("sales", 0.8)):
        assert plan[name].service_level == pytest.approx(expected[name].service_level)
        missed = (expected[name].service_level < goal) & (np.array(rates[name]) > 0)
        assert plan[name].missed.tolist() == missed.tolist()
    assert plan.missed.any()


def test_a_plan_by_group_adds_up_and_is_stored():
    plan = wc.staff_forecast(
        forecasts(), groups=GROUPS, queues=TARGETS, shrinkage=0.25, max_occupancy=0.9, **QUICK
    )
    front, back = plan.groups.values()
    assert plan.feasible
    assert (front.agents + back.agents == plan.agents).all()
    assert (front.scheduled == np.ceil(front.agents / 0.75)).all()
    assert (front.scheduled + back.scheduled == plan.scheduled).all()
    assert plan.cost == pytest.approx(workings(plan).plans[0].cost / 3600)
    assert plan.comparison.apart == pytest.approx(workings(plan).plans[0].comparison.apart / 3600)
    stored = Study.from_dict(json.loads(study_of(plan).to_json()), "study")
    assert stored.to_dict() == study_of(plan).to_dict()
    assert stored.groups["front"].cost == 1.2
    assert pickle.loads(pickle.dumps(plan))["vip"].overall.arrivals == pytest.approx(20)
    assert len(plan.plot()) == 2


def test_features_combine():
    plan = wc.evaluate_forecast(
        forecasts(),
        wc.ServiceLevel(0.7, 20, of=["vip", "sales"], over="horizon"),
        groups=GROUPS,
        agents={"front": 3, "back": [0, 3, 2]},
        **{"patience": 120, "retry_probability": 0.5, "retry_time": 300, "aht_cv": 0.5},
        **{"forecast_error": 0.1, "volume_change": 0.5, "absent": 0.1, **QUICK},
    )
    assert plan.groups["back"].agents.tolist() == [0, 2, 1]
    assert plan["sales"].forecast.calls.sum() == 54
    assert measure_of(plan["sales"], "redials").sum() > 0
    assert plan["vip"].bad_day.service_level < plan["vip"].overall.service_level
    assert plan.overall.service_level < plan.baseline.overall.service_level
    assert plan["vip"].missed.any()
    assert "bad_day_service_level: vip" in plan.to_pandas()


def test_uploads_and_the_first_format():
    study = Study(
        "evaluate",
        groups=upload("group,VIP,Sales\nfront,1,2\nback,,1", "groups.csv"),
        shrinkage=0.2,
        **QUICK,
    )
    for _ in range(2):
        [plan] = QueueJobs(Scoring, study, PLAN_1.encode()).run()
        assert plan.groups["back"].agents.tolist() == [3, 5]
        assert plan["sales"].forecast.calls.tolist() == [20, 30]
    assert (study.to_dict()["settings"]["groups"], study.paths) == ("groups.csv", [])
    newer = PLAN_1.replace(",1\n", ",2\n").encode()
    assert code_of(QueueJobs, Scoring, study, newer) == "plan-too-new"


def test_one_volume_is_shared_out():
    forecast = wc.Forecast(["09:00", "09:30"], [20, 40], 240)
    shares = {"b": {"share": 0.75, "priority": 2}, "a": {"share": "25%", "priority": 1}}
    plan = wc.evaluate_forecast(forecast, agents=6, queues=shares)
    alone = wc.evaluate_forecast(forecast, agents=6)
    assert plan["a"].forecast.calls.tolist() == [5, 10]
    assert plan["a"].overall.asa < alone.overall.asa < plan["b"].overall.asa
    # Priorities change who waits, and not whether an arrival finds everyone busy.
    assert plan.delay_probability == pytest.approx(alone.delay_probability)


def test_bulk_runs_take_systems():
    system = wc.System({name: wc.Queue([0, 60], 1, 2) for name in "ab"})
    target = wc.ServiceLevel(0.8, 0.5)
    [plan] = wc.staff_many([system], target, jobs=1)
    [result] = wc.evaluate_many([(system, plan.servers)], within=0.5, jobs=1)
    assert result["b"].service_level == pytest.approx(plan.performance["b"].service_level)
    [scored] = wc.evaluate_many([forecasts()], agents=6, jobs=1)
    assert list(scored.queues) == ["vip", "sales"]


@pytest.mark.parametrize(
    ("settings", "code"),
    [
        ({"priority": "vip,sails"}, "unknown-skill"),
        ({"priority": "vip,VIP"}, "skill-repeated"),
        ({"groups": {"g": wc.Group("vip")}}, "queue-unserved"),
        ({"groups": b"group,skills\ng,vip > sails"}, "unknown-skill"),
        ({"groups": b"group,skills,reserve\ng,vip + sales,2"}, "reserve-unclear"),
        ({"queues": {"web": {"target": "80/20"}}}, "unknown-queue"),
        ({"queues": {"vip": {"colour": 1}}}, "bad-setting"),
        ({"queues": {"vip": {}, "a": {"share": 0.5}, "b": {"share": 0.3}}}, "shares-not-whole"),
        ({"groups": GROUPS, "absent": 2}, "absent-from-which"),
        ({"targets": [wc.Asa(20, of="web")]}, "unknown-name"),
    ],
)
def test_refusals(settings, code):
    targets = settings.pop("targets", ())
    assert code_of(wc.staff_forecast, forecasts(), *targets, **settings) == code


def test_rows_must_fall_together():
    unlike = forecasts() | {"web": wc.Forecast(["09:15", "09:45"], 5, 240)}
    assert code_of(wc.staff_forecast, unlike) == "timelines-differ"


def test_a_target_out_of_reach_names_the_queue_and_the_group():
    groups = {"front": wc.Group("vip", max_servers=1), "back": wc.Group("sales")}
    plan = wc.staff_forecast(forecasts(), groups=groups, patience=120, **QUICK)
    [note] = [note for note in plan.notes if note.code == "out-of-reach"]
    assert (note.values["name"], note.values["groups"].items) == ('"vip"', ['"front"'])
    assert workings(plan).out_of_reach
    assert plan["sales"].feasible


def emails():
    """Two days of three open hours, with arrivals between them and after."""
    starts = [f"2026-03-0{day} {hour:02}:00" for day in (2, 3) for hour in (9, 10, 11, 12)]
    return wc.Forecast(starts, [20, 20, 20, 15] * 2, 360, open=[1, 1, 1, 0] * 2)


def test_carry_over_joins_the_openings():
    plan = wc.evaluate_forecast(emails(), agents=2, carry_over=True, target="90/2h", start=30)
    queue = wc.Queue(3600 * np.arange(7), np.array([20, 20, 20, 35, 20, 20]) / 3600, 360)
    expected = wc.evaluate(queue, 2, within=7200, start=30)
    is_open = plan.forecast.open
    assert plan.service_level[is_open] == pytest.approx(expected.service_level)
    assert plan.backlog[is_open] == pytest.approx(expected.mean_queue)
    assert summary_of(plan, Periods(plan.forecast).days[1]).arrivals == pytest.approx(75)
    assert hours_of(plan).after_closing == pytest.approx(expected.work_left / 3600)
    assert "arrivals-after-end" in [note.code for note in plan.notes]


@pytest.mark.parametrize(("start", "count"), [("auto", 150), (40, 175)])
def test_no_work_is_left_for_free(start, count):
    plan = wc.staff_forecast(emails(), carry_over=True, target="90/2h", start=start)
    assert plan.feasible
    assert all(len(set(plan.agents[rows][:3])) == 1 for rows in Periods(plan.forecast).days)
    assert count / 10 <= hours_of(plan).worked < count / 10 + 6
    assert hours_of(plan).after_closing < 1


def test_email_blended_into_calls_keeps_its_backlog_overnight():
    calls = emails().replace(calls=[30, 30, 30, 9] * 2, aht=180)
    plan = wc.evaluate_forecast(
        {"calls": calls, "email": emails()},
        groups={"all": wc.Group(["calls", "email"], reserve={"email": 1})},
        queues={"email": {"target": "90/2h", "carry_over": True, "backlog": 60}},
        agents=4,
        **QUICK,
    )
    assert (len(workings(plan).plans), workings(plan).start) == (1, {"email": 60})
    assert [plan[name].overall.arrivals for name in plan.queues] == pytest.approx([180, 135])
    assert plan.backlog == pytest.approx(plan["email"].mean_queue, nan_ok=True)
    # The opening backlog is still there after the night.
    assert plan.backlog[4] > 40
    assert plan["calls"].overall.asa < 300


def test_several_reserves_make_one_sentence():
    queues = forecasts() | {"web": forecasts()["vip"]}
    groups = {"all": wc.Group(list(queues), reserve={"sales": 1, "web": 2})}
    plan = wc.evaluate_forecast(queues, groups=groups, agents=9, **QUICK)
    [said] = [str(note) for note in plan.notes if note.code == "group"]
    assert said.endswith("web. It starts sales only if 1 stay free and web only if 2 stay free.")


def test_the_editor_names_no_single_threshold_for_several_queues():
    queues = {"vip": {"target": "90/5"}}
    plan = wc.evaluate_forecast(forecasts(), queues=queues, agents=8, **QUICK)
    remarks = {t["label"]: t["remark"] for t in editable.grid(plan, FOR_FORECASTS)["tiles"]}
    assert remarks["Service level"] == "answered within their queue's time"


@pytest.mark.parametrize(
    ("own", "general", "named", "other"),
    [(1, None, 'the max of "all"', "max_agents"), (None, 1, "max_", "the max of")],
)
def test_advice_names_the_limit_that_binds(own, general, named, other):
    groups = {"all": wc.Group(["vip", "sales"], max_servers=own)}
    limits = {"groups": groups, "max_agents": general}
    plan = wc.staff_forecast(forecasts(), **limits)
    said = {n.code: str(n) for n in plan.notes if n.code in ("out-of-reach", "not-cleared")}
    with pytest.raises(wc.InputError) as caught:
        wc.plan_shifts(forecasts(), wc.Shift(32400, 5400, min_people=2), **limits)
    assert len(said) == 2
    for sentence in (*said.values(), str(caught.value)):
        assert named in sentence
        assert other not in sentence.replace("max_servers", "max_agents")


def test_a_group_s_own_max_is_not_called_the_setting():
    groups = {"all": wc.Group(["vip", "sales"], max_servers=3)}
    with pytest.raises(wc.InputError, match="min_servers is 4 but its max is 3"):
        wc.staff_forecast(forecasts(), groups=groups, min_agents=4)


@pytest.mark.parametrize(("skills", "is_unused"), [("vip > sales", True), ("vip; sales", False)])
def test_a_priority_that_no_group_follows_is_a_warning(skills, is_unused):
    groups = f'group,skills\nall,"{skills}"'.encode()
    plan = wc.evaluate_forecast(forecasts(), groups=groups, priority="sales,vip", agents=6)
    assert ("priority-unused" in [note.code for note in plan.notes]) == is_unused
    assert (plan["vip"].asa[1] < plan["sales"].asa[1]) == is_unused


def test_shifts_name_the_queue_whose_target_is_out_of_reach():
    groups = {"front": wc.Group("vip", max_servers=1), "back": wc.Group("sales")}
    roster = wc.plan_shifts(forecasts(), 5400, groups=groups, patience=120, **QUICK)
    [said] = [str(note) for note in roster.plan.notes if note.code == "out-of-reach"]
    assert said.startswith('The target for "vip" is out of reach in 2 intervals (09:00 and 09:30)')
