"""The volume, handle time and agents: which columns give them, checked against the others."""

import re
from typing import NamedTuple

import numpy as np

from ...model.calendar import HOUR, MINUTE
from ...model.checks import Floats
from ...model.errors import InputError
from ...model.notes import Listed, Note, Place, assumption, phrase, warning
from ...model.wording import counted, describe_duration, quoted
from .. import vocabulary
from ..columns import Finder, concepts, key, words
from ..durations import UNIT_SPELLINGS, UNITS, read_durations, read_handle_times, unit_in_name
from ..numbers import NumberReader, add_up
from ..table import MergedNumber, Problems, Row, Table
from ..vocabulary import Role
from .options import Options

_ROWS_CHECKED = 300
# Offered calls may also flow out or be answered in the next row, so the sum is only near.
_AGREEMENT = 0.2
# Amazon Connect's headings for totals, which do not say so.
_VENDORS_TOTALS = ("contacthandletime", "agentinteractiontime", "agentinteractionandholdtime")


def is_own_plan(table: Table) -> bool:
    """Whether the file has the columns of a plan that waitcast wrote."""
    return {"start", "open", "filled", "calls", "aht"} <= set(table.header)


def is_own_forecast(table: Table) -> bool:
    return {"start", "calls", "calls_low", "calls_high"} <= set(table.header)


def volume_columns(header: Row, finder: Finder) -> list[int]:
    """The columns whose headings say that they hold the volume, or a part of it."""
    return finder.matches(header, vocabulary.CALLS) or _outcome_columns(header, finder)


def _outcome_columns(header: Row, finder: Finder) -> list[int]:
    """The answered and the abandoned calls, which add up to those offered."""
    answered = finder.first(header, vocabulary.ANSWERED)
    abandoned = finder.first(header, vocabulary.ABANDONED)
    return [] if answered is None or abandoned is None else [answered, abandoned]


def check_not_a_rate(table: Table, volume: list[int], step: int) -> None:
    for name in (table.header[at] for at in volume):
        spelled = " ".join(words(name.replace("/", " per "))).replace("hourly", "per hour")
        rate = re.search(r"\b(?:per|por|pro|par) (\w+)", spelled)
        unit = {"hora": "h", "stunde": "h", "heure": "h", **UNIT_SPELLINGS}.get(
            rate[1] if rate else ""
        )
        if unit and UNITS[unit] != step:
            raise InputError.of(
                "volume-is-a-rate",
                "column {heading} is a rate, and rows last {length}. Give the number of calls in "
                "each row, under another name.",
                Place(table.source),
                heading=quoted(name),
                length=describe_duration(step),
            )


class _Part(NamedTuple):
    """A column that adds to the handle time."""

    position: int
    is_total: bool
    """Whether it is a sum over the row's calls, and not a mean."""
    held: int | None = None
    """The count of calls over which it is a mean, if those are only the ones put on hold."""


class Measures:
    """Finds the columns, and then `read` reads them. Errors are kept in `problems`.

    Attributes:
        volume: The columns whose sum is the calls.
        roster: Those whose sum is the agents.
        calls: A value for each row of the table, with NaN where it gives none. So are `aht` and
            `agents`, where they are wanted.
    """

    def __init__(self, table: Table, options: Options, notes: list[Note], problems: Problems):
        self._table, self._options, self._finder = table, options, options.finder
        self._notes, self._problems = notes, problems
        self._sample = NumberReader(table.sample(_ROWS_CHECKED), options.decimal, [])
        self._parts: list[_Part] = []
        self._handled: list[int] = []
        self.volume: list[int] = []
        self.roster: list[int] = []
        self.calls: Floats = np.empty(0)
        self.aht: Floats | None = None
        self.agents: Floats | None = None
        for find in (self._find_volume, self._find_handle_time, self._find_agents):
            with problems.gathered():
                find()

    def positions(self) -> list[int]:
        return [
            *self.volume,
            *(part.position for part in self._parts),
            *self._handled,
            *self.roster,
        ]

    def read(self, step: int) -> None:
        """`step` is a row's length."""
        reader = NumberReader(self._table, self._options.decimal, self._notes)
        if self.volume:
            with self._problems.gathered():
                self._check_filled(self.volume, phrase("Check {@calls_column}."))
                self.calls = reader.total(self.volume)
                self._check_not_merged()
        if self._parts and (self.calls.size == 0 or np.nansum(self.calls) > 0):
            with self._problems.gathered():
                self._check_filled([part.position for part in self._parts], phrase("Give {@aht}."))
        if self._parts:
            with self._problems.gathered():
                self.aht = self._read_handle_times(reader, step)
        if self.roster:
            with self._problems.gathered():
                setting = self._finder.setting(vocabulary.AGENTS)
                self._check_filled(self.roster, phrase("Check {setting}.", setting=setting))
                self.agents = reader.total(self.roster)

    def describe(self, times: list[int], step: int) -> Note:
        """The note that says which columns were read."""
        header = self._table.header

        def joined(positions: list[int]) -> str:
            return " + ".join(quoted(header[at]) for at in positions)

        means = joined([part.position for part in self._parts])
        handle_time = f"{means} / {joined(self._handled)}" if self._has_totals() else means
        if self.aht is not None and (both := (self.aht > 0) & (self.calls > 0)).any():
            # A wrong unit shows here at once.
            mean = np.average(self.aht[both], weights=self.calls[both])
            handle_time += f" (mean {describe_duration(mean)})"
        read = [
            *(joined([at]) for at in times),
            joined(self.volume),
            handle_time,
            joined(self.roster),
        ]
        return assumption(
            "columns-read",
            "Read {rows} of {length} from the columns {columns}.",
            rows=counted(len(self._table.rows), "row"),
            length=describe_duration(step),
            columns=Listed(list(filter(None, read))),
        )

    def _find_volume(self) -> None:
        table, finder, role = self._table, self._finder, vocabulary.CALLS
        if finder.is_named(role):
            self.volume = finder.find(table, role)
            return
        guesses = finder.guesses(table.header, role)
        outcomes = _outcome_columns(table.header, finder)
        if len(guesses) > 1 or outcomes:
            # "Call centre" may be a column of names.
            numeric = [each for each in guesses if self._sampled([each.position]) is not None]
            guesses = numeric or [each for each in guesses if each.is_sure or not outcomes]
        ended = self._sampled(outcomes) if guesses else None
        ratios = {
            each.position: _ratio(self._sampled([each.position]), ended)
            for each in guesses
            if ended is not None
        }
        agreeing = [each for each in guesses if abs(ratios.get(each.position, 0) - 1) <= _AGREEMENT]
        if not guesses or (
            not agreeing and not guesses[0].is_sure and ratios.get(guesses[0].position, 1) < 1
        ):
            if not outcomes:
                raise finder.missing(table, role)
            self.volume = outcomes
            return

        best, *others = agreeing or guesses
        ties = [each.position for each in (best, *others) if each.doubt == best.doubt]
        self.volume = finder.only(table, role, ties[:1] if self._are_equal(ties) else ties)
        ratio, meant = ratios.get(best.position, np.nan), concepts(table.header[best.position])
        rivals = [
            each.position
            for each in others
            if each.is_sure and not self._are_equal([best.position, each.position])
            if ("offered" in meant) <= ("offered" in concepts(table.header[each.position]))
        ]
        if not agreeing and not np.isnan(ratio):
            template = (
                "taken for the volume, but it is {ratio:.0%} of {outcomes}. If that is wrong, give "
                "{@calls_column}."
            )
            place = Place(table.source, column=table.header[best.position])
            names = " + ".join(quoted(table.header[at]) for at in outcomes)
            self._notes.append(
                warning("volume-disagrees", template, place, ratio=ratio, outcomes=names)
            )
        elif rivals or (
            not agreeing and (not best.is_sure or meant == {"count"} or "hours" in meant)
        ):
            self._notes.append(finder.unconfirmed(table, role, best.position, rivals))

    def _find_handle_time(self) -> None:
        table, finder, header = self._table, self._finder, self._table.header
        if self._options.aht is not None:
            if unused := finder.matches(header, vocabulary.AHT):
                template = "{@aht} stands in for the column {heading}."
                heading = quoted(header[unused[0]])
                self._notes.append(assumption("aht-given", template, heading=heading))
            return
        answered = finder.matches(header, vocabulary.ANSWERED)[:1]
        self._handled = answered or self.volume
        roles = (vocabulary.AHT, vocabulary.TOTAL_HANDLE_TIME, vocabulary.TALK)
        for role in [role for role in roles if finder.is_named(role)] or roles:
            if role is vocabulary.TALK:
                self._parts = self._talk_hold_and_wrap()
            elif positions := finder.find(table, role):
                is_total = self._is_total(positions[0], role)
                self._parts = [_Part(at, is_total) for at in positions]
                if not finder.guesses(header, role)[0].is_sure:
                    self._notes.append(finder.unconfirmed(table, role, positions[0], []))
            if self._parts:
                break
        if self._has_totals() and not answered:
            if not _follows(self._durations(self._parts[0].position), self._sampled(self.volume)):
                self._parts = []
            else:
                template = (
                    "a total, divided by all calls for want of a column of those answered. That is "
                    "too little where callers hung up: name such a column with {@columns}."
                )
                place = Place(table.source, column=header[self._parts[0].position])
                self._notes.append(warning("total-over-offered", template, place))
        if not self._parts and not self._options.of_history:
            otherwise = phrase(", or give one for all rows, such as {@aht=240}")
            raise finder.missing(table, vocabulary.AHT, otherwise)

    def _talk_hold_and_wrap(self) -> list[_Part]:
        table, finder, header = self._table, self._finder, self._table.header
        roles = (vocabulary.TALK, vocabulary.HOLD, vocabulary.WRAP)
        talk, hold, wrap = (finder.first(header, role) for role in roles)
        if talk is None or (wrap is None and not finder.is_named(vocabulary.TALK)):
            return []
        parts = [_Part(talk, self._is_total(talk, vocabulary.TALK))]

        def alike(position: int) -> _Part:
            meant = concepts(header[position])
            return _Part(position, "mean" not in meant and ("total" in meant or parts[0].is_total))

        # Beside "Avg Talk", a bare "Hold" counts calls.
        is_count = hold is not None and concepts(header[hold]) == {"hold"} != concepts(
            header[talk]
        ) - {"talk"} | {"hold"}
        if hold is not None and not is_count and "hold" not in concepts(header[talk]):
            meant = concepts(header[hold])
            held = next((at for at in finder.matches(header, vocabulary.HELD) if at != hold), None)
            place = Place(table.source, column=header[hold])
            if "mean" not in meant or "all" in meant or finder.is_named(vocabulary.HOLD):
                parts.append(alike(hold))
            elif held is not None:
                parts.append(_Part(hold, False, held))
                template = "{hold} is a mean over the calls in {held}, and was spread over all."
                names = {"hold": quoted(header[hold]), "held": quoted(header[held])}
                self._notes.append(assumption("hold-spread", template, **names))
            elif "acd" in concepts(header[talk]):
                template = (
                    "left out, since it is a mean over the held calls and no column counts those. "
                    "Add Held Calls to the report, or give {@aht_column}."
                )
                self._notes.append(warning("hold-unused", template, place))
            else:
                parts.append(alike(hold))
                template = (
                    "added to every call. If it is a mean over the held calls only, name the "
                    "column that counts them with {@columns}."
                )
                self._notes.append(warning("hold-added-whole", template, place))
        return parts if wrap is None else [*parts, alike(wrap)]

    def _is_total(self, position: int, role: Role) -> bool:
        """A total grows with the calls, and a mean does not."""
        heading = self._table.header[position]
        meant = concepts(heading)
        if "mean" not in meant and ("total" in meant or role is vocabulary.TOTAL_HANDLE_TIME):
            return not (role is vocabulary.AHT and self._finder.is_named(role))
        if "stay" in meant or is_own_plan(self._table) or is_own_forecast(self._table):
            return False
        seconds = self._durations(position)
        if seconds is None or not (seconds > 0).any():
            return False
        typical = np.median(seconds[seconds > 0])
        # A mean that is this short needs no proof, unless a vendor's heading says otherwise.
        is_vendors = key(heading) in _VENDORS_TOTALS
        if typical < 10 * MINUTE and not is_vendors:
            return False
        follows = _follows(seconds, self._sampled(self._handled))
        is_called_mean = "mean" in meant or self._finder.is_named(role)
        is_total = not is_called_mean and bool(is_vendors if follows is None else follows)
        place = Place(self._table.source, column=heading)
        if (follows and not is_total) or (
            follows is None and not is_called_mean and not is_vendors and typical > HOUR / 2
        ):
            template = (
                "taken for a mean, though it may be a total over the row's calls. If it is, name "
                "it as total_handle_time with {@columns}."
            )
            self._notes.append(warning("mean-or-total", template, place))
        return is_total

    def _find_agents(self) -> None:
        table, finder, options = self._table, self._finder, self._options
        if not options.agents:
            return
        role = vocabulary.AGENTS
        if options.scheduled and not finder.is_named(role):
            role = (
                vocabulary.SCHEDULED if finder.matches(table.header, vocabulary.SCHEDULED) else role
            )
        if options.of_history and not finder.is_named(role):
            # A history is read for its calls, so doubtful agents are passed over.
            usual = finder.matches(table.header, role)
            if len({table.header[at] for at in usual}) < len(usual):
                finder.only(table, role, usual)
            counts = self._sampled(usual) if len(usual) == 1 else None
            self.roster = [] if counts is None or np.isnan(counts).all() else usual
            return
        self.roster = finder.find(table, role)
        if not self.roster:
            otherwise = phrase(", or give one number for all rows, such as {@agents=20}")
            raise finder.missing(table, role, otherwise)
        if not finder.guesses(table.header, role)[0].is_sure:
            self._notes.append(finder.unconfirmed(table, role, self.roster[0], []))

    def _read_handle_times(self, reader: NumberReader, step: int) -> Floats:
        table, parts = self._table, self._parts
        needs_count = self._has_totals() or any(part.held is not None for part in parts)
        handled = reader.total(self._handled) if needs_count else np.ones(len(table.rows))
        inverse = np.divide(1, handled, out=handled * 0, where=handled > 1e-6)
        held = {part: reader.numbers(part.held) for part in parts if part.held is not None}

        def per_call(values: list[Floats]) -> Floats:
            means = [
                np.divide(value, handled, out=value * handled * 0, where=handled > 1e-6)
                if part.is_total
                else value * held[part] * inverse
                if part in held
                else value
                for part, value in zip(parts, values, strict=True)
            ]
            return np.where(np.isnan(means[0]), np.nan, add_up(means))  # Wrap-up alone is none.

        # What waitcast wrote is in seconds.
        is_own = is_own_plan(table) or is_own_forecast(table) or "forecast_error" in table.header
        unit = self._options.aht_unit or ("s" if is_own and "aht" in table.header else None)
        of_patients = any({"patients", "stay"} & concepts(name) for name in table.header)
        marked = [reader.marked(part.position) for part in parts]
        return read_handle_times(marked, unit, step, self._notes, per_call, of_patients)

    def _has_totals(self) -> bool:
        return any(part.is_total for part in self._parts)

    def _check_filled(self, positions: list[int], fix: Note) -> None:
        if all(self._table.column(at).is_empty() for at in positions):
            heading = quoted(self._table.header[positions[0]])
            place = Place(self._table.source)
            raise InputError.of(
                "empty-column", "column {heading} is empty. {fix}", place, heading=heading, fix=fix
            )

    def _check_not_merged(self) -> None:
        column = self._table.column(self.volume[0]) if not self._table.separator else None
        for row, cell in enumerate(column.cells if column else ()):
            if column and isinstance(cell, MergedNumber):
                template = (
                    "a merged cell's {calls} calls were given to each of its rows. If they are "
                    "the rows' total, unmerge the cell and divide them."
                )
                self._notes.append(
                    warning("merged-volume", template, column.place(row), calls=str(cell))
                )
                return

    def _sampled(self, positions: list[int]) -> Floats | None:
        """The sum of these columns on some of the rows, if they hold numbers."""
        try:
            return self._sample.total(positions) if positions else None
        except InputError:
            return None

    def _durations(self, position: int) -> Floats | None:
        unit = self._options.aht_unit or unit_in_name(self._table.header[position])
        try:
            return read_durations(*self._sample.marked(position), unit)
        except InputError:
            return None

    def _are_equal(self, positions: list[int]) -> bool:
        """Whether columns of different names hold the same cells."""
        cells = {tuple(self._table.column(at).cells) for at in positions[1:] and positions}
        return len(cells) == 1 and len({self._table.header[at] for at in positions}) > 1


def _ratio(values: Floats | None, reference: Floats | None) -> float:
    """Of the sums, over the rows that have both."""
    if values is None or reference is None:
        return np.nan
    both = ~np.isnan(values + reference)
    return float(values[both].sum() / reference[both].sum()) if reference[both].any() else np.nan


def _follows(values: Floats | None, counts: Floats | None) -> bool | None:
    """Whether the values are in proportion to the counts, or level. None if they cannot tell."""
    if values is None or counts is None:
        return None
    both = (values > 0) & (counts > 0)
    x, y = np.log(counts[both]), np.log(values[both])
    if x.size < 3 or x.std() < 0.02:
        return None
    slope = float(np.mean((x - x.mean()) * y) / x.var())
    error = (y - slope * x).std() / x.std() / np.sqrt(x.size - 2)
    return slope > 0.5 if abs(slope - 0.5) > 2 * error else None
