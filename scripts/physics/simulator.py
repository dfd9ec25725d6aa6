"""DEVSIM, loaded with its BLAS."""

import importlib
from typing import Any

import devsim_openblas

devsim_openblas.configure()
devsim: Any = importlib.import_module("devsim")

DEVICE = "nmos"
# The order of the rows and columns of every terminal matrix.
TERMINALS = ("drain", "gate", "source", "bulk")
