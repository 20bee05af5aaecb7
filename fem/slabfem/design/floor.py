"""A designer's hand rules for a floor that spans between walls."""

from collections.abc import Sequence

# The floor's own deflection over its walls' mean drift, after ASCE 41. ASCE 7 shares the upper limit.
RIGID_RATIO = 0.5
FLEXIBLE_RATIO = 2.0


def verdict(deflection: float, drift: float) -> str:
    """Whether a floor is rigid, semi-rigid or flexible beside the walls that hold it."""
    if deflection > FLEXIBLE_RATIO * drift:
        return "flexible"
    return "rigid" if deflection < RIGID_RATIO * drift else "semi-rigid"


def chord_force(moment: float, depth: float) -> float:
    """T = C = M / d: the chords carry the whole moment, as they must once the slab has cracked."""
    return abs(moment) / depth


def collector_force(
    position: float,
    walls: Sequence[tuple[float, float, float]],
    attached: Sequence[tuple[float, float]],
) -> float:
    """The tension at `position` along a line that gathers an even shear flow from the slab, over the
    stretches (start, end) that are `attached` to it, and hands it to `walls` (start, end, reaction)."""

    def before(start: float, end: float) -> float:
        return min(max(position - start, 0.0), end - start)

    flow = sum(reaction for *_, reaction in walls) / sum(end - start for start, end in attached)
    handed = sum(reaction * before(start, end) / (end - start) for start, end, reaction in walls)
    return flow * sum(before(*stretch) for stretch in attached) - handed
