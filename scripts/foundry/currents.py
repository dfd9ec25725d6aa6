"""Id, gm and gds of every device, at sizes and biases that no fit has seen."""

import itertools
import math
import random
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bench import Bench, Circuit, generated
from kits import SKY130, Device, Kit, Size
from ngspice import Outcome, Vector
from scores import Score, Table

CONDITIONS = (("tt", 27), ("tt", 125), ("tt", -40), ("ss", 27), ("ff", 27))
RANDOM_SIZES = 16
STEPS = 37
# Biases as shares of the supply. Half of the drain sweeps lie around threshold.
GATE_SWEEPS = tuple(itertools.product((0.037, 0.47, 1), (0, -0.23, -0.55)))
DRAIN_SWEEPS = tuple(itertools.product((0.27, 0.36, 0.44, 0.57, 0.76, 0.97), (0, -0.41)))
LEAST_VDS = 0.04
# A value of the wrong sign counts as this share of the foundry's.
LEAST_RATIO = 1e-3
# Between neighbouring points. A smaller change of Id is no slope to speak of.
LEAST_CHANGE = 1e-4


def random_sizes(kit: Kit, device: Device) -> list[Size]:
    """A Latin hypercube over log W and log L, on a 10 nm grid. Every third size has fingers."""
    draw = random.Random(device.name)

    def spread(low: float, high: float) -> list[float]:
        strata = sorted(range(RANDOM_SIZES), key=lambda _: draw.random())
        return [round(low * (high / low) ** ((k + draw.random()) / RANDOM_SIZES), 2) for k in strata]

    fingers = itertools.cycle((1, 1, 2, 1, 1, 5, 1, 1, 8))
    return list(map(Size, spread(*kit.finger_widths), spread(device.shortest, kit.longest), fingers))


def round_sizes(kit: Kit, device: Device) -> list[Size]:
    shortest = [Size(width, device.shortest) for width in (kit.finger_widths[0], 1, 5)]
    return [*shortest, Size(2, device.shortest, 4), Size(2, 0.5), Size(1, 1), Size(10, 1), Size(5, 2, 2)]


def sweeps(kit: Kit, device: Device, sizes: list[Size], corner: str, celsius: int) -> Circuit:
    lines = ["vg g 0 0", "vd d 0 0", "vb b 0 0", f".temp {celsius}"]
    lines.append(".option reltol=1e-5 abstol=1e-11 gmin=1e-15")
    for i, size in enumerate(sizes):
        lines += [f"v{i} d d{i} 0", f"x{i} d{i} g 0 b {kit.instance(device, size)}"]
    top = device.sign * kit.supply
    commands = ["save " + " ".join(f"i(v{i})" for i in range(len(sizes)))]
    for swept, held, biases in (("vg", "vd", GATE_SWEEPS), ("vd", "vg", DRAIN_SWEEPS)):
        for share, body in biases:
            commands += [f"alter {held} {share * top:g}", f"alter vb {body * top:g}"]
            commands += [f"dc {swept} 0 {top * 1.0001:g} {top / STEPS:.9g}", "write out.raw"]
    return generated(
        kit, kit.section.format(corner), f"{device.name}, {corner}, {celsius} C", lines, commands
    )


@dataclass(frozen=True)
class Errors:
    """ln(ours/foundry) at the points that count."""

    current: Vector
    current_above_100_na: Vector
    gm: Vector
    gds: Vector


def log_ratio(ours: Vector, foundry: Vector, counts: Vector) -> Vector:
    ratios: Vector = np.log(np.maximum(ours[counts] / foundry[counts], LEAST_RATIO))
    return ratios


def compare(kit: Kit, size: Size, foundry: Vector, ours: Vector) -> Errors:
    """Each row of the currents is a sweep."""
    of_gate = np.arange(len(foundry))[:, None] < len(GATE_SWEEPS)
    counts = foundry >= 1e-9 * max(1, size.squares / 10)
    counts &= of_gate | (np.linspace(0, kit.supply, STEPS + 1) >= LEAST_VDS)
    sloped = counts[:, 1:] & counts[:, :-1] & (np.diff(foundry) > LEAST_CHANGE * foundry[:, 1:])
    return Errors(
        log_ratio(ours, foundry, counts),
        log_ratio(ours, foundry, counts & (foundry >= 100e-9)),
        log_ratio(np.diff(ours), np.diff(foundry), sloped & of_gate),
        log_ratio(np.diff(ours), np.diff(foundry), sloped & ~of_gate),
    )


def rms(parts: list[Vector], target: float | None = None) -> Score:
    return Score(100 * math.sqrt(np.mean(np.concatenate(parts) ** 2)), "%", target)


def target_of(kit: Kit, device: Device, corner: str, celsius: int) -> float:
    if (corner, celsius) != CONDITIONS[0]:
        return 9
    return 8 if kit is SKY130 and device.sign < 0 else 5


def measure(bench: Bench, kit: Kit, device: Device, corner: str, celsius: int) -> dict[Size, Errors]:
    def currents(outcome: Outcome, index: int) -> Vector:
        return np.array([device.sign * plot[f"i(v{index})"] for plot in outcome.plots])

    sizes = random_sizes(kit, device) + round_sizes(kit, device)
    foundry, ours = bench.both(sweeps(kit, device, sizes, corner, celsius))
    return {size: compare(kit, size, currents(foundry, i), currents(ours, i)) for i, size in enumerate(sizes)}


def tables(bench: Bench) -> Iterator[Table]:
    for kit in bench.kits:
        # SKY130's Id error is defined from 100 nA up, like that of its measurements.
        low_floor = ["Id from 1 nA"] if kit is SKY130 else []
        columns = ["Id, random sizes", "Id, round sizes", "Worst size", *low_floor, "gm", "gds"]
        table = Table(f"Currents of {kit.name}, RMS", ["Device", *columns])
        each = Table(f"Currents of {kit.name} by size, RMS", ["Device", "W/L", "Id", "Mean", "gm", "gds"])
        for device, (corner, celsius) in itertools.product(
            kit.devices, CONDITIONS[: 2 if bench.quick else None]
        ):
            errors = measure(bench, kit, device, corner, celsius)
            current = {size: e.current_above_100_na if low_floor else e.current for size, e in errors.items()}
            worst = max(current, key=lambda size: rms([current[size]]).value)
            name, target = f"`{device.name}`, {corner}, {celsius} °C", target_of(kit, device, corner, celsius)
            table.add(
                name,
                rms([current[size] for size in random_sizes(kit, device)], target),
                rms([current[size] for size in round_sizes(kit, device)], target),
                f"{rms([current[worst]])} at {worst}",
                *(rms([e.current for e in errors.values()]) for _ in low_floor),
                rms([e.gm for e in errors.values()]),
                rms([e.gds for e in errors.values()]),
            )
            if (corner, celsius) == CONDITIONS[0]:
                for size, e in errors.items():
                    mean = Score(100 * current[size].mean(), "%", signed=True)
                    each.add(name, str(size), rms([current[size]]), mean, rms([e.gm]), rms([e.gds]))
        yield table
        if bench.details:
            yield each
