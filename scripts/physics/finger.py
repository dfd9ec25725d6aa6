"""One finger in DEVSIM, moved from bias to bias by Newton's method."""

from typing import NamedTuple

import numpy as np

from equations import OXIDE, SILICON, create_equations, node_values, set_node_values
from jacobian import Jacobian
from mesh import create_device
from nmos import THERMAL_VOLTAGE, Nmos, Values
from simulator import TERMINALS, devsim

FIELDS = ((SILICON, "Potential"), (OXIDE, "Potential"), (SILICON, "Electrons"), (SILICON, "Holes"))
CIRCUIT = (*TERMINALS, *(f"V{terminal}.I" for terminal in TERMINALS))
LONGEST_STEP = 0.31
SHORTEST_STEP = 1e-3
MOST_ITERATIONS = 12
# Of the last change, in thermal voltages and in shares of a density.
TOLERANCE = 1e-4
DIVERGED = 200
# Per cubic micrometre. Fewer carriers than this need not converge.
NEGLIGIBLE_DENSITY = 1e-4


class Bias(NamedTuple):
    vgs: float
    vds: float
    vbs: float = 0.0

    def voltages(self) -> Values:
        return np.array([self.vds, self.vgs, 0.0, self.vbs])


class Finger:
    """DEVSIM's state is global, so a new finger ends the one before."""

    def __init__(self, nmos: Nmos, refinement: int = 1) -> None:
        devsim.reset_devsim()
        create_device(nmos, refinement)
        create_equations(nmos)
        devsim.solve(type="dc", absolute_error=1e30, relative_error=1e-3)
        self._rows = [
            np.array(devsim.get_equation_numbers(**region, variable=name)) for region, name in FIELDS
        ]
        self._circuit_rows = [devsim.get_circuit_equation_number(node=node) for node in CIRCUIT]
        self._state = np.zeros(sum(map(len, self._rows)) + len(CIRCUIT))
        self._is_density = np.zeros(len(self._state), dtype=bool)
        for (region, name), rows in zip(FIELDS, self._rows, strict=True):
            self._state[rows] = node_values(region, name)
            self._is_density[rows] = name != "Potential"
        self.jacobian = self._linearise(self._state)

    @property
    def drain_current(self) -> float:
        """Per micrometre of width."""
        return -float(self._state[self._circuit_rows[CIRCUIT.index("Vdrain.I")]])

    def move_to(self, bias: Bias) -> None:
        target, longest = bias.voltages(), LONGEST_STEP
        while (distance := np.abs(target - self._voltages()).max()) > 1e-9:
            steps = np.ceil(distance / longest)
            if not self._step((target - self._voltages()) / steps):
                longest = distance / steps / 2
                if longest < SHORTEST_STEP:
                    raise RuntimeError(f"no solution on the way to {bias}")

    def _voltages(self) -> Values:
        return self._state[self._circuit_rows[: len(TERMINALS)]]

    def _step(self, step: Values) -> bool:
        """Says whether it converged; if not, the finger keeps its last solution."""
        for terminal, voltage in zip(TERMINALS, self._voltages() + step, strict=True):
            devsim.circuit_alter(name=f"V{terminal}", value=voltage)
        state = self._changed(self._state, self.jacobian.response() @ step)
        for _ in range(MOST_ITERATIONS):
            jacobian = self._linearise(state)
            change = jacobian.newton_step()
            weight = np.where(
                self._is_density, state / (np.abs(state) + NEGLIGIBLE_DENSITY), 1 / THERMAL_VOLTAGE
            )
            error = np.abs(weight * change).max()
            if not error < DIVERGED:
                break
            state = self._changed(state, change)
            if error < TOLERANCE:
                self._state, self.jacobian = state, jacobian
                return True
        return False

    def _changed(self, state: Values, change: Values) -> Values:
        """Densities change in their logarithm, and a steep rise is damped."""
        share = np.clip(change, -15, 15)
        factor = np.exp(np.minimum(share, 3)) * np.maximum(share - 2, 1)
        return np.where(self._is_density, state * factor, state + change)

    def _linearise(self, state: Values) -> Jacobian:
        for (region, name), rows in zip(FIELDS, self._rows, strict=True):
            set_node_values(region, name, state[rows])
        for node, row in zip(CIRCUIT, self._circuit_rows, strict=True):
            devsim.set_circuit_node_value(node=node, value=state[row])
        return Jacobian(np.where(self._is_density, state, 1))
