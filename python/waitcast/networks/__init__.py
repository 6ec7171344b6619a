"""Massey's Markovian service networks: retrials, priorities, routing and profit.

The names in `__all__` are the public interface. The submodules are private.
"""

import sys

from ..fluid.control import Control
from ..fluid.delay import Delay
from ..fluid.models import finite_buffer, many_server, priorities, retrials, stations
from ..fluid.moments import Moments
from ..fluid.network import Network
from ..fluid.queue_network import QueueNetwork
from ..fluid.solution import LingeringWarning
from ..fluid.time_series import StandardErrors
from ..fluid.transitions import Transition
from .profit import Profit, ProfitPlan, expected_profit, staff_for_profit
from .redials import RedialPerformance, RedialPlan, evaluate_redials, staff_redials

__all__ = [
    "Control",
    "Delay",
    "LingeringWarning",
    "Moments",
    "Network",
    "Profit",
    "ProfitPlan",
    "QueueNetwork",
    "RedialPerformance",
    "RedialPlan",
    "StandardErrors",
    "Transition",
    "evaluate_redials",
    "expected_profit",
    "finite_buffer",
    "many_server",
    "priorities",
    "retrials",
    "staff_for_profit",
    "staff_redials",
    "stations",
]

# The first release's pickles name these modules of fluid/ as submodules of this package.
for _name in (
    *("bands", "control", "delay", "equations", "functions", "moments", "network"),
    *("queue_network", "solution", "transitions"),
):
    sys.modules[f"{__name__}.{_name}"] = sys.modules[f"waitcast.fluid.{_name}"]
sys.modules[f"{__name__}.course"] = sys.modules["waitcast.fluid.time_series"]
