"""Comparisons at the promised accuracy."""

import numpy as np

ACCURACY = 1e-8

SHARES = (
    "service_level",
    "delay_probability",
    "tail_probability",
    "abandon_probability",
    "block_probability",
    "occupancy",
)
TIMES = ("mean_wait", "mean_potential_wait", "asa", "overtime")
COUNTS = ("mean_queue", "interrupted_abandonments")
MEASURES = SHARES + TIMES + COUNTS


def assert_close(actual, expected, what="", *, scale=1.0, accuracy=ACCURACY):
    """Within `accuracy` of `scale` or of the value itself, whichever is the larger."""
    actual, expected = np.broadcast_arrays(np.asarray(actual, float), np.asarray(expected, float))
    endless = np.isinf(expected)
    np.testing.assert_array_equal(actual[endless], expected[endless], err_msg=what)
    error = np.abs(actual[~endless] - expected[~endless])
    error /= np.maximum(scale, np.abs(expected[~endless]))
    assert (error <= accuracy).all(), f"{what} is off by {error.max():.2g}:\n{actual}\n{expected}"


def assert_same_measures(actual, expected, names=MEASURES):
    """For results whose service time is near 1."""
    for name in names:
        assert_close(getattr(actual, name), getattr(expected, name), name)


def assert_same_distribution(actual, expected):
    """The two may be cut off at different numbers in the system."""
    size = max(len(actual), len(expected))
    actual, expected = (np.pad(row, (0, size - len(row))) for row in (actual, expected))
    assert_close(actual.cumsum(), expected.cumsum(), "the cumulative distribution")
