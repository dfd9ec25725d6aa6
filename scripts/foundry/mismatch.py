"""The spread of Id that the mismatch sections draw."""

from collections.abc import Iterator

import numpy as np

from bench import Bench, Circuit, generated
from kits import SKY130, Device, Kit, Size
from ngspice import Outcome, Vector
from scores import Score, Table, percent_off

# Each spread is then known to 1/sqrt(2 n), or 2.9 %.
SAMPLES = 600
# ngspice's time to read a deck grows faster than the deck.
SAMPLES_IN_A_DECK = 100
GATE_STEPS = 12
TARGET = 15
QUICK = ("sky130_fd_pr__nfet_01v8", "sg13_lv_pmos")


def cases(kit: Kit, device: Device) -> list[tuple[Size, str]]:
    """SKY130 divides its spread by the root of `mult` and not of `m`, so its schematics give both."""
    analog, small = Size(2, 0.7, 2), Size(0.8, device.shortest)
    if kit is SKY130:
        return [(analog, "m=1"), (analog, "m=9 mult=9"), (small, "m=9")]
    return [(analog, "m=1"), (analog, "m=9"), (small, "m=1")]


def draws(kit: Kit, device: Device, size: Size, multiplier: str, seed: int) -> Circuit:
    top = device.sign * kit.supply
    lines = [f".option seed={seed}", "vg g 0 0", f"vd d 0 {top / 2}"]
    for i in range(SAMPLES_IN_A_DECK):
        lines += [f"v{i} d d{i} 0", f"x{i} d{i} g 0 0 {kit.instance(device, size)} {multiplier}"]
    commands = [f"dc vg {top / GATE_STEPS:g} {top * 1.0001:g} {top / GATE_STEPS:g}", "write out.raw"]
    return generated(kit, kit.mismatch_section, f"mismatch of {device.name}", lines, commands)


def log_currents(outcomes: list[Outcome]) -> Vector:
    """By sample, then by gate voltage."""
    currents = [outcome.plots[0][f"i(v{i})"] for outcome in outcomes for i in range(SAMPLES_IN_A_DECK)]
    logs: Vector = np.log(np.abs(currents))
    return logs


def tables(bench: Bench) -> Iterator[Table]:
    columns = ["Device", "Foundry, at threshold", "Difference, at threshold", "Foundry, on", "Difference, on"]
    table = Table("Spread of Id under mismatch", columns)
    seeds = range(1, 1 + SAMPLES // SAMPLES_IN_A_DECK)
    for kit in bench.kits:
        for device in (device for device in kit.devices if device.name in QUICK or not bench.quick):
            for size, multiplier in cases(kit, device)[: 2 if bench.quick else None]:
                circuits = [draws(kit, device, size, multiplier, seed) for seed in seeds]
                foundry = log_currents([bench.foundry(circuit) for circuit in circuits])
                ours = log_currents([bench.ours(circuit) for circuit in circuits])
                copies = int(multiplier.split()[0].removeprefix("m="))
                threshold = np.abs(foundry.mean(axis=0) - np.log(50e-9 * size.squares * copies)).argmin()
                cells = []
                for gate in (threshold, -1):
                    spread = foundry[:, gate].std()
                    cells += [Score(100 * spread, "%"), percent_off(ours[:, gate].std(), spread, TARGET)]
                table.add(f"`{device.name}`, {size}, {multiplier}", *cells)
    yield table
