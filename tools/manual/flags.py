"""A MkDocs hook: it fills the page of flags from the commands themselves."""

import html
from collections import defaultdict

import click

from waitcast.cli.app import _program
from waitcast.planning.settings import BY_NAME

MARKER = "<!-- flags -->"


def on_page_markdown(markdown, **page):
    return markdown.replace(MARKER, tables()) if MARKER in markdown else markdown


def tables():
    """A table for each section of the help. Commands that share a flag share its row."""
    sections = defaultdict(lambda: defaultdict(list))
    context = click.Context(_program)
    for name in _program.list_commands(context):
        for flag in _program.get_command(context, name).params:
            if isinstance(flag, click.Option):
                title = getattr(flag, "section", name.capitalize())
                sections[title][_cells(flag, context)].append(name)
    return "\n\n".join(_table(title, rows) for title, rows in sections.items())


def _cells(flag, context):
    names, meaning = flag.get_help_record(context)
    # A keyword is shown only where the flag's own name does not give it away.
    if flag.name in BY_NAME and flag.name != BY_NAME[flag.name].flag.replace("-", "_"):
        meaning += f" In Python: `{flag.name}`."
    return names, meaning


def _table(title, rows):
    lines = [f"## {title}", "", "| Flag | Meaning | Commands |", "|---|---|---|"]
    for (names, meaning), commands in rows.items():
        code = " ".join(f"<code>{html.escape(name)}</code>" for name in names.split(" / "))
        cells = code, html.escape(meaning), ", ".join(commands)
        lines.append(f"| {' | '.join(cell.replace('|', '&#124;') for cell in cells)} |")
    return "\n".join(lines)
