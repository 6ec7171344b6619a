"""Massey's Markovian service networks: retrials, priorities, routing and profit.

The names in `__all__` are the public interface. The submodules are private.
"""

from typing import TYPE_CHECKING, Any

from ..fluid.control import Control
from ..fluid.course import StandardErrors
from ..fluid.delay import Delay
from ..fluid.lingering import LingeringWarning
from ..fluid.models import finite_buffer, many_server, priorities, retrials, stations
from ..fluid.moments import Moments
from ..fluid.network import Network
from ..fluid.queue_network import QueueNetwork
from ..fluid.transitions import Transition

if TYPE_CHECKING:
    from ..methods.redials import RedialPerformance, RedialPlan, evaluate_redials, staff_redials
    from .profit import Profit, ProfitPlan, expected_profit, staff_for_profit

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
    "Profit": "networks.profit",
    "ProfitPlan": "networks.profit",
    "expected_profit": "networks.profit",
    "staff_for_profit": "networks.profit",
    "RedialPerformance": "methods.redials",
    "RedialPlan": "methods.redials",
    "evaluate_redials": "methods.redials",
    "staff_redials": "methods.redials",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _LATE:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from importlib import import_module

        return getattr(import_module(f"..{_LATE[name]}", __name__), name)

    def __dir__() -> list[str]:
        return __all__
