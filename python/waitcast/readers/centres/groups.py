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
from .named_rows import NamedRows, named_table, yes_or_no

_NAME, _SKILLS = OF_GROUPS[:2]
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
    encoding: str | None = None,
    columns: Mapping[str, str] | None = None,
    decimal: str | None = None,
) -> tuple[dict[str, GroupRow], list[Note]]:
    finder = Finder(OF_GROUPS, columns)
    table = named_table(source, sheet, encoding, lambda row: _is_header(row, finder), _NAME)
    rows = NamedRows(table, finder, OF_GROUPS, MAX_GROUPS, decimal)
    is_matrix = "skills" not in rows.columns
    if is_matrix and not rows.others:
        raise finder.missing(table, _SKILLS, ", or give a column for each queue")
    costs, reserves = rows.amounts("cost", least=1e-3), rows.cells("reserve", _reserve)
    floors, ceilings, agents = rows.counts("min"), rows.counts("max"), rows.amounts("agents")

    def group(index: int) -> GroupRow:
        name, place = rows.names[index], rows.place(index)
        skills = rows.cell("skills", index, _from_list)
        if is_matrix:
            skills = _from_matrix(rows.others, index)
        if not skills or not skills[0]:
            template = "the group {name} has no skill. Give it one, or remove the row."
            raise InputError.of("no-skills", template, place, name=quoted(name))
        if any(costs) and is_blank(rows.columns["cost"].cells[index]):
            template = "the cost is missing. Give one for every group, or for none."
            raise InputError.of("cost-missing", template, rows.columns["cost"].place(index))
        fewest, most = floors[index] or 0, ceilings[index]
        if most is not None and fewest > most:
            template = "the min, {fewest}, is more than the max, {most}."
            raise InputError.of("limits-cross", template, place, fewest=fewest, most=most)
        cost, reserve = costs[index] or 1, reserves[index] or 0
        return GroupRow(name, *skills, cost, reserve, fewest, most, agents[index], place)

    groups = {each.name: each for each in rows.each_row(group) if each}
    notes = rows.finished([] if is_matrix else rows.others)
    if is_matrix and any(each.is_ranked for each in groups.values()):
        notes.append(assumption("ranks", "Among a group's skills, 1 comes first."))
    return groups, notes


def _is_header(row: Row, finder: Finder) -> bool:
    filled = sum(map(bool, row))
    is_corner = not row[0] and filled == len(row) - 1 > 1 and not any(map(yes_or_no, row))
    return (filled > 1 and bool(finder.matches(row, _NAME))) or is_corner


def _from_list(cell: str) -> tuple[list[list[str]], bool]:
    """From "vip, sales", "vip > sales, support", "vip, sales + support" or "vip: 1, sales: 2"."""
    if ">" in cell:
        return [each for level in cell.split(">") if (each := _split(level, r"[,;|\n+=]"))], True
    items = _split(cell, _SEPARATORS)
    ranked = list(filter(None, map(_numbered, items)))
    if not ranked:
        levels = [_split(item, r"(?<=\S)\s*\+\s*(?=\S)") for item in items]
        return levels, any(len(level) > 1 for level in levels)
    if len(ranked) < len(items):
        raise ValueError("numbers only some skills. Write vip: 1, sales: 2, or vip > sales.")
    return _by_rank(ranked), True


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


def _reserve(cell: str) -> Mapping[str, int] | int:
    number = parse_number(cell.replace(",", "."))
    if number is not None and 0 <= number < 1e6 and not number % 1:
        return int(number)
    pairs = list(map(_numbered, _split(cell, _SEPARATORS)))
    if not all(pairs):
        raise ValueError(
            "is not a reserve. Write email: 2, to keep two free when starting an email."
        )
    return dict(filter(None, pairs))


def _numbered(text: str) -> tuple[str, int] | None:
    """From "vip: 1", "vip=1" or "vip (1)"."""
    match = re.fullmatch(r"(.*?\S)\s*(?:[:=]\s*(\d{1,4})|[(\[]\s*(\d{1,4})\s*[)\]])", text)
    return (match[1], int(match[2] or match[3])) if match else None


def _split(text: str, separators: str) -> list[str]:
    return list(filter(None, map(str.strip, re.split(separators, text))))
