"""Every figure that the other decks in netlists/kits print: comparator, references, rings and flip-flop."""

from collections.abc import Iterator

from bench import Bench, netlists
from scores import Table, percent_off


def tables(bench: Bench) -> Iterator[Table]:
    table = Table("Other circuits", ["Deck", "Figure", "Foundry", "acmos", "Difference"])
    for kit in bench.kits:
        for name, circuit in netlists(kit).items():
            if ".subckt amplifier" not in circuit.body:
                foundry, ours = bench.both(circuit)
                for figure, expected in foundry.results.items():
                    found = ours.results[figure]
                    table.add(
                        f"`{name}`", figure, f"{expected:.4g}", f"{found:.4g}", percent_off(found, expected)
                    )
    yield table
