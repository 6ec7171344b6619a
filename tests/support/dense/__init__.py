"""A slow, plain solver of the same model, good to 1e-10, against which the engine is checked.

It shares no code and no numerical route with the engine: every state is listed, every generator
is a dense matrix, and every average over arrival times is a Gauss-Legendre sum.
"""

from .measures import evaluate, evaluate_starts
from .run import Run
from .waits import wait

__all__ = ["Run", "evaluate", "evaluate_starts", "wait"]
