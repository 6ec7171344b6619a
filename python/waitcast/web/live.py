"""The routes of live waits. They take microseconds, so they run in the server's own process."""

import json
from collections.abc import Callable
from typing import Any

from starlette.routing import Route
from starlette.types import Receive, Scope, Send

from ..forecasting.live_wait import figures_of
from ..forecasting.predictor import WaitPredictor
from ..model.errors import InputError
from . import inputs
from .config import Config
from .predictors import Predictors
from .replies import RefusalError, Reply, parsed, read_body

_FIGURES = '"ahead":%d,"p50":%.1f,"p80":%.1f,"p90":%.1f,"low":%.0f,"high":%.0f}'


def routes(predictors: Predictors, config: Config) -> list[Route]:
    def events(method: str, name: str, body: bytes) -> Reply:
        calls, waits = predictors.apply(name, body)
        if not calls:
            return Reply(b'{"predictions":[],"notes":[]}')
        predictions = ",".join(map(_prediction, calls, figures_of(waits)))
        notes = ",".join([json.dumps(note.to_dict()) for note in waits.notes])
        return Reply(f'{{"predictions":[{predictions}],"notes":[{notes}]}}'.encode())

    def predictor(method: str, name: str, body: bytes) -> Reply:
        if method == "PUT":
            given = inputs.members(parsed(body), "The request", "head_start")
            return _status(predictors.create(name, given.get("head_start")))
        status = _status(predictors.get(name))
        if method == "DELETE":
            predictors.delete(name)
        return status

    return [
        Route("/v1/live/{name}/events", _Endpoint(events, config), methods=["POST"]),
        Route("/v1/live/{name}", _Endpoint(predictor, config), methods=["GET", "PUT", "DELETE"]),
    ]


def _prediction(call: str | int, figures: tuple[float, ...]) -> str:
    """Filling a template is much quicker than encoding a dictionary."""
    return f'{{"call":{json.dumps(call)},' + (_FIGURES % figures).replace("inf", "null")


def _status(predictor: WaitPredictor) -> Reply:
    members = ("head_start", "waiting", "counts")
    status: dict[str, Any] = {name: getattr(predictor, name) for name in members}
    return Reply.of(status | {"coverage": predictor.coverage()})


class _Endpoint:
    """From a request's method, predictor's name and body to its reply."""

    def __init__(self, answer: Callable[[str, str, bytes], Reply], config: Config) -> None:
        self._answer, self._config = answer, config

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        most = self._config.limits.events
        try:
            body = await read_body(scope, receive, most, most)
            reply = self._answer(scope["method"], scope["path_params"]["name"], body)
        except InputError as error:
            reply = Reply.of_note(error.note, 422)
        except RefusalError as refusal:
            reply = refusal.reply
        await reply(scope, receive, send)
