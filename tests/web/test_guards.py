"""Who is answered. Every request goes to the test's own server, whatever its headers say."""

import asyncio
import socket
from contextlib import suppress

import pytest

from support.serving import DAY, Server
from waitcast.cli import main
from waitcast.web.config import Config
from waitcast.web.guards import Guard
from waitcast.web.replies import Reply


@pytest.mark.parametrize("host", ["elsewhere.test", "localhost.elsewhere.test:80", "", "192.0.2.1"])
def test_a_foreign_host_is_refused(server, host):
    assert server.ask("GET", "/", Host=host).refusal == (403, "foreign-host")


@pytest.mark.parametrize("host", ["localhost:1", "LOCALHOST", "[::1]:1", "127.0.0.1"])
def test_loopbacks_own_names_are_answered(server, host):
    assert server.ask("GET", "/healthz", Host=host, Origin=f"http://{host}").status == 200


@pytest.mark.parametrize("origin", ["https://elsewhere.test", "null", "http://127.0.0.1:1"])
def test_a_foreign_origin_is_refused(server, origin):
    answer = server.post("/v1/staff", {"forecast": DAY}, Origin=origin)
    assert answer.refusal == (403, "foreign-origin")


@pytest.mark.parametrize(
    ("host", "status"), [("192.0.2.1:8000", 200), (socket.gethostname(), 200), ("other.test", 403)]
)
def test_a_shared_server_answers_to_addresses_and_to_its_own_name(host, status):
    sent = []

    async def send(message):
        sent.append(message)

    scope = {"type": "http", "path": "/", "headers": [(b"host", host.encode())]}
    asyncio.run(Guard(Reply(b"{}"), Config("0.0.0.0", "secret"))(scope, None, send))
    assert sent[0]["status"] == status


def test_pages_are_under_a_strict_policy_and_are_not_stored(server):
    headers = server.ask("GET", "/").headers
    assert headers["content-security-policy"].startswith("default-src 'none'; script-src 'self';")
    assert "unsafe" not in headers["content-security-policy"]
    assert headers["cache-control"] == "no-store"


@pytest.mark.parametrize("flags", [["--host", "0.0.0.0"], ["--allow-host", "plans.test"]])
def test_sharing_needs_a_token(flags, capsys):
    assert main(["serve", "--no-browser", *flags]) == 2
    assert "--token-file" in capsys.readouterr().err


def test_a_short_token_and_a_port_in_use_are_refused(server, tmp_path, capsys):
    (tmp_path / "token").write_text("1234")
    assert main(["serve", "--no-browser", "--token-file", str(tmp_path / "token")]) == 2
    assert main(["serve", "--no-browser", "--port", str(server.port)]) == 2
    assert "--port" in capsys.readouterr().err


def test_a_token_guards_all_that_does_work(tmp_path):
    with Server("--token-file", tmp_path / "token", "--allow-host", "plans.test") as server:
        token = f"Bearer {(tmp_path / 'token').read_text().strip()}"
        for path in ("/v1/staff", "/v1/live/a/events", "/app/calculator"):
            assert server.post(path, []).refusal == (401, "token-needed")
            assert server.post(path, [], Authorization=token[:-1]).status == 401
        proxied = {"Host": "plans.test", "Origin": "https://plans.test", "Authorization": token}
        assert server.post("/v1/live/a/events", [], **proxied).status == 200
        assert [server.ask("GET", path).status for path in ("/", "/healthz")] == [200, 200]


@pytest.mark.parametrize(
    ("config", "parser"),
    [
        (Config(), "HttpToolsProtocol"),
        (Config("localhost", "secret"), "HttpToolsProtocol"),
        (Config("0.0.0.0", "secret"), "H11Protocol"),
        (Config(token="secret", names=("plans.test",)), "H11Protocol"),
    ],
)
def test_only_a_server_that_is_not_shared_has_the_quick_parser(monkeypatch, config, parser):
    pytest.importorskip("httptools")
    from waitcast.web import server

    chosen = []

    def note_parser(self, sockets):
        self.config.load()
        chosen.append(self.config.http_protocol_class.__name__)

    monkeypatch.setattr("uvicorn.Server.run", note_parser)
    monkeypatch.setattr(server, "_listener", lambda *_: socket.create_server(("127.0.0.1", 0)))
    server.run(config, 0, lambda address: None)
    assert chosen == [parser]


def test_a_shared_server_does_not_store_endless_headers(tmp_path):
    with Server("--token-file", tmp_path / "token", "--allow-host", "plans.test") as server:
        with suppress(ConnectionError):  # It may hang up before all is sent.
            assert server.ask("GET", "/healthz", Padding="x" * 2_000_000).status == 400
        assert server.ask("GET", "/healthz").status == 200
