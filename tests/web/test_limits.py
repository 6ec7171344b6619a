"""Jobs that crash, run away or come too thickly leave the server up."""

import asyncio
import json
from dataclasses import replace

import psutil

from support.serving import DAY, ENDLESS, Server, answer_of, eventually, misbehave
from waitcast.web.config import MEGABYTE, Limits
from waitcast.web.replies import RefusalError
from waitcast.web.workers import Pool


def test_a_worker_that_misbehaves_is_replaced():
    async def outcomes(*bodies):
        pool = Pool(Limits(workers=1, memory=300 * MEGABYTE), is_background=False)
        seen = []

        async def keep(reply):
            seen.append(reply)

        try:
            for body in bodies:
                pool.limits = replace(pool.limits, seconds=0.3 if body == b"hang" else 100)
                try:
                    await pool.run(misbehave, body, keep, asyncio.Future())
                except RefusalError as refusal:
                    seen.append(refusal.reply)
        finally:
            pool.close()
        return seen

    *failed, last = asyncio.run(outcomes(b"raise", b"die", b"hang", b"grow", b"behave"))
    codes = [(reply.status, json.loads(reply.body)["code"]) for reply in failed]
    assert codes == [(500, "job-crashed")] * 2 + [(422, "out-of-time"), (422, "out-of-memory")]
    assert b"secret" not in failed[0].body
    assert last.status == 200


def test_a_large_upload_is_refused_before_it_is_sent(server):
    answer = server.post("/v1/staff", None, **{"Content-Length": "2000000"})
    assert answer.refusal == (413, "too-large")


def test_an_upload_that_hides_its_size_is_refused(server):
    connection = server.send("POST", "/v1/live/a/events", **{"Transfer-Encoding": "chunked"})
    connection.send(b"%x\r\n%s\r\n" % (1_100_000, b" " * 1_100_000))
    assert answer_of(connection).refusal == (413, "too-large")


def test_a_busy_server_refuses_jobs_but_calculates_and_closing_cancels():
    with Server("--workers", 1, "--max-waiting", 1) as server:
        request = {"job": "evaluate", "file": DAY, "settings": ENDLESS["settings"]}

        def start():
            connection = server.send("POST", "/app/run", request)
            response = connection.getresponse()
            return connection, response, json.loads(response.readline())

        running, waiting = start(), start()
        assert 0 <= running[2].get("progress", -1) < 1, running[2]
        assert waiting[2] == {"progress": None}
        refused = server.post("/v1/staff", {"forecast": DAY})
        assert (refused.refusal, refused.headers["retry-after"]) == ((503, "busy"), "5")
        load = {"settings": {"calls": 200, "interval": "30min", "aht": 240}}
        assert b'"agents": 32' in server.post("/app/calculator", load).body

        for connection, response, _ in (waiting, running):
            response.close()
            connection.close()
        eventually(lambda: server.post("/v1/staff", {"forecast": DAY}).status == 200)

        connection, response, _ = start()
        workers = psutil.Process(server.process.pid).children()
        server.process.kill()
        eventually(lambda: not any(map(_is_alive, workers)))
        response.close()
        connection.close()


def _is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
