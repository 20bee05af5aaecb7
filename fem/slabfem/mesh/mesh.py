"""A user's mesh: points, cells by type, and named groups of them."""

from dataclasses import dataclass, field

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.errors import InputError, suggest

DIMENSIONS = {
    "vertex": 0,
    "line": 1,
    "triangle": 2,
    "quad": 2,
    "tetra": 3,
    "hexahedron": 3,
    "wedge": 3,
    "pyramid": 3,
}
# Cell type: rows of that type.
Selection = dict[str, Indices]


def dimension(cell_type: str) -> int:
    return DIMENSIONS.get(cell_type.rstrip("0123456789"), -1)


@dataclass
class Group:
    """Cells, and the nodes of a set that lists nodes alone."""

    cells: Selection = field(default_factory=dict)
    nodes: Indices = field(default_factory=lambda: np.empty(0, dtype=np.int64))


@dataclass
class Mesh:
    """Cells are keyed by meshio's types. `numbers` are the cells' numbers in their file."""

    points: Array
    cells: dict[str, Indices]
    numbers: dict[str, Indices]
    groups: dict[str, Group]

    @property
    def everything(self) -> Group:
        return Group({kind: np.arange(len(cells)) for kind, cells in self.cells.items()})

    @property
    def tolerance(self) -> float:
        """Points this close count as the same. It allows for single-precision files."""
        return 1e-6 * float(np.linalg.norm(np.ptp(self.points, axis=0)))

    def group(self, name: str) -> Group:
        """In any letter case, unless two groups differ only by it."""
        alike = [known for known in self.groups if known.lower() == name.strip().lower()]
        if not alike:
            known = suggest(name, self.groups) if self.groups else "It has none; pick with where."
            raise InputError(f'the mesh has no group "{name}". {known}')
        group = self.groups[name if name in alike else alike[0]]
        if not self.nodes(group).size:
            raise InputError(f'the group "{name}" is empty. Give it cells or nodes in the mesh.')
        return group

    def nodes(self, group: Group) -> Indices:
        in_cells = (self.cells[kind][rows].ravel() for kind, rows in group.cells.items())
        return np.flatnonzero(np.bincount(np.concatenate([group.nodes, *in_cells])))

    def within(self, group: Group, bounds: dict[int, tuple[float, float]]) -> Group:
        """The part of a group whose coordinates lie within `bounds`, which are by axis."""
        inside = np.ones(len(self.points), dtype=bool)
        for axis, (low, high) in bounds.items():
            values = self.points[:, axis]
            inside &= (values >= low - self.tolerance) & (values <= high + self.tolerance)
        nodes = self.nodes(group)
        cells = {
            kind: rows[inside[self.cells[kind][rows]].all(axis=1)]
            for kind, rows in group.cells.items()
        }
        return Group(
            {kind: rows for kind, rows in cells.items() if rows.size}, nodes[inside[nodes]]
        )

    def detach(self, group: Group, nodes: Indices) -> Indices:
        """Give the cells of a group copies of `nodes`, so that they can slip past their neighbours."""
        renumbered = np.arange(len(self.points))
        renumbered[nodes] = len(self.points) + np.arange(len(nodes))
        self.points = np.vstack([self.points, self.points[nodes]])
        for kind, rows in group.cells.items():
            self.cells[kind][rows] = renumbered[self.cells[kind][rows]]
        return renumbered[nodes]


def of_dimension(cells: Selection, wanted: int) -> Selection:
    return {kind: rows for kind, rows in cells.items() if dimension(kind) == wanted and rows.size}
