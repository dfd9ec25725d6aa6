"""Solves one finger at many biases."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from finger import Bias, Finger
from jacobian import Phasors
from nmos import Nmos, Values


@dataclass(frozen=True)
class Point:
    """Per micrometre of width, without the gate resistance."""

    drain_current: float
    conductance: Values
    charge_derivatives: Values
    admittances: dict[float, Phasors]


def sweep(
    nmos: Nmos, frequencies: Mapping[Bias, Collection[float]], refinement: int = 1
) -> dict[Bias, Point]:
    finger = Finger(nmos, refinement)
    points: dict[Bias, Point] = {}
    bias = Bias(0, 0)
    while left := [other for other in frequencies if other not in points]:
        bias = left[np.linalg.norm(np.subtract(left, bias), axis=1).argmin()]
        finger.move_to(bias)
        jacobian = finger.jacobian
        admittances = {frequency: jacobian.admittance(frequency) for frequency in frequencies[bias]}
        points[bias] = Point(
            finger.drain_current, jacobian.conductance(), jacobian.charge_derivatives(), admittances
        )
    return points
