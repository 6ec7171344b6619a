"""The app's form, from the table of settings. A new setting appears in it with no change here."""

from typing import Any

from ..model.notes import ForecastSpelling
from ..planning import kinds
from ..planning.commands import COMMANDS
from ..planning.preview import roles_of
from ..planning.settings import BY_NAME, FIELDS, LOAD, LOG, READING, SECTIONS, Field
from . import inputs
from .config import Limits

# Where a flag's own name would be jargon to someone who has never seen the flags.
_LABELS = {
    "aht": "Handle time",
    "aht_cv": "Spread of handle times",
    "aht_change": "Change in handle time",
    "aht_column": "Handle time column",
    "aht_unit": "Handle time unit",
    "volume_change": "Change in volume",
    "patience_cv": "Spread of patience",
    "cv_shape": "Shape of the spread",
    "max_asa": "Max speed of answer",
    "open_hours": "Opening hours",
    "target": "Service target",
    "over": "Target holds over",
    "shifts": "Shifts allowed",
    "columns": "Column roles",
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


def label_of(name: str) -> str:
    flag = BY_NAME[name].flag if name in BY_NAME else name.replace("_", "-")
    return _LABELS.get(name) or flag.replace("-", " ").capitalize()


class _FormSpelling(ForecastSpelling):
    def setting(self, name: str, value: object) -> str:
        if name in BY_NAME and not isinstance(value, str | None):
            value = BY_NAME[name].kind.spell(value)
        return f"“{label_of(name)}”" if value is None else f"“{label_of(name)}: {value}”"

    def pointer(self, name: str) -> str:
        return ""  # The app puts a button there.


FOR_FORMS = _FormSpelling()


def description(limits: Limits) -> dict[str, Any]:
    jobs = {
        job: {
            "reads": command.reads,
            "plans": command.plans,
            "fields": [_field(f, command.reads) for f in inputs.offered(job) if f.section != LOAD],
            "roles": {role.name: role.holds.removeprefix("the ") for role in roles_of(job)},
        }
        for job, command in COMMANDS.items()
    }
    return {"sections": list(SECTIONS), "jobs": jobs, "most_bytes": limits.upload}


def _field(field: Field, reads: str | None) -> dict[str, Any]:
    is_of_file = field.section in (READING, LOG)
    return {
        # Jobs that share a row share its value. How to read a file stays with that file.
        "key": f"{reads if is_of_file else ''}{FIELDS.index(field)}",
        "name": field.name,
        "flag": field.flag,
        "label": label_of(field.name),
        "help": field.help,
        "section": field.section,
        "of_file": is_of_file,
        "choices": ["yes", "no"] if field.kind is kinds.SWITCH else list(field.kind.choices),
        "default": _default(field),
        "example": _OWN_EXAMPLES.get(field.name) or _EXAMPLES.get(field.kind.metavar, ""),
        "repeats": field.repeats,
        "takes_file": inputs.takes_file(field),
        "takes_text": inputs.takes_text(field),
    }


def _default(field: Field) -> str:
    if isinstance(field.default, bool):
        return "yes" if field.default else "no"
    return str(field.kind.spell(field.default)) if field.default else ""
