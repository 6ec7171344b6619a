"""Prints the package's requirements. With --oldest: those of the tests too, each at its floor."""

import sys
from pathlib import Path

import tomllib

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
requirements = project["dependencies"]
if "--oldest" in sys.argv:
    for extra in ("pandas", "plot", "cluster", "test"):
        requirements += project["optional-dependencies"][extra]
    requirements = [each.replace(">=", "==") for each in requirements if ">=" in each]
print(*requirements, sep="\n")
