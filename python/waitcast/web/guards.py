"""Who may ask, and what a browser may do with the answer."""

import hmac
import ipaddress
import re
import socket
from functools import lru_cache

from starlette.types import ASGIApp, Message, Receive, Scope, Send

from .config import Config
from .replies import RefusalError

_POLICY = (
    b"default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
    b"connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
_HEADERS = [
    (b"content-security-policy", _POLICY),
    (b"x-content-type-options", b"nosniff"),
    (b"cache-control", b"no-store"),
]
# The page's own files hold nothing of a user's, and the page must load to ask for the token.
_PROTECTED = ("/v1/", "/app/")
_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([\w.-]+))(?::\d{1,5})?")


def is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host.lower() == "localhost"


class Guard:
    """Refuses a foreign Host or Origin and a wrong token, and turns refusals into replies."""

    def __init__(self, app: ASGIApp, config: Config) -> None:
        self._app = app
        self._token = config.token.encode() if config.token else None
        self._is_shared = not is_loopback(config.host)
        self._proxies = {name.lower() for name in config.names}
        self._names = {"localhost", config.host.lower(), *self._proxies}
        if self._is_shared:
            self._names.add(socket.gethostname().lower())
        self._check_site = lru_cache(maxsize=64)(self._checked_site)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_guarded(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *_HEADERS]
            await send(message)

        headers = dict(scope["headers"])
        try:
            self._check_site(headers.get(b"host", b""), headers.get(b"origin"))
            if self._token and scope["path"].startswith(_PROTECTED):
                _check_token(headers.get(b"authorization", b""), self._token)
        except RefusalError as refusal:
            return await refusal.reply(scope, receive, send_guarded)
        await self._app(scope, receive, send_guarded)

    def _checked_site(self, host_header: bytes, origin_header: bytes | None) -> None:
        host = host_header.decode("latin-1").lower()
        name = _name(host)
        # Another site can point a name of its own at this server, but never a bare address.
        if not (name in self._names or is_loopback(name) or (self._is_shared and _address(name))):
            raise RefusalError(403, "foreign-host", "This server does not answer to that name.")
        if origin_header is not None:
            scheme, _, site = origin_header.decode("latin-1").lower().partition("://")
            if scheme not in ("http", "https") or not (site == host or site in self._proxies):
                raise RefusalError(403, "foreign-origin", "Other sites may not use this server.")


def _check_token(header: bytes, token: bytes) -> None:
    scheme, _, given = header.partition(b" ")
    if scheme.lower() != b"bearer" or not hmac.compare_digest(given.strip(), token):
        template = 'This server needs its token, as the header "Authorization: Bearer TOKEN".'
        raise RefusalError(401, "token-needed", template)


def _name(host: str) -> str:
    """Without the port."""
    match = _HOST.fullmatch(host)
    return match[1] or match[2] if match else ""


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None
