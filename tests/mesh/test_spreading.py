import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from slabfem.mesh.grids import with_midpoints
from slabfem.mesh.spreading import spread

LINE = np.array([0.0, 1.0, 1.5, 4.0, 7.0, 10.0])


@given(st.floats(0, 10), st.floats(0, 20), st.booleans())
def test_weights_keep_a_forces_size_and_position(centre, length, quadratic):
    stations = with_midpoints(LINE) if quadratic else LINE
    numbers, weights = spread(stations, np.array([centre]), length, quadratic)
    assert weights.sum() == pytest.approx(1)
    assert np.sum(weights * stations[numbers]) == pytest.approx(centre, abs=1e-5)


def test_one_quadratic_element_gets_simpsons_weights():
    _, weights = spread(np.array([0.0, 1.0, 2.0]), np.array([1.0]), 2.0, quadratic=True)
    assert weights[0] == pytest.approx([1 / 6, 4 / 6, 1 / 6])
