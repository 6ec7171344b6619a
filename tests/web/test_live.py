"""Live waits over HTTP, and their state on disk."""

import json
import sqlite3
from contextlib import closing

import jsonschema
import pytest

import waitcast as wc
from support.serving import Server
from waitcast.web import journal, predictors
from waitcast.web.predictors import Predictors
from waitcast.web.replies import RefusalError


def events(calls):
    """Each call joins, and is answered as the third after it joins."""
    for call in calls:
        queue = "vip" if call % 4 == 0 else "other"
        yield {"event": "join", "call": call, "time": 20.0 * call, "queue": queue}
        if call >= 3:
            yield {"event": "answer", "call": call - 3, "time": 20.0 * call + call % 7}


def test_every_acknowledged_event_outlasts_a_kill(tmp_path):
    twin = wc.WaitPredictor({"vip": 30})
    with Server("--state", tmp_path, "--max-predictors", 1) as server:
        assert server.ask("PUT", "/v1/live/a", {"head_start": {"vip": 30}}).status == 200
        for batch in [list(events(range(250))), *([event] for event in events(range(250, 270)))]:
            assert server.post("/v1/live/a/events", batch).status == 200
            twin.apply(batch)
        server.process.kill()
    with Server("--state", tmp_path, "--max-predictors", 1) as server:
        assert server.ask("GET", "/v1/live/a").json["counts"] == twin.counts
        later = list(events(range(270, 275)))
        predictions = server.post("/v1/live/a/events", later).json["predictions"]
        expected = twin.apply(later)
        assert [each["call"] for each in predictions] == list(range(270, 275))
        assert [each["p80"] for each in predictions] == pytest.approx(expected.ppf(0.8), abs=0.051)
        assert [each["high"] for each in predictions] == expected.rounded_range()[1].tolist()
        assert server.post("/v1/live/b/events", []).refusal == (409, "too-many-predictors")


def test_a_predictors_life(server):
    schema = server.ask("GET", "/openapi.json").json

    def checked(answer, path, method):
        content = schema["paths"][path][method]["responses"]["200"]["content"]
        rules = content["application/json"]["schema"] | {"components": schema["components"]}
        jsonschema.validate(answer.json, rules)
        return answer.json

    assert server.ask("GET", "/v1/live/life").refusal == (404, "no-such-predictor")
    join = {"event": "join", "call": 'a "b"', "time": 1}
    reply = checked(server.post("/v1/live/life/events", [join]), "/v1/live/{name}/events", "post")
    assert reply["predictions"][0]["call"] == 'a "b"'
    assert [note["code"] for note in reply["notes"]] == ["still-learning"]

    refused = server.post("/v1/live/life/events", [join | {"call": 2}, {"event": "join"}])
    assert (refused.status, refused.json["place"]["source"]) == (422, "events[1]")
    assert checked(server.ask("GET", "/v1/live/life"), "/v1/live/{name}", "get")["waiting"] == 1
    assert server.ask("PUT", "/v1/live/life", {}).json["waiting"] == 1
    other = {"head_start": {"vip": 9}}
    assert server.ask("PUT", "/v1/live/life", other).refusal == (409, "predictor-exists")
    assert server.ask("DELETE", "/v1/live/life").status == 200
    assert server.ask("GET", "/v1/live/life").status == 404
    assert server.post("/v1/live/a%20b/events", []).refusal == (422, "bad-name")


def body(calls):
    return json.dumps(list(events(calls))).encode()


def test_snapshots_bound_the_journal(tmp_path, monkeypatch):
    monkeypatch.setattr(predictors, "_BYTES_A_SNAPSHOT", 2000)
    monkeypatch.setattr(Predictors, "close", lambda self: self._journal.close())  # As if killed.
    with closing(Predictors(tmp_path, 5)) as kept:
        for call in range(100):
            kept.apply("a", body([call]))
        state = kept.get("a").to_json()
    with closing(journal.Journal(tmp_path)) as stored:
        assert 0 < sum(map(len, stored.read("a")[1])) < 2200
    with closing(Predictors(tmp_path, 5)) as kept:
        assert kept.get("a").to_json() == state


def test_events_that_cannot_be_written_are_not_counted(tmp_path, monkeypatch):
    def full(*arguments):
        raise sqlite3.OperationalError("database or disk is full")

    with closing(Predictors(tmp_path, 5)) as kept:
        kept.apply("a", body([0]))
        monkeypatch.setattr(journal.Journal, "append", full)
        with pytest.raises(RefusalError, match="cannot-write"):
            kept.apply("a", body([1]))
        assert kept.get("a").counts["joined"] == 1


def test_state_that_is_in_use_damaged_or_too_new_is_refused(tmp_path):
    def code(folder):
        with pytest.raises(wc.InputError) as caught:
            Predictors(folder, 5)
        return caught.value.note.code

    with closing(Predictors(tmp_path, 5)):
        assert code(tmp_path) == "state-unusable"
    with closing(sqlite3.connect(tmp_path / journal.FILE_NAME)) as database:
        database.execute("PRAGMA user_version = 2")
    assert code(tmp_path) == "state-version"
    (tmp_path / journal.FILE_NAME).write_text("not a database " * 100)
    assert code(tmp_path) == "state-unusable"


def test_state_of_version_1_is_read(tmp_path):
    with closing(sqlite3.connect(tmp_path / "predictors.sqlite")) as database, database:
        database.execute("PRAGMA user_version = 1")
        database.execute("CREATE TABLE snapshots (name TEXT PRIMARY KEY, state TEXT)")
        database.execute("CREATE TABLE requests (number INTEGER PRIMARY KEY, name TEXT, body BLOB)")
        database.execute("INSERT INTO snapshots VALUES ('a', ?)", [wc.WaitPredictor().to_json()])
        database.execute("INSERT INTO requests VALUES (1, 'a', ?)", [body([0, 1])])
    with closing(Predictors(tmp_path, 5)) as kept:
        assert kept.get("a").waiting == 2
