"""The keys of a `mesh` model file."""

from typing import TYPE_CHECKING, Annotated, Literal, Self

from pydantic import Field, model_validator

from slabfem import units as u
from slabfem.design import materials
from slabfem.structures.outcome import Design, Outcome, Progress, Quantity
from slabfem.structures.schema import (
    Axis,
    Coordinate,
    Force,
    KeyedError,
    Length,
    Name,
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
from slabfem.structures.tables import Curve, Cut, DeckProfile, SectionName, check_names

if TYPE_CHECKING:
    from slabfem.structures.problem import Problem

_Directions = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
_Elements = Literal["shell", "solid", "frame"]
_Laws = Literal["linear", "ollgaard", "multilinear", "pushout"]
_Shares = Literal["node", "length", "area"]
_Types = Literal["linear", "static", "pushover", "cyclic"]
_Concrete = Literal["nonlinear", "elastic"]
Direction = Annotated[_Directions, choice(_Directions)]
Directions = Annotated[tuple[Direction, ...], one_or_more()]
Range = Annotated[tuple[Coordinate, Coordinate], one_or_more(2)]
Point = tuple[Coordinate, Coordinate, Coordinate]
_Force = Annotated[float, measure(u.FORCE, -1e15, 1e15)]
_Moment = Annotated[float, measure(u.MOMENT, -1e18, 1e18)]
_Size = Annotated[float, measure(u.LENGTH)]
_Inertia = Annotated[float, measure(u.INERTIA, 1e-20, 1e20)]
_Angle = Annotated[float, measure(u.RATIO, -1, 1)]


class Where(Table):
    """Each coordinate is one value, or a range [from, to]."""

    x: Range | None = None
    y: Range | None = None
    z: Range | None = None


class Picked(Table):
    """Picks a part of the mesh. With neither key it takes all of it; with both, what they share."""

    group: Name | None = None
    where: Where | None = None


class Bars(Table):
    """Smeared into a sheet: `area` is per width, and `depth` is from the top face."""

    along: Axis
    area: _Size
    depth: _Size
    fy: SteelStrength = default(60.0, u.STRESS)


class Part(Picked):
    """`fc` makes it concrete and `fy` steel; with neither it is elastic. A shell's middle, or a frame's
    centroid, lies `offset` above its nodes. A frame is a named `section`, a rectangle of `width` and
    `depth`, or has `area`, `inertia`, `weak_inertia` and `torsion`."""

    element: Annotated[_Elements, choice(_Elements)]
    modulus: Annotated[float, measure(u.STRESS, 1e-12, 1e12)] | None = None
    poisson: Annotated[float, measure(u.RATIO, 0.0, 0.499)] | None = None
    density: Annotated[float, measure(u.DENSITY, 0.0, 1e6)] | None = None
    fc: Annotated[float, measure(u.STRESS, 0.7, 25)] | None = None
    fy: SteelStrength | None = None
    fu: SteelStrength | None = None
    thickness: _Size | None = None
    thin: bool = False
    deck: DeckProfile | None = None
    bars: tuple[Bars, ...] = ()
    offset: Coordinate = 0.0
    section: SectionName | None = None
    width: _Size | None = None
    depth: _Size | None = None
    area: Annotated[float, measure(u.AREA, 1e-12, 1e12)] | None = None
    inertia: _Inertia | None = None
    weak_inertia: _Inertia | None = None
    torsion: _Inertia | None = None
    up: tuple[_Angle, _Angle, _Angle] = (0.0, 0.0, 1.0)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        units, steel = current_units.get(), bool(self.fy or self.section)
        if self.fc and steel:
            raise KeyedError("fc", "a part is concrete or steel. Remove fc, or fy and section.")
        if self.fc:
            self.fill("modulus", materials.concrete_modulus(self.fc, self.density or None, units))
        elif steel:
            self.fill("modulus", materials.STEEL_MODULUS_KSI * units.ksi)
        if self.modulus is None:
            raise KeyedError("modulus", "missing. Give modulus, or fc or fy.")
        self.fill("poisson", materials.STEEL_POISSON if steel else materials.CONCRETE_POISSON)
        if self.fu and self.fu < (self.fy or float("inf")):
            raise KeyedError("fu", "it needs an fy that is no greater. Check both.")
        self._check_shape()
        return self

    def _check_shape(self) -> None:
        ways = [("section",), ("width", "depth"), ("area", "inertia", "weak_inertia", "torsion")]
        owners = {"shell": ["thickness", "thin", "deck", "bars", "offset"], "solid": []}
        owners["frame"] = ["offset", *(key for way in ways for key in way)]
        given = [key for key in {*owners["shell"], *owners["frame"]} if getattr(self, key)]
        if stray := sorted(set(given) - set(owners[self.element])):
            raise KeyedError(stray[0], f"a {self.element} has no use for it. Remove it.")
        if self.element == "frame" and sorted(set(given) - {"offset"}) not in map(sorted, ways):
            raise KeyedError("section", f"give one of: {'; '.join(', '.join(w) for w in ways)}.")
        if self.area and (self.fc or self.fy):
            raise KeyedError("area", "yield and cracking need a shape. Give section, or width.")
        if not any(self.up):
            raise KeyedError("up", "it has no direction. Give a vector such as [0, 0, 1].")
        if self.element == "shell":
            if not self.thickness:
                raise KeyedError("thickness", "missing. A shell needs it.")
            deepest = max([self.deck.height if self.deck else 0, *(bar.depth for bar in self.bars)])
            if deepest >= self.thickness:
                raise KeyedError(
                    "thickness", "it must exceed the deck's height and the bars' depth."
                )


class Support(Picked):
    """`displacement` moves the fixed directions, along with the loads."""

    fix: Annotated[Directions, Field(min_length=1)]
    displacement: tuple[Coordinate, Coordinate, Coordinate] | None = None


class Springs(Picked):
    """To the ground, or `to` the nodes of another group that lie in the same places. Nodes that the two
    groups share are split. The directions in `tie` are joined rigidly. Strength and stiffness are
    `per` node, or per length or area of the picked cells."""

    to: Name | None = None
    directions: Annotated[Directions, Field(min_length=1)]
    tie: Directions = ()
    law: Annotated[_Laws, choice(_Laws)] = "linear"
    per: Annotated[_Shares, choice(_Shares)] = "node"
    strength: float | str | None = None
    stiffness: float | str | None = None
    slip_capacity: Length | None = None
    curve: Curve | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        needs = {
            "linear": ["stiffness"],
            "ollgaard": ["strength"],
            "pushout": ["stiffness", "strength"],
            "multilinear": ["curve"],
        }[self.law]
        for key in ("strength", "stiffness", "curve"):
            if (getattr(self, key) is None) == (key in needs):
                raise KeyedError(
                    key, f'law = "{self.law}" takes {" and ".join(needs)}, and no more.'
                )
        turning = [name for name in self.directions if name.startswith("r")]
        if turning and (self.law != "linear" or len(turning) < len(self.directions)):
            raise KeyedError(
                "directions", "give rotations a linear [[springs]] table of their own."
            )
        if set(self.tie) & set(self.directions) or (self.tie and not self.to):
            raise KeyedError("tie", "it needs to, and directions that have no spring.")
        over = ["node", "length", "area"].index(self.per)
        for key, power in (("strength", 0), ("stiffness", 1 if turning else -1)):
            if (given := getattr(self, key)) is not None:
                size = u.Dimension(f"{key} per {self.per}", 1, power - over, ("kip/in", "N/mm"))
                try:
                    self.__dict__[key] = measure(size, 1e-15, 1e18).func(given)  # type: ignore[call-arg]
                except ValueError as error:
                    raise KeyedError(key, str(error)) from None
        return self


class MeshLoad(Picked):
    """`force` and `moment` are totals. `pressure` pushes on a solid's faces, and against a shell's
    normal, which is down on a level slab. A `held` load goes on first, and stays as it is."""

    force: tuple[_Force, _Force, _Force] | None = None
    moment: tuple[_Moment, _Moment, _Moment] | None = None
    pressure: Annotated[float, measure(u.STRESS, -1e12, 1e12)] | None = None
    self_weight: bool = False
    held: bool = False

    @model_validator(mode="after")
    def _something(self) -> Self:
        if not (self.force or self.moment or self.pressure is not None or self.self_weight):
            raise KeyedError(
                "force", "missing. Give force, moment, pressure or self_weight = true."
            )
        return self


class Probe(Table):
    """Reads the node that is nearest to `at`, within `group` if that is given."""

    name: Name
    at: Point
    group: Name | None = None


class MeshSettings(Table):
    """`load` scales the loads that are not held to this total. `displacement` and `amplitudes` are the
    mean displacement under them."""

    type: Annotated[_Types, choice(_Types)] = "linear"
    concrete: Annotated[_Concrete, choice(_Concrete)] = "nonlinear"
    steps: Annotated[int, whole(1, 20_000)] = derived()
    load: Force | None = None
    displacement: _Size | None = None
    amplitudes: Annotated[tuple[_Size, ...], Field(max_length=200), one_or_more()] = ()
    cycles: Annotated[int, whole(1, 100)] = 3

    @model_validator(mode="after")
    def _complete(self) -> Self:
        self.fill("steps", {"linear": 1, "static": 10, "pushover": 50, "cyclic": 32}[self.type])
        if self.type == "cyclic" and not self.amplitudes:
            raise KeyedError("amplitudes", "missing. List the displacements to cycle to.")
        return self


class MeshModel(Structure):
    """Parts, supports, springs and loads on a mesh file. `mesh_unit` is the length of 1 in that file."""

    kind: Annotated[Literal["mesh"], choice(Literal["mesh"])] = "mesh"
    mesh: str
    mesh_unit: _Size = 1.0
    parts: Annotated[tuple[Part, ...], Field(min_length=1)]
    supports: tuple[Support, ...] = ()
    springs: tuple[Springs, ...] = ()
    loads: tuple[MeshLoad, ...] = ()
    probes: tuple[Probe, ...] = ()
    cuts: tuple[Cut, ...] = ()
    analysis: MeshSettings = Field(default_factory=MeshSettings)

    FILE_KEY = "mesh"
    QUANTITIES = (
        Quantity("peak_load", "Largest load", u.FORCE),
        Quantity("load", "Final load", u.FORCE),
        Quantity("displacement", "  mean displacement under it", u.LENGTH),
        Quantity("max_displacement", "  largest displacement", u.LENGTH),
        Quantity("reaction", "  reaction", u.FORCE),
        Quantity("probes.*.displacement", "  displacement of", u.LENGTH),
        *Cut.QUANTITIES,
        Quantity("ductility", "Ductility"),
    )

    @model_validator(mode="after")
    def _complete(self) -> Self:
        check_names("probes", self.probes)
        check_names("cuts", self.cuts)
        moved = any(support.displacement for support in self.supports)
        if not (moved or self.loads):
            raise KeyedError("loads", "missing. Add a [[loads]] table, with force or pressure.")
        if moved and self.analysis.type in ("pushover", "cyclic"):
            raise KeyedError("analysis.type", 'moved supports need "static" or "linear".')
        return self

    def design(self) -> Design:
        return Design(None)

    def analyse(self, progress: Progress) -> Outcome:
        from slabfem.structures.mesh.analysis import analyse

        return analyse(self, progress)

    def problem(self) -> "Problem":
        from slabfem.structures.mesh.analysis import Assembly

        return Assembly(self).problem()
