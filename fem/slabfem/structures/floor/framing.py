"""A floor's beams and girders, pinned to one another and resting on columns."""

import numpy as np

from slabfem.arrays import Indices
from slabfem.design.materials import STEEL_POISSON
from slabfem.elements.element import RX, RY, TRANSLATIONS, UZ
from slabfem.elements.frame import Frame
from slabfem.materials.beams import elastic_beam, fibres
from slabfem.materials.elastic import springs
from slabfem.materials.law import Law
from slabfem.materials.section import acting_on, combine, through_depth
from slabfem.materials.steel import structural_steel
from slabfem.mesh.grids import chain
from slabfem.solver.model import Model
from slabfem.structures.floor.description import Floor, Girders
from slabfem.structures.floor.layout import Layout, Member

KINDS = ("girder", "beam")
# Tensile over yield strength, as for ASTM A992.
_HARDENED = 1.3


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
        elements = np.vstack([chain(nodes[member]) for member in members])
        model.add(f"{kind}s", Frame(), elements, _section(floor, table))
    _pin(model, layout, nodes, flat)
    return nodes


def _section(floor: Floor, table: Girders) -> Law:
    """In a pushover the steel yields under axial force and upright bending."""
    shape = table.shape(floor.system)
    elastic = elastic_beam(
        table.modulus,
        STEEL_POISSON,
        area=shape.area,
        torsion=shape.torsion,
        inertias=(shape.inertia, shape.weak_inertia),
        shear_areas=(shape.weak_shear_area, shape.shear_area),
    )
    if floor.analysis.type != "pushover":
        return elastic
    steel = structural_steel(table.modulus, STEEL_POISSON, table.fy, _HARDENED * table.fy, 1)
    heights, areas = [], []
    for strip in shape.strips:
        levels, depths = through_depth(strip.bottom, strip.top, 2)
        heights.append(levels - shape.centroid)
        areas.append(depths * strip.width)
    others = [1, 3, 4, 5]
    return combine(
        fibres(steel, np.concatenate(heights), np.concatenate(areas)),
        acting_on(springs(*np.diag(elastic.stiffness)[others]), others, 6),
    )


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
