"""Flags from the table of settings, their place in the help, and how notes spell them."""

from pathlib import Path
from typing import Any

import click

from ..planning import kinds
from ..planning.settings import SECTIONS, Field, flags_of
from ..planning.spelling import TextSpelling

OUTPUT = "Output"
BULK = "Files of many queues"
PATH = click.Path(readable=False, allow_dash=True, path_type=Path)


class _FlagSpelling(TextSpelling):
    def shown(self, flag: str, value: object) -> str:
        if isinstance(value, bool):
            return f"--{flag}" if value else f"--no-{flag}"
        return f"--{flag}" if value is None else f"--{flag} {value}"


FOR_FLAGS = _FlagSpelling()


class Flag(click.Option):
    """An option with a place in the help."""

    def __init__(
        self, section: str, names: str, metavar: str, help: str, type: Any = None, **more: Any
    ) -> None:
        super().__init__(names.split(), metavar=metavar or None, help=help, type=type, **more)
        self.section = section


class SectionedCommand(click.Command):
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


def setting_flags(job: str) -> list[Flag]:
    return [_flag(field) for field in flags_of(job).values()]


def settings_given(job: str, flags: dict[str, Any]) -> dict[str, Any]:
    """The texts of the settings among a command's flags, as `Study.from_text` takes them."""
    texts = {flag: flags[field.name] for flag, field in flags_of(job).items()}
    return {k: list(v) if isinstance(v, tuple) else v for k, v in texts.items() if v is not None}


def _flag(field: Field) -> Flag:
    if field.kind is kinds.SWITCH:
        names = f"--{field.flag}/--no-{field.flag} {field.name}"
        return Flag(field.section, names, "", field.help, default=None)
    help = field.help + (f"  [default: {field.kind.spell(field.default)}]" if field.default else "")
    # Every flag may repeat, so that the study can warn of one that should not.
    names = f"--{field.flag} {field.name}"
    return Flag(field.section, names, field.kind.metavar, help, multiple=True)
