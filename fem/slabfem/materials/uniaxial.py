"""The laws of one strain that a kernel can call by number: those of fibres and of plain springs."""

from slabfem.arrays import Array
from slabfem.compiled import serial
from slabfem.materials import bond, concrete, slip, steel
from slabfem.materials.law import Law

_KINDS = (steel.Steel, concrete.Concrete, slip.SlipLaw, bond.BreakingBond)
_STEEL, _CONCRETE, _SLIP, _BOND = range(len(_KINDS))


def encoded(law: Law) -> tuple[int, Array] | None:
    """The law's number and constants, or None if it is not one of these."""
    if isinstance(law, _KINDS) and len(law.stiffness) == 1:
        return _KINDS.index(type(law)), law.constants
    return None


@serial
def respond(
    kind: int, constants: Array, strain: Array, state: Array, stress: Array, slope: Array
) -> None:
    """Fills `stress` and `slope`, and takes the committed `state` (points, columns) on, in place."""
    if kind == _STEEL:
        steel.respond_uniaxial(constants, strain, state, stress, slope)
    elif kind == _CONCRETE:
        concrete.respond_uniaxial(constants, strain, state, stress, slope)
    elif kind == _SLIP:
        slip.respond_uniaxial(constants, strain, state, stress, slope)
    elif kind == _BOND:
        bond.respond_uniaxial(constants, strain, state, stress, slope)
