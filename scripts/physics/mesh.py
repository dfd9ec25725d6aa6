"""A graded rectangular mesh of the finger, cut into right triangles."""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np

from nmos import Nmos, Values
from simulator import DEVICE, TERMINALS, devsim

Node = tuple[int, int]
REGIONS = ("silicon", "oxide")
GROUPS = (*REGIONS, *TERMINALS, "surface")
EDGE, TRIANGLE = 1, 2


def graded(knots: list[tuple[float, float]], refinement: int) -> Values:
    """Lines through each (position, spacing), with the spacing changing geometrically between them."""
    lines = [knots[0][0]]
    for (start, first), (end, last) in pairwise(knots):
        mean = (first - last) / np.log(first / last) if first != last else first
        cells = max(1, round((end - start) / mean)) * refinement
        edges = np.cumsum((last / first) ** (np.arange(cells) / cells))
        lines += [*(start + (end - start) * edges[:-1] / edges[-1]), end]
    return np.array(lines)


def grid(nmos: Nmos, refinement: int) -> tuple[Values, Values]:
    edge = nmos.length / 2
    junction = edge - nmos.overlap
    right = graded(
        [
            (0, nmos.length / 30),
            (junction - 0.03, 0.005),
            (junction, 0.003),
            (edge, 0.004),
            (edge + nmos.spacer, 0.02),
            (edge + nmos.spacer + 0.02, 0.02),
            (edge + nmos.half_diffusion, 0.1),
        ],
        refinement,
    )
    y = graded(
        [
            (-nmos.tox - nmos.gate_height, 0.05),
            (-nmos.tox, nmos.tox / 2),
            (0, nmos.tox / 2),
        ],
        refinement,
    )
    silicon = graded(
        [
            (0, 0.0002),
            (nmos.extension_depth, 0.008),
            (nmos.junction_depth, 0.01),
            (nmos.junction_depth + 0.12, 0.016),
            (nmos.substrate_depth, nmos.substrate_depth / 2),
        ],
        refinement,
    )
    return np.concatenate([-right[:0:-1], right]), np.concatenate([y[:-1], silicon])


def region_at(nmos: Nmos, x: float, y: float) -> str:
    """The region, or the terminal whose metal is there, or nothing."""
    beside_gate = abs(x) - nmos.length / 2
    if beside_gate > nmos.half_diffusion or y < -nmos.tox - nmos.gate_height:
        return ""
    if y > 0:
        return "silicon" if y < nmos.substrate_depth else "bulk"
    if beside_gate > nmos.spacer + 0.02:
        return "drain" if x > 0 else "source"
    if beside_gate > nmos.spacer:
        return ""
    return "gate" if beside_gate < 0 and y < -nmos.tox else "oxide"


def elements(nmos: Nmos, x: Values, y: Values) -> Iterator[tuple[int, str, list[Node]]]:
    just = 1e-6
    for i, j in product(range(len(x) - 1), range(len(y) - 1)):
        middle_x, middle_y = (x[i] + x[i + 1]) / 2, (y[j] + y[j + 1]) / 2
        region = region_at(nmos, middle_x, middle_y)
        if region not in REGIONS:
            continue
        # Mirrored diagonals keep source and drain exactly alike.
        inner, outer = (i, i + 1) if middle_x > 0 else (i + 1, i)
        yield TRIANGLE, region, [(inner, j), (outer, j), (outer, j + 1)]
        yield TRIANGLE, region, [(inner, j), (outer, j + 1), (inner, j + 1)]
        sides = [
            (region_at(nmos, middle_x, y[j] - just), [(i, j), (i + 1, j)]),
            (region_at(nmos, middle_x, y[j + 1] + just), [(i, j + 1), (i + 1, j + 1)]),
            (region_at(nmos, x[i] - just, middle_y), [(i, j), (i, j + 1)]),
            (region_at(nmos, x[i + 1] + just, middle_y), [(i + 1, j), (i + 1, j + 1)]),
        ]
        for neighbour, nodes in sides:
            if neighbour in TERMINALS:
                yield EDGE, neighbour, nodes
            elif (region, neighbour) == ("silicon", "oxide"):
                yield EDGE, "surface", nodes


def create_device(nmos: Nmos, refinement: int) -> None:
    x, y = grid(nmos, refinement)
    numbers: dict[Node, int] = {}
    listed = []
    for shape, group, nodes in elements(nmos, x, y):
        listed += [shape, GROUPS.index(group), *(numbers.setdefault(node, len(numbers)) for node in nodes)]
    coordinates = [float(value) for i, j in numbers for value in (x[i], y[j], 0)]
    devsim.create_gmsh_mesh(
        mesh=DEVICE, coordinates=coordinates, elements=listed, physical_names=list(GROUPS)
    )
    for region in REGIONS:
        devsim.add_gmsh_region(mesh=DEVICE, gmsh_name=region, region=region, material=region)
    for terminal in TERMINALS:
        region = "oxide" if terminal == "gate" else "silicon"
        devsim.add_gmsh_contact(
            mesh=DEVICE, gmsh_name=terminal, name=terminal, region=region, material="metal"
        )
    devsim.add_gmsh_interface(
        mesh=DEVICE, gmsh_name="surface", name="surface", region0="silicon", region1="oxide"
    )
    devsim.finalize_mesh(mesh=DEVICE)
    devsim.create_device(mesh=DEVICE, device=DEVICE)
