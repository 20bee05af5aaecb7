"""The keys of a `diaphragm` model file."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from slabfem import units as u
from slabfem.structures.outcome import Design, Outcome, Progress, Quantity
from slabfem.structures.schema import (
    Count,
    Force,
    KeyedError,
    Length,
    LineForce,
    Table,
    choice,
    derived,
    measure,
    one_or_more,
    whole,
)
from slabfem.structures.structure import Structure
from slabfem.structures.tables import (
    FastenerDiameter,
    PlanLength,
    Settings,
    SheetDeck,
    Slab,
    SteelShape,
    Stud,
    check_mesh_size,
)

_Types = Literal["linear", "static", "pushover"]
_Elements = Literal["membrane", "shell", "solid"]
_Modes = Literal[
    "diagonal-tension", "interfacial-shear-transverse", "interfacial-shear-parallel", "fasteners"
]
# [north and south, east and west]
PerSide = Annotated[tuple[Count, ...], Field(min_length=2, max_length=2), one_or_more(2)]
EdgeStiffness = Annotated[float, measure(u.LINE_STIFFNESS, 1e-3, 1e7)]
EdgeStrength = Annotated[float, measure(u.LINE_FORCE, 1e-3, 1e6)]

# By kind of element: divisions of a square panel's side, unknowns per element, and their limit.
_MESHES = {
    "membrane": (24, 2, 2_000_000),
    "shell": (16, 6, 2_000_000),
    "solid": (10, 33, 600_000),
}


class Plan(Table):
    width: PlanLength
    length: PlanLength


class EdgeZone(Table):
    stiffness_transverse: EdgeStiffness
    stiffness_parallel: EdgeStiffness
    strength_transverse: EdgeStrength
    strength_parallel: EdgeStrength


class Welds(Table):
    diameter: FastenerDiameter
    per_side: PerSide


class EdgeStuds(Stud):
    per_side: PerSide
    per_row: Annotated[int, whole(1, 6)] = 1
    edge_distance: Length | None = None

    @model_validator(mode="after")
    def _whole_rows(self) -> Self:
        if any(count % self.per_row for count in self.per_side):
            raise KeyedError(
                "per_side",
                f"{list(self.per_side)} studs don't make whole rows of {self.per_row}. "
                "Give the number of studs on a side, not of rows.",
            )
        return self


class DiaphragmSettings(Settings):
    type: Annotated[_Types, choice(_Types)] = "pushover"
    elements: Annotated[_Elements, choice(_Elements)] = "shell"
    load: Force = derived()
    displacement: Length = derived()


class Measured(Table):
    stiffness: LineForce | None = None
    strength: Force | None = None
    displacement_at_peak: Length | None = None
    mode: Annotated[_Modes, choice(_Modes)] | None = None


class Diaphragm(Structure):
    """A slab on deck, fixed along y = 0 (south) and loaded along x at y = length (north)."""

    kind: Annotated[Literal["diaphragm"], choice(Literal["diaphragm"])] = "diaphragm"
    panel: Plan
    slab: Slab
    deck: SheetDeck
    frame: SteelShape
    edge_zone: EdgeZone | None = None
    welds: Welds | None = None
    studs: EdgeStuds | None = None
    analysis: DiaphragmSettings = Field(default_factory=DiaphragmSettings)
    test: Measured | None = None

    QUANTITIES = (
        Quantity("stiffness", "Stiffness", u.LINE_FORCE),
        Quantity("bending_stiffness", "  bending", u.LINE_FORCE),
        Quantity("shear_stiffness", "  shear", u.LINE_FORCE),
        Quantity("edge_zone_stiffness", "  edge zone", u.LINE_FORCE),
        Quantity("strength", "Strength", u.FORCE),
        Quantity("diagonal_tension", "  diagonal tension", u.FORCE),
        Quantity("interfacial_shear", "  interfacial shear", u.FORCE),
        Quantity("fasteners", "  fasteners", u.FORCE),
        Quantity("mode", "Failure mode"),
        Quantity("displacement_at_peak", "Displacement at peak", u.LENGTH),
        Quantity("load", "Final load", u.FORCE),
        Quantity("displacement", "Final displacement", u.LENGTH),
        Quantity("edge_zone_width", "Edge-zone width", u.LENGTH),
        Quantity("edge_crack", "Edge-crack load", u.FORCE),
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.deck.check_cover(self.slab)
        self._check_connection()
        width, length, settings = self.panel.width, self.panel.length, self.analysis
        divisions, unknowns, limit = _MESHES[settings.elements]
        settings.fill(
            "element_size", min((width * length) ** 0.5, 2 * width, 2 * length) / divisions
        )
        check_mesh_size(unknowns * width * length / settings.element_size**2, limit)
        settings.fill("steps", {"linear": 1, "static": 10}.get(settings.type, 50))
        # A quarter inch of slip on all four edges, or a drift of 1/180, is well past any peak.
        slipped = 0.5 * self.system.inch * (1 + length / width)
        settings.fill("displacement", max(slipped, length / 180))
        closed_form = self.design().closed_form
        assert closed_form is not None
        settings.fill("load", 0.4 * closed_form["strength"])
        return self

    def _check_connection(self) -> None:
        if self.studs:
            self.studs.check_fit(self.slab, self.deck)
            if self.edge_zone or self.welds:
                raise KeyedError("studs", "keep either [studs], or [edge_zone] with [welds].")
        elif not self.edge_zone:
            raise KeyedError(
                "edge_zone",
                "missing, so nothing joins the slab to its frame, which is a mechanism. "
                "Add [edge_zone] or [studs].",
            )
        if self.welds and self.welds.diameter <= 2 * self.deck.thickness:
            raise KeyedError("welds.diameter", "it is too small for this sheet. Check its unit.")

    def design(self) -> Design:
        from slabfem.structures.diaphragm.closed_form import design

        return design(self)

    def analyse(self, progress: Progress) -> Outcome:
        from slabfem.structures.diaphragm.analysis import analyse

        return analyse(self, progress)
