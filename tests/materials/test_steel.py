"""Von Mises steel, against the uniaxial curve and the yield criterion."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from slabfem.materials.steel import structural_steel
from support import differenced, follow, path_through, work

E, FY, FU = 29_000.0, 50.0, 65.0


def steel(dimensions):
    return structural_steel(E, 0.3, FY, FU, dimensions)


def test_a_fibre_yields_holds_its_plateau_and_hardens():
    strains = [0.001, 0.005, 0.02, 0.05, 0.5]
    elastic, early, late, hardening, last = follow(steel(1), strains)[:, 0]
    assert [elastic, early, late, last] == pytest.approx([29.0, FY, FY, FU])
    assert FY + 2 < hardening < FU - 2


def test_unloading_is_elastic():
    assert follow(steel(1), [0.01, 0.009])[-1, 0] == pytest.approx(FY - 29.0)


@pytest.mark.parametrize(("dimensions", "shear"), [(2, [0, 0, 1]), (3, [0, 0, 0, 0, 1, 0])])
def test_shear_yields_at_fy_over_root_three(dimensions, shear):
    stress = follow(steel(dimensions), [0.01 * np.array(shear)])[0]
    assert stress == pytest.approx(FY / 3**0.5 * np.array(shear), abs=1e-9)


def test_pressure_never_yields():
    stress = follow(steel(3), [[0.01, 0.01, 0.01, 0, 0, 0]])[0]
    assert stress[:3] == pytest.approx(0.01 * E / (1 - 2 * 0.3))


@pytest.mark.parametrize("dimensions", [1, 2, 3])
def test_the_tangent_is_the_derivative_while_hardening(dimensions):
    law = steel(dimensions)
    state = law.initial_state(np.ones((1, 3)))
    strain = np.array([0.04, -0.01, 0.005, 0.02, -0.01, 0.003])[: len(law.stiffness)]
    numerical = differenced(lambda at: law.respond(at[None], state).stress[0], strain, 1e-7)
    assert law.respond(strain[None], state).tangent()[0] == pytest.approx(numerical, abs=0.01)


@given(arrays(float, (4, 3), elements=st.floats(-0.02, 0.02)))
def test_plane_stress_stays_inside_the_yield_surface_and_makes_no_energy(corners):
    strains = path_through(corners, 40)
    stresses = follow(steel(2), strains)
    x, y, shear = stresses.T
    assert np.sqrt(x * x - x * y + y * y + 3 * shear**2).max() <= FU * (1 + 1e-9)
    assert work(strains, stresses).min() >= -1e-12


@given(arrays(float, (6, 1), elements=st.floats(-0.05, 0.05)))
def test_a_fibre_follows_the_same_cycles_as_pure_shear(corners):
    """Shear is a fibre of modulus 3 G, in von Mises' stress and strain."""
    strains, plane = path_through(corners, 5), steel(2)
    fibre = replace(plane, modulus=3 * E / 2.6, dimensions=1)
    shear = follow(plane, strains * [0, 0, 3**0.5])[:, 2]
    assert follow(fibre, strains)[:, 0] == pytest.approx(3**0.5 * shear, abs=1e-8)
