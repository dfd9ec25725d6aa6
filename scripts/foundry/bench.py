"""Runs one circuit on the foundry's models and on ours. The foundry's results are kept for the next time."""

import hashlib
import pickle
import re
from dataclasses import dataclass
from pathlib import Path
from tempfile import NamedTemporaryFile

from excerpt import names_in, read_section
from kits import SKY130, Kit
from ngspice import Outcome, SimulationError, simulate

NETLISTS = Path(__file__).parents[2] / "netlists/kits"


@dataclass(frozen=True)
class Circuit:
    """A deck without its library and its plugins."""

    kit: Kit
    section: str
    title: str
    body: str

    def deck(self, models: str, plugins: tuple[str, ...]) -> str:
        loads = [f"pre_osdi ./{plugin}" for plugin in plugins]
        control = [".control", *loads, "set num_threads=1", ".endc"]
        return "\n".join([self.title, ".option wnflag=1", models, *control, self.body, ".end\n"])


def generated(kit: Kit, section: str, title: str, lines: list[str], commands: list[str]) -> Circuit:
    return Circuit(kit, section, title, "\n".join([*lines, ".control", *commands, "quit", ".endc"]))


def with_includes(name: str) -> str:
    """The text of a file in netlists/kits."""
    text = (NETLISTS / name).read_text()
    return re.sub(r"^\.include (\S+)", lambda line: with_includes(line[1]), text, flags=re.MULTILINE)


def netlists(kit: Kit) -> dict[str, Circuit]:
    """The kit's decks in netlists/kits, by name."""
    circuits = {}
    for path in sorted(NETLISTS.glob(f"{kit.name}_*.cir")):
        _, text = with_includes(path.name).split("\n", 1)
        body = re.sub(r"^(\.lib .*|pre_osdi .*|\.end)$", "", text, flags=re.MULTILINE)
        circuits[path.stem] = Circuit(kit, kit.section.format("tt"), path.stem, body)
    return circuits


@dataclass(frozen=True)
class Bench:
    kits: tuple[Kit, ...]
    # The foundries' files, our libraries, and our plugin.
    installed: Path
    libraries: Path
    plugin: Path
    quick: bool = False
    details: bool = False
    # Simulate the foundry's side again, even if its result is in the cache.
    fresh: bool = False
    # Load all of SKY130, and not an excerpt.
    whole: bool = False

    def foundry(self, circuit: Circuit) -> Outcome:
        kit = circuit.kit
        models = f".lib kits/{kit.library} {circuit.section}"
        if kit is SKY130 and not self.whole:
            section = read_section(self.installed / kit.library, circuit.section)
            models = section.excerpt(names_in(circuit.body))
        deck = circuit.deck(models, tuple(f"kits/{plugin}" for plugin in kit.plugins))
        key = (self.installed / "wheels.txt").read_text() + kit.settings + deck
        cached = self.installed / "cache" / f"{hashlib.sha256(key.encode()).hexdigest()[:32]}.pickle"
        if cached.exists() and not self.fresh:
            outcome: Outcome = pickle.loads(cached.read_bytes())
            return outcome
        outcome = simulate(deck, kit.settings, {"kits": self.installed})
        cached.parent.mkdir(exist_ok=True)
        with NamedTemporaryFile(dir=cached.parent, delete=False) as partial:
            pickle.dump(outcome, partial)
        Path(partial.name).replace(cached)
        return outcome

    def ours(self, circuit: Circuit) -> Outcome:
        """What is no transistor of ours, such as a resistor, stays the foundry's."""
        kit = circuit.kit
        library = self.libraries / f"{kit.name}.lib"
        if not library.is_file():
            raise SimulationError(f"there is no library {library}")
        models = f".lib ours/{library.name} {circuit.section}"
        called = {name for name in names_in(circuit.body) if name.startswith("sky130_fd_pr__")}
        if others := called - {device.name for device in kit.devices}:
            others -= read_section(library, circuit.section).definitions.keys()
            models += "\n" + read_section(self.installed / kit.library, circuit.section).excerpt(others)
        deck = circuit.deck(models, ("acmos.osdi", *(f"kits/{plugin}" for plugin in kit.plugins)))
        links = {"kits": self.installed, "ours": self.libraries, "acmos.osdi": self.plugin}
        return simulate(deck, kit.settings, links)

    def both(self, circuit: Circuit) -> tuple[Outcome, Outcome]:
        """The foundry's outcome, then ours."""
        return self.foundry(circuit), self.ours(circuit)
