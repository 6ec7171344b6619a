"""The API's schema. Its settings come from the same table as the flags."""

from typing import Any

from .. import __version__
from ..planning import kinds
from ..planning.commands import COMMANDS
from ..planning.compound_kinds import AGENTS
from ..planning.settings import Field, flags_of
from .api import MEDIA_TYPES
from .config import Config
from .predictors import NAME
from .replies import JSON

_Schema = dict[str, Any]

_TEXT: _Schema = {"type": "string"}
_CELL: _Schema = {"type": ["string", "number", "boolean", "null"]}
_FIGURE: _Schema = {"type": ["number", "null"]}
_REFUSALS = {
    "401": "The token is missing or wrong.",
    "403": "The Host or the Origin is foreign.",
    "413": "The request is too large.",
    "422": "Bad input, or a job past the limit of time or memory.",
}
_OF_JOBS = {
    "408": "The request took too long to arrive.",
    "500": "The job crashed. The server stays up.",
    "503": "Too many jobs are waiting. Try again after Retry-After seconds.",
}
_OF_LIVE = {
    "404": "There is no such predictor.",
    "409": "There are too many predictors, or this one has other head starts.",
    "507": "The state cannot be written, so nothing was changed.",
}
_DAY = {"start": ["09:00", "09:30"], "calls": [120, 150], "aht": [240, 240]}
_EXAMPLES = {
    "staff": {"forecast": _DAY, "settings": {"target": "80/20", "patience": "5min"}},
    "evaluate": {"forecast": _DAY | {"agents": [19, 23]}, "settings": {"patience": "5min"}},
    "shifts": {"forecast": _DAY, "settings": {"shift-length": "30min"}},
    "wait": {"settings": {"ahead": 12, "agents": 30, "aht": "4min"}},
}


def schema(config: Config) -> _Schema:
    health = _object({"status": {"const": "ok"}, "version": _TEXT}, "status", "version")
    paths = {f"/v1/{job}": {"post": _command(job)} for job in COMMANDS} | _live()
    paths["/healthz"] = {
        "get": {
            "operationId": "health",
            "summary": "Whether the server is up.",
            "security": [],
            "responses": {"200": _json("It is.", health), **_notes({"403": _REFUSALS["403"]})},
        }
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "waitcast", "version": __version__},
        "paths": paths,
        "security": [{"token": []}] if config.token else [],
        "components": {
            "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}},
            "schemas": _shared(),
        },
    }


def _command(job: str) -> _Schema:
    command = COMMANDS[job]
    name = f"{job.capitalize()}Settings"
    members = {"settings": _ref(name)}
    if command.reads:
        members[command.reads] = _ref("File")
    if command.plans:
        members["scenarios"] = {
            "description": "Changes to the settings, by name. Each is run beside them.",
            "type": "object",
            "additionalProperties": _ref(name),
        }
    required = [command.reads] if command.reads and command.needs_file else []
    request = _object(members, *required, closed=True)
    example = {"example": _EXAMPLES[job]} if job in _EXAMPLES else {}
    content: _Schema = {kind.partition(";")[0]: {} for kind in MEDIA_TYPES.values()}
    content[JSON] = {"schema": _ref("Result")}
    reply = {"description": "What the command gives in this format.", "content": content}
    formats = {"type": "string", "enum": list(MEDIA_TYPES), "default": "json"}
    return {
        "operationId": job,
        "summary": command.summary,
        "parameters": [{"name": "format", "in": "query", "schema": formats}],
        "requestBody": {"required": True, "content": {JSON: {"schema": request, **example}}},
        "responses": {"200": reply, **_notes(_REFUSALS | _OF_JOBS)},
    }


def _live() -> _Schema:
    pattern = _TEXT | {"pattern": f"^{NAME.pattern}$"}
    name = {"name": "name", "in": "path", "required": True, "schema": pattern}
    time = {"type": "number", "description": "Seconds, on any one clock."}
    call = {"type": ["string", "integer"]}
    of_call = {"event": {"enum": ["join", "answer", "abandon"]}, "call": call, "time": time}
    of_staff = {"event": {"const": "staff"}, "time": time, "servers": {"type": "integer"}}
    events = [
        _object(of_call | {"queue": {"type": ["string", "null"]}}, *of_call, closed=True),
        _object(of_staff, *of_staff, closed=True),
    ]
    prediction = {"call": call, "ahead": {"type": "integer"}}
    prediction |= dict.fromkeys(("p50", "p80", "p90", "low", "high"), _FIGURE)
    reply = {"predictions": _list(_object(prediction, *prediction)), "notes": _list(_ref("Note"))}
    head_start = {"type": "object", "additionalProperties": {"type": "number", "minimum": 0}}
    status = {
        "head_start": head_start,
        "waiting": {"type": "integer"},
        "counts": {"type": "object", "additionalProperties": {"type": "integer"}},
        "coverage": _FIGURE,
    }

    def operation(id: str, summary: str, gives: _Schema, takes: _Schema | None = None) -> _Schema:
        body = {"requestBody": {"required": True, "content": {JSON: {"schema": takes}}}}
        responses = {"200": _json("Done.", _object(gives, *gives)), **_notes(_REFUSALS | _OF_LIVE)}
        described = {"operationId": id, "summary": summary, "responses": responses}
        return described | {"parameters": [name]} | (body if takes else {})

    settings = _object({"head_start": head_start | {"type": ["object", "null"]}}, closed=True)
    applies = "Apply events, all or none, and predict the wait of each call that joins."
    return {
        "/v1/live/{name}/events": {
            "post": operation("liveEvents", applies, reply, _list({"anyOf": events}))
        },
        "/v1/live/{name}": {
            "put": operation("createLive", "Create a predictor.", status, settings),
            "get": operation("readLive", "A predictor's counts and recent coverage.", status),
            "delete": operation("deleteLive", "Remove a predictor and its state.", status),
        },
    }


def _shared() -> _Schema:
    place = {
        "source": _TEXT,
        "row": {"type": ["integer", "null"]},
        "column": {"type": ["string", "null"]},
    }
    note = {
        "kind": {"enum": ["assumption", "finding", "warning", "error"]},
        "code": _TEXT | {"description": "It stays when the message is reworded."},
        "message": _TEXT,
        "setting": {"type": ["string", "null"], "description": "The one to change."},
        "place": _object(place, *place) | {"type": ["object", "null"]},
        "values": {"type": "object"},
    }
    measures = ("calls", "service_level", "asa", "abandon_probability", "occupancy")
    figures = dict.fromkeys(measures, _FIGURE)
    hours = dict.fromkeys(("agent_hours", "paid_hours", "peak_agents", "fte"), _FIGURE)
    result = {
        "assumptions": _list(_TEXT),
        "warnings": _list(_TEXT),
        "notes": _list(_ref("Note")),
        "method": _TEXT,
        "totals": _object(figures | hours),
        "days": _list(_object(figures | hours)),
        "intervals": _list(_object({"start": _TEXT, "agents": _FIGURE, **figures})),
        "scenarios": _list(_ref("Result")),
        "study": {"type": "object", "description": "The settings that gave it."},
    }
    files = [
        {"type": "object", "minProperties": 1, "additionalProperties": _list(_CELL)},
        _object({"name": _TEXT, "text": _TEXT}, "text", closed=True),
        _object({"name": _TEXT, "base64": _TEXT}, "base64", closed=True),
    ]
    settings = {
        f"{job.capitalize()}Settings": _object(
            {flag: _setting(field) for flag, field in flags_of(job).items()}, closed=True
        )
        for job in COMMANDS
    }
    return {
        "Note": _object(note, *note),
        "Result": _object(result, "assumptions", "warnings", "notes")
        | {"description": "Durations are seconds and shares fractions. Each job adds members."},
        "File": {"description": "Cells under each heading, or a CSV or workbook.", "anyOf": files},
        **settings,
    }


def _setting(field: Field) -> _Schema:
    """A null is the default."""
    one = [_ref("File")] if field.kind.takes_file else []
    if field.kind.choices:
        one.append({"enum": list(field.kind.choices)})
    elif field.kind.takes_text:
        one.append({"type": ["boolean" if field.kind is kinds.SWITCH else "number", "string"]})
    several = [_list({"anyOf": one})] if field.repeats else []
    if field.kind is AGENTS:
        by_row = _list({"type": "number", "minimum": 0})
        several += [by_row, {"type": "object", "additionalProperties": by_row}]
    default = {"default": field.kind.spell(field.default)} if field.default else {}
    return {"description": field.help, "anyOf": [*one, *several, {"type": "null"}], **default}


def _object(members: _Schema, *required: str, closed: bool = False) -> _Schema:
    more = {"additionalProperties": False} if closed else {}
    return {"type": "object", "properties": members, "required": list(required), **more}


def _list(item: _Schema) -> _Schema:
    return {"type": "array", "items": item}


def _ref(name: str) -> _Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _json(description: str, content: _Schema) -> _Schema:
    return {"description": description, "content": {JSON: {"schema": content}}}


def _notes(meanings: dict[str, str]) -> _Schema:
    return {status: _json(meaning, _ref("Note")) for status, meaning in meanings.items()}
