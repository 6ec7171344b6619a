from ..methods.progress import Progress
from ..model.checks import Floats
from . import Schedule, Threshold
from .simulation import Law

def evaluate(
    schedule: Schedule, law: Law, threshold: Threshold, tolerance: float, progress: Progress, /
) -> tuple[Floats, float]: ...
