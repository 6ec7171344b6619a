"""Run `python -m backtests` from the project's root. It prints the tables of the docs."""

import argparse
from pathlib import Path

from . import calibration, intraday, staffing, volumes, waits

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
BACKTESTS = {
    "volumes": volumes,
    "intraday": intraday,
    "calibration": calibration,
    "staffing": staffing,
    "waits": waits,
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m backtests", description=__doc__)
    parser.add_argument("name", nargs="?", choices=list(BACKTESTS), help="run only this one")
    parser.add_argument("--data", type=Path, default=DATA, help="the folder with the files")
    arguments = parser.parse_args()
    for name in [arguments.name] if arguments.name else BACKTESTS:
        path = arguments.data / BACKTESTS[name].FILE
        if not path.is_file():
            print(f"Skipped {name}: {path} is absent. The data is not distributed with waitcast.")
            continue
        print(f"## {name.capitalize()}: {path.name}\n")
        for part in BACKTESTS[name].run(path):
            print(part, end="\n\n", flush=True)


if __name__ == "__main__":
    main()
