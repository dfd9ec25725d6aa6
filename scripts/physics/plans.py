"""The biases and frequencies of each table."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from devices import FIRST, SECOND, Transistor
from finger import Bias

WIDE_BAND = tuple(
    1e9 * f for f in (0.1, 0.2, 0.5, 1, 2, 3, 5, 7, 10, 14, 20, 25, 30, 40, 50, 60, 70, 80, 90, 100)
)
LOW_BAND = tuple(1e9 * f for f in (0.2, 0.5, 1, 1.5, 2, 3, 5))


@dataclass
class Plan:
    transistor: Transistor
    currents: list[Bias]
    networks: list[Bias]
    capacitances: list[Bias] = field(default_factory=list)
    # Gate sweeps over the low band, by the name of their file.
    overlap: dict[str, list[Bias]] = field(default_factory=dict)

    def frequencies(self) -> dict[Bias, set[float]]:
        """Every bias, with the frequencies that it needs."""
        needed: dict[Bias, set[float]] = {bias: set() for bias in self.currents + self.capacitances}
        for biases, band in [
            (self.networks, WIDE_BAND),
            *((sweep, LOW_BAND) for sweep in self.overlap.values()),
        ]:
            for bias in biases:
                needed.setdefault(bias, set()).update(band)
        return needed


def volts(first: float, last: float, step: float) -> list[float]:
    return [round(first + step * index, 6) + 0.0 for index in range(round((last - first) / step) + 1)]


def gate_sweeps(gates: Iterable[float], drains: Iterable[float], vbs: float = 0) -> list[Bias]:
    return [Bias(vgs, vds, vbs) for vds in drains for vgs in gates]


def drain_sweeps(gates: Iterable[float], drains: Iterable[float]) -> list[Bias]:
    return [Bias(vgs, vds) for vgs in gates for vds in drains]


def first_plan(length: float) -> Plan:
    transistor = FIRST[length]
    raised = [*volts(0.3, 1, 0.1), 1.2, 1.5, 1.8]
    currents = [
        *gate_sweeps(volts(0, 1.8, 0.1), (0.05, 0.9, 1.8)),
        *gate_sweeps(raised, (0.05, 1.8), vbs=-0.9),
        *gate_sweeps(raised, (0.05,), vbs=-1.8),
        *drain_sweeps((0.4, 0.6, 0.9, 1.2, 1.5, 1.8), (0.05, 0.1, 0.2, 0.3, 0.45, *volts(0.6, 1.8, 0.3))),
    ]
    cold = gate_sweeps(volts(-1.8, 1.8, 0.1), (0,))
    off = gate_sweeps(volts(-1.5, -0.3, 0.3), (0.9,))
    capacitances = sorted({*cold, *off, *currents}, key=lambda bias: (-bias.vbs, bias.vds, bias.vgs))
    networks = {
        0.18: [Bias(1.4, 1.0)],
        0.25: drain_sweeps((0, 0.4, 0.6, 0.9, 1.2, 1.8), (0, 0.2, 0.6, 1.2, 1.8)),
        0.5: [],
        1.0: drain_sweeps((0.4, 0.6, 1.2), (0, 0.2, 1.2)),
    }
    overlap = {transistor.name: cold}
    if length == min(FIRST):
        overlap[f"{transistor.name}_saturated"] = gate_sweeps(volts(0, 1.4, 0.1), (1.0,))
    return Plan(transistor, currents, networks[length], capacitances, overlap)


def second_plan() -> Plan:
    gates = [*volts(0.1, 1, 0.1), *volts(1.3, 2.5, 0.3)]
    currents = [
        *gate_sweeps(gates, (0.05, 2.5)),
        *gate_sweeps(gates[2:], (0.05,), vbs=-1.2),
        *drain_sweeps((0.5, 0.8, 1.3, 1.9, 2.5), (0.05, 0.15, 0.3, 0.5, 0.75, *volts(1, 2.5, 0.3))),
    ]
    return Plan(SECOND, currents, drain_sweeps((0, 0.5, 0.8, 1.3, 2.5), (0, 0.3, 1, 1.6, 2.5)))


def all_plans() -> list[Plan]:
    return [*map(first_plan, FIRST), second_plan()]
