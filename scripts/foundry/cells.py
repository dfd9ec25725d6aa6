"""Delays of SKY130's standard cells, and of our own gates on IHP's transistors."""

from collections.abc import Iterator

import numpy as np

from bench import Bench, Circuit, generated, with_includes
from excerpt import statements
from kits import SG13G2_HV, SKY130, Kit
from ngspice import Plot, SimulationError, Vector
from scores import Score, Table, median, percent_off, worst

CORNERS = ("tt", "ss", "ff")
# Each cell's load in fF, and the nodes on its inputs in the order of its pins. `half` runs at half the rate
# of `in`.
STANDARD_CELLS = {
    "inv_1": (2, "in"),
    "inv_4": (40, "in"),
    "buf_1": (10, "in"),
    "clkbuf_4": (30, "in"),
    "dlygate4sd3_1": (3, "in"),
    "nand2_1": (5, "in vdd"),
    "nand3_1": (3, "vdd vdd in"),
    "nand4_1": (8, "in vdd vdd vdd"),
    "nor2_1": (5, "in 0"),
    "nor3_1": (2, "0 0 in"),
    "and2_1": (4, "in vdd"),
    "or2_1": (6, "0 in"),
    "or4_1": (3, "in 0 0 0"),
    "a21oi_1": (4, "in vdd 0"),
    "o21ai_1": (6, "0 in vdd"),
    "a22o_1": (5, "0 0 in vdd"),
    "xor2_1": (3, "in 0"),
    "xnor2_1": (5, "vdd in"),
    "mux2_1": (8, "0 vdd in"),
    "maj3_1": (4, "in 0 vdd"),
    "dfxtp_1": (5, "in half"),
}
GATES = {
    "inverter": (3, "in"),
    "buffer": (30, "in"),
    "nand2": (5, "in vdd"),
    "nand3": (2, "vdd vdd in"),
    "nor2": (4, "in 0"),
    "and_or_invert": (3, "in vdd 0"),
    "multiplexer": (5, "0 vdd in"),
    "flip_flop": (5, "in half"),
}
QUICK = ("inv_1", "nand2_1", "nor2_1", "buf_1", "xor2_1", "inverter", "nand2", "nor2")


def bench_of(bench: Bench, kit: Kit, corner: str) -> tuple[list[str], Circuit]:
    """The cells' names, which are those of their outputs too, and one circuit with them all."""
    cells = STANDARD_CELLS if kit is SKY130 else GATES
    names = [name for name in cells if name in QUICK or not bench.quick]
    period = 8e-9 if kit is SG13G2_HV else 4e-9
    edge, top = period / 50, kit.supply
    lines = [
        f"vdd vdd 0 {top}",
        f"vin in 0 pulse(0 {top} {period / 8:g} {edge:g} {edge:g} {period / 2 - edge:g} {period:g})",
        f"vhalf half 0 pulse(0 {top} {period * 7 / 8:g} {edge:g} {edge:g} {period:g} {2 * period:g})",
    ]
    if kit is not SKY130:
        lines.append(with_includes(f"{kit.name}_gates.lib"))
    for name in names:
        load, inputs = cells[name]
        lines.append(f"c{name} {name} 0 {load}f")
        if kit is SKY130:
            folder = bench.installed / "sky130/src/sky130_fd_sc_hd/cells" / name.split("_")[0]
            lines += statements(folder / f"sky130_fd_sc_hd__{name}.spice")
            lines.append(f"x{name} {inputs} 0 0 vdd vdd {name} sky130_fd_sc_hd__{name}")
        else:
            lines.append(f"x{name} {inputs} {name} vdd {name}")
    commands = [f"save in {' '.join(names)}", f"tran {edge / 16:g} {2.6 * period:g}", "write out.raw"]
    return names, generated(
        kit, kit.section.format(corner), f"cells of {kit.name}, {corner}", lines, commands
    )


def crossings(time: Vector, wave: Vector, direction: int) -> Vector:
    """The times at which the wave passes zero upwards (1) or downwards (-1)."""
    at = np.flatnonzero((direction * wave[:-1] < 0) & (direction * wave[1:] >= 0))
    times: Vector = time[at] + (time[at + 1] - time[at]) * wave[at] / (wave[at] - wave[at + 1])
    return times


def delay(plot: Plot, name: str, direction: int, middle: float) -> float:
    """Of the output's last such edge, from the input's edge before it."""
    time = plot["time"]
    edges = crossings(time, plot[f"v({name})"] - middle, direction)
    if len(edges) == 0:
        raise SimulationError(f"the output of {name} does not switch")
    causes = np.concatenate([crossings(time, plot["v(in)"] - middle, way) for way in (1, -1)])
    return float(min(edges[-1] - causes, key=lambda lag: lag if lag > 0 else np.inf))


def tables(bench: Bench) -> Iterator[Table]:
    summary = Table("Delay of cells", ["Kit", "Edges", "Median", "Worst", "Worst cell"])
    each = Table("Delay of each cell", ["Cell", "Foundry", "Difference"])
    for kit in bench.kits:
        for corner in CORNERS:
            names, circuit = bench_of(bench, kit, corner)
            outcomes = bench.both(circuit)
            errors: dict[str, Score] = {}
            for name in names:
                for direction, way in ((1, "rising"), (-1, "falling")):
                    foundry, ours = (delay(o.plots[0], name, direction, kit.supply / 2) for o in outcomes)
                    error = errors[f"`{name}`, {way}"] = percent_off(ours, foundry)
                    each.add(f"{kit.name}, {corner}, `{name}`, {way}", f"{foundry * 1e12:.1f} ps", error)
            scores = list(errors.values())
            culprit = max(errors, key=lambda edge: abs(errors[edge].value))
            summary.add(
                f"{kit.name}, {corner}", str(len(scores)), median(scores, 3), worst(scores, 7), culprit
            )
    yield summary
    if bench.details:
        yield each
