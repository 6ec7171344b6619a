"""Massey's Markovian service networks: retrials, priorities, routing and profit.

The names in `__all__` are the public interface. The submodules are private.
"""

from typing import TYPE_CHECKING, Any

from .control import Control
from .course import StandardErrors
from .delay import Delay
from .lingering import LingeringWarning
from .models import finite_buffer, many_server, priorities, retrials, stations
from .moments import Moments
from .network import Network
from .queue_network import QueueNetwork
from .transitions import Transition

if TYPE_CHECKING:
    from ..planning.profit import Profit, ProfitPlan, expected_profit, staff_for_profit
    from ..planning.redials import RedialPerformance, RedialPlan, evaluate_redials, staff_redials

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

# These call the exact engine, which stands above this package, so they load on first use.
_LATE = {
    "Profit": "profit",
    "ProfitPlan": "profit",
    "expected_profit": "profit",
    "staff_for_profit": "profit",
    "RedialPerformance": "redials",
    "RedialPlan": "redials",
    "evaluate_redials": "redials",
    "staff_redials": "redials",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _LATE:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib import import_module

        return getattr(import_module(f"..planning.{_LATE[name]}", __name__), name)

    def __dir__() -> list[str]:
        return __all__
