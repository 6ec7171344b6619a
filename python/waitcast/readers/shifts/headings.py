"""Which column of a shift file holds what, and what to say of the others."""

from ...model.errors import InputError
from ...model.notes import Note, Place, assumption, warning
from ...model.wording import quoted
from .. import vocabulary
from ..clock import parse_clock, parse_span, without_midnight
from ..columns import Finder, fits
from ..dates import is_day, parse_weekdays, weekday_named
from ..lexicon import concepts
from ..table import Column, Problems, RawTable, Row, all_quoted

_ROLES = {role.name: role for role in vocabulary.OF_SHIFTS}
_ROSTER_TOTALS = ("total_hours", "total_cost")
# A roster that left out a break, a limit or a day could not be worked.
_BINDING = frozenset(["break", "minimum", "maximum", "cost", "percent"])
_OF_TIMES = frozenset(["start", "end", "time", "hour"])
_TELLING = _OF_TIMES | {"hours", "date", "day", "weekday", "agents", "min"}


def known_roles(row: Row, finder: Finder) -> int:
    """How many things about a shift the row names, or 0 if it is no header of shifts."""
    named = {name for name, role in _ROLES.items() if finder.matches(row, role)}
    # A forecast in the same workbook has a start too.
    is_forecast = not named & {"cost", "breaks", "name"} and any(
        fits(vocabulary.CALLS, cell, surely=True) and not fits(_ROLES["people"], cell)
        for cell in row
    )
    has_times = named & {"start", "length", "paid"} or ("name" in named and len(named) > 1)
    return (
        len(named) if has_times and not is_forecast and not any(c[:1].isdigit() for c in row) else 0
    )


def find_columns(table: RawTable, finder: Finder) -> tuple[dict[str, list[int]], list[Note]]:
    """The columns of each role. Only breaks may have several. The notes are on those left over."""
    header, problems = table.header, Problems()
    taken = {at for at, heading in enumerate(header) if heading in _ROSTER_TOTALS}
    positions: dict[str, list[int]] = {}
    for name, role in _ROLES.items():
        guesses = [guess for guess in finder.guesses(header, role) if guess.position not in taken]
        # "FTE" or "Number" may be no head count, and a wrong one would bind the roster.
        if name == "people":
            guesses = [guess for guess in guesses if not guess.is_loose]
        best = [g.position for g in guesses if name == "breaks" or g.doubt == guesses[0].doubt]
        positions[name] = best[:1] if name == "name" else best
        taken.update(best)
        with problems.gathered():
            finder.only(table, role, [] if name == "breaks" else positions[name])

    binding, notes = [], []
    for at in sorted(set(range(len(header))) - taken - finder.claimed(header)):
        column = table.column(at)
        if not column.distinct():
            continue
        holds, meant = _evident_role(column), concepts(column.name)
        if holds == "span" and not positions["start"]:
            positions["start"] = [at]
        elif not column.name and holds in (None, "days", "date") and not positions[holds or "name"]:
            positions[holds or "name"] = [at]
        elif _BINDING & meant or weekday_named(column.name) is not None:
            binding.append(column.name)
        elif not positions["start"] and (holds == "clock" or _OF_TIMES & meant):
            binding.append(column.name)  # Or else the shifts would start at any time.
        elif _TELLING & meant or holds is not None:
            template = "not read, though it may matter. Name or ignore it with {@columns}."
            notes.append(warning("column-unused", template, column.place()))
        else:
            template = "Did not read the shifts' column {heading}."
            notes.append(assumption("column-unread", template, heading=quoted(column.name)))
    if binding:
        problems.errors.append(_not_understood(table, binding))
    elif not any(positions[name] for name in ("start", "length", "paid")):
        problems.errors.append(finder.missing(table, vocabulary.START))
    problems.raise_any()
    return positions, notes


def _evident_role(column: Column) -> str | None:
    """What the cells alone look like: "days", a "date", a "span" of times, or a "clock" time."""
    texts = [without_midnight(cell.lower()[:100]) for cell in column.distinct()]
    if texts == [str(number) for number in range(1, len(texts) + 1)]:
        return None  # They count the rows.
    for role, parse in (("days", parse_weekdays), ("span", parse_span), ("date", is_day)):
        if all(map(parse, texts)):
            return role
    return None if None in map(parse_clock, texts) else "clock"


def _not_understood(table: RawTable, headings: list[str]) -> InputError:
    return InputError.of(
        "column-not-understood",
        "{headings} {verb} not understood, and shifts without {it} could be wrong. With "
        "{@columns}, ignore {it} or name {it} as start, end, length, breaks, days, min, max or "
        "cost (of one person's shift).",
        Place(table.source),
        headings=all_quoted(headings),
        verb="are" if len(headings) > 1 else "is",
        it="them" if len(headings) > 1 else "it",
    )
