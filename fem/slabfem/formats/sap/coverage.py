"""Makes sure that nothing in a .s2k file that would change the answer goes unread.

A definition matters only where something names it, and is checked there. So this looks at the other
tables: those that assign something to an object, or a load to a pattern that a case uses.
"""

import re
from collections.abc import Collection

from slabfem.formats.sap.database import Database, Row

_OBJECTS = ("joint", "frame", "area", "solid", "link", "cable", "tendon")
_READ = re.compile(
    r"CONNECTIVITY - (FRAME|AREA|SOLID|LINK)|JOINT COORDINATES"
    r"|JOINT (RESTRAINT|CONSTRAINT) ASSIGNMENTS|JOINT SPRING ASSIGNMENTS 1 - UNCOUPLED"
    r"|(FRAME|AREA) SECTION ASSIGNMENTS|(SOLID|LINK) PROPERTY ASSIGNMENTS"
    r"|(FRAME|AREA|LINK) LOCAL AXES ASSIGNMENTS 1 - TYPICAL"
    r"|FRAME (RELEASE ASSIGNMENTS 1 - GENERAL|(INSERTION POINT|AUTO MESH) ASSIGNMENTS)"
    r"|FRAME PROPERTY MODIFIERS|AREA STIFFNESS MODIFIERS|AREA EDGE CONSTRAINT ASSIGNMENTS"
    r"|JOINT LOADS - (FORCE|GROUND DISPLACEMENT)|AREA LOADS - UNIFORM|LOAD PATTERN DEFINITIONS"
    r"|(AREA|FRAME|SOLID) LOADS - GRAVITY|(AREA|SOLID) LOADS - SURFACE PRESSURE"
    r"|FRAME LOADS - (DISTRIBUTED|POINT)|LINK PROPERTY DEFINITIONS .*"
)
_HARMLESS = re.compile(
    r"DESIGN|^OVERWRITES|OUTPUT STATION|ADDED MASS|JOINT MASSES|LOAD TRANSFER OPTIONS|MERGE NUMBER"
    r"|JOINT PATTERN|OBJECTS AND ELEMENTS|(REFERENCE|MATERIAL) TEMPERATURE|VEHICLE RESPONSE"
)
_ONLY_IF_NONLINEAR = re.compile(r"HINGE|TENSION AND COMPRESSION LIMITS")
# Tables that change nothing while all these keys are zero, "No" or "None".
_NEUTRAL = {
    "JOINT LOCAL AXES ASSIGNMENTS 1 - TYPICAL": "AngleA AngleB AngleC AdvanceAxes",
    "SOLID LOCAL AXES ASSIGNMENTS 1 - TYPICAL": "AngleA AngleB AngleC AdvanceAxes",
    "FRAME OFFSET ALONG LENGTH ASSIGNMENTS": "RigidFactor",
    "FRAME END SKEW ANGLE ASSIGNMENTS": "",
    "AREA AUTO MESH ASSIGNMENTS": "MeshType MeshOption",
    "SOLID AUTO MESH ASSIGNMENTS": "AutoMesh MeshType",
}


def check(database: Database, patterns: Collection[str], nonlinear: bool) -> None:
    """`patterns` are the load patterns that some static case uses."""
    for table, rows in database.items():
        if _READ.fullmatch(table) or _HARMLESS.search(table):
            continue
        if _ONLY_IF_NONLINEAR.search(table) and not nonlinear:
            continue
        for row in rows:
            if _matters(table, row, patterns):
                key = next(key for key in (*_OBJECTS, "loadpat") if key in row.values)
                row.refuse(f"what it gives {key.replace('loadpat', 'pattern')} {row.text(key)}")


def _matters(table: str, row: Row, patterns: Collection[str]) -> bool:
    if "outputcase" in row.values or table.startswith(("MASS", "CASE - ")):
        return False
    if table in _NEUTRAL:
        words = (row.word(key, "0") for key in _NEUTRAL[table].split())
        return any(word not in ("no", "none") and word.strip("0.,") for word in words)
    if "loadpat" in row.values:
        return row.text("LoadPat").upper() in patterns
    return next(iter(row.values)) in _OBJECTS
