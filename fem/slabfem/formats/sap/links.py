"""The links of a SAP2000 model: linear, or multilinear elastic, to the ground or between joints."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from slabfem.arrays import Array
from slabfem.elements.connector import Anchor, Connector
from slabfem.elements.element import rigid_arms
from slabfem.formats.sap.database import NO_ROW, Database, Row
from slabfem.formats.sap.frames import local_axes
from slabfem.formats.sap.joints import DOFS, Joints
from slabfem.materials.elastic import Elastic, springs
from slabfem.materials.elastic_curve import ElasticCurve

_TABLES = {"linear": "02 - LINEAR", "multilinear elastic": "03 - MULTILINEAR"}


@dataclass(frozen=True)
class _Link:
    first: int
    second: int
    end: Array
    chord: Array
    axes: Array


def add_links(database: Database, joints: Joints) -> dict[str, Elastic]:
    """Returns the laws that nonlinear blocks have in a linear case: their effective stiffness."""
    general = database.by_name("LINK PROPERTY DEFINITIONS 01 - GENERAL", "Link")
    defined = {
        kind: database.grouped(f"LINK PROPERTY DEFINITIONS {table}", "Link")
        for kind, table in _TABLES.items()
    }
    effective = {}
    for name, (assignment, links) in _by_property(database, joints).items():
        kind = next((kind for kind in defined if name in defined[kind]), None)
        if name in general:
            kind = general[name].word("LinkType", kind or "linear")
            if kind not in _TABLES or general[name].number("Weight", 0.0):
                general[name].refuse(f"link property {name}, with this LinkType or Weight,")
        by_dof = defaultdict(list)
        for row in assignment.look_up("LinkProp", defined[kind or "linear"], "link property"):
            by_dof[row.text("DOF").upper()].append(row)
        for dof, rows in by_dof.items():
            if dof not in DOFS.split():
                rows[0].refuse(f"the coupled term {dof}")
            stiffness = rows[0].number("TransKE" if dof[0] == "U" else "RotKE", 0.0)
            connector = _connector(joints, links, DOFS.split().index(dof), rows[0])
            if rows[0].flag("Fixed"):
                _fix(joints, links, connector)
            elif kind != "linear" and rows[0].flag("NonLinear"):
                joints.model.connect(f"links {name} {dof}", connector, _curve(rows))
                effective[f"links {name} {dof}"] = springs(stiffness)
            elif stiffness:
                joints.model.connect(f"links {name} {dof}", connector, springs(stiffness))
    return effective


def _by_property(database: Database, joints: Joints) -> dict[str, tuple[Row, list[_Link]]]:
    assigned = database.by_name("LINK PROPERTY ASSIGNMENTS", "Link")
    turned = database.by_name("LINK LOCAL AXES ASSIGNMENTS 1 - TYPICAL", "Link")
    found: dict[str, tuple[Row, list[_Link]]] = {}
    for name, row in database.unique("CONNECTIVITY - LINK", "Link").items():
        first = joints.node(row, "JointI")
        second = joints.node(row, "JointJ") if row.values.get("jointj") else first
        chord = joints.points[second] - joints.points[first]
        # A link of no length has its axis 1 along z.
        upright = np.linalg.norm(chord) <= 1e-9 * np.abs(joints.points[second]).max()
        axes = local_axes(np.eye(3)[2] if upright else chord, turned.get(name, NO_ROW))
        first = joints.ground(first) if first == second else first
        assignment = row.look_up("Link", assigned, "the property of link")
        _, links = found.setdefault(assignment.text("LinkProp").upper(), (assignment, []))
        links.append(_Link(first, second, joints.points[second], chord, axes))
    return found


def _connector(joints: Joints, links: list[_Link], direction: int, row: Row) -> Connector:
    """A shear spring lies DJ from the second joint."""
    points = np.array([link.end - row.number("DJ", 0.0) * link.axes[0] for link in links])
    axes = np.array([np.kron(np.eye(2), link.axes)[[direction]] for link in links])
    axes[np.abs(axes) < 1e-12] = 0.0
    seconds, firsts = np.array([(link.second, link.first) for link in links]).T
    return Connector(Anchor.at(seconds), Anchor.at(firsts), points, axes, np.ones(len(links)))


def _fix(joints: Joints, links: list[_Link], connector: Connector) -> None:
    for link, point, (axis,) in zip(links, connector.points, connector.axes, strict=True):
        terms = {}
        for node, sign, arm in (
            (link.second, 1, point - link.end),
            (link.first, -1, point - link.end + link.chord),
        ):
            factors = sign * axis @ rigid_arms(arm)
            terms.update({6 * node + int(i): float(factors[i]) for i in np.flatnonzero(factors)})
        joints.equations.append(terms)


def _curve(rows: list[Row]) -> ElasticCurve:
    keys = "Rotation Moment" if "moment" in rows[0].values else "Displ Force"
    movements, forces = np.array([row.numbers(keys, None) for row in rows]).T
    through_origin = (
        len(rows) > 1 and abs(np.interp(0, movements, forces)) <= 1e-9 * abs(forces).max()
    )
    if not (through_origin and np.all(np.diff(movements) > 0) and forces.any()):
        rows[0].fail("the curve's points must run from left to right, through the origin.")
    return ElasticCurve(movements, forces)
