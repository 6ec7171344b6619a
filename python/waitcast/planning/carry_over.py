"""Work that can wait: what arrives while the service is closed is there when it opens."""

import numpy as np

from ..model.checks import Flags
from ..model.forecast import Forecast
from ..model.notes import Note, assumption, warning


def opened(forecast: Forecast, is_open: Flags, keeps_work: bool, repeats: bool) -> Forecast:
    """The forecast with these open rows, which include its own.

    With `keeps_work`, the arrivals of closed rows move to the next open one; past the last, to the
    first if the rows `repeat`. Otherwise the queue has arrivals only in its own open rows.
    """
    rows = np.flatnonzero(is_open)
    given = np.nan_to_num(forecast.calls) * (keeps_work | forecast.open)
    calls, aht, notes = given * is_open, forecast.aht, list(forecast.notes)
    if (known := aht > 0).any():
        aht = np.where(known | (given == 0), aht, aht[known].mean())
    if rows.size and (closed := np.flatnonzero(~is_open & (given > 0))).size:
        following = np.searchsorted(rows, closed)
        kept = repeats | (following < rows.size)
        moved, to = closed[kept], rows[following[kept] % rows.size]
        work = np.nan_to_num(calls * aht)
        np.add.at(calls, to, given[moved])
        np.add.at(work, to, given[moved] * aht[moved])
        aht = aht.copy()
        aht[to] = work[to] / calls[to]
        notes = [note for note in notes if note.code != "calls-while-closed"]
        notes += _describe(given[moved].sum(), given[closed[following == rows.size]].sum(), repeats)
    return forecast.replace(
        calls=calls,
        aht=aht,
        open=is_open,
        forecast_error=np.nan_to_num(forecast.forecast_error),
        notes=notes,
        agents=None,
        calls_low=None,
        calls_high=None,
    )


def _describe(moved: float, late: float, repeats: bool) -> list[Note]:
    notes = []
    if moved:
        template = "{count:,.0f} {#calls} arrive while closed. They count in the next open row"
        template += (
            ", and the {late:,.0f} after the last closing in the first."
            if late and repeats
            else "."
        )
        notes.append(assumption("arrivals-while-closed", template, count=moved, late=late))
    if late and not repeats:
        template = (
            "{count:,.0f} {#calls} arrive after the last closing. They are left out here, and add "
            "to the next plan's opening backlog."
        )
        notes.append(warning("arrivals-after-end", template, count=late))
    return notes
