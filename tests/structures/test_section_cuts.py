"""Section cuts of diaphragms and mesh models, against statics. Floors have theirs in test_floor.py."""

import meshio
import numpy as np
import pytest

import slabfem
from slabfem.errors import InputError
from slabfem.mesh.grids import chain, grid, split_into_triangles
from slabfem.structures.mesh.description import MeshModel


@pytest.mark.parametrize("elements", ["membrane", "shell", "solid"])
def test_a_diaphragm_is_a_cantilever(slab_3, elements):
    places = [0, 1, 47, 90, 179, 180]
    settings = {"type": "linear", "elements": elements, "load": 50, "element_size": 45}
    cuts = [{"name": str(y), "y": y} for y in places]
    found = slabfem.run(slab_3.changed({"analysis": settings, "cuts": cuts})).summary["fe"]["cuts"]
    for y in places:
        cut = found[str(y)]
        assert (cut["shear"], cut["axial"]) == pytest.approx((50, 0), abs=1e-4)
        assert cut["moment"] == pytest.approx(-50 * (180 - y), abs=1e-2)
    middle = found["90"]
    assert middle["slab_shear"] == pytest.approx(50, rel=0.03)
    # The side beams take most of the moment, since the edge zone is soft.
    assert 0.5 < middle["steel_moment"] / middle["moment"] < 1.1


def test_the_steels_share_is_the_couple_in_the_side_beams(slab_3):
    settings = {"type": "linear", "elements": "membrane", "load": 50}
    result = slabfem.run(slab_3.changed({"analysis": settings, "cuts": [{"name": "a", "y": 90}]}))
    # The slab's moment, from its own stresses.
    fields = result.fields
    x, y, _ = fields["points"].T
    on_cut = np.flatnonzero(np.isclose(y, 90) & (fields["nxy"] != 0))
    forces, arms = fields["nyy"][on_cut], x[on_cut] - 90
    moment = np.sum(np.diff(arms) * (forces * arms)[1:] + np.diff(arms) * (forces * arms)[:-1]) / 2
    assert result.summary["fe"]["cuts"]["a"]["slab_moment"] == pytest.approx(
        moment, abs=0.01 * 4500
    )


def cantilever(folder, points, cells, part, loads, cuts):
    meshio.write(folder / "mesh.vtu", meshio.Mesh(points, cells))
    return MeshModel(
        units="kip-in",
        mesh=str(folder / "mesh.vtu"),
        parts=[{"modulus": 3600, "poisson": 0.2, **part}],
        supports=[{"where": {"x": 0}, "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]}],
        loads=loads,
        cuts=[{"name": str(x), "x": x} for x in cuts],
    )


SHELL = {"element": "shell", "thickness": 4}
TIP = {"where": {"x": 100}, "force": [3, 5, 0]}


@pytest.mark.parametrize("shape", ["quad", "triangle", "solid"])
def test_a_plate_under_pressure_and_an_edge_load(tmp_path, shape):
    lines = np.linspace(0, 100, 11), np.linspace(0, 40, 5)
    mesh, part = grid(*lines), SHELL
    cells = {"quad": mesh.connectivity}
    if shape == "triangle":
        cells = {"triangle": split_into_triangles(mesh.connectivity)}
    loads, places = [TIP, {"pressure": 0.001}], [0, 3, 20, 47, 96, 100]
    if shape == "solid":
        mesh, part = grid(*lines, [0, 4]), {"element": "solid", "density": 0.00025}
        cells, loads = {"hexahedron": mesh.connectivity}, [TIP, {"self_weight": True}]
    model = cantilever(tmp_path, mesh.points, cells, part, loads, places)
    found = slabfem.run(model).summary["fe"]["cuts"]
    for x in places:
        cut, arm = found[str(x)], 100 - x
        assert (cut["axial"], cut["shear"], cut["moment"]) == pytest.approx(
            (3, 5, 5 * arm), abs=1e-4
        )
        assert cut["vertical_shear"] == pytest.approx(-0.04 * arm, abs=0.005 * 4)
        assert cut["bending"] == pytest.approx(0.02 * arm**2, abs=0.005 * 200)


def test_a_model_of_frames_alone_is_all_steel(tmp_path):
    points = np.outer(np.linspace(0, 100, 5), [1, 0, 0])
    part = {"element": "frame", "width": 4, "depth": 8}
    model = cantilever(tmp_path, points, {"line": chain(np.arange(5))}, part, [TIP], [30])
    result = slabfem.run(model)
    cut = result.summary["fe"]["cuts"]["30"]
    assert (cut["steel_shear"], cut["moment"], cut["slab_moment"]) == pytest.approx((5, 350, 0))
    assert set(result.tables["cuts"]["axis"]) == {"x"}


def test_a_cut_that_misses_is_refused(slab_3):
    with pytest.raises(InputError, match=r"cuts\[1\]: it misses .* y = 0 to 180"):
        slabfem.run(slab_3.changed({"cuts": [{"name": "a", "y": 200}]}))
