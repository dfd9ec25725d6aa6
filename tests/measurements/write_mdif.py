"""Saves a Touchstone file as scikit-rf writes MDIF, at Vgs = 1 V."""

import sys

from skrf.network import Network
from skrf.networkSet import NetworkSet


def main(source: str, target: str) -> None:
    network = Network(source)
    network.params = {"Vgs": 1.0}
    NetworkSet([network]).write_mdif(target)


main(*sys.argv[1:])
