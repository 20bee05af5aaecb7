"""Frame sections.

A frame has six strains: stretch, twist, curvature about y and about z, and shear along y and along
z. The fibre at (y, z) stretches by stretch + z curvature_y - y curvature_z.
"""

from slabfem.materials.elastic import Elastic, shear_modulus, springs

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
