"""Importing the package is quick."""

import waitcast as wc
from support.process import run_python

NEW_PACKAGES = """
import sys
import numpy
before = set(sys.modules)
import waitcast as wc
wc.staff(wc.Queue([0, 1], 2.0, service_time=1.0), wc.ServiceLevel(0.8, within=0.1))
print(*{name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
"""


def test_staffing_loads_no_package_but_numpy():
    assert set(run_python(NEW_PACKAGES).split()) - {"numpy"} == {"waitcast"}


def test_every_public_name_exists():
    assert [name for name in wc.__all__ if not hasattr(wc, name)] == []
