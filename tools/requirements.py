"""Prints requirements from pyproject.toml, one a line.

Plain: the package's own. With --oldest: those of the build and the tests too, each at its floor.
"""

import sys
from pathlib import Path

import tomllib

settings = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())
requirements = settings["project"]["dependencies"]
if "--oldest" in sys.argv:
    requirements += settings["build-system"]["requires"]
    for extra in ("pandas", "plot", "cluster", "web", "test"):
        requirements += settings["project"]["optional-dependencies"][extra]
    requirements = [each.replace(">=", "==") for each in requirements if ">=" in each]
print(*requirements, sep="\n")
