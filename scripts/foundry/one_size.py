"""Simulates the foundries' transistors in ngspice, fits each size alone, and prints the errors."""

import csv
import itertools
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

STEPS = 40
# Drain sweeps, by their gate voltage over the supply. Half of them lie around threshold.
GATE_SHARES = (0.24, 0.32, 0.4, 0.5, 0.65, 0.8, 1.0)
ERRORS = ("error", "gds_error")


@dataclass(frozen=True)
class Kit:
    name: str
    supply: float
    header: str
    # With {} for n or p.
    device: str
    # What the kit's instance lines take for a micrometre.
    micrometre: float
    widths: tuple[float, ...]
    lengths: tuple[float, ...]


KITS = (
    Kit(
        "sky130",
        1.8,
        ".option scale=1u wnflag=1\n.lib sky130/src/sky130_fd_pr/combined_models/sky130.lib.spice tt",
        "sky130_fd_pr__{}fet_01v8",
        1,
        (0.64, 7),
        (0.15, 0.18, 0.35, 1, 4),
    ),
    Kit(
        "sg13g2_lv",
        1.2,
        ".lib ihp/models/ngspice/models/cornerMOSlv.lib mos_tt",
        "sg13_lv_{}mos",
        1e-6,
        (0.5, 10),
        (0.13, 0.18, 0.35, 1, 4),
    ),
    Kit(
        "sg13g2_hv",
        3.3,
        ".lib ihp/models/ngspice/models/cornerMOShv.lib mos_tt",
        "sg13_hv_{}mos",
        1e-6,
        (0.5, 10),
        (0.45, 0.7, 1, 2, 4),
    ),
)


def sweeps(supply: float) -> list[tuple[float | None, float | None, float]]:
    """Vgs, Vds and Vbs of an NMOS, with None for the swept one."""
    of_gate = itertools.product([None], (0.05, supply / 2, supply), (0, -supply / 4, -supply / 2))
    of_drain = itertools.product([share * supply for share in GATE_SHARES], [None], (0, -supply / 2))
    return [*of_gate, *of_drain]


def simulate(kit: Kit, folder: Path) -> dict[str, list[Path]]:
    """Returns a CSV file for each size, by polarity. Loading a kit is slow, so it is one run."""
    devices = list(itertools.product((("n", 1), ("p", -1)), kit.widths, kit.lengths))
    table = folder / f"{kit.name}.txt"
    circuit = [kit.name, kit.header, "vswept n 0 0", "emirror p 0 n 0 -1"]
    control = ["pre_osdi psp103.osdi", "set num_threads=1", "set wr_singlescale appendwrite numdgt=12"]
    control.append(f"dc vswept 0 {kit.supply * 1.0001} {kit.supply / STEPS}")
    for i, (((kind, sign), width, length), bias) in enumerate(itertools.product(devices, sweeps(kit.supply))):
        for node, volts in zip("gdb", bias, strict=True):
            circuit.append(f"v{node}{i} {node}{i} " + (f"{kind} 0" if volts is None else f"0 {sign * volts}"))
        size = f"w={width * kit.micrometre:g} l={length * kit.micrometre:g}"
        circuit.append(f"x{i} d{i} g{i} 0 b{i} {kit.device.format(kind)} {size}")
        control.append(f"wrdata {table.name} v(g{i}) v(d{i}) v(b{i}) i(vd{i}) i(vg{i}) i(vb{i})")
    circuit.append(".option reltol=1e-6 abstol=1e-13 vntol=1e-8 gmin=1e-15")
    deck = folder / f"{kit.name}.cir"
    deck.write_text("\n".join([*circuit, ".control", *control, "quit", ".endc", ".end\n"]))
    table.write_text("")
    with deck.with_suffix(".log").open("w") as log:
        subprocess.run(["ngspice", "-b", deck.name], cwd=folder, stdout=log, stderr=log, check=True)

    rows = [line.split()[1:] for line in table.read_text().splitlines()]
    each = len(sweeps(kit.supply)) * (STEPS + 1)
    if len(rows) != each * len(devices):
        sys.exit(f"error: ngspice did not finish; see {deck.with_suffix('.log')}")
    files: dict[str, list[Path]] = {}
    for i, ((kind, _), width, length) in enumerate(devices):
        path = folder / f"{kit.name}_{kind}_w{width}_l{length}.csv"
        lines = [",".join([f"{width}u", f"{length}u", *row]) for row in rows[i * each : (i + 1) * each]]
        path.write_text("\n".join(["w,l,vg,vd,vb,i(vd),i(vg),i(vb)", *lines, ""]))
        files.setdefault(kind, []).append(path)
    return files


def fit(acmos: str, curves: Path) -> dict[str, str]:
    """The drain current's row of errors.csv."""
    out = curves.with_suffix("")
    with curves.with_suffix(".log").open("w") as log:
        subprocess.run([acmos, "fit", curves, "--out", out], stdout=log, stderr=log, check=True)
    with (out / "errors.csv").open() as errors:
        return next(row for row in csv.DictReader(errors) if row["quantity"] == "Id")


def main(acmos: str, folder: Path) -> None:
    table = ["| Model | Id, median | Worst | gds, median | Worst |", "|---|---|---|---|---|"]
    for kit in KITS:
        for kind, files in simulate(kit, folder).items():
            rows = [fit(acmos, curves) for curves in files]
            columns = [[float(row[name]) for row in rows] for name in ERRORS]
            cells = [f"{pick(column):.1f} %" for column in columns for pick in (statistics.median, max)]
            table.append(f"| `{kit.device.format(kind)}` | {' | '.join(cells)} |")
    print("\n".join(table))


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
