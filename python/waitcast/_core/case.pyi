from ..methods import Progress
from ..model.checks import Floats
from ..model.wait_function import WaitFunction
from . import Schedule

def exact_means(schedule: Schedule, function: WaitFunction, progress: Progress, /) -> Floats: ...
