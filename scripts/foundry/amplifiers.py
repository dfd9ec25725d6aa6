"""Gain, unity frequency, supply current and input noise of the amplifiers in netlists/kits."""

from collections.abc import Iterator

from bench import Bench, netlists
from kits import SKY130
from scores import Score, Table, median, percent_off, worst

COLUMNS = ("Gain", "Unity frequency", "Supply current", "Input noise", "Phase margin")
# For the median of SKY130's amplifiers.
TARGETS = (1.5, 3, 1, 10, None)
QUICK = ("sky130_two_stage", "sky130_folded_cascode", "sky130_nested_miller")


def errors(foundry: dict[str, float], ours: dict[str, float]) -> list[Score]:
    return [
        Score(ours["gain_db"] - foundry["gain_db"], "dB", signed=True),
        *(percent_off(ours[name], foundry[name]) for name in ("unity_hz", "supply_current", "input_noise")),
        Score(ours["phase_margin"] - foundry["phase_margin"], "°", signed=True),
    ]


def describe(results: dict[str, float]) -> str:
    return (
        f"{results['gain_db']:.0f} dB, {results['unity_hz'] / 1e6:.3g} MHz, "
        f"{results['supply_current'] * 1e6:.3g} µA, {results['input_noise'] * 1e6:.3g} µV, "
        f"{results['phase_margin']:.0f}°"
    )


def tables(bench: Bench) -> Iterator[Table]:
    summary = Table("Amplifiers", ["Kit", *COLUMNS])
    each = Table("Each amplifier", ["Deck", *COLUMNS, "The foundry's figures"])
    for kit in bench.kits:
        rows = []
        for name, circuit in netlists(kit).items():
            if ".subckt amplifier" in circuit.body and (name in QUICK or not bench.quick):
                foundry, ours = bench.both(circuit)
                rows.append(errors(foundry.results, ours.results))
                each.add(f"`{name}`", *rows[-1], describe(foundry.results))
        if rows:
            columns = list(zip(*rows, strict=True))
            targets = TARGETS if kit is SKY130 else [None] * len(COLUMNS)
            summary.add(f"{kit.name}, median of {len(rows)}", *map(median, columns, targets))
            summary.add(f"{kit.name}, worst", *map(worst, columns))
    yield summary
    if bench.details:
        yield each
