"""Poisson's and the drift-diffusion equations as DEVSIM models, in micrometres, volts and seconds.

Each terminal is a circuit node with a voltage source, whose current is per micrometre of width.
"""

import numpy as np

from nmos import (
    CHARGE,
    EPSILON_OXIDE,
    EPSILON_SILICON,
    GATE_POTENTIAL,
    INTRINSIC_DENSITY,
    PER_CM3,
    THERMAL_VOLTAGE,
    Nmos,
    Values,
)
from simulator import DEVICE, TERMINALS, devsim

CM = 1e4
SATURATION_VELOCITY = 1e7 * CM
# The vertical field at which the electrons' mobility has fallen by √2.
CRITICAL_FIELD = 6e5 / CM
LIFETIME = 1e-6
PARAMETERS = {
    "q": CHARGE,
    "vt": THERMAL_VOLTAGE,
    "ni": INTRINSIC_DENSITY,
    "vsat": SATURATION_VELOCITY,
    "critical_field": CRITICAL_FIELD,
    "lifetime": LIFETIME,
    # Below this density the quasi-Fermi level gives way to the potential, which keeps Newton's method steady.
    "few_electrons": 1e14 * PER_CM3,
}
SILICON = {"device": DEVICE, "region": "silicon"}
OXIDE = {"device": DEVICE, "region": "oxide"}
Region = dict[str, str]


def electron_mobility(impurities: Values) -> Values:
    return (68.5 + (1414 - 68.5) / (1 + (impurities / (9.2e16 * PER_CM3)) ** 0.711)) * CM**2


def hole_mobility(impurities: Values) -> Values:
    return (44.9 + (470.5 - 44.9) / (1 + (impurities / (2.23e17 * PER_CM3)) ** 0.719)) * CM**2


def node_values(region: Region, name: str) -> Values:
    return np.array(devsim.get_node_model_values(**region, name=name))


def set_node_values(region: Region, name: str, values: Values) -> None:
    devsim.set_node_values(**region, name=name, values=values.tolist())


def _solution(region: Region, name: str, values: Values) -> None:
    devsim.node_solution(**region, name=name)
    set_node_values(region, name, values)
    devsim.edge_from_node_model(**region, node_model=name)


def _node_model(name: str, expression: str, *variables: str) -> None:
    devsim.node_model(**SILICON, name=name, equation=expression)
    for variable in variables:
        devsim.node_model(
            **SILICON, name=f"{name}:{variable}", equation=f"simplify(diff({expression}, {variable}))"
        )


def _edge_model(region: Region, name: str, expression: str, *variables: str) -> None:
    devsim.edge_model(**region, name=name, equation=expression)
    for end in (f"{variable}@n{node}" for variable in variables for node in (0, 1)):
        devsim.edge_model(**region, name=f"{name}:{end}", equation=f"diff({expression}, {end})")


def _element_model(name: str, expression: str) -> None:
    devsim.element_model(**SILICON, name=name, equation=expression)


def _poisson(region: Region, permittivity: float, **sources: str) -> None:
    field = "(Potential@n0 - Potential@n1) * EdgeInverseLength"
    _edge_model(region, "Field", field, "Potential")
    _edge_model(region, "Displacement", f"{permittivity} * {field}", "Potential")
    devsim.equation(
        **region,
        name="Poisson",
        variable_name="Potential",
        edge_model="Displacement",
        variable_update="log_damp",
        **sources,
    )


def _scharfetter_gummel(name: str, carrier: str, sign: int, factor: str) -> None:
    """The current along an edge, of carriers with this sign of charge."""
    drop = f"({sign} * (Potential@n0 - Potential@n1) / vt)"
    flux = f"({carrier}@n0 - {carrier}@n1) * B({drop}) + {carrier}@n0 * {drop}"
    _edge_model(
        SILICON, name, f"{sign} * q * vt * {factor} * EdgeInverseLength * ({flux})", "Potential", carrier
    )


def _electron_current() -> None:
    """Along x, mobility falls with the triangle's vertical field and with the quasi-Fermi level's slope."""
    _scharfetter_gummel("Flux", "Electrons", -1, "1")
    ratio = "(Electrons@n0 + few_electrons) / (Electrons@n1 + few_electrons)"
    drive = f"(Potential@n0 - Potential@n1 - vt * log({ratio})) * unitx * EdgeInverseLength / vsat"
    _edge_model(SILICON, "Drive", drive, "Potential", "Electrons")
    devsim.element_from_edge_model(**SILICON, edge_model="Field")
    devsim.element_from_edge_model(**SILICON, edge_model="Field", derivative="Potential")
    _edge_model(SILICON, "Bulk", "(2 / (ElectronMobility@n0 + ElectronMobility@n1))^2")
    _edge_model(SILICON, "Surface", "Bulk * (unitx / critical_field)^2")
    _element_model("Mobility", "(Bulk + Surface * Field_y * Field_y + Drive * Drive)^(-0.5)")
    _element_model("ElectronCurrent", "Mobility * Flux")
    _element_model("Slowing", "ElectronCurrent * Mobility * Mobility")
    for node in range(3):
        for variable in ("Potential", "Electrons"):
            terms = ["0"]
            if node < 2:
                terms.append(
                    f"Mobility * Flux:{variable}@n{node} - Slowing * Drive * Drive:{variable}@n{node}"
                )
            if variable == "Potential":
                terms.append(f"(-Slowing) * Surface * Field_y * Field_y:Potential@en{node}")
            _element_model(f"ElectronCurrent:{variable}@en{node}", " + ".join(terms))


def _continuity(carrier: str, sign: int, **current: str) -> None:
    recombination = "(Electrons * Holes - ni^2) / (lifetime * (Electrons + Holes + 2 * ni))"
    _node_model(f"{carrier}Lost", f"{sign} * q * {recombination}", "Electrons", "Holes")
    _node_model(f"{carrier}Charge", f"{sign} * q * {carrier}", carrier)
    devsim.equation(
        **SILICON,
        name=f"{carrier}Continuity",
        variable_name=carrier,
        node_model=f"{carrier}Lost",
        time_node_model=f"{carrier}Charge",
        variable_update="positive",
        **current,
    )


def _hold(terminal: str, equation: str, variable: str, value: str, **flow: str) -> None:
    """Holds a variable at a contact, and sends what flows there into the terminal's circuit node."""
    contact = {"device": DEVICE, "contact": terminal}
    name = f"{terminal}{variable}"
    devsim.contact_node_model(**contact, name=name, equation=f"{variable} - ({value})")
    devsim.contact_node_model(**contact, name=f"{name}:{variable}", equation="1")
    if variable == "Potential":
        devsim.contact_node_model(**contact, name=f"{name}:{terminal}", equation="-1")
    devsim.contact_equation(**contact, name=equation, node_model=name, circuit_node=terminal, **flow)


def _terminals() -> None:
    for terminal in TERMINALS:
        devsim.circuit_element(name=f"V{terminal}", n1=terminal, n2="0", value=0.0, acreal=0.0, acimag=0.0)
        built_in = GATE_POTENTIAL if terminal == "gate" else "NeutralPotential"
        _hold(terminal, "Poisson", "Potential", f"{terminal} + {built_in}", edge_charge_model="Displacement")
    for name, variable in (
        ("surface", "Potential@r0 - Potential@r1"),
        ("surface:Potential@r0", "1"),
        ("surface:Potential@r1", "-1"),
    ):
        devsim.interface_model(device=DEVICE, interface="surface", name=name, equation=variable)
    devsim.interface_equation(
        device=DEVICE, interface="surface", name="Poisson", interface_model="surface", type="continuous"
    )


def _solve_equilibrium() -> None:
    """Poisson's equation alone, with Boltzmann's densities, gives the full system its start."""
    _node_model(
        "Equilibrium", "q * (ni * exp(Potential / vt) - ni * exp(-Potential / vt) - Doping)", "Potential"
    )
    _poisson(SILICON, EPSILON_SILICON, node_model="Equilibrium")
    _poisson(OXIDE, EPSILON_OXIDE)
    _terminals()
    devsim.solve(type="dc", absolute_error=1e-9, relative_error=1e30, maximum_iterations=100)


def create_equations(nmos: Nmos) -> None:
    """Leaves the device solved with all terminals at 0 V."""
    for name, value in PARAMETERS.items():
        devsim.set_parameter(name=name, value=value)
    donors = nmos.donors(node_values(SILICON, "x"), node_values(SILICON, "y"))
    neutral = np.arcsinh((donors - nmos.acceptors) / (2 * INTRINSIC_DENSITY))
    _solution(SILICON, "Doping", donors - nmos.acceptors)
    _solution(SILICON, "ElectronMobility", electron_mobility(donors + nmos.acceptors))
    _solution(SILICON, "HoleMobility", hole_mobility(donors + nmos.acceptors))
    _solution(SILICON, "NeutralPotential", THERMAL_VOLTAGE * neutral)
    _solution(SILICON, "Potential", THERMAL_VOLTAGE * neutral)
    _solution(OXIDE, "Potential", np.full_like(node_values(OXIDE, "x"), GATE_POTENTIAL))
    _solve_equilibrium()

    boltzmann = np.exp(node_values(SILICON, "Potential") / THERMAL_VOLTAGE)
    _solution(SILICON, "Electrons", INTRINSIC_DENSITY * boltzmann)
    _solution(SILICON, "Holes", INTRINSIC_DENSITY / boltzmann)
    _node_model("SpaceCharge", "q * (Electrons - Holes - Doping)", "Electrons", "Holes")
    _poisson(SILICON, EPSILON_SILICON, node_model="SpaceCharge")
    _electron_current()
    _scharfetter_gummel("HoleCurrent", "Holes", 1, "0.5 * (HoleMobility@n0 + HoleMobility@n1)")
    _continuity("Electrons", -1, element_model="ElectronCurrent")
    _continuity("Holes", 1, edge_model="HoleCurrent")
    for terminal in ("drain", "source", "bulk"):
        electrons, holes = "ni * exp(NeutralPotential / vt)", "ni * exp(-NeutralPotential / vt)"
        _hold(
            terminal, "ElectronsContinuity", "Electrons", electrons, element_current_model="ElectronCurrent"
        )
        _hold(terminal, "HolesContinuity", "Holes", holes, edge_current_model="HoleCurrent")
