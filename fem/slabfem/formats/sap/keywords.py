"""The keyword format of SAP2000 version 7, translated into today's tables."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from slabfem.errors import InputError
from slabfem.formats.sap.database import NO_ROW, Database, Row

_PAIR = re.compile(r"([A-Za-z]\w*)\s*=\s*(\S+)")
_HARMLESS = ("PATTERN", "OUTPUT", "MASS", "MODE", "MODES", "FUNCTION", "SPEC", "HISTORY")
_DOFS = ("U1", "U2", "U3", "R1", "R2", "R3")
_GLOBAL_DOFS = ("UX", "UY", "UZ", "RX", "RY", "RZ")
_FORCES = ("F1", "F2", "F3", "M1", "M2", "M3")
_SHELL_TYPES = {"SHELL": "Shell", "PLATE": "Plate", "MEMBR": "Membrane"}


def parse(text: str) -> Database:
    translator = _Translator()
    for row in _rows(text):
        if row.table not in _HARMLESS:
            reader = translator.readers.get(row.table)
            (reader or (lambda one: one.refuse("this block")))(row)
    return translator.database


def _rows(text: str) -> Iterator[Row]:
    block, number = "", 0
    for number, whole in enumerate(re.sub(r"&[ \t]*\n", " ", text).rstrip().split("\n"), 1):
        line = whole.partition(";")[0].strip()
        if line.upper() == "END":
            return
        if re.fullmatch(r"[A-Za-z][A-Za-z -]*", line):
            block = " ".join(line.upper().split())
        elif line and block:
            values = {key.lower(): value for key, value in _PAIR.findall(line)}
            if "=" not in line.split()[0]:
                values["label"] = line.split()[0]
            yield Row(block, number, values)
    if not block:
        raise InputError("this is not a SAP2000 text model. Export one with File > Export.")
    raise InputError(
        f"line {number}: the file ends before END, so it is cut short. Export it again."
    )


def _only(row: Row, keys: str) -> None:
    """Any other key could change the answer."""
    for key in row.values.keys() - set(keys.lower().split()):
        if not (key == "csys" and row.text(key) == "0"):
            row.refuse(key.upper())


def _split(row: Row, key: str, names: str) -> dict[str, str]:
    return dict(zip(names.split(), row.text(key, "").split(","), strict=False))


class _Translator:
    def __init__(self) -> None:
        self.database = Database()
        # The last row that opened a definition, and the last that chose a kind of load.
        self._head = self._kind = NO_ROW
        self._place = {"XorR": "0", "Y": "0", "Z": "0"}
        self.readers: dict[str, Callable[[Row], None]] = {
            "SYSTEM": self._system,
            "JOINT": self._joint,
            "RESTRAINT": self._restraint,
            "SPRING": self._spring,
            "CONSTRAINT": self._constraint,
            "MATERIAL": self._material,
            "FRAME SECTION": self._frame_section,
            "SHELL SECTION": self._shell_section,
            "FRAME": self._frame,
            "SHELL": self._shell,
            "SOLID": self._solid,
            "LOAD": self._load,
            "COMBO": self._combination,
        }

    def _add(self, table: str, row: Row, **values: object) -> None:
        self.database.add(table, row.line, **values)
        self.database[table][-1] = replace(self.database[table][-1], table=row.table)

    def _members(self, row: Row) -> list[str]:
        """ADD names one object, or a range of them as first, last, step."""
        parts = row.text("ADD").split(",")
        if len(parts) == 1 and parts != ["*"]:
            return parts
        if len(parts) != 3 or not all(part.isdecimal() and 0 < int(part) < 10**7 for part in parts):
            row.refuse(f"ADD={row.text('ADD')}")
        return [str(label) for label in range(int(parts[0]), int(parts[1]) + 1, int(parts[2]))]

    def _system(self, row: Row) -> None:
        _only(row, "DOF LENGTH FORCE PAGE LINES WARN UP")
        if row.word("UP", "+z").lstrip("+") != "z":
            row.refuse("UP")
        active = row.text("DOF", "ALL").upper().split(",")
        flags = {name: name in active or "ALL" in active for name in _GLOBAL_DOFS}
        self._add("ACTIVE DEGREES OF FREEDOM", row, **flags)
        self._add("PROGRAM CONTROL", row, CurrUnits=f"{row.text('FORCE')}, {row.text('LENGTH')}")

    def _joint(self, row: Row) -> None:
        _only(row, "label X Y Z CR CA")
        if "cr" in row.values or "ca" in row.values:
            place = {"XorR": row.text("CR"), "T": row.text("CA"), "Z": row.text("Z")}
            self._add(
                "JOINT COORDINATES", row, Joint=row.text("label"), CoordType="Cylindrical", **place
            )
            return
        # A coordinate that is left out keeps its last value.
        self._place = {key: row.text(key[0], last) for key, last in self._place.items()}
        self._add("JOINT COORDINATES", row, Joint=row.text("label"), **self._place)

    def _restraint(self, row: Row) -> None:
        _only(row, "ADD DOF")
        named = set(row.text("DOF").upper().split(","))
        if unknown := named - {"ALL", *_DOFS, *_GLOBAL_DOFS}:
            row.fail(f"DOF={unknown.pop()} is not a degree of freedom.")
        flags = {a: bool(named & {a, b, "ALL"}) for a, b in zip(_DOFS, _GLOBAL_DOFS, strict=True)}
        for joint in self._members(row):
            self._add("JOINT RESTRAINT ASSIGNMENTS", row, Joint=joint, **flags)

    def _components(self, row: Row, names: tuple[str, ...]) -> dict[str, float]:
        _only(row, " ".join(["ADD", *_DOFS, *_GLOBAL_DOFS]))
        triples = zip(names, _DOFS, _GLOBAL_DOFS, strict=True)
        return {name: row.number(a, 0.0) + row.number(b, 0.0) for name, a, b in triples}

    def _spring(self, row: Row) -> None:
        values = self._components(row, _DOFS)
        for joint in self._members(row) if "add" in row.values else []:
            self._add("JOINT SPRING ASSIGNMENTS 1 - UNCOUPLED", row, Joint=joint, **values)

    def _constraint(self, row: Row) -> None:
        _only(row, "NAME TYPE AXIS DOF ADD")
        if "name" in row.values:
            self._head, kind = row, row.text("TYPE", "BODY").upper()
            named = row.text("DOF", "ALL").upper().split(",")
            flags = {name: name in named or "ALL" in named for name in _GLOBAL_DOFS}
            table = f"CONSTRAINT DEFINITIONS - {'DIAPHRAGM' if kind == 'DIAPH' else kind}"
            self._add(table, row, Name=row.text("NAME"), Axis=row.text("AXIS", "Auto"), **flags)
        for joint in self._members(row) if "add" in row.values else []:
            name = self._head.text("NAME", "?")
            self._add("JOINT CONSTRAINT ASSIGNMENTS", row, Joint=joint, Constraint=name)

    def _material(self, row: Row) -> None:
        self._head = row if "name" in row.values else self._head
        if "e" in row.values:
            keys = {**_split(row, "E", "E1 E2 E3"), **_split(row, "U", "U12 U13 U23")}
            keys.update(_split(row, "G", "G12 G13 G23"))
            name, weight = self._head.text("NAME", "?"), self._head.text("W", "0")
            table = "MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES"
            self._add(table, row, Material=name, UnitWeight=weight, **keys)

    def _frame_section(self, row: Row) -> None:
        if "name" not in row.values or row.word("TYPE", "prism") != "prism":
            row.refuse("a section that is not prismatic")
        keys = {**_split(row, "I", "I33 I22"), **_split(row, "AS", "AS2 AS3")}
        keys.update(
            Area=row.text("A"), TorsConst=row.text("J", "0"), AddedWeight=row.text("WPL", "0")
        )
        table = "FRAME SECTION PROPERTIES 01 - GENERAL"
        self._add(table, row, SectionName=row.text("NAME"), Material=row.text("MAT"), **keys)

    def _shell_section(self, row: Row) -> None:
        _only(row, "NAME MAT TYPE TH THB MATANG")
        words = row.text("TYPE", "SHELL").upper().split(",")
        kind = _SHELL_TYPES.get(words[0][:5], words[0])
        self._add(
            "AREA SECTION PROPERTIES",
            row,
            Section=row.text("NAME"),
            Material=row.text("MAT"),
            Type=kind + ("" if kind == "Membrane" else "-Thick" if "THICK" in words else "-Thin"),
            Thickness=row.text("TH"),
            BendThick=row.text("THB", row.text("TH")),
            MatAngle=row.text("MATANG", "0"),
        )

    def _frame(self, row: Row) -> None:
        _only(row, "label J SEC NSEG ANG IREL JREL IOFF JOFF RIGID")
        frame = {"Frame": row.text("label")}
        self._add("CONNECTIVITY - FRAME", row, **frame, **_split(row, "J", "JointI JointJ"))
        self._add("FRAME SECTION ASSIGNMENTS", row, **frame, AnalSect=row.text("SEC"))
        self._add(
            "FRAME LOCAL AXES ASSIGNMENTS 1 - TYPICAL", row, **frame, Angle=row.text("ANG", "0")
        )
        offsets = {"LengthI": row.text("IOFF", "0"), "LengthJ": row.text("JOFF", "0")}
        table = "FRAME OFFSET ALONG LENGTH ASSIGNMENTS"
        self._add(table, row, **frame, **offsets, RigidFactor=row.text("RIGID", "0"))
        releases = {
            force + end: dof in row.text(f"{end}REL", "").upper().split(",")
            for end in "IJ"
            for force, dof in zip(("P", "V2", "V3", "T", "M2", "M3"), _DOFS, strict=True)
        }
        self._add("FRAME RELEASE ASSIGNMENTS 1 - GENERAL", row, **frame, **releases)

    def _shell(self, row: Row) -> None:
        _only(row, "label J SEC ANG")
        area, count = {"Area": row.text("label")}, row.text("J").count(",") + 1
        order = "Joint1 Joint2 Joint4 Joint3" if count == 4 else "Joint1 Joint2 Joint3"
        self._add("CONNECTIVITY - AREA", row, **area, **_split(row, "J", order))
        self._add("AREA SECTION ASSIGNMENTS", row, **area, Section=row.text("SEC"))
        self._add(
            "AREA LOCAL AXES ASSIGNMENTS 1 - TYPICAL", row, **area, Angle=row.text("ANG", "0")
        )

    def _solid(self, row: Row) -> None:
        _only(row, "label J MAT I")
        name, joints = row.text("label"), " ".join(f"Joint{n}" for n in range(1, 9))
        self._add("CONNECTIVITY - SOLID", row, Solid=name, **_split(row, "J", joints))
        bends = row.word("I", "y").startswith("y")
        kind = f"{row.text('MAT')} {bends}"
        self._add("SOLID PROPERTY ASSIGNMENTS", row, Solid=name, SolidProp=kind)
        self._add(
            "SOLID PROPERTY DEFINITIONS",
            row,
            SolidProp=kind,
            Material=row.text("MAT"),
            InComp=bends,
        )

    def _load(self, row: Row) -> None:
        if "name" in row.values:
            _only(row, "NAME SW")
            self._head = row
            self._add(
                "LOAD PATTERN DEFINITIONS",
                row,
                LoadPat=row.text("NAME"),
                SelfWtMult=row.text("SW", "0"),
            )
        elif "type" in row.values:
            _only(row, "TYPE ELEM label")
            self._kind = row
        elif "add" in row.values:
            for member in self._members(row):
                self._one_load(row, member, self._kind.word("TYPE", "?"))
        else:
            _only(row, "")

    def _one_load(self, row: Row, member: str, kind: str) -> None:
        common = {"LoadPat": self._head.text("NAME", "?")}
        if kind in ("force", "restraint"):
            table, names = ("FORCE", _FORCES) if kind == "force" else ("GROUND DISPLACEMENT", _DOFS)
            self._add(
                f"JOINT LOADS - {table}",
                row,
                Joint=member,
                **common,
                **self._components(row, names),
            )
            return
        if kind not in ("uniform", "distributed", "concentrated"):
            self._kind.refuse(f"a load of TYPE={kind.upper()}")
        _only(row, "ADD RD U1 U2 U3 UX UY UZ")
        for key in (key.upper() for key in row.values if key.startswith("u")):
            keys = {**common, "Dir": key[1], "CoordSys": "Local" if key[1] in "123" else "GLOBAL"}
            if kind == "uniform":
                self._add("AREA LOADS - UNIFORM", row, Area=member, **keys, UnifLoad=row.text(key))
            elif kind == "concentrated":
                keys.update(RelDist=row.text("RD"), Force=row.text(key))
                self._add("FRAME LOADS - POINT", row, Frame=member, **keys)
            else:
                keys.update({"FOverLB": row.text(key), **_split(row, key, "FOverLA FOverLB")})
                keys.update(_split(row, "RD", "RelDistA RelDistB"))
                self._add("FRAME LOADS - DISTRIBUTED", row, Frame=member, **keys)

    def _combination(self, row: Row) -> None:
        if "name" in row.values:
            self._head = row
            return
        kind = self._head.text("TYPE", "ADD").upper()
        self._add(
            "COMBINATION DEFINITIONS",
            row,
            ComboName=self._head.text("NAME", "?"),
            ComboType="Linear Add" if kind == "ADD" else kind,
            CaseName=next((value for key, value in row.values.items() if key != "sf"), "?"),
            ScaleFactor=row.text("SF", "1"),
        )
