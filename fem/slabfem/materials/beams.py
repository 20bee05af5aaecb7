"""Frame sections.

A frame has six strains: stretch, twist, curvature about y and about z, and shear along y and along
z. The fibre at (y, z) stretches by stretch + z curvature_y - y curvature_z.
"""

import numpy as np

from slabfem.arrays import Array
from slabfem.materials.elastic import Elastic, shear_modulus, springs
from slabfem.materials.law import Law
from slabfem.materials.section import Part, acting_on, combine

# A shear area this many times the true area leaves Euler-Bernoulli theory.
SHEAR_RIGID = 1e10


def elastic_beam(
    modulus: float,
    poisson: float,
    *,
    area: float,
    torsion: float,
    inertias: tuple[float, float],
    shear_areas: tuple[float, float] | None = None,
) -> Elastic:
    """`inertias` are about y and z; `shear_areas` are along y and z, or None for a shear-rigid beam."""
    rigidity = shear_modulus(modulus, poisson)
    shear_y, shear_z = shear_areas or (SHEAR_RIGID * area, SHEAR_RIGID * area)
    return springs(
        modulus * area,
        rigidity * torsion,
        modulus * inertias[0],
        modulus * inertias[1],
        rigidity * shear_y,
        rigidity * shear_z,
    )


def fibres(law: Law, heights: Array, areas: Array) -> Part:
    """Fibres of a uniaxial law on the section's z axis."""
    projection = np.zeros((len(heights), 1, 6))
    projection[:, 0, 0], projection[:, 0, 2] = 1.0, heights
    return Part(law, projection, areas)


def fibre_section(*parts: Part, shear: float) -> Law:
    """A section for bending about y, with an elastic `shear` rigidity along z.

    Twist and sideways bending are elastic and nominal: the beam is meant to be held in its plane.
    """
    bending = sum(part.stiffness[2, 2] for part in parts)
    return combine(*parts, acting_on(springs(bending, bending, shear, shear), [1, 3, 4, 5], 6))
