"""Massey's Markovian service networks: retrials, priorities, routing and profit.

The names in `__all__` are the public interface. The submodules are private.
"""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..planning.redials import RedialPerformance, RedialPlan, evaluate_redials, staff_redials

__all__ = ["RedialPerformance", "RedialPlan", "evaluate_redials", "staff_redials"]

# These call the exact engine, which stands above this package, so they load on first use.
_LATE = {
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
