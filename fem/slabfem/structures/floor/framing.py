"""A floor's beams and girders, pinned to one another and resting on columns."""

import numpy as np

from slabfem.arrays import Indices
from slabfem.design.materials import STEEL_POISSON
from slabfem.elements.element import RX, RY, TRANSLATIONS, UZ
from slabfem.elements.frame import Frame
from slabfem.materials.beams import elastic_beam
from slabfem.mesh.grids import chain
from slabfem.solver.model import Model
from slabfem.structures.floor.description import Floor
from slabfem.structures.floor.layout import Layout, Member

KINDS = ("girder", "beam")


def add_framing(model: Model, floor: Floor, layout: Layout) -> dict[Member, Indices]:
    """Adds the blocks "girders" and "beams", and returns each member's own nodes.

    Their axes lie at their true depth below the soffit, except in a membrane model. Columns hold the
    floor up, and take no sideways force.
    """
    flat, nodes = floor.analysis.elements == "membrane", {}
    for kind in KINDS:
        table = floor.members(kind)
        shape = table.shape(floor.system)
        members = [member for member in layout.members if member.kind == kind]
        for member in members:
            points = np.zeros((member.last - member.first + 1, 3))
            points[:, member.axis] = layout.positions(member)
            points[:, 1 - member.axis] = layout.level(member)
            points[:, 2] = 0.0 if flat else shape.centroid - shape.depth
            nodes[member] = model.add_nodes(points)
            if table.braced:
                model.fix(nodes[member], [RX + member.axis])
            elif not layout.slab_sides(member).any():
                # With no slab on it, nothing else would keep it from spinning.
                model.fix(nodes[member][1], [RX + member.axis])
        section = elastic_beam(
            table.modulus,
            STEEL_POISSON,
            area=shape.area,
            torsion=shape.torsion,
            inertias=(shape.inertia, shape.weak_inertia),
            shear_areas=(shape.weak_shear_area, shape.shear_area),
        )
        model.add(f"{kind}s", Frame(), np.vstack([chain(nodes[one]) for one in members]), section)
    _pin(model, layout, nodes, flat)
    return nodes


def _pin(model: Model, layout: Layout, nodes: dict[Member, Indices], flat: bool) -> None:
    """Each end follows a girder by a rigid arm, so that a line's force passes along its own axis."""
    leaders: dict[tuple[int, int], int] = {}
    pins = []
    for member, own in nodes.items():
        for end in (0, len(own) - 1):
            if (place := member.place(member.first + end)) in leaders:
                pins.append((own[end], leaders[place]))
        if member.kind == "girder":
            for station, node in enumerate(own.tolist(), member.first):
                leaders.setdefault(member.place(station), node)
    followers, followed = np.transpose(pins)
    if flat:
        model.fix(np.concatenate(list(nodes.values())), [UZ, RX, RY])
        model.tie(followers, followed, TRANSLATIONS[:2])
    else:
        model.fix([node for place, node in leaders.items() if layout.is_column(place)], [UZ])
        model.link(followers, followed, TRANSLATIONS)
