"""A table with a row for each group. Its skills are a list, or a column for each queue."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ...model.errors import InputError
from ...model.notes import Note, Place, assumption
from ...model.system import MAX_GROUPS
from ...model.wording import quoted
from ..columns import Finder
from ..numbers import parse_number
from ..sources import Source
from ..table import Column, Row, is_blank
from ..vocabulary import OF_GROUPS
from .listing import Listing, yes_or_no

_NAME, _SKILLS = OF_GROUPS[:2]
_RANKED = re.compile(r"(.*?\S)\s*(?:[:=]\s*(\d{1,4})|[(\[]\s*(\d{1,4})\s*[)\]])")
_SEPARATORS = r"[,;|\n]"


class GroupRow(NamedTuple):
    """A group as it was written. Its skills are not yet matched with the queues."""

    name: str
    skills: list[list[str]]
    is_ranked: bool
    """Whether the row gave the levels, and not only a list or ticks."""
    cost: float
    reserve: Mapping[str, int] | int
    """A bare number is for the last level."""
    fewest: int
    most: int | None
    agents: float | None
    """Its head count, to score where there is no roster by row."""
    place: Place


def read_groups(
    source: Source,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> tuple[dict[str, GroupRow], list[Note]]:
    listing = Listing(
        *(source, sheet, columns or {}, decimal, encoding),
        noun="group",
        roles=OF_GROUPS,
        most=MAX_GROUPS,
        is_header=_is_header,
    )
    table, listed = listing.table, listing.column("skills")
    matrix = [] if listed else [table.column(at) for at in listing.others]
    if listed is None and not matrix:
        raise listing.finder.missing(table, _SKILLS, ", or give a column for each queue")
    skills = []
    for index in range(len(listing.names)):
        with listing.problems.gathered():
            skills.append(_from_list(listed, index) if listed else _from_matrix(matrix, index))
            if not skills[-1][0]:
                raise InputError.of(
                    "no-skills",
                    "the group {name} has no skill. Give it one, or remove the row.",
                    Place(table.source, table.row_numbers[index]),
                    name=quoted(listing.names[index]),
                )
    costs = listing.values("cost", lambda at: listing.amounts(at, least=1e-3))
    reserves = listing.values("reserve", lambda at: _reserves(table.column(at)))
    fewest, most = (listing.values(role, listing.counts) for role in ("min", "max"))
    agents = listing.values("agents", listing.amounts)
    if (column := listing.column("cost")) and any(costs) and not all(costs):
        with listing.problems.gathered():
            template = "the cost is missing. Give one for every group, or for none."
            raise InputError.of("cost-missing", template, column.place(costs.index(None)))
    notes = listing.finished(listing.others if listed else [])
    if any(is_ranked for _, is_ranked in skills) and matrix:
        notes.append(assumption("ranks", "Among a group's skills, 1 comes first."))
    rows = {}
    for at, name in enumerate(listing.names):
        place = Place(table.source, table.row_numbers[at])
        if most[at] is not None and (fewest[at] or 0) > most[at]:
            template = "the min, {fewest}, is more than the max, {most}."
            raise InputError.of("limits-cross", template, place, fewest=fewest[at], most=most[at])
        figures = costs[at] or 1, reserves[at] or 0, fewest[at] or 0, most[at], agents[at]
        rows[name] = GroupRow(name, *skills[at], *figures, place)
    return rows, notes


def _is_header(row: Row, finder: Finder) -> bool:
    filled = sum(map(bool, row))
    is_corner = not row[0] and filled == len(row) - 1 > 1 and not any(map(yes_or_no, row))
    return (filled > 1 and bool(finder.matches(row, _NAME))) or is_corner


def _from_list(column: Column, index: int) -> tuple[list[list[str]], bool]:
    """From "vip, sales", "vip > sales, support", "vip, sales + support" or "vip: 1, sales: 2"."""
    cell = "" if is_blank(column.cells[index]) else column.cells[index]
    if ">" in cell:
        return [each for level in cell.split(">") if (each := _split(level, r"[,;|\n+=]"))], True
    items = _split(cell, _SEPARATORS)
    ranked = [match for item in items if (match := _RANKED.fullmatch(item))]
    if not ranked:
        levels = [_split(item, r"(?<=\S)\s*\+\s*(?=\S)") for item in items]
        return levels, any(len(level) > 1 for level in levels)
    if len(ranked) < len(items):
        problem = "numbers only some skills. Write vip: 1, sales: 2, or vip > sales."
        raise column.error(index, "unreadable-cell", problem)
    return _by_rank([(match[1], int(match[2] or match[3])) for match in ranked]), True


def _from_matrix(columns: list[Column], index: int) -> tuple[list[list[str]], bool]:
    """From ticks, or from numbers of which 1 comes first and 0 is no skill."""
    ticked, ranks = [], []
    for column in columns:
        cell = column.cells[index]
        rank = parse_number(cell.replace(",", "."))
        if rank is not None and 0 <= rank < 1000 and not rank % 1:
            ranks += [(column.name, int(rank))] if rank else []
        elif (is_ticked := yes_or_no(cell)) is not None:
            ticked += [column.name] if is_ticked else []
        else:
            problem = (
                "is neither a tick nor a priority. Write x, or 1 for the first skill and 2 for the "
                "next. If the column is no queue, name or ignore it with {@columns}."
            )
            raise column.error(index, "unreadable-cell", problem)
    levels = _by_rank(ranks) + ([ticked] if ticked else [])
    return levels, len(levels) > 1


def _by_rank(ranks: list[tuple[str, int]]) -> list[list[str]]:
    return [[n for n, r in ranks if r == rank] for rank in sorted({rank for _, rank in ranks})]


def _reserves(column: Column) -> list[Mapping[str, int] | int | None]:
    reserves: list[Mapping[str, int] | int | None] = []
    for index, cell in enumerate(column.cells):
        number = parse_number(cell.replace(",", "."))
        pairs = [_RANKED.fullmatch(item) for item in _split(cell, _SEPARATORS)]
        if is_blank(cell):
            reserves.append(None)
        elif number is not None and 0 <= number < 1e6 and not number % 1:
            reserves.append(int(number))
        elif all(pairs):
            reserves.append({pair[1]: int(pair[2] or pair[3]) for pair in pairs if pair})
        else:
            problem = "is not a reserve. Write email: 2, to keep two free when starting an email."
            raise column.error(index, "unreadable-cell", problem)
    return reserves


def _split(text: str, separators: str) -> list[str]:
    return list(filter(None, map(str.strip, re.split(separators, text))))
