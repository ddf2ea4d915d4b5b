"""Run the benchmarks, and print their tables under a line that describes the machine."""

import argparse
import importlib
import os
import platform

import numpy
import scipy

NAMES = ["propagation", "regularization", "figures", "pages", "build"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python book.py benchmark", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(NAMES)}; by default all")
    names = parser.parse_args().names or NAMES
    for name in set(names) - set(NAMES):
        parser.error(f"names: expected any of {', '.join(NAMES)}, got {name!r}")
    print(
        f"{platform.system()} on {platform.machine()}, {os.cpu_count()} cores;"
        f" Python {platform.python_version()}, NumPy {numpy.__version__}, SciPy {scipy.__version__}"
    )
    for name in names:
        print(f"\n## {name}\n", flush=True)
        print(importlib.import_module(f"benchmarks.{name}").report(), flush=True)


if __name__ == "__main__":
    main()
