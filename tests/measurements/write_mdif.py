"""Saves a Touchstone file as scikit-rf writes MDIF, at Vgs = 1 V."""

import sys

import skrf


def main(source: str, target: str) -> None:
    network = skrf.Network(source)
    network.params = {"Vgs": 1.0}
    skrf.NetworkSet([network]).write_mdif(target)


main(*sys.argv[1:])
