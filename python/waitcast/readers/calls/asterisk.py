"""Asterisk's two logs, which have no header, as tables with a row for each call."""

import re
from dataclasses import replace

from ...model.notes import assumption, warning
from ...model.wording import counted
from ..rows import with_header
from ..table import RawTable, Row, loss

# Master.csv. The destination's context tells the kinds of call apart, as a queue's name does.
_CALL_RECORDS = (
    *("accountcode", "src", "dst", "queue", "clid", "channel", "dstchannel", "lastapp"),
    *("lastdata", "start", "answer", "end", "duration", "billsec", "disposition", "amaflags"),
    *("uniqueid", "userfield", "peeraccount", "linkedid", "sequence"),
)
_DISPOSITIONS = ("ANSWERED", "NO ANSWER", "BUSY", "FAILED", "CONGESTION")
# For each event of queue_log that ends a wait or a talk, which of its parameters is the length.
_WAITS = {"CONNECT": 0, "ABANDON": 2, "EXITWITHTIMEOUT": 2, "EXITEMPTY": 2, "EXITWITHKEY": 3}
_TALKS = {
    "COMPLETECALLER": 1,
    "COMPLETEAGENT": 1,
    "TRANSFER": 3,
    "BLINDTRANSFER": 3,
    "ATTENDEDTRANSFER": 3,
}
_HEADER = ("arrival", "wait (s)", "talk (s)", "outcome", "agent", "queue")
_OTHER_EVENTS = re.compile(r"QUEUESTART|CONFIGRELOAD|RINGNOANSWER|[A-Z]+MEMBER|(UN)?PAUSE(ALL)?")
_EVENT = 4
_ROWS_SAMPLED = 200


def as_call_table(table: RawTable) -> RawTable:
    """The table with a header and a row for each call, if it is Asterisk's. Else as it is."""
    rows = [*(row for _, row in table.top), *table.rows[:_ROWS_SAMPLED]]
    start = next((at for at, (_, row) in enumerate(table.top) if _is_call_record(row)), None)
    if start is not None:
        return _from_call_records(table, start, max(map(len, rows)))
    # The same log from a database has a header, and may have a counter before the time.
    for skip in (0, 1):
        if 2 * sum(_is_event(row[skip:]) for row in rows) > len(rows):
            return _from_events(table, skip)
    return table


def _is_call_record(row: Row) -> bool:
    return len(row) >= 16 and row[14] in _DISPOSITIONS and row[13][:1].isdecimal()


def _is_event(row: Row) -> bool:
    event = row[_EVENT] if len(row) > _EVENT else ""
    return event in ("ENTERQUEUE", *_WAITS, *_TALKS) or bool(_OTHER_EVENTS.fullmatch(event))


def _from_call_records(table: RawTable, start: int, width: int) -> RawTable:
    note = assumption("vendor-layout", "With no header, the columns are those of Asterisk's CDR.")
    table = with_header(table, _CALL_RECORDS[:width], start, note)
    if any(row[7:8] == ("Queue",) for row in table.rows):
        template = (
            "Where Asterisk answers a call before it queues, its records count the wait as talk, "
            "and a caller who gives up as answered. Its queue_log has the true times."
        )
        return table.noting(warning("asterisk-queue-in-records", template))
    return table


def _from_events(table: RawTable, skip: int) -> RawTable:
    calls: dict[int, dict[str, str]] = {}  # By the number of the row in which each joined.
    partial = 0
    # By call and queue, as a transferred call keeps its id in the next queue.
    latest: dict[tuple[str, str], dict[str, str]] = {}
    for number, row in (*table.top, *zip(table.row_numbers, table.rows, strict=True)):
        time, call_id, queue, agent, event, *details = (*row[skip:], *[""] * 9)
        details = details[0].split("|") + details[1:]
        if event == "ENTERQUEUE":
            latest[call_id, queue] = calls[number] = {"arrival": time, "queue": queue}
        elif (call := latest.get((call_id, queue))) is None:
            partial += event in _WAITS
        elif event in _WAITS and "outcome" not in call:
            call["wait (s)"], call["outcome"] = details[_WAITS[event]], event
            call["agent"] = agent if event == "CONNECT" else ""
        elif event in _TALKS:
            call["talk (s)"] = details[_TALKS[event]]

    ended = {number: call for number, call in calls.items() if "outcome" in call}
    notes = [note for note in table.notes if note.code not in ("titles-skipped", "row-of-units")]
    notes.append(assumption("vendor-layout", "The file is Asterisk's queue log."))
    if partial := partial + len(calls) - len(ended):
        template = "Left out {calls} whose wait does not begin and end in the log."
        share = partial / (partial + len(ended))
        notes.append(loss(share, "partial-calls", template, calls=counted(partial, "call")))
    return replace(
        table,
        header=_HEADER,
        rows=[tuple(call.get(name, "") for name in _HEADER) for call in ended.values()],
        row_numbers=list(ended),
        top=(),
        titles=0,
        notes=tuple(notes),
    )
