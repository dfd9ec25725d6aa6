"""Processor time of plain ngspice, with the whole kit and with our library in its place."""

import re
from collections.abc import Iterator
from dataclasses import replace

from bench import Bench, netlists
from kits import SKY130
from scores import Score, Table

DECKS = ("two_stage", "ring")
# In seconds, for a deck of SKY130's transistors.
START_TARGET = 2


def tables(bench: Bench) -> Iterator[Table]:
    table = Table("Speed", ["Deck", "Foundry", "acmos", "Times faster"])
    for kit in bench.kits:
        circuits = netlists(kit)
        runs = {f"`{kit.name}_{name}`, whole run": circuits[f"{kit.name}_{name}"] for name in DECKS}
        amplifier = circuits[f"{kit.name}_{DECKS[0]}"]
        only_op = re.sub(r"^op$.*?^quit$", "op\nquit", amplifier.body, flags=re.MULTILINE | re.DOTALL)
        start = replace(amplifier, body=only_op)
        for name, circuit in {f"`{amplifier.title}`, to the operating point": start, **runs}.items():
            foundry, ours = (outcome.seconds for outcome in replace(bench, whole=True).both(circuit))
            target = START_TARGET if kit is SKY130 and circuit is start else None
            table.add(name, Score(foundry, "s"), Score(ours, "s", target), f"{foundry / ours:.1f}")
    yield table
