"""Where the first release's pickles look for these results."""

from ..networks.profit import Profit, ProfitPlan

__all__ = ["Profit", "ProfitPlan"]
