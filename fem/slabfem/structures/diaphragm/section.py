"""The materials of a diaphragm's slab."""

import numpy as np

from slabfem.design.materials import STEEL_MODULUS_KSI, STEEL_POISSON
from slabfem.materials.elastic import Elastic, isotropic, shear_modulus, springs
from slabfem.structures import laws
from slabfem.structures.diaphragm.description import Diaphragm
from slabfem.structures.ribbed_slab import Layer, RibbedSlab


def slab_section(diaphragm: Diaphragm) -> RibbedSlab:
    slab, deck, units = diaphragm.slab, diaphragm.deck, diaphragm.system
    modulus = STEEL_MODULUS_KSI * units.ksi
    along = modulus * deck.thickness * deck.developed_ratio
    shear = shear_modulus(modulus, STEEL_POISSON) * deck.thickness / deck.developed_ratio
    folded = springs(0.0, along, shear) if deck.ribs == "y" else springs(along, 0.0, shear)
    pan = isotropic(modulus, STEEL_POISSON, 2).stiffness * (deck.pan_thickness or 0.0)
    sheet = Layer(Elastic(folded.stiffness + pan), 0.0, deck.height, 1 / deck.height, np.eye(3))
    return RibbedSlab(
        slab.thickness, deck, lambda size: laws.concrete(slab, units, size, True), [sheet]
    )
