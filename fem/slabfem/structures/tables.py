"""Tables that several kinds of model file share."""

from math import hypot
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, model_validator

from slabfem import units as u
from slabfem.design import materials
from slabfem.design.sections import ISection, rolled, standard_name
from slabfem.structures.schema import (
    Axis,
    KeyedError,
    Length,
    SteelStrength,
    Table,
    choice,
    current_units,
    default,
    derived,
    measure,
    whole,
)

_Concrete = Literal["nonlinear", "elastic"]
PlateThickness = Annotated[float, measure(u.LENGTH, 0.04, 8)]
SheetThickness = Annotated[float, measure(u.LENGTH, 0.01, 0.25)]
FastenerDiameter = Annotated[float, measure(u.LENGTH, 0.1, 2)]
PlanLength = Annotated[float, measure(u.LENGTH, 12, 12_000)]

# A deck's webs are taken to run this far sideways for their height (67 degrees), as common decks' do.
_WEB_RUN = 5 / 12


class Slab(Table):
    thickness: Annotated[float, measure(u.LENGTH, 0.5, 48)]
    fc: Annotated[float, measure(u.STRESS, 0.7, 25)]
    density: Annotated[float, measure(u.DENSITY, 50 / 1728e3, 300 / 1728e3)] = derived()
    modulus: Annotated[float, measure(u.STRESS, 200, 12_000)] = derived()
    tensile_strength: Annotated[float, measure(u.STRESS, 0.01, 2.5)] = derived()

    @model_validator(mode="after")
    def _complete(self) -> Self:
        units = current_units.get()
        given_density = self.density if "density" in self.model_fields_set else None
        self.fill("modulus", materials.concrete_modulus(self.fc, given_density, units))
        self.fill("density", materials.NORMAL_WEIGHT_PCF * units.pcf)
        self.fill("tensile_strength", materials.tensile_strength(self.fc, self.density, units))
        if self.tensile_strength > self.fc / 3:
            raise KeyedError("tensile_strength", "it exceeds a third of fc. Check its unit.")
        return self


class DeckProfile(Table):
    height: Annotated[float, measure(u.LENGTH, 0.25, 12)]
    rib_width: Annotated[float, measure(u.LENGTH, 0.25, 36)]
    pitch: Annotated[float, measure(u.LENGTH, 0.5, 48)]
    ribs: Axis

    @model_validator(mode="after")
    def _ribs_fit(self) -> Self:
        if self.rib_width >= self.pitch:
            raise KeyedError(
                "rib_width",
                f"{self.rib_width:g} is not less than the pitch, {self.pitch:g}. "
                "Give the mean width of one concrete rib.",
            )
        return self

    @property
    def fill_ratio(self) -> float:
        """The share of the deck's depth that is concrete."""
        return self.rib_width / self.pitch

    @property
    def top_width(self) -> float:
        """Of a concrete rib."""
        return self.rib_width + min(_WEB_RUN * self.height, (self.pitch - self.rib_width) / 2)

    @property
    def developed_ratio(self) -> float:
        """The width of the sheet, flattened, over the width that it covers."""
        return 1 + 2 * (hypot(1, _WEB_RUN) - _WEB_RUN) * self.height / self.pitch

    def check_cover(self, slab: Slab) -> None:
        if slab.thickness <= self.height * (1 + 1e-9):
            raise KeyedError(
                "slab.thickness",
                f"{slab.thickness:g} leaves no concrete over a deck {self.height:g} high. "
                "Give the overall thickness, ribs included.",
            )


class SheetDeck(DeckProfile):
    """A deck whose steel takes part. A cellular one has a flat pan welded under it."""

    thickness: SheetThickness
    fy: SteelStrength = default(40.0, u.STRESS)
    fu: SteelStrength = derived()
    pan_thickness: SheetThickness | None = None
    pan_weld_spacing: Length | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.fill("fu", 1.3 * self.fy)
        if self.fu < self.fy:
            raise KeyedError("fu", f"{self.fu:g} is below fy, {self.fy:g}. Check both.")
        if (self.pan_thickness is None) != (self.pan_weld_spacing is None):
            missing = "pan_thickness" if self.pan_thickness is None else "pan_weld_spacing"
            raise KeyedError(missing, "missing. A pan needs pan_thickness and pan_weld_spacing.")
        return self


class Stud(Table):
    diameter: FastenerDiameter
    height: Annotated[float, measure(u.LENGTH, 0.5, 16)]

    def check_fit(self, slab: Slab, deck: DeckProfile | None, table: str = "studs") -> None:
        if deck and self.height <= deck.height * (1 + 1e-9):
            raise KeyedError(
                f"{table}.height",
                f"a stud {self.height:g} tall does not rise above a deck {deck.height:g} high. "
                "Give its height after welding, from the flange.",
            )
        if self.height > slab.thickness * (1 + 1e-9):
            raise KeyedError(
                f"{table}.height",
                f"a stud {self.height:g} tall sticks out of a slab {slab.thickness:g} thick. "
                "Use a shorter stud or a thicker slab.",
            )


class SteelShape(Table):
    """A rolled section by name, or three plates."""

    section: Annotated[str, AfterValidator(standard_name)] | None = None
    depth: Annotated[float, measure(u.LENGTH, 2, 240)] | None = None
    flange_width: Annotated[float, measure(u.LENGTH, 1, 80)] | None = None
    flange_thickness: PlateThickness | None = None
    web_thickness: PlateThickness | None = None
    bottom_flange_width: Annotated[float, measure(u.LENGTH, 1, 80)] | None = None
    bottom_flange_thickness: PlateThickness | None = None
    modulus: Annotated[float, measure(u.STRESS, 5_000, 60_000)] = default(
        materials.STEEL_MODULUS_KSI, u.STRESS
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        needed = ("depth", "flange_width", "flange_thickness", "web_thickness")
        plates = (*needed, "bottom_flange_width", "bottom_flange_thickness")
        given = [key for key in plates if getattr(self, key) is not None]
        if self.section and given:
            raise KeyedError(
                given[0], "section already sets this. Give a name or plates, not both."
            )
        missing = [key for key in needed if key not in given]
        if not self.section and missing:
            key = missing[0] if given else "section"
            raise KeyedError(key, f"missing. Give section, or all of {', '.join(needed)}.")
        shape = self.shape(current_units.get())
        if shape.flange_thickness + shape.bottom_flange_thickness >= shape.depth:
            raise KeyedError("depth", "the flanges leave no web. Give the overall depth.")
        return self

    def shape(self, units: u.Units) -> ISection:
        if self.section:
            return rolled(self.section, units)
        assert self.depth and self.flange_width and self.flange_thickness and self.web_thickness
        return ISection(
            self.depth,
            self.flange_width,
            self.flange_thickness,
            self.web_thickness,
            self.bottom_flange_width or self.flange_width,
            self.bottom_flange_thickness or self.flange_thickness,
        )


class Settings(Table):
    """The keys of [analysis] that mean the same for every kind."""

    concrete: Annotated[_Concrete, choice(_Concrete)] = "nonlinear"
    element_size: Length = derived()
    steps: Annotated[int, whole(1, 20_000)] = derived()


def check_mesh_size(dofs: float, limit: int) -> None:
    """Refuses a mesh that is far too large, before it is made."""
    if dofs > limit:
        raise KeyedError(
            "analysis.element_size",
            f"this mesh would have about {dofs:,.0f} unknowns, over the limit of {limit:,}. "
            "Use larger elements.",
        )
