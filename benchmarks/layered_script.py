"""Slab 3 for OpenSees with cracking layered shells, which the ordinary export leaves elastic."""

from importlib.resources import files
from typing import Any

import numpy as np

from slabfem.formats.export import plain
from slabfem.formats.export.opensees import Script
from slabfem.materials.concrete import Concrete
from slabfem.solver.model import Block
from slabfem.structures.structure import Structure

_LAYERS = 3


class _Layered(Script):
    def shell_section(self, block: Block) -> int:
        """ASDConcrete3D in the cover. The ribs are the same, scaled to their shear stiffness."""
        concrete = next(p.law for p in block.law.parts if isinstance(p.law, Concrete))
        plies, layers = plain.plies(block, 1.0), []
        for ply in plies:
            material = self._concrete(concrete, ply.plane[2, 2] / concrete.stiffness[2, 2])
            layers += [material, (ply.top - ply.bottom) / _LAYERS] * _LAYERS
        empty = self.define("nDMaterial", "ElasticIsotropic", 1e-6, 0.0)
        layers += [self.define("nDMaterial", "PlateFiber", empty), -plies[0].bottom - plies[-1].top]
        return self.define("section", "LayeredShell", len(layers) // 2, *layers)

    def _concrete(self, law: Concrete, share: float) -> int:
        # The curves are for a band 1 in wide; OpenSees scales them to each element.
        decay = np.linspace(0, 5, 11)
        stretch = (
            law.tensile_strength / law.modulus + decay * law.fracture_energy / law.tensile_strength
        )
        tension = law.tensile_strength * np.exp(-decay)
        shortening, compression = (
            np.array([law.strength / law.modulus, 1.0]),
            np.full(2, law.strength),
        )
        curves: list[Any] = []
        for side, strains, stresses in (("T", stretch, tension), ("C", shortening, compression)):
            damage = np.maximum(1 - stresses / (law.modulus * strains), 0)
            curves += [
                f"-{side}e",
                0.0,
                *strains,
                f"-{side}s",
                0.0,
                *share * stresses,
                f"-{side}d",
                0.0,
                *damage,
            ]
        options = "-implex", "-autoRegularization", 1.0
        solid = self.define(
            "nDMaterial", "ASDConcrete3D", share * law.modulus, law.poisson, *curves, *options
        )
        return self.define("nDMaterial", "PlateFiber", solid)


def script(model: Structure) -> str:
    driver = files("slabfem.formats.export").joinpath("opensees_driver.txt").read_text()
    return "\n".join(
        ["import openseespy.opensees as ops", *_Layered(model.problem()).lines(), driver]
    )
