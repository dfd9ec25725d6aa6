"""Holds the simulation against conservation laws, closed forms, DEVSIM's own analyses and a finer mesh."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

import capacitor
from devices import FIRST
from equations import OXIDE, SILICON, node_values
from finger import Bias, Finger
from simulator import TERMINALS, devsim
from sweep import Point, sweep

Results = Mapping[str, Mapping[Bias, Point]]
DRAIN, GATE = TERMINALS.index("drain"), TERMINALS.index("gate")
SHORTEST = FIRST[min(FIRST)].nmos
PROBES = (Bias(0.3, 0.05), Bias(0.6, 0.6), Bias(1.2, 0.2), Bias(1.2, 1.2))
TOP_FREQUENCY = 100e9


class Check(NamedTuple):
    name: str
    error: float
    limit: float


def conservation(results: Results) -> Iterator[Check]:
    points = [point for device in results.values() for point in device.values()]
    admittances = [y for point in points for y in point.admittances.values()]
    capacitances = [point.charge_derivatives for point in points]
    for name, matrices in (("Y", admittances), ("C", capacitances)):
        sums = [np.abs([*m.sum(axis=0), *m.sum(axis=1)]).max() / np.abs(m).max() for m in matrices]
        yield Check(f"row and column sums of {name} over its largest entry", max(sums), 1e-5)
    cold = [
        p.charge_derivatives for device in results.values() for bias, p in device.items() if bias.vds == 0
    ]
    yield Check(
        "reciprocity of C at Vds = 0", max(np.abs(c - c.T).max() / np.abs(c).max() for c in cold), 1e-3
    )


def long_channel(results: Results) -> Iterator[Check]:
    """The difference between two long gates is free of their edges."""
    long, short = FIRST[1.0], FIRST[0.5]
    errors = []
    for bias, point in results[long.name].items():
        if bias.vds == bias.vbs == 0:
            difference = point.charge_derivatives - results[short.name][bias].charge_derivatives
            per_area = difference[GATE, GATE] / (long.nmos.length - short.nmos.length)
            errors.append(abs(per_area - capacitor.gate_capacitance(long.nmos, bias.vgs)) / long.nmos.cox)
    yield Check("Cgg per area against the MOS capacitor over C'ox", max(errors), 0.01)

    finger, step, expected = Finger(long.nmos), 0.01, capacitor.threshold(long.nmos)
    middle = np.hypot(node_values(SILICON, "x"), node_values(SILICON, "y")).argmin()
    gates, potentials = [expected - step, expected + step], []
    for vgs in gates:
        finger.move_to(Bias(vgs, 0))
        potentials.append(node_values(SILICON, "Potential")[middle])
    found = np.interp(capacitor.fermi_potential(long.nmos), potentials, gates)
    yield Check(
        f"threshold against the closed form's {expected:.4f} V in volts", abs(found - expected), 0.003
    )


def _own_analyses(finger: Finger) -> tuple[float, float]:
    """The errors of the current and of the gate's column of Y."""
    devsim.solve(type="dc", absolute_error=1e30, relative_error=1e-4, maximum_iterations=40)
    current = -devsim.get_circuit_node_value(node="Vdrain.I")
    devsim.circuit_alter(name="Vgate", param="acreal", value=1.0)
    devsim.solve(type="ac", frequency=TOP_FREQUENCY)
    real, imaginary = (
        np.array([devsim.get_circuit_node_value(solution=part, node=f"V{name}.I") for name in TERMINALS])
        for part in ("ssac_real", "ssac_imag")
    )
    column = finger.jacobian.admittance(TOP_FREQUENCY)[:, GATE]
    return abs(finger.drain_current / current - 1), np.abs(column / -(real + 1j * imaginary) - 1).max()


def _gate_charge() -> float:
    """By Gauss's law, over the edges that leave the gate."""
    flux = "Displacement * EdgeCouple * (AtContactNode@n0 - AtContactNode@n1)"
    devsim.edge_from_node_model(**OXIDE, node_model="AtContactNode")
    devsim.edge_model(**OXIDE, name="GateFlux", equation=flux)
    return float(sum(devsim.get_edge_model_values(**OXIDE, name="GateFlux")))


def small_signal() -> Iterator[Check]:
    finger, step = Finger(SHORTEST), 5e-4
    slopes, charges, own = [], [], []
    for bias in PROBES:
        finger.move_to(bias)
        own.append(_own_analyses(finger))
        low, capacitances = finger.jacobian.admittance(1e6).real, finger.jacobian.charge_derivatives()
        for terminal, direction in ((GATE, np.array([1, 0, 0])), (DRAIN, np.array([0, 1, 0]))):
            ends = []
            for sign in (-1, 1):
                finger.move_to(Bias(*(bias + sign * step * direction)))
                ends.append(np.array([finger.drain_current, _gate_charge()]))
            conductance, capacitance = (ends[1] - ends[0]) / (2 * step)
            slopes.append(abs(low[DRAIN, terminal] / conductance - 1))
            charges.append(abs(capacitances[GATE, terminal] / capacitance - 1))
    yield Check("gm and gds at 1 MHz against differences of Id", max(slopes), 1e-3)
    yield Check("Cgg and Cgd against differences of the gate's charge", max(charges), 1e-3)
    yield Check("Id against DEVSIM's own DC solver", max(error for error, _ in own), 1e-5)
    yield Check("Y at 100 GHz against DEVSIM's own AC analysis", max(error for _, error in own), 1e-3)


def finer_mesh() -> Iterator[Check]:
    needed = dict.fromkeys(PROBES, (TOP_FREQUENCY,))
    coarse, fine = (sweep(SHORTEST, needed, refinement) for refinement in (1, 2))
    pairs = [(coarse[bias], fine[bias]) for bias in PROBES]
    currents = [abs(a.drain_current / b.drain_current - 1) for a, b in pairs]
    capacitances = [np.abs(a.charge_derivatives - b.charge_derivatives).max() for a, b in pairs]
    ports = np.ix_([GATE, DRAIN], [GATE, DRAIN])
    networks = [
        np.abs(a.admittances[TOP_FREQUENCY] / b.admittances[TOP_FREQUENCY] - 1)[ports].max() for a, b in pairs
    ]
    yield Check("half the mesh spacing: Id below threshold", currents[0], 0.05)
    yield Check("half the mesh spacing: Id above threshold", max(currents[1:]), 0.02)
    yield Check(
        "half the mesh spacing: C over W·L·C'ox", max(capacitances) / (SHORTEST.cox * SHORTEST.length), 0.015
    )
    yield Check("half the mesh spacing: the two-port's Y at 100 GHz", max(networks), 0.03)


def all_checks(results: Results) -> list[Check]:
    return [*conservation(results), *long_channel(results), *small_signal(), *finer_mesh()]
