"""The app's form, from the table of settings. A new setting appears in it with no change here."""

from typing import Any

from ..planning import kinds
from ..planning.commands import COMMANDS
from ..planning.preview import roles_of
from ..planning.settings import FIELDS, LOAD, LOG, READING, SECTIONS, Field, flags_of
from ..planning.spelling import TextSpelling
from .config import Limits

# Where a flag's own name would be jargon to someone who has never seen the flags.
_LABELS = {
    "aht": "Handle time",
    "aht-cv": "Spread of handle times",
    "aht-change": "Change in handle time",
    "aht-column": "Handle time column",
    "aht-unit": "Handle time unit",
    "volume-change": "Change in volume",
    "patience-cv": "Spread of patience",
    "cv-shape": "Shape of the spread",
    "max-asa": "Max speed of answer",
    "open": "Opening hours",
    "target": "Service target",
    "over": "Target holds over",
    "shifts": "Shifts allowed",
    "column": "Column roles",
    "groups": "Groups of agents",
    "queues": "Settings by queue",
    "priority": "Order of priority",
    "wage": "Hourly wage",
    "by": "Table by",
    "adjust": "Adjustments",
    "actuals": "Actuals so far",
}
_EXAMPLES = {"TIME": "4min", "SHARE": "10%", "HOURS": "40h", "DATE": "2026-01-31"}
_OWN_EXAMPLES = {
    "patience": "5min",
    "volume_change": "+10%",
    "aht_change": "-5%",
    "absent": "2",
    "shrinkage": "30%",
    "shift_length": "8h",
    "max_occupancy": "85%",
    "chance": "90%",
    "floor": "70%",
    "every": "1h",
    "interval": "30min",
    "max_asa": "30s",
    "short": "5s",
    "now": "11:30",
    "open_hours": "Mon-Fri 8-20",
}


def _label(flag: str) -> str:
    return _LABELS.get(flag) or flag.replace("-", " ").capitalize()


def _choice(value: object) -> object:
    """A switch is a choice of two words."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value


class _FormSpelling(TextSpelling):
    def shown(self, flag: str, value: object) -> str:
        return f"“{_label(flag)}”" if value is None else f"“{_label(flag)}: {_choice(value)}”"

    def pointer(self, name: str) -> str:
        return ""  # The app puts a button there.


FOR_FORMS = _FormSpelling()


def description(limits: Limits) -> dict[str, Any]:
    jobs = {}
    for job, command in COMMANDS.items():
        fields = [field for field in flags_of(job).values() if field.section != LOAD]
        jobs[job] = {
            "reads": command.reads,
            "plans": command.plans,
            "fields": [_field(field, command.reads) for field in fields],
            "roles": {role.name: role.holds.removeprefix("the ") for role in roles_of(job)},
        }
    return {"sections": list(SECTIONS), "jobs": jobs, "most_bytes": limits.upload}


def _field(field: Field, reads: str | None) -> dict[str, Any]:
    is_of_file = field.section in (READING, LOG)
    return {
        # Jobs that share a row share its value. How to read a file stays with that file.
        "key": f"{reads if is_of_file else ''}{FIELDS.index(field)}",
        "name": field.name,
        "flag": field.flag,
        "label": _label(field.flag),
        "help": field.help,
        "section": field.section,
        "of_file": is_of_file,
        "choices": ["yes", "no"] if field.kind is kinds.SWITCH else list(field.kind.choices),
        "default": _default(field),
        "example": _OWN_EXAMPLES.get(field.name) or _EXAMPLES.get(field.kind.metavar, ""),
        "repeats": field.repeats,
        "takes_file": field.kind.takes_file,
        "takes_text": field.kind.takes_text,
    }


def _default(field: Field) -> str:
    is_shown = field.default or field.default is False
    return str(_choice(field.kind.spell(field.default))) if is_shown else ""
