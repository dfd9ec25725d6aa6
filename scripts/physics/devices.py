"""The simulated transistors."""

from dataclasses import dataclass

from nmos import PER_CM3, Nmos


@dataclass(frozen=True)
class Transistor:
    """Equal fingers in parallel, behind one lumped gate resistance."""

    name: str
    nmos: Nmos
    width: float
    fingers: int
    gate_resistance: float
    supply: float

    @property
    def diffusion_area(self) -> float:
        """Of the source, and of the drain: every diffusion is shared by two fingers."""
        return self.width * self.nmos.half_diffusion


def first_process(length: float) -> Transistor:
    nmos = Nmos(
        length=length,
        tox=0.005,
        acceptors=5e17 * PER_CM3,
        overlap=0.03,
        extension_donors=5e18 * PER_CM3,
        extension_depth=0.04,
        junction_depth=0.12,
        substrate_depth=1.0,
        half_diffusion=0.25,
        spacer=0.08,
    )
    return Transistor(
        f"l{length:g}u".replace(".", "p"), nmos, width=40, fingers=16, gate_resistance=6, supply=1.8
    )


FIRST = {length: first_process(length) for length in (0.25, 0.18, 1.0, 0.5)}
SECOND = Transistor(
    "second",
    Nmos(
        length=0.4,
        tox=0.0075,
        acceptors=2.5e17 * PER_CM3,
        overlap=0.045,
        extension_donors=3e18 * PER_CM3,
        extension_depth=0.06,
        junction_depth=0.16,
        substrate_depth=2.5,
        half_diffusion=0.4,
        spacer=0.11,
    ),
    width=30,
    fingers=6,
    gate_resistance=15,
    supply=2.5,
)
