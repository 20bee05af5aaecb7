"""A slab on deck as laws for membranes, shells and solids.

The concrete over the deck is plain. The ribs are smeared into a layer that has their share of the
volume, and that feels only part of any strain across them, because the voids interrupt it.
Heights are measured up from the soffit.
"""

from dataclasses import dataclass
from math import hypot, log

import numpy as np

from slabfem.arrays import Array
from slabfem.design.materials import CONCRETE_POISSON, STEEL_MODULUS_KSI, STEEL_POISSON
from slabfem.materials.elastic import Elastic, isotropic, shear_modulus, springs
from slabfem.materials.law import Law
from slabfem.materials.plates import SHEAR_CORRECTION, layers, shell_section
from slabfem.materials.section import Part, combine
from slabfem.structures.tables import SheetDeck, Slab
from slabfem.units import Units

# A deck's webs are taken to run this far sideways for their height (67 degrees), as common decks' do.
_WEB_RUN = 5 / 12
_IN_PLANE = [0, 1, 3]


@dataclass(frozen=True)
class Layer:
    """A law that fills a `share` of the volume between two heights. `strains` maps the slab's
    strains, (xx, yy, xy) or all six, to the law's."""

    law: Law
    bottom: float
    top: float
    share: float
    strains: Array

    @property
    def part(self) -> Part:
        return Part(self.law, self.strains[None], np.array([self.share]))


@dataclass(frozen=True)
class RibbedSlab:
    slab: Slab
    deck: SheetDeck
    units: Units

    @property
    def cover(self) -> float:
        return self.slab.thickness - self.deck.height

    @property
    def rib_participation(self) -> float:
        """The share of the ribs that works in in-plane shear.

        The shear flow spreads at 45 degrees from the cover into each rib, and crosses the thin and
        thick parts in series.
        """
        deck, cover = self.deck, self.cover
        top_width = deck.rib_width + min(_WEB_RUN * deck.height, (deck.pitch - deck.rib_width) / 2)
        spread = min(deck.height, top_width / 2)
        in_rib = 2 * log(1 + spread / cover) + (top_width - 2 * spread) / self.slab.thickness
        thickness = deck.pitch / ((deck.pitch - top_width) / cover + in_rib)
        return min(1.0, (thickness - cover) / (deck.fill_ratio * deck.height))

    @property
    def level(self) -> float:
        """The height at which in-plane shear acts without twisting the slab."""
        found = self.layers(2)
        shears = [layer.part.stiffness[2, 2] * (layer.top - layer.bottom) for layer in found]
        return float(
            np.average([(layer.top + layer.bottom) / 2 for layer in found], weights=shears)
        )

    def layers(self, dimensions: int) -> list[Layer]:
        """The cover, the ribs and the sheet, for plane stress (2) or a solid (3)."""
        concrete = isotropic(self.slab.modulus, CONCRETE_POISSON, dimensions)
        x = y = self.rib_participation**0.5
        x, y = (x, 1.0) if self.deck.ribs == "y" else (1.0, y)
        in_ribs = np.diag([x * x, y * y, 1.0, x * y, y, x])
        plane = np.eye(6)[_IN_PLANE]
        if dimensions == 2:
            in_ribs, plane = plane @ in_ribs @ plane.T, np.eye(3)
        height = self.deck.height
        return [
            Layer(concrete, height, self.slab.thickness, 1.0, np.eye(len(in_ribs))),
            Layer(concrete, 0.0, height, self.deck.fill_ratio, in_ribs),
            Layer(self._sheet(), 0.0, height, 1 / height, plane),
        ]

    def membrane(self) -> Law:
        return combine(
            *(
                Part(
                    layer.law,
                    layer.strains[None],
                    np.array([layer.share * (layer.top - layer.bottom)]),
                )
                for layer in self.layers(2)
            )
        )

    def shell(self) -> Law:
        """The section, with its z = 0 at `level`."""
        level, parts = self.level, []
        for layer in self.layers(2):
            part = layers(layer.law, layer.bottom - level, layer.top - level, 2, layer.strains)
            parts.append(Part(part.law, part.projection, part.weights * layer.share))
        solid = sum(layer.part.stiffness * (layer.top - layer.bottom) for layer in self.layers(3))
        along_y, along_x = SHEAR_CORRECTION * np.diag(solid)[4:]
        return shell_section(*parts, shear=(along_x, along_y))

    def solids(self) -> tuple[Law, Law]:
        """The laws of the layer of ribs and of the cover."""
        cover, *ribs = self.layers(3)
        return combine(*(layer.part for layer in ribs)), cover.law

    def _sheet(self) -> Law:
        """Forces per width in the steel. It is an accordion across the ribs."""
        deck, modulus = self.deck, STEEL_MODULUS_KSI * self.units.ksi
        developed = 1 + 2 * (hypot(1, _WEB_RUN) - _WEB_RUN) * deck.height / deck.pitch
        along = modulus * deck.thickness * developed
        shear = shear_modulus(modulus, STEEL_POISSON) * deck.thickness / developed
        folded = springs(0.0, along, shear) if deck.ribs == "y" else springs(along, 0.0, shear)
        pan = isotropic(modulus, STEEL_POISSON, 2).stiffness * (deck.pan_thickness or 0.0)
        return Elastic(folded.stiffness + pan)
