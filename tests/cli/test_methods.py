"""`--method`, its options, and redials."""

import re

import numpy as np
import pytest

import waitcast as wc
from waitcast import networks as networks
from waitcast.methods import registry

MODEL = "--patience 5min --shift-end preempt"
WAIT = "wait --ahead 12 --agents 30 --aht 4min"
REDIALS = "--patience 1min --retry-probability 70% --retry-time 3min"


def day(patience=300, **model):
    return wc.read_forecast("day.csv", patience=patience, **model).openings[0].queue


def named(job):
    """The methods that take a plain queue."""
    return list(dict.fromkeys(row.name for row in registry.rows(job) if row.needs <= {"patience"}))


def sampling(job, method):
    """The options of a method that samples, as keywords and as flags."""
    if "seed" not in registry.options_of(job, method):
        return {}, ""
    return {"replications": 40, "seed": 7}, "--replications 40 --seed 7"


@pytest.mark.parametrize("method", named("evaluate"))
def test_every_way_to_evaluate_is_the_librarys_and_says_how_sure_it_is(run, method):
    options, flags = sampling("evaluate", method)
    expected = wc.evaluate(day(shift_end="preempt"), 18, within=20, method=method, **options)
    line = f"evaluate day.csv --agents 18 {MODEL} --method {method} {flags}"
    outcome = run(f"{line} --format csv")
    assert outcome.column("service_level") == pytest.approx(expected.service_level, abs=1e-7)
    table = run(line).out
    assert ("approximately" in table, "+/-" in table) == (expected.approximate, bool(options))
    if options:
        errors = expected.stderr
        assert outcome.column("asa_stderr") == pytest.approx(errors.asa, abs=1e-6)
        totals = run(f"{line} --format json").json["totals"]
        assert totals["service_level_stderr"] == pytest.approx(errors.overall.service_level)
    assert [run(f"{line} -o out.{kind}").status for kind in ("html", "xlsx")] == [0, 0]


@pytest.mark.parametrize("method", named("staff"))
def test_every_way_to_staff_is_the_librarys(run, method):
    options, flags = sampling("staff", method)
    queue, target = day(shift_end="preempt"), wc.ServiceLevel(0.8, 20)
    expected = wc.staff(queue, target, min_servers=1, clear_within=900, method=method, **options)
    answer = run(f"staff day.csv {MODEL} --method {method} {flags} --format json").json
    assert [row["agents"] for row in answer["intervals"]] == expected.servers.tolist()
    assert answer["totals"]["converged"] == expected.converged


@pytest.mark.parametrize("method", named("wait"))
def test_every_way_to_predict_a_wait_is_the_librarys(run, method):
    options, flags = sampling("wait", method)
    queue = wc.Queue([0, 240], 0, 240)
    expected = wc.wait(queue, 30, at=0, ahead=12, method=method, **options)
    answer = run(f"{WAIT} --method {method} {flags} --format json").json
    assert answer["potential"]["mean"] == pytest.approx(expected.mean())
    table = run(f"{WAIT} --method {method} {flags}").out
    assert ("approximately" in table, "+/-" in table) == (expected.approximate, bool(options))


def test_a_sampled_waits_errors_are_those_seen_between_seeds(run):
    line = f"{WAIT} --within 100 --method simulation --format json"
    runs = [run(f"{line} --replications 500 --seed {seed}").json["potential"] for seed in range(40)]
    for name in ("mean", "p80", "within"):
        stated = np.mean([each[f"{name}_stderr"] for each in runs])
        assert np.std([each[name] for each in runs]) == pytest.approx(stated, rel=0.35)


def test_openings_are_sampled_apart_and_the_printed_seed_repeats_the_run(run, folder):
    rows = (f"2026-03-0{d},{h}:00,60,240,6\n" for d in (2, 3) for h in (9, 10))
    (folder / "calls.csv").write_text("date,time,calls,aht,agents\n" + "".join(rows))
    line = "evaluate calls.csv --method simulation --replications 50 --format json"
    outcome = run(line)
    first, second = outcome.json["days"]
    assert first["asa"] != second["asa"]
    pooled = np.hypot(first["service_level_stderr"], second["service_level_stderr"]) / 2
    assert outcome.json["totals"]["service_level_stderr"] == pytest.approx(pooled)
    assert run(f"{line} {re.search(r'--seed [0-9]+', outcome.said)[0]}").out == outcome.out


@pytest.mark.parametrize(
    ("flags", "service", "patience"),
    [
        ("--aht-cv 0", wc.Fixed(240), 300),
        ("--aht-cv 1.5", wc.LogNormal(240, 1.5), 300),
        ("--aht-cv 2 --patience-cv 0.5 --cv-shape gamma", wc.Gamma(240, 2), wc.Gamma(300, 0.5)),
    ],
)
def test_times_need_not_be_exponential(run, flags, service, patience):
    queue = day().replace(service_time=service, patience=patience)
    expected = wc.evaluate(queue, 15, within=20, method="simulation", replications=30, seed=1)
    how = "--method simulation --replications 30 --seed 1 --format csv"
    outcome = run(f"evaluate day.csv --agents 15 --aht 4min --patience 5min {flags} {how}")
    assert outcome.column("service_level") == pytest.approx(expected.service_level, abs=1e-7)


def test_a_plan_that_did_not_converge_says_so(run):
    flags = "--patience 5min --method solsa --distributions exact --max-iterations 1"
    assert "did not converge" in run(f"staff day.csv {flags}").said


def test_redials_are_told_from_first_calls(run):
    target, redialling = wc.ServiceLevel(0.7, 20), {"retry_probability": 0.7, "retry_time": 180}
    expected = networks.staff_redials(day(60), target, min_servers=1, **redialling).performance
    line = f"day.csv {REDIALS} --target 70/20"
    staffed = run(f"staff {line} --format csv")
    assert staffed.column("agents") == expected.servers.tolist()
    assert staffed.column("calls") == pytest.approx(expected.first_calls)
    assert staffed.column("redials") == pytest.approx(expected.redials, abs=1e-6)
    assert "approximate" in staffed.said
    table = " ".join(run(f"staff {line}").out.split())
    assert re.search(rf"583 first calls \(.*?\) and {expected.redials.sum():.0f} redials", table)

    run(f"staff {line} -o plan.csv")
    scored = run(f"evaluate plan.csv {REDIALS} --format csv")
    assert scored.column("service_level") == pytest.approx(expected.service_level, abs=1e-7)
    sampled = run(f"evaluate plan.csv {REDIALS} --method simulation --seed 1 --format csv")
    assert sampled.column("service_level") == pytest.approx(expected.service_level, abs=0.03)


def test_erlang_cs_plan_meets_the_redials_too(run):
    run(f"staff day.csv {REDIALS} --method erlang-c -o theirs.csv")
    scored = run(f"evaluate theirs.csv {REDIALS} --format json").json["totals"]
    beside = run(f"staff day.csv {REDIALS} --format json").json["totals"]["erlang_c"]
    assert beside["redials"] == pytest.approx(scored["redials"])
    assert beside["redials"] > 0


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("staff day.csv --method exact --seed 1", "--seed applies only with --method"),
        ("staff day.csv --no-refine", "only with --method isa"),
        ("staff day.csv --aht-cv 1.2 --method exact", "Use --method simulation"),
        ("staff day.csv --cv-shape gamma", "only with --aht-cv or --patience-cv"),
        ("staff day.csv --method ttga", "--method ttga needs a patience"),
        ("staff day.csv --method mol --forecast-error 5%", "--method mol cannot treat"),
        ("staff day.csv --retry-time 5min", "Give both"),
        ("staff day.csv --retry-time 5min --retry-probability 50%", "give --patience"),
        (f"evaluate week.csv {REDIALS} --method fluid", "--method fluid cannot treat redials"),
        ("evaluate week.csv --method fluid", "--shift-end preempt"),
        (f"{WAIT} --method poisson-sums --patience 1min", "Use --method exact"),
        (f"{WAIT} --method poisson-sums --lookahead 1min", "add --bound lower or --bound upper"),
    ],
)
def test_refusals_speak_of_flags(run, line, message):
    outcome = run(line)
    assert outcome.status == 2
    assert message in outcome.err
    assert '="' not in outcome.err


@pytest.mark.parametrize("name", ["servers", "forecast_error", "{@start=empty}"])
def test_the_users_own_words_stay_as_they_are(run, queues, name):
    queues({"sales": 1, name: -1})
    assert f'The queue "{name}" is left out' in run("staff queues.csv").said


def test_a_warm_up_is_given_as_a_duration(run):
    flags = "--agents 12 --patience 5min --method simulation --start steady --replications 20"
    assert "a warm-up of 41 min" in run(f"evaluate day.csv {flags}").said
