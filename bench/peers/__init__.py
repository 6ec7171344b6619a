"""The same computations as a careful SciPy user would write them."""
