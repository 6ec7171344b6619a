"""Which columns give the volume, checked against the calls that were answered and abandoned."""

import math
import re

import numpy as np

from ...model.checks import Floats
from ...model.errors import InputError
from ...model.notes import Note, Place, warning
from ...model.wording import describe_duration, quoted
from ..columns import Finder, Guess
from ..durations import UNIT_SPELLINGS, UNITS
from ..lexicon import concepts, words
from ..numbers import NumberReader
from ..stamps import holds_numbers
from ..table import MergedNumber, RawTable, Row
from ..vocabulary import ABANDONED, ANSWERED, CALLS

# Offered calls may also flow out or be answered in the next row, so the sum is only near.
_AGREEMENT = 0.2


def volume_columns(header: Row, finder: Finder) -> list[int]:
    """The columns whose headings say that they hold the volume, or a part of it."""
    return finder.matches(header, CALLS) or _outcome_columns(header, finder)


def find_volume(
    table: RawTable, finder: Finder, sample: NumberReader, notes: list[Note]
) -> list[int]:
    """The columns whose sum is the calls. `sample` reads some of the rows."""
    if finder.is_named(CALLS):
        return finder.find(table, CALLS)
    guesses, outcomes = finder.guesses(table.header, CALLS), _outcome_columns(table.header, finder)
    ratios: dict[Guess, float] = {}
    if len(guesses) > 1 or (guesses and outcomes):
        ended = sample.total_if_numbers(outcomes)
        # "Call centre" may be a column of names, and "Repeat calls" only a part of the calls.
        guesses = [g for g in guesses if g.is_firm or holds_numbers(table, g.position)]
        ratios = {g: _ratio(sample.total_if_numbers([g.position]), ended) for g in guesses}
        guesses = [g for g in guesses if g.is_firm or not ratios[g] < 1 - _AGREEMENT]
    if not guesses:
        if not outcomes:
            raise finder.missing(table, CALLS)
        template = (
            "not taken for the volume, since it is only {ratio:.0%} of {outcomes}, which were. If "
            "that is wrong, give {@calls_column}."
        )
        for guess in (guess for guess in ratios if guess.is_sure):
            values = {"ratio": ratios[guess], "outcomes": table.headings(outcomes)}
            notes.append(
                warning("volume-overruled", template, table.place(guess.position), **values)
            )
        return outcomes

    agreeing = [guess for guess in guesses if abs(ratios.get(guess, 0) - 1) <= _AGREEMENT]
    best, *others = agreeing or guesses
    rivals = [guess for guess in others if not _repeats(table, best.position, guess.position)]
    finder.only(table, CALLS, [g.position for g in (best, *rivals) if g.doubt == best.doubt])
    if not agreeing and not math.isnan(ratio := ratios.get(best, math.nan)):
        notes.append(
            warning(
                "volume-disagrees",
                "taken for the volume, but it is {ratio:.0%} of {outcomes}. If that is wrong, give "
                "{@calls_column}.",
                table.place(best.position),
                ratio=ratio,
                outcomes=table.headings(outcomes),
            )
        )
    else:
        meant = concepts(table.header[best.position])
        # Beside "Offered", a plain "Calls" is something else.
        needed = meant & {"offered"} if best.is_sure else frozenset()
        doubted = [
            guess.position
            for guess in rivals
            if guess.is_sure and needed <= concepts(table.header[guess.position])
        ]
        # A better heading that the outcomes do not bear out may be a forecast beside the actuals.
        doubted += [guess.position for guess in guesses if guess.doubt < best.doubt]
        is_vague = not best.is_sure or meant == {"count"} or "hours" in meant
        if doubted or (is_vague and not agreeing):
            notes.append(finder.unconfirmed(table, CALLS, best.position, doubted))
    return [best.position]


def check_volume(table: RawTable, positions: list[int], step: int, notes: list[Note]) -> None:
    """Refuse a running total or a rate for another length, and warn of calls in a merged cell."""
    for position in positions:
        heading = table.header[position]
        if "cumulative" in concepts(heading):
            raise InputError.of(
                "volume-is-cumulative",
                "column {heading} is a running total. Give the number of calls in each row, under "
                "another name.",
                Place(table.source),
                heading=quoted(heading),
            )
        spelled = " ".join(words(heading.replace("/", " per "))).replace("hourly", "per hour")
        rate = re.search(r"\b(?:per|por|pro|par) (\w+)", spelled)
        if rate and UNITS.get(UNIT_SPELLINGS.get(rate[1], ""), step) != step:
            raise InputError.of(
                "volume-is-a-rate",
                "column {heading} is a rate, and rows last {length}. Give the number of calls in "
                "each row, under another name.",
                Place(table.source),
                heading=quoted(heading),
                length=describe_duration(step),
            )
        if not table.separator:
            column = table.column(position)
            copies = [row for row, cell in enumerate(column.cells) if type(cell) is MergedNumber]
            template = (
                "the calls in a merged cell were given to each of its rows. If they are the rows' "
                "total, unmerge the cell and divide them."
            )
            notes += [warning("merged-volume", template, column.place(row)) for row in copies[:1]]


def _outcome_columns(header: Row, finder: Finder) -> list[int]:
    """The answered and the abandoned calls, which add up to those offered."""
    answered, abandoned = finder.first(header, ANSWERED), finder.first(header, ABANDONED)
    return [] if answered is None or abandoned is None else [answered, abandoned]


def _repeats(table: RawTable, one: int, other: int) -> bool:
    """Whether columns of different names hold the same cells."""
    first, second = table.column(one), table.column(other)
    return first.name != second.name and first.cells == second.cells


def _ratio(values: Floats | None, reference: Floats | None) -> float:
    """Of the sums, over the rows that have both. NaN if there are none."""
    if values is None or reference is None:
        return math.nan
    both = ~np.isnan(values + reference)
    return float(values[both].sum()) / float(reference[both].sum() or math.nan)
