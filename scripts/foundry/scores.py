"""Errors with their targets, in Markdown tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np


@dataclass(frozen=True)
class Score:
    value: float
    unit: str
    target: float | None = None
    # Shows whether ours is above or below.
    signed: bool = False

    @property
    def missed(self) -> bool:
        """NaN misses every target."""
        return self.target is not None and not abs(self.value) <= self.target

    def __str__(self) -> str:
        decimals = 2 if self.unit in ("dB", "s", "mV") else 1
        text = f"{self.value:{'+' if self.signed else ''}.{decimals}f} {self.unit}"
        return f"**{text}** (> {self.target:g})" if self.missed else text


def percent_off(ours: float, foundry: float, target: float | None = None) -> Score:
    return Score(100 * (ours / foundry - 1), "%", target, signed=True)


def median(scores: Sequence[Score], target: float | None = None) -> Score:
    return Score(float(np.median([abs(score.value) for score in scores])), scores[0].unit, target)


def worst(scores: Sequence[Score], target: float | None = None) -> Score:
    return Score(float(np.max([abs(score.value) for score in scores])), scores[0].unit, target)


@dataclass
class Table:
    title: str
    columns: Sequence[str]
    rows: list[Sequence[str | Score]] = field(default_factory=list)

    def add(self, *cells: str | Score) -> None:
        self.rows.append(cells)

    def misses(self) -> Iterator[str]:
        for row in self.rows:
            for column, cell in zip(self.columns, row, strict=True):
                if isinstance(cell, Score) and cell.missed:
                    yield f"{self.title}: {row[0]}: {column}: {cell}"

    def __str__(self) -> str:
        lines = [f"| {' | '.join(map(str, row))} |" for row in [self.columns, *self.rows]]
        lines.insert(1, "|---" * len(self.columns) + "|")
        return "\n".join([f"## {self.title}", "", *lines, ""])
