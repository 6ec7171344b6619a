"""Saving a run's settings, and running them again."""

import json
from functools import partial

import numpy as np
import pytest

import waitcast as wc
from support.released import FOLDER
from waitcast import output
from waitcast.model.notes import warning
from waitcast.planning import kinds
from waitcast.planning.object_kinds import UNSTORED
from waitcast.planning.settings import FIELDS
from waitcast.planning.study import Study
from waitcast.readers.study import read_study
from waitcast.web.form import FOR_FORMS

FLAGS = (
    "--target 90/1min --definition exclude-short --short 5 --over day --floor 72.5% "
    "--patience 4:30 --shrinkage 30% --volume-change -7.5% --absent 10% --every 1h "
    "--max-asa 25 --no-smooth"
)
SAMPLES = {
    "TIME": ["4min", "1.5h", "2712.5s"],
    "HOURS": ["37.5"],
    "SHARE": ["7%", "0.5%", "12.345%"],
    "N|SHARE": ["3", "1", "10%"],
    "NUMBER": ["0", "1.25", "1e-7"],
    "N": ["12"],
    "GOAL/TIME": ["80/20", "99.5/1h", "0.5%/0", "1%/90"],
    "NAME|N": ["periodic", "12", "email=120"],
    "N|COLUMN": ["12.5", "Agents", "sales=5,general=12"],
    "N@TIME": ["+5@2min", "-3@90s", "25@1h"],
    "WORD=MEANING": ["a=b=answered"],
    "NAME=TIME": ["vip=90s"],
    "DATE": ["2026-07-01"],
    "N[@HOURS]": ["2", "10%@13:00-15:30"],
    "DAYS": ["Mon-Fri"],
    "FROM-TO": ["00:00-06:00"],
    "FACTORS": ["1,1.3,1.7"],
    "QUEUES": ["vip,sales+support"],
    "": ["true", "no"],
}


@pytest.mark.parametrize("field", [f for f in FIELDS if f.help], ids=lambda field: field.name)
def test_every_setting_reads_back_as_it_was(field):
    kind, read = field.kind, 0
    for text in kind.choices or SAMPLES.get(kind.metavar, ["a=calls"]):
        try:
            study = Study(field.jobs[0], **{field.name: text})
        except wc.InputError:  # This sample is out of the setting's range.
            continue
        assert Study.from_dict(json.loads(study.to_json()), "study.json").given == study.given
        read += 1
    assert read


def test_rows_of_one_name_have_one_flag():
    assert len({(f.name, f.flag) for f in FIELDS}) == len({f.name for f in FIELDS})


def test_a_default_is_the_jobs_own():
    assert (Study("staff").time_limit, Study("shifts").time_limit) == (None, 120)


def test_objects_from_python_read_back():
    targets = wc.ServiceLevel(0.9, 15, "exclude-short", 5, over="horizon"), wc.Asa(20, chance=0.9)
    for patience in (wc.Gamma(300, 0.5), wc.Empirical([1, 5]), wc.Balking(0.1, wc.Fixed(9)), 1e9):
        study = Study("evaluate", targets=targets, patience=patience, agents=[3, 0, 4.5])
        again = Study.from_dict(json.loads(study.to_json()), "study.json")
        assert again.given == study.given


@pytest.mark.parametrize("saving", ["--save-study kept.json", "-o kept.json", "-o kept.xlsx"])
def test_a_study_gives_the_same_plan_again(run, saving):
    assert run(f"staff day.csv {FLAGS} {saving}").status == 0
    again = run(f"staff day.csv --study {saving.split()[1]} --format json")
    assert again.json == run(f"staff day.csv {FLAGS} --format json").json | {
        "study": again.json["study"]
    }
    assert again.json["intervals"] != run("staff day.csv --format json").json["intervals"]


def test_a_workbook_keeps_a_setting_that_is_too_long_for_a_cell(folder):
    roster = [15 + row / 7 for row in range(5000)]
    plan = wc.evaluate_forecast(wc.read_forecast("day.csv"), agents=15)
    report = output.report_of(plan)
    report.stored_study = Study("evaluate", agents=roster).to_dict
    output.write(report, "long.xlsx")
    assert Study.from_dict(read_study("long.xlsx"), "long.xlsx").agents == roster


@pytest.mark.parametrize("name", ["week.json", "week.xlsx"])
def test_a_result_from_a_history_carries_its_study(run, name):
    assert run(f"fit calls.csv --interval 1h -o {name}").status == 0
    again = run(f"fit calls.csv --study {name} --format csv").rows
    assert again == run("fit calls.csv --interval 1h --format csv").rows
    assert again != run("fit calls.csv --format csv").rows


def test_a_sampled_result_carries_its_seed(run, folder):
    run("evaluate day.csv --agents 15 --aht-cv 1.2 --replications 40 -o first.json")
    again = run("evaluate day.csv --study first.json --format json")
    assert again.json["totals"] == json.loads((folder / "first.json").read_text())["totals"]


def test_flags_override_a_study_and_drop_what_hung_on_it(run):
    run(f"staff day.csv {FLAGS} --method solsa --seed 1 --replications 20 --save-study s.json")
    changed = "--definition offered --over interval --method exact --patience 5min"
    settings = run(f"staff day.csv --study s.json {changed} --format json").json["study"][
        "settings"
    ]
    assert settings["patience"] == "5min"
    assert settings["shrinkage"] == "30%"
    assert settings.keys().isdisjoint({"short", "floor", "seed"})


def test_another_command_takes_what_it_shares(run):
    run("staff day.csv --patience 5min --every 1h --method erlang-c --save-study s.json")
    scored = run("evaluate day.csv --agents 15 --study s.json --format json").json
    assert scored["study"]["settings"] == {"patience": "5min", "agents": "15"}


def test_a_version_in_quotes_is_not_taken_for_a_newer_one():
    stored = Study("staff", wage=20).to_dict() | {"version": "1"}
    assert Study.from_dict(stored, "typed.json").wage == 20


def test_version_1_still_opens(run):
    stored = run(f"staff day.csv --study {FOLDER / 'study-1.json'} --format csv")
    assert stored.rows == run(f"staff day.csv {FLAGS} --format csv").rows != []


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"version": 2}, "study-too-new"),
        ({"format": "other"}, "not-a-study"),
        ({"job": ["staff"]}, "not-a-study"),
        ({"settings": []}, "not-a-study"),
        ({"settings": {"pateince": "5min"}}, "unknown-setting"),
        ({"settings": {"patience": "soon"}}, "bad-setting"),
        ({"settings": {"patience": {"kind": "os.system"}}}, "bad-setting"),
        ({"settings": {"sheet": ["a", "b"]}}, "bad-setting"),
        ({"settings": {"method": {}}}, "bad-setting"),
    ],
)
def test_a_damaged_study_is_refused_by_name(change, code):
    with pytest.raises(wc.InputError) as caught:
        Study.from_dict(Study("staff").to_dict() | change, "old.json")
    assert (caught.value.note.code, caught.value.note.place.source) == (code, "old.json")


@pytest.mark.parametrize("content", [b"", b'{"format":\n', b"\xff\xfe\xfd", b"[" * 9999, b"PK\3\4"])
def test_a_file_that_is_no_study(run, folder, content):
    (folder / "s.json").write_bytes(content)
    outcome = run("staff day.csv --study s.json")
    assert (outcome.status, outcome.out) == (2, "")
    assert "s.json" in outcome.err


def test_a_switch_that_is_off_meets_no_need():
    with pytest.raises(wc.InputError, match="dates applies only with backtest"):
        Study.from_text("forecast", {"backtest": False, "dates": "5"})


def test_a_doubtful_value_in_a_scenario_is_warned_of(run):
    assert "A bare 5 is seconds" in run(["staff", "day.csv", "--scenario", "A: patience=5"]).said


def test_the_form_knows_the_models_arguments_by_its_own_names():
    note = warning("any", "{@max_servers=9}, {@smooth=False} or {@arrival_rate}")
    assert note.spelled(FOR_FORMS) == "“Max agents: 9”, “Smooth: no” or the volumes"


def test_a_repeated_flag_is_warned_of(run):
    study = Study.from_text("staff", {"target": ["80/20", "90/60"], "patience": ["5min", "5min"]})
    assert [(note.code, note.setting) for note in study.notes] == [("setting-repeated", "target")]
    assert study.target == kinds.Goal(0.9, 60)
    assert "--target is given 2 times" in run("staff day.csv --target 80/20 --target 90/60").said


@pytest.mark.parametrize(
    ("targets", "keyword", "value"),
    [
        ([wc.ServiceLevel(0.8, 20)], "max_occupancy", 0.6),
        ([wc.ServiceLevel(0.8, 20)], "target", "99/1"),
        ([], "floor", 0.79),
        ([], "aht", 100),
        ([], "sheet", "March"),
    ],
)
@pytest.mark.parametrize("job", ["staff", "evaluate", "shifts"])
def test_a_keyword_that_would_do_nothing_is_refused(folder, job, targets, keyword, value):
    forecast = wc.read_forecast("day.csv")
    call = {
        "staff": partial(wc.staff_forecast, forecast),
        "evaluate": partial(wc.evaluate_forecast, forecast, agents=15),
        "shifts": partial(wc.plan_shifts, forecast, 7200),
    }[job]
    with pytest.raises(wc.InputError) as caught:
        call(*targets, **{keyword: value})
    assert (caught.value.note.code, caught.value.note.setting) == ("setting-unused", keyword)


def test_a_limit_of_nothing_is_not_taken_for_no_limit(folder):
    with pytest.raises(wc.InputError, match="is 0"):
        wc.staff_forecast(wc.read_forecast("day.csv"), max_occupancy=0)


@pytest.mark.parametrize(
    "field",
    [f for f in FIELDS if f.kind.metavar in ("N", "N@TIME", "") and f.kind is not UNSTORED],
    ids=lambda field: field.name,
)
def test_no_count_switch_or_object_may_be_a_nested_list(field):
    with pytest.raises(wc.InputError):
        Study(field.jobs[0], **{field.name: [[1, 2]]})


@pytest.mark.parametrize("given", [0.8, "80/20", [wc.ServiceLevel(0.8, 20)]])
def test_what_is_no_target_is_refused(folder, given):
    with pytest.raises(wc.InputError, match="is not a target"):
        wc.staff_forecast(wc.read_forecast("day.csv"), given)


def test_counts_from_python_are_whole_and_not_negative():
    with pytest.raises(wc.InputError, match="waiting is -3"):
        Study("intraday", waiting=-3)
    study = Study("staff", seed=np.uint64(2**64 - 1), max_agents=30.0)
    assert study.to_dict()["settings"] == {"max-agents": "30", "seed": str(2**64 - 1)}
    assert type(study.seed) is int
