"""The text of the tables, in SI units and for the whole transistor."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from devices import Transistor
from finger import Bias
from jacobian import Phasors
from nmos import KELVIN, PER_CM3
from plans import LOW_BAND, WIDE_BAND, Plan
from simulator import TERMINALS
from sweep import Point

Points = Mapping[Bias, Point]
MICRO = 1e-6
CELSIUS = round(KELVIN - 273.15)
REFERENCE_OHMS = 50
PORTS = [TERMINALS.index("gate"), TERMINALS.index("drain")]
INITIALS = [terminal[0] for terminal in TERMINALS]
NINE = ("gg", "gd", "gs", "dg", "dd", "ds", "sg", "sd", "ss")


def scattering(transistor: Transistor, admittance: Phasors) -> Phasors:
    inner, one = transistor.width * admittance[np.ix_(PORTS, PORTS)], np.eye(2)
    outer = np.linalg.solve(one + inner @ np.diag([transistor.gate_resistance, 0]), inner)
    return np.linalg.solve(one + REFERENCE_OHMS * outer, one - REFERENCE_OHMS * outer).astype(complex)


def capacitance(point: Point, name: str) -> float:
    """Cjj = ∂Qj/∂Vj and Ckj = -∂Qk/∂Vj, per micrometre of width."""
    row, column = map(INITIALS.index, name)
    return float(point.charge_derivatives[row, column]) * (1 if row == column else -1)


def _size(transistor: Transistor) -> dict[str, str]:
    area, width = f"{transistor.diffusion_area * MICRO**2:g}", f"{transistor.width:g}u"
    gate = {"W": width, "L": f"{transistor.nmos.length:g}u", "nf": str(transistor.fingers)}
    return gate | {"AD": area, "AS": area, "PD": width, "PS": width}


def _title(transistor: Transistor) -> str:
    return " ".join(
        ["NMOS", *(f"{name}={value}" for name, value in _size(transistor).items()), f"T={CELSIUS}"]
    )


def _row(bias: Bias, values: Iterable[float]) -> str:
    return ",".join([*(f"{voltage:g}" for voltage in bias), *(f"{value:.4e}" for value in values)])


def _network_row(frequency: float, entries: Phasors) -> str:
    # At the lowest frequency the input's loss is in the sixth decimal.
    parts = (f"{round(part, 9) + 0.0:.9f}" for entry in entries.ravel() for part in (entry.real, entry.imag))
    return " ".join([f"{frequency:g}", *parts])


def _currents(plan: Plan, points: Points) -> Iterator[str]:
    yield f"# {_title(plan.transistor)}"
    yield "Vgs,Vds,Vbs,Id"
    for bias in plan.currents:
        yield _row(bias, [plan.transistor.width * points[bias].drain_current])


def _capacitances(plan: Plan, points: Points) -> Iterator[str]:
    yield f"# {_title(plan.transistor)}"
    yield ",".join(["Vgs,Vds,Vbs", *(f"C{name}" for name in NINE)])
    for bias in plan.capacitances:
        farads = (plan.transistor.width * capacitance(points[bias], name) for name in NINE)
        # What lies below 1e-20 F is round-off, and would differ between machines.
        yield _row(bias, (round(value, 20) + 0.0 for value in farads))


def _touchstone(transistor: Transistor, bias: Bias, point: Point) -> Iterator[str]:
    yield f"! {_title(transistor)}"
    yield f"! Vgs={bias.vgs:g} Vds={bias.vds:g} Vbs={bias.vbs:g}"
    yield f"# GHz S RI R {REFERENCE_OHMS}"
    for frequency in WIDE_BAND:
        yield _network_row(frequency / 1e9, scattering(transistor, point.admittances[frequency]).T)


def _mdm(transistor: Transistor, gate_sweep: list[Bias], points: Points) -> Iterator[str]:
    first, last = gate_sweep[0], gate_sweep[-1]
    yield from ("BEGIN_HEADER", " ICCAP_INPUTS")
    yield f"  freq F LIST 1 {len(LOW_BAND)} " + " ".join(f"{frequency:g}" for frequency in LOW_BAND)
    yield f"  vg V G GROUND SMU1 0.1 LIN 2 {first.vgs:g} {last.vgs:g} {len(gate_sweep)}"
    yield f"  vd V D GROUND SMU2 0.1 CON {first.vds:g}"
    yield from (
        " ICCAP_OUTPUTS",
        "  s S G D GROUND NWA M",
        " ICCAP_VALUES",
        '  TYPE "1"',
        f'  TEMP "{CELSIUS}"',
    )
    yield from (f'  MAIN.{name.upper()} "{value}"' for name, value in _size(transistor).items())
    yield "END_HEADER"
    columns = " ".join(f"{part}:s({i + 1},{j + 1})" for i, j in np.ndindex(2, 2) for part in "RI")
    for bias in gate_sweep:
        yield from (
            "BEGIN_DB",
            f" ICCAP_VAR vg {bias.vgs:g}",
            f" ICCAP_VAR vd {bias.vds:g}",
            f"#freq {columns}",
        )
        for frequency in LOW_BAND:
            yield _network_row(frequency, scattering(transistor, points[bias].admittances[frequency]))
        yield "END_DB"


def _text(lines: Iterable[str]) -> str:
    return "".join(f"{line}\n" for line in lines)


def tables(plan: Plan, points: Points) -> dict[str, str]:
    """By their paths in the folder of tables."""
    transistor, name = plan.transistor, plan.transistor.name
    files = {f"iv/{name}.csv": _currents(plan, points)}
    if plan.capacitances:
        files[f"cv/{name}.csv"] = _capacitances(plan, points)
    for bias in plan.networks:
        stem = f"vgs{bias.vgs:g}_vds{bias.vds:g}".replace(".", "p")
        files[f"sparams/{name}/{stem}.s2p"] = _touchstone(transistor, bias, points[bias])
    for stem, gate_sweep in plan.overlap.items():
        files[f"overlap/{stem}.mdm"] = _mdm(transistor, gate_sweep, points)
    return {path: _text(lines) for path, lines in files.items()}


def _truth(transistor: Transistor) -> dict[str, float]:
    nmos = transistor.nmos
    return {
        "w": transistor.width * MICRO,
        "l": nmos.length * MICRO,
        "nf": transistor.fingers,
        "tox": nmos.tox * MICRO,
        "cox": nmos.cox / MICRO**2,
        "lov": nmos.overlap * MICRO,
        "rg": transistor.gate_resistance,
        "diffusion_area": transistor.diffusion_area * MICRO**2,
        "diffusion_perimeter": transistor.width * MICRO,
        "acceptors_cm3": nmos.acceptors / PER_CM3,
        "extension_donors_cm3": nmos.extension_donors / PER_CM3,
        "substrate_depth": nmos.substrate_depth * MICRO,
        "supply": transistor.supply,
    }


def truth(transistors: list[Transistor]) -> str:
    rows = (
        [transistor.name, *(f"{value:g}" for value in _truth(transistor).values())]
        for transistor in transistors
    )
    return _text(map(",".join, [["device", *_truth(transistors[0])], *rows]))
