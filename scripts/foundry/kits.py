"""The foundry kits that acmos ships a library for, as a designer uses them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Device:
    name: str
    # 1 for an NMOS, -1 for a PMOS.
    sign: int
    # In micrometres, like every size here.
    shortest: float


@dataclass(frozen=True)
class Size:
    finger_width: float
    length: float
    fingers: int = 1

    @property
    def squares(self) -> float:
        return self.finger_width * self.fingers / self.length

    def __str__(self) -> str:
        return f"{f'{self.fingers} x ' if self.fingers > 1 else ''}{self.finger_width:g}/{self.length:g}"


@dataclass(frozen=True)
class Kit:
    name: str
    supply: float
    # Inside the folder that scripts/setup installs.
    library: str
    plugins: tuple[str, ...]
    devices: tuple[Device, ...]
    finger_widths: tuple[float, float]
    longest: float
    # With {} for tt, ss or ff.
    section: str
    mismatch_section: str
    # With w, l and fingers.
    size_parameters: str
    # What its users keep in .spiceinit.
    settings: str = ""

    def instance(self, device: Device, size: Size) -> str:
        """What follows the nodes on an X line."""
        width = size.finger_width * size.fingers
        return f"{device.name} {self.size_parameters.format(w=width, l=size.length, fingers=size.fingers)}"


SKY130 = Kit(
    name="sky130",
    supply=1.8,
    library="sky130/src/sky130_fd_pr/combined_models/sky130.lib.spice",
    plugins=(),
    devices=(
        Device("sky130_fd_pr__nfet_01v8", 1, 0.15),
        Device("sky130_fd_pr__nfet_01v8_lvt", 1, 0.15),
        Device("sky130_fd_pr__pfet_01v8", -1, 0.15),
        Device("sky130_fd_pr__pfet_01v8_lvt", -1, 0.35),
        Device("sky130_fd_pr__pfet_01v8_hvt", -1, 0.15),
    ),
    finger_widths=(0.42, 100),
    longest=20,
    section="{}",
    mismatch_section="tt_mm",
    size_parameters="w={w:g} l={l:g} nf={fingers}",
    settings="set ngbehavior=hsa\nset ng_nomodcheck\n",
)


def sg13g2(flavour: str, supply: float, narrowest: float, shortest: tuple[float, float]) -> Kit:
    return Kit(
        name=f"sg13g2_{flavour}",
        supply=supply,
        library=f"ihp/models/ngspice/models/cornerMOS{flavour}.lib",
        plugins=("psp103.osdi", "psp103_nqs.osdi"),
        devices=(
            Device(f"sg13_{flavour}_nmos", 1, shortest[0]),
            Device(f"sg13_{flavour}_pmos", -1, shortest[1]),
        ),
        finger_widths=(narrowest, 10),
        longest=10,
        section="mos_{}",
        mismatch_section="mos_tt_mismatch",
        size_parameters="w={w:g}u l={l:g}u ng={fingers}",
    )


SG13G2_LV = sg13g2("lv", 1.2, 0.15, (0.13, 0.13))
SG13G2_HV = sg13g2("hv", 3.3, 0.3, (0.45, 0.4))
KITS = (SKY130, SG13G2_LV, SG13G2_HV)
