"""The static load cases and linear combinations of a SAP2000 model."""

from dataclasses import dataclass

from slabfem.formats.sap.database import NO_ROW, Database, Row


@dataclass(frozen=True)
class Case:
    """`patterns` has each load pattern's factor. A nonlinear case may go on from the end of an
    `earlier` one, and if it has a `control` row, it runs to a joint's displacement."""

    name: str
    patterns: dict[str, float]
    nonlinear: bool = False
    earlier: "Case | None" = None
    control: Row | None = None


class Cases:
    """`combinations` has each one's factors on the cases. `skipped` names what is not run."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self.patterns = database.by_name("LOAD PATTERN DEFINITIONS", "LoadPat")
        self._rows = database.by_name("LOAD CASE DEFINITIONS", "Case")
        self._loads = database.grouped("CASE - STATIC 1 - LOAD ASSIGNMENTS", "Case")
        self.static: dict[str, Case] = {}
        self.skipped: list[str] = []
        for name, row in (
            self._rows or {name: rows[0] for name, rows in self._loads.items()}
        ).items():
            if row.word("Type", "linstatic") in ("linstatic", "nonstatic"):
                self.static[name] = self._case(row, ())
            else:
                self.skipped.append(row.text("Case"))
        if not (self._rows or self._loads):
            for name, row in self.patterns.items():
                self.static[name] = Case(row.text("LoadPat"), {name: 1.0})
        self._combined = database.grouped("COMBINATION DEFINITIONS", "ComboName")
        self.combinations: dict[str, dict[str, float]] = {}
        self._known: dict[str, dict[str, float] | None] = {}
        for name, rows in self._combined.items():
            if (factors := self._factors(name, ())) is None:
                self.skipped.append(rows[0].text("ComboName"))
            else:
                self.combinations[rows[0].text("ComboName")] = factors

    def _case(self, row: Row, later: tuple[str, ...]) -> Case:
        name, patterns = row.text("Case").upper(), dict[str, float]()
        for load in self._loads.get(name, []):
            if load.word("LoadType", "load pattern") != "load pattern":
                load.refuse(f"LoadType={load.text('LoadType')}")
            load.look_up("LoadName", self.patterns, "load pattern")
            pattern = load.text("LoadName").upper()
            patterns[pattern] = patterns.get(pattern, 0.0) + load.number("LoadSF", 1.0)
        nonlinear, earlier = row.word("Type", "") == "nonstatic", None
        if row.word("InitialCond", "zero") != "zero":
            before = row.look_up("InitialCond", self._rows, "case")
            if (
                not nonlinear
                or before.word("Type") != "nonstatic"
                or name in later
                or len(later) > 100
            ):
                row.refuse(f"starting case {row.text('Case')} from {row.text('InitialCond')}")
            earlier = self._case(before, (*later, name))
        if not nonlinear:
            return Case(row.text("Case"), patterns)
        control, options = (
            self._database.by_name(f"CASE - STATIC {table}", "Case").get(name, NO_ROW)
            for table in ("2 - NONLINEAR LOAD APPLICATION", "4 - NONLINEAR PARAMETERS")
        )
        if options.word("GeoNonLin", "none") != "none":
            options.refuse(f"GeoNonLin={options.text('GeoNonLin')}")
        if name in self._database.by_name("CASE - STATIC 5 - NONLINEAR STAGE DEFINITIONS", "Case"):
            row.refuse(f"the staged construction of case {row.text('Case')}")
        pushed = control.word("LoadApp", "full load").startswith("displ")
        return Case(row.text("Case"), patterns, True, earlier, control if pushed else None)

    def _factors(self, name: str, outer: tuple[str, ...]) -> dict[str, float] | None:
        """None if it is not a plain sum of static cases."""
        if name in self.static:
            return {name: 1.0}
        if name not in self._known:
            self._known[name] = self._sum(name, outer)
        return self._known[name]

    def _sum(self, name: str, outer: tuple[str, ...]) -> dict[str, float] | None:
        rows = self._combined.get(name)
        if not rows or rows[0].word("ComboType", "linear add") != "linear add":
            return None
        if name in outer or len(outer) > 100:
            rows[0].fail(f"combination {name} contains itself. Correct it.")
        factors: dict[str, float] = {}
        for row in rows:
            row.look_up("CaseName", {**self._rows, **self.static, **self._combined}, "case")
            inner = self._factors(row.text("CaseName").upper(), (*outer, name))
            if inner is None:
                return None
            for case, factor in inner.items():
                factors[case] = factors.get(case, 0.0) + factor * row.number("ScaleFactor", 1.0)
        return factors
