"""Finds the faults of a floor's plan, before any mesh is made."""

import numpy as np

from slabfem.structures.floor.description import Floor, Line
from slabfem.structures.floor.layout import Layout, Mask
from slabfem.structures.schema import KeyedError


def check_plan(floor: Floor) -> None:
    layout = Layout(floor)
    for number, opening in enumerate(floor.openings, 1):
        framed = layout.framed[layout.between(0, *opening.x), layout.between(1, *opening.y)]
        if not (layout.covers(0, *opening.x) and layout.covers(1, *opening.y) and framed.all()):
            raise KeyedError(
                f"openings[{number}]",
                "it lies outside the slab, wholly or in part. Keep it within the bays that have a "
                f"floor, inside {_extent(layout)}.",
            )
    for key, cells in (("grid.omit", layout.framed), ("openings", layout.filled)):
        if not _in_one_piece(cells):
            raise KeyedError(
                key,
                "the slab is not left in one piece. Join its parts, or give each its own model.",
            )
    for key, lines in (("walls", floor.walls), ("load.lines", floor.load.lines)):
        for number, line in enumerate(lines, 1):
            _check_line(layout, line, f"{key}[{number}]")
    for number, load in enumerate(floor.load.points, 1):
        i, j = (layout.locate(axis, load.at[axis]) for axis in (0, 1))
        on_slab = layout.filled[max(i - 1, 0) : i + 1, max(j - 1, 0) : j + 1].any()
        inside = layout.covers(0, load.at[0]) and layout.covers(1, load.at[1])
        if not (inside and (on_slab or layout.member_at((i, j)))):
            raise KeyedError(
                f"load.points[{number}].at", "there is no floor there. Move it onto slab or steel."
            )
    _check_held(floor, layout)
    for number, cut in enumerate(floor.cuts, 1):
        strips = np.flatnonzero(layout.filled.any(axis=1 - cut.axis))
        low, high = layout.lines[cut.axis][[strips[0], strips[-1] + 1]]
        if not low - 1e-9 * (high - low) <= cut.position <= high + 1e-9 * (high - low):
            axis = "xy"[cut.axis]
            raise KeyedError(
                f"cuts[{number}].{axis}",
                f"the cut misses the slab, which runs from {axis} = {low:g} to {high:g}. "
                "Move it between those.",
            )


def _extent(layout: Layout) -> str:
    x, y = layout.lines
    return f"x = {x[0]:g} to {x[-1]:g} and y = {y[0]:g} to {y[-1]:g}"


def _in_one_piece(cells: Mask) -> bool:
    """Cells that meet only at a corner are not joined."""
    left = {(i, j) for i, j in np.argwhere(cells).tolist()}
    if not left:
        return False
    reached = [left.pop()]
    while reached:
        i, j = reached.pop()
        found = left & {(i - 1, j), (i + 1, j), (i, j - 1), (i, j + 1)}
        left -= found
        reached += found
    return not left


def _check_line(layout: Layout, line: Line, key: str) -> None:
    if not all(layout.covers(axis, line.start[axis], line.end[axis]) for axis in (0, 1)):
        raise KeyedError(key, f"it runs off the floor. Keep its ends within {_extent(layout)}.")
    if not layout.grip(line)[1].any():
        if line.on:
            raise KeyedError(f"{key}.on", f"there is no {line.on} along it. Move it, or remove on.")
        raise KeyedError(key, "it touches no part of the floor. Move it onto slab or steel.")


def _check_held(floor: Floor, layout: Layout) -> None:
    if any(wall.fixed for wall in floor.walls):
        return
    lines = [{layout.stretch(w).line for w in floor.walls if w.axis == axis} for axis in (0, 1)]
    if loose := [axis for axis, found in zip("xy", lines, strict=True) if not found]:
        raise KeyedError(
            "walls",
            f"nothing holds the floor along {' or '.join(loose)}, so it is a mechanism. A wall holds "
            f"only along its own line: add one that runs along {' and one along '.join(loose)}.",
        )
    if len(lines[0]) == len(lines[1]) == 1:
        x, y = layout.lines[0][lines[1].pop()], layout.lines[1][lines[0].pop()]
        raise KeyedError(
            "walls",
            f"their lines all meet at ({x:g}, {y:g}), so nothing holds the floor against rotation "
            "about that point, and it is a mechanism. Add a wall on another line.",
        )
