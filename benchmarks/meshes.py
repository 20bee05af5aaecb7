"""The meshes and model files of the races. Units are kip and inch."""

from pathlib import Path
from typing import Any

import meshio
import numpy as np
import tomli_w

from slabfem.mesh.grids import grid

SIDE, THICKNESS, MODULUS, POISSON, PRESSURE, STUD = 240.0, 5.0, 3600.0, 0.2, 0.001, 20.0
SHELL = {"element": "shell", "thickness": THICKNESS}


def _write(folder: Path, name: str, cells: int, layers: int, distorted: bool, **keys: Any) -> Path:
    """A square plate of shells, or with `layers` of 20-node bricks. The mesh is beside the model."""
    line = np.linspace(0, SIDE, cells + 1)
    heights = [np.linspace(0, THICKNESS, layers + 1)] if layers else []
    made = grid(line, line, *heights, quadratic=bool(layers))
    points, connectivity = made.points.copy(), made.connectivity
    if distorted:
        # Every element gets a shape of its own, and the numbering loses its order.
        random = np.random.default_rng(0)
        inside = np.all((points[:, :2] > 0) & (points[:, :2] < SIDE), axis=1)
        reach = (0.04 if layers else 0.2) * SIDE / cells
        points[inside, :2] += random.uniform(-reach, reach, (inside.sum(), 2))
        order = random.permutation(len(points))
        points, connectivity = points[order], np.argsort(order)[random.permutation(connectivity)]
    mesh = meshio.Mesh(points, [("hexahedron20" if layers else "quad", connectivity)])
    meshio.vtu.write(folder / f"{name}.vtu", mesh)
    part = {**({"element": "solid"} if layers else SHELL), "modulus": MODULUS, "poisson": POISSON}
    model = {"kind": "mesh", "units": "kip-in", "mesh": f"{name}.vtu", "parts": [part], **keys}
    (folder / f"{name}.toml").write_text(tomli_w.dumps(model))
    return folder / f"{name}.toml"


def plate(folder: Path, cells: int, layers: int = 0, distorted: bool = False) -> Path:
    """Held in translation round its edges, under pressure."""
    edges = [{axis: end} for axis in "xy" for end in (0.0, SIDE)]
    supports = [{"where": where, "fix": ["ux", "uy", "uz"]} for where in edges]
    name = f"plate-{cells}-{layers}-{int(distorted)}"
    return _write(
        folder, name, cells, layers, distorted, supports=supports, loads=[{"pressure": PRESSURE}]
    )


def plate_on_springs(folder: Path, cells: int = 40) -> Path:
    """Pulled off a row of Ollgaard springs along y = 0, to 90 % of their strength."""
    return _write(
        folder,
        "springs",
        cells,
        0,
        False,
        supports=[{"where": {"y": 0}, "fix": ["uy", "uz", "rx"]}],
        springs=[{"where": {"y": 0}, "directions": ["ux"], "law": "ollgaard", "strength": STUD}],
        loads=[{"where": {"y": SIDE}, "force": [0.9 * STUD * (cells + 1), 0, 0]}],
        analysis={"type": "static", "steps": 50},
    )
