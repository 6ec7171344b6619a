"""From a queue's past as it was read to what is learnt from: the chosen dates, on one grid."""

from typing import NamedTuple

import numpy as np

from ..model.calendar import DAY, MINUTE
from ..model.errors import InputError
from ..model.notes import Note, Place, assumption
from ..readers.calls import CallLog
from ..readers.history import Past
from . import changes
from .history import History, from_calls, from_rows

_LOG_INTERVAL = 30 * MINUTE
# Staffing cannot follow shorter rows, so their noise would count twice: as swings in demand
# under one crew, and as forecast error.
_SHORTEST_ROW = 15 * MINUTE


class Evidence(NamedTuple):
    history: History
    log: CallLog | None
    """From a log: the calls in the history's open hours."""
    notes: list[Note]

    def merged(self, step: int | None) -> "Evidence":
        """In rows of the length that was asked for, or else long enough for staffing to follow."""
        if self.log is not None:  # Its calls were counted in such rows.
            return self
        own, notes = self.history.step, list(self.notes)
        if step is None and own < _SHORTEST_ROW:
            step = next(n for n in range(_SHORTEST_ROW, DAY + 1) if n % own == DAY % n == 0)
            template = "Rows were merged into ones of {step:seconds}{?interval}."
            notes.append(assumption("rows-merged", template, step=step))
        if step is None:
            return self
        history = self.history.coarser(step)
        if not np.nansum(history.calls) > 0:
            template = "Every row of {step:seconds} lacks a part. Give a shorter {@interval}."
            raise InputError.of("no-whole-rows", template, step=step)
        return Evidence(history, None, notes)


def evidence_of(past: Past, before: int | None = None) -> Evidence:
    """From the chosen dates, or from those of them before a day, at the file's own interval."""
    record, options, notes = past.record, past.options, list(past.notes)
    days, chosen = past.days, past.chosen()
    if not chosen.all():
        first, last = map(past.calendar.day_label, days[chosen][[0, -1]].tolist())
        template = "Fitted to {first} to {last}."
        if past.dates.skip:
            template = "Fitted to {first} to {last}, less {@skip}."
        notes.append(assumption("dates-fitted", template, first=first, last=last))
    if before is not None:
        chosen &= days < before

    log = None
    if isinstance(record, CallLog):
        log = changes.without_endless_calls(record.select(chosen), notes)
        history, slots = from_calls(log, past.step or _LOG_INTERVAL, options.open_hours, notes)
    else:
        has_aht = options.aht is None and bool((record.aht > 0).any())
        history = from_rows(record, has_aht)
        history = history.on(np.isin(history.days, days[chosen]))
        if record.filled.any() or (has_aht and record.aht_filled.any()):
            template = "The values that were filled in have no weight in the fit."
            notes.append(assumption("filled-not-fitted", template))
    are_stated = options.open_hours is not None
    history = changes.with_current_hours(history, past.dates.skip, are_stated, notes)
    history = changes.without_wild_cells(history, notes)
    if not np.nansum(history.calls) > 0:
        template = "there are no calls in the open hours of these dates."
        raise InputError.of("no-calls", template, Place(past.source))
    if options.aht is None:
        history = changes.at_current_handle_time(history, notes)
    return Evidence(history, log and log.select(history.open.ravel()[slots]), notes)
