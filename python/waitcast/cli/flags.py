"""Commands whose flags come from the table of settings, and how notes spell those flags."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from ..model.notes import ForecastSpelling
from ..planning import kinds
from ..planning.settings import BY_NAME, SECTIONS, Field, fields_of

OUTPUT = "Output"
BULK = "Files of many queues"
PATH = click.Path(readable=False, allow_dash=True, path_type=Path)

# What the model's own arguments are to someone who has only flags and a file.
_SETTINGS = {"min_servers": "min_agents", "max_servers": "max_agents", "servers": "agents"}
_NOT_FLAGS = {"arrival_rate": "the volumes", "service_time": "the handle times"}


class _FlagSpelling(ForecastSpelling):
    def setting(self, name: str, value: object) -> str:
        if name in _NOT_FLAGS:
            return _NOT_FLAGS[name]
        field = BY_NAME.get(_SETTINGS.get(name, name))
        flag = field.flag if field else name.replace("_", "-")
        if isinstance(value, bool):
            return f"--{flag}" if value else f"--no-{flag}"
        if field and not isinstance(value, str | None):
            value = field.kind.spell(value)
        return f"--{flag}" if value is None else f"--{flag} {value}"


FOR_FLAGS = _FlagSpelling()


class Flag(click.Option):
    """An option with a place in the help."""

    def __init__(self, section: str, names: str, metavar: str | None, help: str, **more: Any):
        super().__init__(names.split(), metavar=metavar, help=help, **more)
        self.section = section


class _SectionedCommand(click.Command):
    """A command whose help lists its flags by section."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        sections: dict[str, list[tuple[str, str]]] = {s: [] for s in (*SECTIONS, BULK, OUTPUT)}
        for parameter in self.get_params(ctx):
            if isinstance(parameter, click.Option) and (entry := parameter.get_help_record(ctx)):
                sections[getattr(parameter, "section", OUTPUT)].append(entry)
        for title, entries in sections.items():
            if entries:
                with formatter.section(title):
                    formatter.write_dl(entries)


def command(
    job: str, summary: str, *others: click.Parameter
) -> Callable[[Callable[..., Any]], click.Command]:
    """Makes the command for a job. `others` are its arguments, and flags that are not settings."""
    parameters = [*map(_flag, _written(job)), *_storage_flags(), *others]
    return click.command(job, _SectionedCommand, short_help=summary, params=parameters)


def settings_given(job: str, flags: dict[str, Any]) -> dict[str, Any]:
    """The texts of the settings among a command's flags, as `Study.from_text` takes them."""
    texts = {field.flag: flags[field.name] for field in _written(job)}
    return {k: list(v) if isinstance(v, tuple) else v for k, v in texts.items() if v is not None}


def file_argument(required: bool = True) -> click.Argument:
    return click.Argument(["file"], type=PATH, required=required)


def _written(job: str) -> Iterable[Field]:
    return (field for field in fields_of(job).values() if field.help)


def _flag(field: Field) -> Flag:
    if field.kind is kinds.SWITCH:
        names = f"--{field.flag}/--no-{field.flag} {field.name}"
        return Flag(field.section, names, None, field.help, default=None)
    help = field.help + (f"  [default: {field.kind.spell(field.default)}]" if field.default else "")
    # Every flag may repeat, so that the study can warn of one that should not.
    names = f"--{field.flag} {field.name}"
    return Flag(field.section, names, field.kind.metavar, help, multiple=True)


def _storage_flags() -> list[Flag]:
    formats = click.Choice(("table", "csv", "json", "xlsx", "html"), case_sensitive=False)
    return [
        Flag(
            OUTPUT,
            "--format",
            "NAME",
            "table, csv, json, xlsx or html. Default: table.",
            type=formats,
        ),
        Flag(
            OUTPUT,
            "-o --output",
            "FILE",
            "Write to a file, in the format of its extension: .csv, .json, .xlsx, .html or .txt.",
            type=PATH,
        ),
        Flag(
            OUTPUT,
            "--study",
            "FILE",
            "Take the settings of a saved study, or of a result in JSON or a workbook. Flags "
            "override them.",
            type=PATH,
        ),
        Flag(OUTPUT, "--save-study", "FILE", "Save the settings, as JSON.", type=PATH),
    ]
