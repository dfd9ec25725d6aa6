"""Runs a deck in plain ngspice, and reads what it printed and wrote."""

import re
import resource
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Vector = NDArray[Any]
Plot = dict[str, Vector]

RESULT = re.compile(r"^(\w+)\s*=\s*([-+]?\d[\d.]*(?:e[-+]?\d+)?)\s", re.MULTILINE | re.IGNORECASE)
FAILURE = re.compile(r"^\s*(error\b|fatal|doanalyses).*|.*(aborted|failed!)", re.MULTILINE | re.IGNORECASE)
# Of processor time. Where ngspice finds no operating point, it can search for hours.
MOST_SECONDS = 180


class SimulationError(Exception):
    pass


@dataclass(frozen=True)
class Outcome:
    # The lines `name = number` of `print` and `meas`.
    results: dict[str, float]
    # What `write out.raw` saved, in order.
    plots: list[Plot]
    # Processor time, which other work on the machine disturbs least.
    seconds: float


def read_plots(data: bytes) -> list[Plot]:
    plots = []
    start = 0
    while (end := data.find(b"Binary:\n", start)) >= 0:
        header = data[start:end].decode("latin-1")
        names = re.findall(r"^\t\d+\t(\S+)", header, re.MULTILINE)
        points = int(header.split("No. Points:")[1].split()[0])
        kind = np.complex128 if "Flags: complex" in header else np.float64
        start = end + len(b"Binary:\n")
        table = np.frombuffer(data, kind, points * len(names), start).reshape(points, len(names))
        plots.append({name: table[:, column].copy() for column, name in enumerate(names)})
        start += table.nbytes
    return plots


def processor_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def limit_time() -> None:
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))


def simulate(deck: str, settings: str, links: dict[str, Path]) -> Outcome:
    """Runs in a new folder with `settings` as its .spiceinit. The folder stays if ngspice fails."""
    with tempfile.TemporaryDirectory(prefix="check-kits-") as name:
        folder = Path(name)
        for link, target in links.items():
            (folder / link).symlink_to(target)
        (folder / ".spiceinit").write_text(f"set filetype=binary\nset appendwrite\n{settings}")
        (folder / "deck.cir").write_text(deck)
        before = processor_seconds()
        process = subprocess.run(
            ["ngspice", "-b", "deck.cir"],
            cwd=folder,
            preexec_fn=limit_time,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
        )
        seconds = processor_seconds() - before
        log = process.stdout.decode("latin-1")
        if (failure := FAILURE.search(log)) or process.returncode != 0:
            (folder / "deck.log").write_text(log)
            kept = folder.rename(f"{folder}-failed")
            reason = (
                failure[0].strip() if failure else f"exit code {process.returncode} after {seconds:.0f} s"
            )
            raise SimulationError(f"ngspice failed on '{deck.splitlines()[0]}': {reason} (see {kept})")
        raw = folder / "out.raw"
        results = {name: float(number) for name, number in RESULT.findall(log)}
        return Outcome(results, read_plots(raw.read_bytes()) if raw.exists() else [], seconds)
