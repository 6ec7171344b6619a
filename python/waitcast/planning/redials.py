"""The first release's pickles look for the results with redials in a submodule of this name."""

import sys

from ..networks import redials

sys.modules[f"{__name__}.results"] = redials
