"""The springs between a diaphragm's frame and its slab: an edge zone, or rows of studs."""

from dataclasses import dataclass

import numpy as np

from slabfem.arrays import Array
from slabfem.elements.connector import Anchor, Connector
from slabfem.materials import backbones
from slabfem.materials.backbones import Backbone
from slabfem.materials.elastic import springs
from slabfem.materials.section import acting_on, combine
from slabfem.materials.slip import SlipLaw
from slabfem.mesh.spreading import spread
from slabfem.solver.analysis import Step
from slabfem.solver.model import Model
from slabfem.structures.diaphragm.closed_form import along_axes, edge_fasteners
from slabfem.structures.diaphragm.description import Diaphragm
from slabfem.structures.diaphragm.frame import Edge
from slabfem.structures.diaphragm.slab_mesh import SlabMesh
from slabfem.structures.laws import STUD_FOOTPRINT
from slabfem.structures.outcome import Columns

# The shape of the push-out curve: see `backbones.pushout`. The softening slip is in inches.
PEAK_RATIO = 2.0
RESIDUAL = 0.6
SOFTENING_SLIP = 0.1


@dataclass(frozen=True)
class Springs:
    """The springs of one edge. Each serves a tributary length, with `amounts` times its law."""

    edge: Edge
    positions: Array
    lengths: Array
    amounts: Array


class Connection:
    """Adds the block "edges", whose two strains are the frame's slip past the slab along x and y."""

    def __init__(
        self, model: Model, diaphragm: Diaphragm, slab: SlabMesh, edges: list[Edge]
    ) -> None:
        self._model, self._slab = model, slab
        continuous = [self._continuous(edge) for edge in edges]
        if studs := diaphragm.studs:
            self.springs = [_rows(diaphragm, edge) for edge in edges]
            self.backbones = (
                backbones.ollgaard(1.0, diaphragm.system.inch, 0.25 * diaphragm.system.inch),
            ) * 2
            connector = self._connector(self.springs, STUD_FOOTPRINT * studs.height, vertical=False)
            model.connect("edges", connector, SlipLaw(self.backbones[0], directions=2))
        else:
            self.springs, self.backbones = continuous, _edge_zone(diaphragm)
            parts = [
                acting_on(SlipLaw(curve), [axis], 2) for axis, curve in enumerate(self.backbones)
            ]
            model.connect(
                "edges", self._connector(continuous, 0.0, vertical=False), combine(*parts)
            )
        if slab.elements != "membrane":
            # The slab bears on a strip about as wide as it is deep, and is held against uplift.
            bearing = self._connector(continuous, 0.0, vertical=True)
            model.connect("bearing", bearing, springs(diaphragm.slab.modulus))

    def _continuous(self, edge: Edge) -> Springs:
        """A spring at every node, with its consistent share of the edge."""
        side = edge.stations[-1]
        _, shares = spread(edge.stations, np.array([side / 2]), side, self._slab.quadratic)
        return Springs(edge, edge.stations, side * shares[0], side * shares[0])

    def _connector(self, groups: list[Springs], footprint: float, vertical: bool) -> Connector:
        bases, tops = [], []
        for group in groups:
            edge = group.edge
            numbers, weights = spread(edge.stations, group.positions, footprint)
            bases.append(Anchor(edge.nodes[numbers], weights))
            tops.append(
                self._slab.anchor(edge.axis, edge.end, group.positions, footprint, vertical)
            )
        base, top = Anchor.joined(bases), Anchor.joined(tops)
        points = top.centres(self._model.points)
        if not vertical:
            points[:, 2] = 0.0
        axes = np.eye(3)[2:] if vertical else np.eye(3)[:2]
        return Connector(base, top, points, axes, self._all("amounts", groups))

    def _all(self, name: str, groups: list[Springs] | None = None) -> Array:
        return np.concatenate([getattr(group, name) for group in groups or self.springs])

    def edge_forces(self, step: Step) -> Columns:
        """The force per length that the frame puts on the slab, and its slip past the slab."""
        response = step.responses["edges"]
        flow = response.stress * (self._all("amounts") / self._all("lengths"))[:, None]
        return {
            "edge": [group.edge.name for group in self.springs for _ in group.positions],
            "position": self._all("positions").tolist(),
            "length": self._all("lengths").tolist(),
            "qx": flow[:, 0].tolist(),
            "qy": flow[:, 1].tolist(),
            "slip_x": response.strain[:, 0].tolist(),
            "slip_y": response.strain[:, 1].tolist(),
        }

    def sliding(self, step: Step) -> tuple[float, float]:
        """The mean slip along the worst edge that runs along x, and along y, over the slip at which
        that direction's law peaks."""
        slips, first, worst = np.abs(step.responses["edges"].strain), 0, [0.0, 0.0]
        for group in self.springs:
            axis, count = group.edge.axis, len(group.positions)
            mean = np.average(slips[first : first + count, axis], weights=group.lengths)
            worst[axis] = max(worst[axis], float(mean) / self.backbones[axis].peak_slip)
            first += count
        return worst[0], worst[1]


def _rows(diaphragm: Diaphragm, edge: Edge) -> Springs:
    """Evenly spaced rows of studs, each in the middle of its share of the edge."""
    fasteners = edge_fasteners(diaphragm)
    assert fasteners is not None
    studs = fasteners[edge.axis]
    rows = studs.count // studs.per_row
    spacing = edge.stations[-1] / rows
    positions = spacing * (np.arange(rows) + 0.5)
    return Springs(
        edge, positions, np.full(rows, spacing), np.full(rows, studs.per_row * studs.strength)
    )


def _edge_zone(diaphragm: Diaphragm) -> tuple[Backbone, Backbone]:
    """The push-out curves for slip along x and along y."""
    zone = diaphragm.edge_zone
    assert zone is not None
    stiffnesses = along_axes(diaphragm, zone.stiffness_transverse, zone.stiffness_parallel)
    strengths = along_axes(diaphragm, zone.strength_transverse, zone.strength_parallel)
    softening = SOFTENING_SLIP * diaphragm.system.inch
    along_x, along_y = (
        backbones.pushout(stiffness, strength, PEAK_RATIO, RESIDUAL, softening)
        for stiffness, strength in zip(stiffnesses, strengths, strict=True)
    )
    return along_x, along_y
