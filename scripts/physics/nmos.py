"""The shape and doping of one finger of an NMOS, in micrometres.

x runs along the channel from the middle of the gate, and y down from the silicon's surface. The finger ends
in the middle of the source and of the drain, where its mirror images begin.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Values = NDArray[np.float64]

PER_CM3 = 1e-12
CHARGE = 1.602176634e-19
KELVIN = 300.15
THERMAL_VOLTAGE = 1.380649e-23 * KELVIN / CHARGE
EPSILON_0 = 8.8541878128e-18
EPSILON_OXIDE = 3.9 * EPSILON_0
EPSILON_SILICON = 11.7 * EPSILON_0
INTRINSIC_DENSITY = 1e10 * PER_CM3
# The gate's Fermi level above mid-gap, as for n+ polysilicon.
GATE_POTENTIAL = 0.56


@dataclass(frozen=True)
class Nmos:
    length: float
    tox: float
    acceptors: float
    # From the gate's edge to the metallurgical junction, at the surface.
    overlap: float
    extension_donors: float
    extension_depth: float
    junction_depth: float
    substrate_depth: float
    # From the gate's edge to the middle of the diffusion.
    half_diffusion: float
    spacer: float
    gate_height: float = 0.1
    contact_donors: float = 1e20 * PER_CM3

    @property
    def cox(self) -> float:
        return EPSILON_OXIDE / self.tox

    def donors(self, x: Values, y: Values) -> Values:
        under_gate = self.length / 2 - np.abs(x)
        extension = self._implant(
            self.extension_donors,
            _past(under_gate, self.overlap / 2, self.overlap)
            + _past(y, self.extension_depth / 2, self.extension_depth),
        )
        deep = self._implant(
            self.contact_donors,
            _past(under_gate, -self.spacer, -self.spacer / 4)
            + _past(y, self.junction_depth / 2, self.junction_depth),
        )
        return extension + deep

    def _implant(self, peak: float, squared_distance: Values) -> Values:
        """A plateau with Gaussian tails, which equal the acceptors at a distance of 1."""
        return peak * np.exp(-math.log(peak / self.acceptors) * squared_distance)


def _past(position: Values, plateau_end: float, junction: float) -> Values:
    """The square of how far a position is from the plateau's end towards the junction."""
    return (np.maximum(position - plateau_end, 0) / (junction - plateau_end)) ** 2
