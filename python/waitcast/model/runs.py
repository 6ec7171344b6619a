"""Stretches of consecutive true values."""

import numpy as np

from .checks import Counts, Flags


def runs(mask: Flags, times: Counts | None = None, step: int = 1) -> list[slice]:
    """Each stretch where `mask` holds. With `times`, a jump of more than `step` ends one too."""
    joined = mask[:-1] & mask[1:]
    if times is not None:
        joined &= np.diff(times) == step
    starts = np.flatnonzero(mask & ~np.append(False, joined)[: mask.size])
    ends = np.flatnonzero(mask & ~np.append(joined, False)[: mask.size]) + 1
    return [slice(start, end) for start, end in zip(starts.tolist(), ends.tolist(), strict=True)]
