"""Scores acmos's kit libraries against the foundries' own models, in plain ngspice, as Markdown tables.

A figure that misses its target is bold. The exit code is then 1, and 2 if something did not run.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import amplifiers
import cells
import circuits
import currents
import mismatch
import rf
import speed
from bench import Bench
from kits import KITS
from ngspice import SimulationError

ROOT = Path(__file__).parents[2]
ROWS = {
    "currents": currents.tables,
    "amplifiers": amplifiers.tables,
    "circuits": circuits.tables,
    "cells": cells.tables,
    "mismatch": mismatch.tables,
    "rf": rf.tables,
    "speed": speed.tables,
}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/check-kits", description=__doc__)
    add = parser.add_argument
    add("--row", nargs="+", choices=ROWS, default=list(ROWS), help="what to score (default: all)")
    add("--kit", nargs="+", choices=[kit.name for kit in KITS], help="on which kits (default: all)")
    add("--libraries", type=Path, default=ROOT / "ngspice-plugin/kits", help="the folder that holds KIT.lib")
    add("--plugin", type=Path, help="default: that of $ACMOS, or else of a release build")
    add("--details", action="store_true", help="also list each size, amplifier, cell and bias")
    add("--quick", action="store_true", help="only the subset that the tests run")
    add("--fresh", action="store_true", help="simulate the foundry's side again, even if it is in the cache")
    add("--whole", action="store_true", help="load all of SKY130 for each deck, not an excerpt (very slow)")
    return parser.parse_args()


def write_plugin(path: Path) -> Path:
    cargo = ["cargo", "run", "--release", "--locked", "--manifest-path", f"{ROOT}/Cargo.toml", "--"]
    command = [os.environ["ACMOS"]] if "ACMOS" in os.environ else cargo
    subprocess.run([*command, "plugin", "--out", str(path)], stdout=subprocess.PIPE, check=True)
    return path


def score(bench: Bench, rows: list[str]) -> int:
    """Prints the tables, and returns the exit code. A row that fails does not stop the others."""
    misses, errors = [], []
    for row in rows:
        try:
            for table in ROWS[row](bench):
                if table.rows:
                    print(table, flush=True)
                    misses += [f"missed: {miss}" for miss in table.misses()]
        except SimulationError as error:
            errors.append(f"error: {row}: {error}")
    for line in misses + errors:
        print(line, file=sys.stderr)
    return 2 if errors else 1 if misses else 0


def main() -> int:
    options = arguments()
    installed = Path(os.environ.get("ACMOS_KITS", ROOT / "target/foundry")).absolute()
    if not (installed / "wheels.txt").exists():
        print(f"error: there are no foundry kits in {installed}; run scripts/setup", file=sys.stderr)
        return 2
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(
            kits=tuple(kit for kit in KITS if not options.kit or kit.name in options.kit),
            installed=installed,
            libraries=options.libraries.absolute(),
            plugin=(options.plugin or write_plugin(Path(scratch) / "acmos.osdi")).absolute(),
            quick=options.quick,
            details=options.details,
            fresh=options.fresh,
            whole=options.whole,
        )
        return score(bench, options.row)


if __name__ == "__main__":
    sys.exit(main())
