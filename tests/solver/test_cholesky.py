"""The ordering and the factorisation, against NumPy's dense solver and George's count of the fill."""

from importlib.resources import files

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import slabfem
from slabfem.elements.shell import Shell
from slabfem.materials.plates import plate
from slabfem.mesh.grids import grid
from slabfem.solver import cholesky, fronts
from slabfem.solver.assembly import Pattern
from slabfem.solver.compressed import Lists
from slabfem.solver.model import Model
from slabfem.solver.ordering import elimination_order
from slabfem.solver.system import System


def planned(cells, centres, per_node=1):
    """The pattern and plan for cells of nodes, and the cells' unknowns in their new numbers."""
    unknowns = (per_node * np.unique(cells, return_inverse=True)[1].reshape(cells.shape))[..., None]
    unknowns = (unknowns + np.arange(per_node)).reshape(len(cells), -1)
    count, starts = unknowns.max() + 1, np.arange(len(cells) + 1) * unknowns.shape[1]
    cliques = Lists(starts, unknowns.ravel().astype(np.int32))
    order, firsts = elimination_order(cliques, centres, np.arange(count) // per_node)
    assert sorted(order) == list(range(count))
    unknowns = np.argsort(order).astype(np.int32)[unknowns]
    cliques = Lists(starts, unknowns.ravel())
    return Pattern(cliques, count), fronts.plan(cliques, firsts), unknowns


def random_matrix(unknowns, random):
    matrix = np.eye(unknowns.max() + 1)
    for own in unknowns:
        factor = random.normal(size=(len(own), 3))
        np.add.at(matrix, np.ix_(own, own), factor @ factor.T)
    return matrix


def factorised(pattern, plan, matrix):
    starts, rows = pattern.columns
    values = matrix[rows, np.arange(pattern.size).repeat(np.diff(starts))]
    assert pattern.matrix(values).toarray() == pytest.approx(matrix)
    factor = np.zeros(plan.panels[-1])
    return factor if cholesky.factorise(plan, pattern.columns, values, factor) else None


def square(cells):
    made = grid(*[np.arange(cells + 1.0)] * 2)
    return made.connectivity, made.points[made.connectivity].mean(axis=1)


@given(
    seed=st.integers(0, 10**6),
    count=st.integers(1, 60),
    reach=st.sampled_from([2, 6, 100]),
    per_node=st.integers(1, 4),
    spread=st.sampled_from([0.0, 1.0, 1e9]),
)
def test_any_mesh_solves_as_a_dense_matrix_does(seed, count, reach, per_node, spread):
    """Meshes in pieces or tangled, with repeated nodes, and with centres that say little or nothing."""
    random = np.random.default_rng(seed)
    cells = random.integers(0, 80, (count, 1)) + random.integers(0, reach, (count, 3))
    centres = spread * (cells[:, :1] + random.normal(size=(count, 3)))
    pattern, plan, unknowns = planned(cells, centres, per_node)
    matrix, load = random_matrix(unknowns, random), random.normal(size=pattern.size)
    answer = cholesky.solve(plan, factorised(pattern, plan, matrix), load)
    assert answer == pytest.approx(np.linalg.solve(matrix, load), abs=1e-10)


@pytest.mark.parametrize("lanes", [2, 3, 16])
def test_the_count_of_lanes_changes_no_bit(lanes, monkeypatch):
    monkeypatch.setattr(fronts, "_THREADED_WORK", 0)
    factors = []
    for count in (1, lanes):
        monkeypatch.setattr(fronts, "thread_count", lambda count=count: count)
        pattern, plan, unknowns = planned(*square(18), per_node=2)
        assert len(set(plan.turns % count)) == count
        factors.append(factorised(pattern, plan, random_matrix(unknowns, np.random.default_rng(0))))
    assert np.array_equal(*factors)


@pytest.mark.parametrize("place", [0, -1], ids=["in a small front", "in a large one"])
def test_a_matrix_that_is_not_positive_definite_is_told(place):
    pattern, plan, unknowns = planned(*square(20))
    matrix = random_matrix(unknowns, np.random.default_rng(0))
    matrix[place, place] = -1.0
    assert factorised(pattern, plan, matrix) is None


def entries(plan):
    widths = np.diff(plan.firsts)
    return plan.panels[-1] - np.sum(widths * (widths - 1) // 2)


@pytest.mark.parametrize("twist", ["none", "shuffled", "a hub", "a far spring", "graded"])
def test_a_square_grid_fills_in_no_more_than_george_found(twist):
    """31/4 n^2 log2(n) entries for n by n nodes: SIAM J. Numer. Anal. 10 (1973), 345."""
    cells, centres = square(63)
    random = np.random.default_rng(0)
    if twist == "shuffled":
        cells, centres = (
            random.permutation(64**2)[cells],
            centres + random.uniform(-0.2, 0.2, (1, 3)),
        )
    elif twist == "a hub":
        cells = np.column_stack([cells, np.full(len(cells), 64**2)])
    elif twist == "a far spring":
        cells, centres = np.vstack([cells, [0, 0, 0, 0]]), np.vstack([centres, [1e7, 1e7, 0]])
    elif twist == "graded":
        centres = 1.15**centres
    assert entries(planned(cells, centres)[1]) < 31 / 4 * 64**2 * 6


@given(thickness=st.floats(0.05, 500), modulus=st.floats(1e3, 1e8))
def test_round_off_never_couples_a_plain_slabs_stretching_and_bending(thickness, modulus):
    part = {"element": "shell", "thickness": thickness, "modulus": modulus, "poisson": 0.2}
    model = slabfem.MeshModel(
        units="kip-in",
        mesh=str(files("slabfem.structures.mesh") / "sample-plate.msh"),
        parts=[part],
        supports=[{"where": {"x": 0}, "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]}],
        loads=[{"pressure": 1.0}],
    )
    system = System(model.problem().model)
    bends = np.isin(system.dofs.free % 6, [2, 3, 4])
    starts, rows = system.pattern.columns
    assert np.array_equal(bends[rows], bends.repeat(np.diff(starts)))


def test_an_offset_slab_couples_them():
    model, made = Model(), grid(*[np.arange(3.0)] * 2)
    model.add_nodes(made.points)
    model.add("plate", Shell(offset=0.1), made.connectivity, plate(1.0, 0.2, 0.1))
    model.fix(made.lattice[0])
    system = System(model)
    bends = np.isin(system.dofs.free % 6, [2, 3, 4])
    assert system.pattern.matrix(system.assemble(None)).toarray()[np.ix_(bends, ~bends)].any()
