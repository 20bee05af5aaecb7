"""A step of the solver as a mesh with named fields."""

import numpy as np

from slabfem.arrays import Array
from slabfem.elements.connector import Connector
from slabfem.elements.continuum import Solid
from slabfem.elements.shear_panel import ShearPanel
from slabfem.solver.analysis import Step
from slabfem.solver.model import Model
from slabfem.solver.recovery import STRESSES, at_corners, averaged, cell_type, damage
from slabfem.structures.outcome import Snapshot


def snapshot(
    model: Model, number: int, step: Step, origin: Step, fields: dict[str, Array]
) -> Snapshot:
    """Every block but the connectors, with the displacements since `origin`, the solids' stresses,
    each element's worst damage, and `fields`.

    A field is 0 where it doesn't apply. The cell field `part` numbers the blocks.
    """
    blocks = {
        name: block
        for name, block in model.blocks.items()
        if not isinstance(block.element, Connector | ShearPanel)
    }
    moved = step.displacements - origin.displacements
    point_data = {"displacement": moved[:, :3], "rotation": moved[:, 3:], **fields}
    solids = [name for name, block in blocks.items() if isinstance(block.element, Solid)]
    if solids:
        nodes = np.concatenate([blocks[name].nodes.ravel() for name in solids])
        corners = [at_corners(blocks[name], step.responses[name].stress) for name in solids]
        values = np.concatenate([stress.reshape(-1, 6) for stress in corners])
        stresses = averaged(nodes, values, len(model.points))
        point_data.update(zip(STRESSES, stresses.T, strict=True))
    cell_data: dict[str, list[Array]] = {
        "part": [np.full(len(block.nodes), part) for part, block in enumerate(blocks.values())]
    }
    for name, block in blocks.items():
        for field, values in damage(block, step.responses[name]).items():
            cell_data.setdefault(field, []).append(values)
    return Snapshot(
        number,
        model.points,
        [(cell_type(block), block.nodes) for block in blocks.values()],
        {name: np.nan_to_num(values) for name, values in point_data.items()},
        cell_data,
    )
