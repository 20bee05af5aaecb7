"""Shell sections.

A shell has nine strains, in its own axes: three in the plane (xx, yy, xy), three curvatures, two
transverse shears (xz, yz) and the drilling strain. The strain at height z is membrane + z curvature.
"""

import numpy as np

from slabfem.arrays import Array
from slabfem.materials.elastic import isotropic, shear_modulus, springs
from slabfem.materials.law import Law
from slabfem.materials.section import Part, acting_on, combine, through_depth

SHELL_STRAINS = 9
SHEAR_CORRECTION = 5 / 6


def layers(law: Law, heights: Array, thicknesses: Array, mapping: Array | None = None) -> Part:
    """Layers of material at the given heights.

    `mapping` (law's strains, 3) turns the plane strain into the law's, for bars or smeared ribs.
    """
    projection = np.zeros((len(heights), 3, SHELL_STRAINS))
    projection[:, :, 0:3] = np.eye(3)
    projection[:, :, 3:6] = heights[:, None, None] * np.eye(3)
    return Part(law, projection if mapping is None else mapping @ projection, thicknesses)


def shell_section(*parts: Part, shear: tuple[float, float]) -> Law:
    """Layers, with elastic transverse `shear` stiffness per width in xz and yz.

    The drilling stiffness equals the in-plane shear stiffness (Hughes and Brezzi, 1989).
    """
    drilling = sum(part.stiffness[2, 2] for part in parts)
    return combine(*parts, acting_on(springs(*shear, drilling), [6, 7, 8], SHELL_STRAINS))


def plate(modulus: float, poisson: float, thickness: float) -> Law:
    """A homogeneous elastic shell."""
    shear = SHEAR_CORRECTION * shear_modulus(modulus, poisson) * thickness
    material = layers(
        isotropic(modulus, poisson, 2), *through_depth(-thickness / 2, thickness / 2, 2)
    )
    return shell_section(material, shear=(shear, shear))
