"""The closed forms of the one-dimensional MOS capacitor with Boltzmann statistics."""

import math

from scipy.optimize import brentq

from nmos import CHARGE, EPSILON_SILICON, GATE_POTENTIAL, INTRINSIC_DENSITY, THERMAL_VOLTAGE, Nmos


def fermi_potential(nmos: Nmos) -> float:
    return THERMAL_VOLTAGE * math.log(nmos.acceptors / INTRINSIC_DENSITY)


def flat_band(nmos: Nmos) -> float:
    return -GATE_POTENTIAL - fermi_potential(nmos)


def body_factor(nmos: Nmos) -> float:
    return math.sqrt(2 * CHARGE * EPSILON_SILICON * nmos.acceptors) / nmos.cox


def threshold(nmos: Nmos) -> float:
    """The gate voltage that bends the bands by twice the Fermi potential."""
    return _gate_voltage(nmos, 2 * fermi_potential(nmos))


def gate_capacitance(nmos: Nmos, vgb: float) -> float:
    """Per area, at low frequency."""
    bending, step = float(brentq(lambda bending: _gate_voltage(nmos, bending) - vgb, -1, 2)), 1e-5
    slope = (_gate_voltage(nmos, bending + step) - _gate_voltage(nmos, bending - step)) / (2 * step)
    return nmos.cox * (1 - 1 / slope)


def _gate_voltage(nmos: Nmos, bending: float) -> float:
    u, minority = bending / THERMAL_VOLTAGE, (INTRINSIC_DENSITY / nmos.acceptors) ** 2
    charge = math.sqrt(THERMAL_VOLTAGE * (math.expm1(-u) + u + minority * (math.expm1(u) - u)))
    return flat_band(nmos) + bending + math.copysign(body_factor(nmos) * charge, u)
