"""The solver's short cuts change the time, and never the answer."""

import numpy as np
import pytest

from slabfem.elements.connector import Anchor, Connector
from slabfem.elements.shell import Shell
from slabfem.materials import backbones
from slabfem.materials.plates import plate
from slabfem.materials.slip import SlipLaw
from slabfem.mesh.grids import grid
from slabfem.solver import analysis
from slabfem.solver.model import Load, Model


def plate_on_studs():
    model, made = Model(), grid(*[np.linspace(0, 100, 17)] * 2)
    model.add_nodes(made.points)
    model.add("plate", Shell(), made.connectivity, plate(3600.0, 0.2, 4.0))
    edge = made.lattice[:, 0]
    ground = model.add_nodes(made.points[edge])
    studs = Connector(
        Anchor.at(ground), Anchor.at(edge), made.points[edge], np.eye(3)[:2], np.ones(17)
    )
    model.connect("studs", studs, SlipLaw(backbones.ollgaard(20.0, 1.0), 2))
    model.fix(ground)
    model.fix(edge, [2, 3])
    forces = model.zeros()
    forces[made.lattice[:, -1], :3] = [1.0, 0.2, 0.001]
    return model, Load(forces)


def last_step(control):
    model, load = plate_on_studs()
    started = analysis.Analysis(model)
    *_, step = (
        started.push(load, [0.05, 0.1, 0.3])
        if control == "push"
        else started.apply(load, [1, 2, 4])
    )
    return step


@pytest.mark.parametrize("control", ["push", "apply"])
def test_condensing_onto_the_springs_needs_no_full_iteration(control, monkeypatch):
    quick = last_step(control)
    monkeypatch.setattr(analysis, "condensed", lambda _: None)
    plain = last_step(control)
    assert quick.iterations == 0 < plain.iterations
    assert quick.displacements == pytest.approx(plain.displacements, abs=1e-5)
