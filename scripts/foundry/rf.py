"""fT, fmax, Gmax and NFmin of IHP's transistors with rfmode=1."""

from collections.abc import Iterator

import numpy as np

import two_port
from bench import Bench, Circuit, generated
from kits import SG13G2_HV, SG13G2_LV, Device, Kit, Size
from ngspice import Outcome, Vector
from scores import Score, Table, median, percent_off, worst

COLUMNS = ("fT", "fmax", "Gmax", "NFmin")
TARGETS = (4, 8, 0.5, 0.3)
# Evenly spaced. fT and fmax are extrapolated from the middle one.
GIGAHERTZ = {SG13G2_LV: (2, 10, 18), SG13G2_HV: (1, 3, 5)}
# Finger width, length over the shortest, and fingers.
SHAPES = (
    *((5, 1, 1), (2.5, 1, 2), (1.3, 1, 4), (8, 1, 4), (3, 1, 7), (2, 1, 16)),
    *((6, 1, 20), (1, 1, 32), (4, 1, 32), (4.5, 1.4, 10), (2.2, 2, 3), (7, 3, 12)),
)
# Vgs and Vds, as shares of the supply.
BIASES = ((0.46, 0.55), (0.58, 0.95), (0.72, 0.7), (0.93, 1))
# Mixtures of the gate's and the drain's noise current, whose powers give the correlation.
PROBES = ("gate", "drain", "sum", "quadrature")
# Turns the drain's noise current by a quarter period.
HENRIES = 1e-11


def circuit_of(kit: Kit, device: Device, size: Size) -> Circuit:
    lines = [
        f"x1 d g 0 0 {kit.instance(device, size)} rfmode=1",
        *("vg g 0 0 ac 1", "vd d 0 0 ac 0", "hgate gate 0 vg 1", "hdrain drain 0 vd 1"),
        *("hsum sum gate vd 1", "fturn 0 turned vd 1", f"lturn turned 0 {HENRIES}"),
        "hquadrature quadrature turned vg 1",
    ]
    low, _, high = GIGAHERTZ[kit]
    sweep, top = f"lin 3 {low}g {high}g", device.sign * kit.supply
    commands = []
    for gate, drain in BIASES:
        commands += [f"alter vg {gate * top:g}", f"alter vd {drain * top:g}"]
        for driven, quiet in (("vd", "vg"), ("vg", "vd")):
            commands += [f"alter @{driven}[acmag]=1", f"alter @{quiet}[acmag]=0"]
            commands += [f"ac {sweep}", "write out.raw i(vg) i(vd)"]
        for probe in PROBES:
            commands += [f"noise v({probe}) vg {sweep}", "setplot previous", "write out.raw onoise_spectrum"]
    return generated(kit, kit.section.format("tt"), f"RF of {device.name}, {size}", lines, commands)


def figures(outcome: Outcome, bias: int, hertz: Vector) -> tuple[float, float, Vector, Vector]:
    """fT and fmax, then Gmax and NFmin in dB at each frequency."""
    count = 2 + len(PROBES)
    from_drain, from_gate, *noise = outcome.plots[bias * count : (bias + 1) * count]
    y = -np.array([[plot[port] for plot in (from_gate, from_drain)] for port in ("i(vg)", "i(vd)")])
    gate, drain, total, quadrature = (plot["onoise_spectrum"] ** 2 for plot in noise)
    ohms = 2 * np.pi * hertz * HENRIES
    cross = (total - gate - drain) / 2 + 1j * (quadrature - gate - ohms**2 * drain) / (2 * ohms)
    return (
        (hertz * two_port.current_gain(y))[1],
        (hertz * np.sqrt(two_port.unilateral_gain(y)))[1],
        10 * np.log10(two_port.maximum_gain(y)),
        10 * np.log10(two_port.minimum_noise_factor(y, gate, drain, cross)),
    )


def tables(bench: Bench) -> Iterator[Table]:
    summary = Table("RF, with rfmode=1", ["Device", *COLUMNS])
    each = Table("RF by size and bias", ["Device", *COLUMNS, "The foundry's figures"])
    kits = [kit for kit in bench.kits if kit in GIGAHERTZ]
    devices = [(kit, device) for kit in kits for device in kit.devices]
    for kit, device in devices[: 1 if bench.quick else None]:
        hertz = 1e9 * np.array(GIGAHERTZ[kit])
        columns: list[list[Score]] = [[] for _ in COLUMNS]
        for width, longer, fingers in SHAPES:
            size = Size(width, round(longer * device.shortest, 2), fingers)
            outcomes = bench.both(circuit_of(kit, device, size))
            for bias, (gate, drain) in enumerate(BIASES):
                foundry, ours = (figures(outcome, bias, hertz) for outcome in outcomes)
                errors = [[percent_off(ours[0], foundry[0])], [percent_off(ours[1], foundry[1])]]
                for difference in (ours[2] - foundry[2], ours[3] - foundry[3]):
                    errors.append([Score(decibels, "dB", signed=True) for decibels in difference])
                for column, scores in zip(columns, errors, strict=True):
                    column += scores
                each.add(
                    f"`{device.name}`, {size}, {gate * kit.supply:.2f} V, {drain * kit.supply:.2f} V",
                    *(scores[len(scores) // 2] for scores in errors),
                    f"{foundry[0] / 1e9:.1f} GHz, {foundry[1] / 1e9:.1f} GHz, "
                    f"{foundry[2][1]:.1f} dB, {foundry[3][1]:.2f} dB",
                )
        summary.add(f"`{device.name}`, median", *map(median, columns, TARGETS))
        summary.add(f"`{device.name}`, worst", *map(worst, columns))
    yield summary
    if bench.details:
        yield each
