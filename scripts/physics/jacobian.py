"""The equations as DEVSIM assembles them, scaled and factorised.

DEVSIM's own AC analysis drives one terminal for each factorisation. Here one factorisation serves all four,
and the capacitances are the exact limit at zero frequency.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array, diags_array
from scipy.sparse.linalg import splu

from nmos import Values
from simulator import TERMINALS, devsim

Phasors = NDArray[np.complex128]


class Jacobian:
    """Entry (k, j) of a terminal matrix flows into k for a volt on j, per micrometre of width."""

    def __init__(self, scales: Values) -> None:
        """Each unknown changes in units of its entry in `scales`, since densities span thirty decades."""
        assembled = devsim.get_matrix_and_rhs(format="csc")
        static, dynamic = (_sparse(assembled[part]) @ diags_array(scales) for part in ("static", "dynamic"))
        per_row = 1 / abs(static).max(axis=1).toarray().ravel()
        self._static = (diags_array(per_row) @ static).tocsc()
        self._dynamic = (diags_array(per_row) @ dynamic).tocsc()
        self._residual = per_row * np.array(assembled["static"]["rhs"])
        self._sources = [devsim.get_circuit_equation_number(node=f"V{terminal}.I") for terminal in TERMINALS]
        self._drive = np.zeros((len(scales), len(TERMINALS)))
        self._drive[self._sources, range(len(TERMINALS))] = per_row[self._sources]
        self._factors = _factorise(self._static)

    def newton_step(self) -> Values:
        return self._solve(self._residual)

    def response(self) -> Values:
        """The change of each unknown for a volt on each terminal."""
        return self._solve(self._drive)

    def conductance(self) -> Values:
        return -self.response()[self._sources]

    def charge_derivatives(self) -> Values:
        """∂Qk/∂Vj, the limit of Im(Y)/ω."""
        return self._solve(self._dynamic @ self.response())[self._sources]

    def admittance(self, frequency: float) -> Phasors:
        factors = _factorise(self._static + 2j * np.pi * frequency * self._dynamic)
        currents: Phasors = -factors.solve(self._drive.astype(complex))[self._sources]
        return currents

    def _solve(self, right_side: Values) -> Values:
        solution: Values = self._factors.solve(right_side)
        return solution


def _sparse(matrix: dict[str, Any]) -> Any:
    size = len(matrix["ap"]) - 1
    return csc_array((matrix["av"], matrix["ai"], matrix["ap"]), shape=(size, size))


def _factorise(matrix: Any) -> Any:
    # The pattern is symmetric, and pivots on the diagonal take a third of the time.
    return splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=1e-8, options={"SymmetricMode": True})
