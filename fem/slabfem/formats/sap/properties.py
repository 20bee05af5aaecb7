"""SAP2000's materials and sections as laws."""

from dataclasses import dataclass

import numpy as np

from slabfem.arrays import Array
from slabfem.formats.sap.database import Database, Row
from slabfem.materials.beams import SHEAR_RIGID
from slabfem.materials.elastic import Elastic, springs
from slabfem.materials.plates import SHEAR_CORRECTION

_IN_PLANE = np.ix_([0, 1, 3], [0, 1, 3])
_AREA_TYPES = ("shell-thin", "shell-thick", "plate-thin", "plate-thick", "membrane")


@dataclass(frozen=True)
class Material:
    """`compliance` is for (11, 22, 33, 12, 23, 13)."""

    compliance: Array
    weight: float


class Materials:
    def __init__(self, database: Database) -> None:
        table = "MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES"
        self._rows = database.grouped(table, "Material")
        self._general = database.by_name("MATERIAL PROPERTIES 01 - GENERAL", "Material")

    def of(self, section: Row, assignment: Row) -> Material:
        """The section's material, unless the object that has the section overrides it."""
        overridden = assignment.word("MatProp", "default") != "default"
        owner, key = (assignment, "MatProp") if overridden else (section, "Material")
        row, *hotter = owner.look_up(key, self._rows, "material")
        general = self._general.get(owner.text(key).upper())
        if hotter or (general and general.word("SymType", "") == "anisotropic"):
            row.refuse("a material that is anisotropic, or depends on temperature,")
        modulus, poisson = row.positive("E1"), row.number("U12", 0.0)
        if not -1 < poisson < 0.5 and "e2" not in row.values:
            row.fail(f"U12={poisson:g} is not a possible Poisson's ratio.")
        moduli = [row.positive(key, modulus) for key in ("E1", "E2", "E3")]
        # SAP2000 computes an isotropic material's G12 itself, whatever the file says.
        rigidity = modulus / (2 * (1 + poisson))
        rigidities = [rigidity] * 3
        if "e2" in row.values:
            rigidities = [row.positive(key, rigidity) for key in ("G12", "G23", "G13")]
        compliance = np.diag(1 / np.array([*moduli, *rigidities]))
        for i, j, name in ((0, 1, "U12"), (0, 2, "U13"), (1, 2, "U23")):
            compliance[i, j] = compliance[j, i] = -row.number(name, poisson) / moduli[j]
        if np.linalg.eigvalsh(compliance)[0] <= 0:
            row.fail("these Poisson's ratios are not possible with these moduli. Check them.")
        return Material(compliance, row.number("UnitWeight", 0.0))


def area_law(section: Row, material: Material, modifiers: Array) -> tuple[Elastic, bool]:
    """The law, and whether it is thin. `modifiers` are f11, f22, f12, m11, m22, m12, v13, v23."""
    kind = section.word("Type", "shell-thin")
    if section.word("AreaType", "shell") != "shell" or kind not in _AREA_TYPES:
        section.refuse(f"section {section.text('Section')}, of Type={section.text('Type', '')},")
    if section.number("MatAngle", 0.0) and np.ptp(np.diag(material.compliance)[:2]):
        section.refuse("MatAngle with an orthotropic material")
    thickness = section.positive("Thickness")
    bending = section.number("BendThick", 0.0) or thickness
    plane = np.linalg.inv(material.compliance[_IN_PLANE])
    stiffness = np.zeros((9, 9))
    if not kind.startswith("plate"):
        stiffness[:3, :3] = plane * thickness
    if kind != "membrane":
        stiffness[3:6, 3:6] = plane * bending**3 / 12
        stiffness[[6, 7], [6, 7]] = SHEAR_CORRECTION * bending / material.compliance[[5, 4], [5, 4]]
    keys = "F11Mod F22Mod F12Mod M11Mod M22Mod M12Mod V13Mod V23Mod"
    factors = np.append(modifiers * section.numbers(keys, 1.0), 1.0)
    if factors.min() < 0:
        section.fail("a stiffness modifier is negative. Correct it.")
    stiffness *= np.sqrt(np.outer(factors, factors))
    stiffness[8, 8] = stiffness[2, 2]
    return Elastic(stiffness), not kind.endswith("thick")


def frame_law(section: Row, material: Material, modifiers: Array) -> Elastic:
    """`modifiers` are for A, AS2, AS3, J, I22 and I33. SAP2000's axis 2 is our z, and 3 is -y."""
    if section.word("Shape", "") == "nonprismatic":
        section.refuse(f"the nonprismatic section {section.text('SectionName')}")
    area = section.positive("Area")
    sizes = np.array(section.numbers("Area AS2 AS3 TorsConst I22 I33"))
    sizes *= modifiers * section.numbers("AMod A2Mod A3Mod JMod I2Mod I3Mod", 1.0)
    if sizes.min() < 0:
        section.fail("a property is negative. Correct it.")
    # A shear area of zero stands for no shear deformation.
    along_z, along_y = (size or SHEAR_RIGID * area for size in sizes[1:3])
    modulus, rigidity = 1 / material.compliance[0, 0], 1 / material.compliance[3, 3]
    bending = modulus * sizes[[5, 4]]
    return springs(
        modulus * sizes[0], rigidity * sizes[3], *bending, rigidity * along_y, rigidity * along_z
    )
