"""Prints what pygmid finds in a table, for each argument like GM_ID:L=1,VGS=0.6."""

import sys

from pygmid import Lookup


def answer(table: Lookup, query: str) -> float:
    name, _, settings = query.partition(":")
    values = {key: float(value) for key, value in (pair.split("=") for pair in settings.split(","))}
    companions = {"VGS": table.look_upVGS, "gamma": table.gamma, "fco": table.fco}
    return float(companions[name](**values) if name in companions else table.look_up(name, **values))


lookup = Lookup(sys.argv[1])
print(*(answer(lookup, query) for query in sys.argv[2:]))
