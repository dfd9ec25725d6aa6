"""Simulates every device, checks the results, and only then replaces the tables in the given folder."""

import sys
from pathlib import Path

from checks import all_checks
from plans import all_plans
from sweep import sweep
from tables import tables, truth


def report(text: str) -> None:
    # Standard output is DEVSIM's log.
    print(text, file=sys.stderr, flush=True)


def main(folder: Path) -> None:
    plans = all_plans()
    files = {"truth.csv": truth([plan.transistor for plan in plans])}
    results = {}
    for plan in plans:
        name, frequencies = plan.transistor.name, plan.frequencies()
        report(f"{name}: {len(frequencies)} biases")
        results[name] = sweep(plan.transistor.nmos, frequencies)
        files |= tables(plan, results[name])

    checks = all_checks(results)
    for check in checks:
        report(f"{check.name}: {check.error:.2g}, at most {check.limit:g}")
    if failed := [check.name for check in checks if not check.error <= check.limit]:
        sys.exit(f"error: no table was written, because these checks failed: {'; '.join(failed)}")

    for path, text in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_text(text, encoding="utf-8")
    report(f"wrote {len(files)} files to {folder}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
