"""Figures of merit of a two-port. `y` is indexed by row, column and frequency."""

import numpy as np

from ngspice import Vector

FOUR_KT = 4 * 1.380649e-23 * 290


def current_gain(y: Vector) -> Vector:
    gain: Vector = abs(y[1, 0] / y[0, 0])
    return gain


def unilateral_gain(y: Vector) -> Vector:
    """Mason's U, by its magnitude."""
    loss = y[0, 0].real * y[1, 1].real - y[0, 1].real * y[1, 0].real
    gain: Vector = abs(y[1, 0] - y[0, 1]) ** 2 / abs(4 * loss)
    return gain


def maximum_gain(y: Vector) -> Vector:
    """The available gain where the two-port is stable, and the stable gain elsewhere."""
    loop = y[0, 1] * y[1, 0]
    k = np.maximum((2 * y[0, 0].real * y[1, 1].real - loop.real) / abs(loop), 1)
    gain: Vector = abs(y[1, 0] / y[0, 1]) / (k + np.sqrt(k**2 - 1))
    return gain


def minimum_noise_factor(y: Vector, first: Vector, second: Vector, cross: Vector) -> Vector:
    """From the densities of the shorted ports' noise currents: <i1 i1*>, <i2 i2*> and <i1 i2*>."""
    # At the input, they are a voltage -i2/y21 and a current i1 - i2 y11/y21.
    share = y[0, 0] / y[1, 0]
    voltage = second / abs(y[1, 0]) ** 2
    current = first + second * abs(share) ** 2 - 2 * (cross * share.conj()).real
    both = (second * share - cross) / y[1, 0].conj()
    factor: Vector = 1 + 2 * (both.real + np.sqrt(np.maximum(voltage * current - both.imag**2, 0))) / FOUR_KT
    return factor
