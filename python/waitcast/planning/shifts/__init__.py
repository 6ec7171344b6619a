"""How many people should work each shift.

`slots` and `layout` say who is on duty when, and `evaluation` what that delivers. `covering` makes
a first roster, which `search` improves: it measures `slopes`, takes a `step` of the integer
program, and ends with `moves` of one person. `solution` runs it all, for `entry` or `rostering`.
"""

from .entry import plan_shifts
from .roster import Roster

__all__ = ["Roster", "plan_shifts"]
