"""The keys of a `beam` model file."""

from itertools import accumulate
from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from slabfem import units as u
from slabfem.design import studs as stud_models
from slabfem.structures import measured_curve
from slabfem.structures.outcome import Design, Outcome, Progress, Quantity
from slabfem.structures.schema import (
    Force,
    KeyedError,
    Length,
    Moment,
    Share,
    SteelStrength,
    Table,
    choice,
    current_units,
    default,
    derived,
    measure,
    one_or_more,
    whole,
)
from slabfem.structures.structure import Structure
from slabfem.structures.tables import (
    Curve,
    DeckProfile,
    PlanLength,
    Settings,
    SheetThickness,
    Slab,
    SteelShape,
    Stud,
    check_mesh_size,
)

if TYPE_CHECKING:
    from slabfem.structures.problem import Problem

_Types = Literal["linear", "static", "pushover", "cyclic"]
_Elements = Literal["line", "shell", "solid"]
_StudModels = Literal[
    "best-estimate",
    "ollgaard",
    "aisc-1986",
    "aisc-1993",
    "aisc-360-22",
    "rambo-roddenberry",
    "eurocode-4",
]
_Laws = Literal["ollgaard", "linear"]
_RibPositions = Literal["middle", "strong", "weak", "staggered"]
_Construction = Literal["shored", "unshored", "none"]
_Modes = Literal["steel-yielding", "concrete-crushing", "stud-failure"]
Position = Annotated[float, measure(u.LENGTH, -1e6, 1e6)]
BarArea = Annotated[float, measure(u.LENGTH, 0.0, 1.0)]
_MAX_ROWS = 2000


class BeamSteel(SteelShape):
    fy: SteelStrength
    fy_web: SteelStrength = derived()
    fu: SteelStrength = derived()

    @model_validator(mode="after")
    def _strengths(self) -> Self:
        self.fill("fy_web", self.fy)
        fy, ksi = max(self.fy, self.fy_web), current_units.get().ksi
        # ASTM's minimums: A36 has 58 ksi, grade 50 has 65, and stronger grades add about 15.
        self.fill("fu", max(58 * ksi, fy + 15 * ksi))
        if self.fu < fy:
            raise KeyedError("fu", f"{self.fu:g} is below the yield stress, {fy:g}. Check both.")
        return self


class BeamSlab(Slab):
    width: Annotated[float, measure(u.LENGTH, 2, 1200)]


class BeamDeck(DeckProfile):
    thickness: SheetThickness | None = None


class Reinforcement(Table):
    """Bars smeared into a sheet. Areas are per width of slab, and `depth` is from its top."""

    longitudinal: BarArea = derived()
    transverse: BarArea = derived()
    depth: Length = derived()
    fy: SteelStrength = default(60.0, u.STRESS)


class BeamStuds(Stud):
    """A measured `curve` for one stud replaces Ollgaard's, and is scaled to `strength` if that is
    given. One that never falls breaks at `slip_capacity`; one that falls is followed to its end."""

    positions: (
        Annotated[tuple[Position, ...], Field(min_length=1, max_length=_MAX_ROWS), one_or_more()]
        | None
    ) = None
    spacing: Length | None = None
    symmetric: bool = False
    per_row: Annotated[tuple[Annotated[int, whole(1, 20)], ...], one_or_more()] = (1,)
    rib_position: Annotated[
        tuple[Annotated[_RibPositions, choice(_RibPositions)], ...], one_or_more()
    ] = ("middle",)
    model: Annotated[_StudModels, choice(_StudModels)] = "best-estimate"
    fu: SteelStrength = derived()
    strength: Annotated[float, measure(u.FORCE, 1e-6, 1e9)] | None = None
    law: Annotated[_Laws, choice(_Laws)] = "ollgaard"
    stiffness: Annotated[float, measure(u.LINE_FORCE, 1e-6, 1e12)] | None = None
    curve: Curve | None = None
    bond: bool = True
    slip_capacity: Annotated[float, measure(u.LENGTH, 0.01, 1e3)] = derived()

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        # The minimum for studs was 60 ksi when the older editions were written, and is 65 ksi now.
        self.fill("fu", (60 if self.model.startswith("aisc-19") else 65) * current_units.get().ksi)
        if (self.positions is None) == (self.spacing is None):
            raise KeyedError("positions", "give either positions or spacing, and not both.")
        for key in ("per_row", "rib_position"):
            count, rows = len(getattr(self, key)), len(self.positions or [0])
            if count not in (1, rows):
                wanted = f"one for each of the {rows} positions" if self.positions else "positions"
                raise KeyedError(key, f"it has {count} values. Give one value, or {wanted}.")
        if (self.law == "linear") != (self.stiffness is not None):
            raise KeyedError(
                "stiffness", 'law = "linear" and stiffness go together. Give both or neither.'
            )
        if self.curve and self.law == "linear":
            raise KeyedError("curve", 'keep either this, or law = "linear".')
        if self.curve:
            self.fill("strength", max(self.curve.forces))
        return self


class Loading(Table):
    points: (
        Annotated[tuple[Position, ...], Field(min_length=1, max_length=200), one_or_more()] | None
    ) = None
    uniform: bool = False
    self_weight: Annotated[_Construction, choice(_Construction)] = "shored"

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.uniform == (self.points is not None):
            raise KeyedError("points", "give either points or uniform = true, and not both.")
        return self


class BeamSettings(Settings):
    type: Annotated[_Types, choice(_Types)] = "pushover"
    elements: Annotated[_Elements, choice(_Elements)] = "line"
    load: Annotated[
        tuple[Annotated[float, measure(u.FORCE, 0.0)], ...],
        Field(min_length=1, max_length=1000),
        one_or_more(),
    ] = ()
    displacement: Length = derived()
    stop_below: Share = derived()
    amplitudes: (
        Annotated[tuple[Length, ...], Field(min_length=1, max_length=100), one_or_more()] | None
    ) = None
    cycles: Annotated[int, whole(1, 100)] = 1
    shear_deformation: bool = True

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.type == "cyclic" and not self.amplitudes:
            raise KeyedError("amplitudes", "missing. List the deflections to unload from.")
        if self.load and not self.load[0] > 0:
            raise KeyedError("load", "it starts with 0. Give a positive load first.")
        if not self.shear_deformation and self.elements != "line":
            raise KeyedError("shear_deformation", 'only elements = "line" can leave it out.')
        return self


class Measured(Table):
    load: Force | None = None
    deflection: Length | None = None
    end_slip: Length | None = None
    bottom_strain: Annotated[float, measure(u.RATIO, 1e-9, 1.0)] | None = None
    peak_load: Force | None = None
    peak_moment: Moment | None = None
    mode: Annotated[_Modes, choice(_Modes)] | None = None


class Beam(Structure):
    """A steel beam along x under a slab, on a pin at x = 0 and a roller at the end of each span."""

    kind: Annotated[Literal["beam"], choice(Literal["beam"])] = "beam"
    span: Annotated[tuple[PlanLength, ...], Field(min_length=1, max_length=20), one_or_more()]
    steel: BeamSteel
    slab: BeamSlab
    deck: BeamDeck | None = None
    reinforcement: Reinforcement = Field(default_factory=Reinforcement)
    studs: BeamStuds
    load: Loading
    analysis: BeamSettings = Field(default_factory=BeamSettings)
    test: Measured | None = None

    QUANTITIES = (
        Quantity("peak_load", "Peak load", u.FORCE),
        Quantity("peak_moment", "Peak moment", u.MOMENT, "moment_strength"),
        Quantity("mode", "Failure mode"),
        Quantity("stud_force", "Stud force in one shear span", u.FORCE),
        Quantity("degree_of_connection", "Degree of connection"),
        Quantity("yield_load", "Load at first yield", u.FORCE),
        Quantity("allowable_load", "Allowable load", u.FORCE),
        Quantity("service_load", "At the service load", u.FORCE),
        Quantity("service_deflection", "  deflection", u.LENGTH),
        Quantity("effective_inertia", "  effective inertia", u.INERTIA),
        Quantity("transformed_inertia", "    transformed", u.INERTIA),
        Quantity("lower_bound_inertia", "    lower bound", u.INERTIA),
        Quantity("effective_section_modulus", "  effective section modulus", u.SECTION_MODULUS),
        Quantity("effective_width", "  effective width", u.LENGTH),
        Quantity("concrete_stress", "  concrete stress", u.STRESS),
        Quantity("load", "At the last step", u.FORCE),
        Quantity("deflection", "  deflection", u.LENGTH, "newmark_deflection"),
        Quantity("end_slip", "  end slip", u.LENGTH, "newmark_end_slip"),
        Quantity("bottom_strain", "  bottom strain"),
    )

    @property
    def supports(self) -> list[float]:
        return [0.0, *accumulate(self.span)]

    @property
    def length(self) -> float:
        return self.supports[-1]

    @property
    def cover(self) -> float:
        """The thickness of concrete over the deck."""
        return self.slab.thickness - (self.deck.height if self.deck else 0.0)

    @property
    def ribs_across(self) -> bool:
        return self.deck is not None and self.deck.ribs == "y"

    @model_validator(mode="after")
    def _complete(self) -> Self:
        from slabfem.structures.beam.closed_form import Formulas

        self._check_geometry()
        studs, settings, bars = self.studs, self.analysis, self.reinforcement
        capacity = stud_models.slip_capacity(
            studs.diameter, self.slab.fc, self.ribs_across, self.system
        )
        if studs.curve and measured_curve.softens(studs.curve):
            capacity = max(measured_curve.last_peak_slip(studs.curve), 0.01 * self.system.inch)
        studs.fill("slip_capacity", capacity)
        formulas = Formulas(self)
        bars.fill("depth", self.cover / 2)
        bars.fill("longitudinal", 0.001 * self.cover)
        bars.fill("transverse", max(0.001 * self.cover, formulas.splitting_force / bars.fy))
        settings.fill("element_size", min(self.span) / 40)
        along = self.length / settings.element_size
        across = 1 if settings.elements == "line" else 12 + self.slab.width / settings.element_size
        check_mesh_size(10 * along * across, 100_000 if settings.elements == "line" else 1_000_000)
        settings.fill("steps", {"linear": 1, "pushover": 40}.get(settings.type, 10))
        settings.fill("stop_below", 0.0 if "displacement" in settings.model_fields_set else 0.85)
        settings.fill("displacement", max(self.span) / 10)
        settings.fill("load", (formulas.default_service_load,))
        return self

    def _check_geometry(self) -> None:
        if self.deck:
            self.deck.check_cover(self.slab)
        self.studs.check_fit(self.slab, self.deck)
        slack, label = 1e-6 * self.length, self.system.label(u.LENGTH)
        last = self.length / 2 if self.studs.symmetric else self.length
        for position in self.studs.positions or ():
            if not -slack <= position <= last + slack:
                place = "the left half, which is mirrored" if self.studs.symmetric else "the span"
                raise KeyedError(
                    "studs.positions",
                    f"a stud at {position:g} {label} is off {place}. Give positions from 0 to {last:g}.",
                )
        if self.studs.spacing and not 1 <= self.length / self.studs.spacing + 1e-6 <= _MAX_ROWS:
            raise KeyedError(
                "studs.spacing", f"it must give 1 to {_MAX_ROWS} rows. Check its unit."
            )
        for point in self.load.points or ():
            if (
                not 0 < point < self.length
                or min(abs(point - x) for x in self.supports) < 1e3 * slack
            ):
                raise KeyedError(
                    "load.points",
                    f"a load at {point:g} {label} is off the span or on a support. "
                    f"Give positions between the supports, from 0 to {self.length:g}.",
                )
        if self.slab.width < 1.05 * self.steel.shape(self.system).flange_width:
            raise KeyedError("slab.width", "it is no wider than the flange. Check its unit.")
        if self.reinforcement.depth >= self.cover:
            raise KeyedError(
                "reinforcement.depth", f"give less than the cover, {self.cover:g} {label}."
            )

    def design(self) -> Design:
        from slabfem.structures.beam.closed_form import design

        return design(self)

    def analyse(self, progress: Progress) -> Outcome:
        from slabfem.structures.beam.analysis import analyse

        return analyse(self, progress)

    def problem(self) -> "Problem":
        from slabfem.structures.beam.analysis import problem

        return problem(self)
