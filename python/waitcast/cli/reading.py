"""The flags that say how to read a forecast. Each one's name is a keyword of `read_forecast`."""

from ..readers.dates import ORDERS
from ..readers.durations import UNITS
from ..readers.numbers import MARKS
from . import values
from .options import FILE, choice, count, flag

READING = [
    flag(FILE, "--queue", "NAME", "The one queue to read, of a file with several."),
    flag(FILE, "--sheet", "NAME", "The one sheet to read, of a workbook."),
    flag(
        FILE,
        "--open open_hours",
        "HOURS",
        '24/7, 08:00-20:00 or "Mon-Fri 8-20, Sat 9-13". Default: as the calls show.',
    ),
    flag(FILE, "--time-column", "NAME", "The column with each row's start."),
    flag(FILE, "--date-column", "NAME", "The column with the date, if that stands apart."),
    flag(FILE, "--queue-column", "NAME", "The column that tells the queues apart."),
    flag(FILE, "--calls-column", "NAME", "The column with the volume, or several as A+B."),
    flag(FILE, "--aht-column", "NAME", "The column with the mean handle time, or A+B."),
    choice(FILE, "--aht-unit", "The unit of that column: ms, s, min, h or day.", UNITS),
    flag(FILE, "--interval", "TIME", "The length of a row.", values.duration),
    count(FILE, "--year", "The year of the first date, if dates have none.", 0),
    choice(FILE, "--date-order", "For dates such as 01/02/26: dmy, mdy or ymd.", ORDERS),
    choice(FILE, "--decimal", "For numbers such as 1,234: point or comma.", MARKS),
    flag(FILE, "--timezone", "NAME", "Convert UTC times to a zone such as Europe/London."),
    flag(FILE, "--encoding", "NAME", "The text's encoding, such as cp1251."),
]
