"""The order in which the unknowns are eliminated, which decides how much the factor fills in.

It is nested dissection by position. A plane parts the elements by their centres, and the nodes that both
sides share are numbered after those of either side. Each side is then parted in the same way.
"""

import numpy as np

from slabfem.arrays import Array, Indices
from slabfem.compiled import helper, serial
from slabfem.solver.compressed import Lists, inverted

# A part with no more unknowns than this many for each in the mean clique is not parted further.
_LEAF_CLIQUES = 2.0
# The planes that are tried, along each axis.
_BINS = 32


def elimination_order(cliques: Lists, centres: Array, nodes: Indices) -> tuple[Indices, Indices]:
    """The unknowns in their new order, and where each front starts among them, with the end at last.

    Each clique's element is at `centres`, and each unknown belongs to one of the `nodes`. A front is
    a run of unknowns that are eliminated together, and follows straight after those that feed it.
    """
    leaf = _LEAF_CLIQUES * len(cliques.members) / max(len(centres), 1)
    parts = _dissect(*_boxes(cliques, centres, nodes, nodes.max(initial=0) + 1), leaf)[nodes]
    order = np.argsort(parts, kind="stable")
    parents = _elimination_tree(inverted(cliques, len(nodes))[0], order, len(centres))
    places, firsts = _postorder(parents, parts[order])
    order[places] = order.copy()
    return order, np.flatnonzero(firsts)


@serial
def _boxes(
    cliques: Lists, centres: Array, nodes: Indices, count: int
) -> tuple[Array, Array, Indices]:
    """The corners of the box round the centres of each node's elements, and its count of unknowns."""
    low, high = np.full((count, 3), np.inf), np.full((count, 3), -np.inf)
    weights = np.zeros(count, dtype=np.int64)
    for node in nodes:
        weights[node] += 1
    for clique in range(len(centres)):
        for place in range(cliques.starts[clique], cliques.starts[clique + 1]):
            node = nodes[cliques.members[place]]
            for axis in range(3):
                low[node, axis] = min(low[node, axis], centres[clique, axis])
                high[node, axis] = max(high[node, axis], centres[clique, axis])
    return low, high, weights


@serial
def _dissect(low: Array, high: Array, weights: Indices, leaf: float) -> Indices:
    """A number for each node's part or cut, which rises in the order of elimination."""
    queue, count = np.empty(len(weights), dtype=np.int64), 0
    for node in range(len(weights)):
        queue[count] = node
        count += weights[node] > 0
    parts, spare = np.zeros(len(weights), dtype=np.int64), np.empty(count, dtype=np.int64)
    ends, counts = np.zeros(count + 1, dtype=np.int64), np.empty((2, _BINS), dtype=np.int64)
    ends[0], start = count, 0
    # The part that starts at a place in the queue runs to `ends` there. A cut's end is negative.
    while start < count:
        members = queue[start : abs(ends[start])]
        axis, plane = -1, 0.0
        if ends[start] > 0:
            axis, plane = _best_plane(low, high, weights, members, leaf, counts)
        if axis < 0:
            for node in members:
                parts[node] = start
            start += len(members)
            continue
        filled = 0
        for side in range(3):
            first = filled
            for node in members:
                if side == (
                    0 if high[node, axis] < plane else 1 if low[node, axis] >= plane else 2
                ):
                    spare[filled] = node
                    filled += 1
            if filled > first:
                ends[start + first] = (start + filled) * (-1 if side == 2 else 1)
        for place in range(filled):
            members[place] = spare[place]
        if abs(ends[start]) == start + filled:
            ends[start] = -start - filled
    return parts


@helper
def _best_plane(
    low: Array, high: Array, weights: Indices, members: Indices, leaf: float, counts: Indices
) -> tuple[int, float]:
    """The axis and place of the plane that cuts fewest unknowns for the size of the two sides. The
    axis is -1 if the part is to stay whole."""
    total, best, best_axis, best_plane = 0, np.inf, -1, 0.0
    for node in members:
        total += weights[node]
    for axis in range(3 if total > leaf else 0):
        # Only between these does a plane have a node on each side.
        first, last = np.inf, -np.inf
        for node in members:
            first, last = min(first, high[node, axis]), max(last, low[node, axis])
        if not last - first > 1e-9 * (abs(first) + abs(last)):
            continue
        scale = (_BINS - 1) / (last - first)
        for index in range(_BINS):
            counts[0, index] = counts[1, index] = 0
        for node in members:
            for side, x in enumerate((high[node, axis], low[node, axis])):
                index = int(min(max((x - first) * scale + 0.37, 0.0), _BINS - 1.0))
                counts[side, index] += weights[node]
        below, above = 0, total
        for index in range(_BINS - 1):
            below, above = below + counts[0, index], above - counts[1, index]
            cost = (total - below - above + 1) / (below * above)
            if cost < best:
                best, best_axis, best_plane = cost, axis, first + (index + 0.63) / scale
    return best_axis, best_plane


@serial
def _elimination_tree(memberships: Lists, order: Indices, cliques: int) -> Indices:
    """For each place in `order`, the first later one that its elimination changes, or -1 (Liu, 1990)."""
    parents, ancestors = np.full(len(order), -1), np.full(len(order), -1)
    latest = np.full(cliques, -1)
    for place, unknown in enumerate(order):
        for k in range(memberships.starts[unknown], memberships.starts[unknown + 1]):
            clique = memberships.members[k]
            earlier, latest[clique] = latest[clique], place
            while 0 <= earlier < place:
                above, ancestors[earlier] = ancestors[earlier], place
                if above < 0:
                    parents[earlier] = place
                earlier = above
    return parents


@serial
def _postorder(parents: Indices, parts: Indices) -> tuple[Indices, Indices]:
    """New places, and marks where fronts start. A front is a connected piece of the tree within one
    part, so what the elements leave uncoupled stays apart."""
    count = len(parents)
    tops, widths = np.arange(count), np.zeros(count, dtype=np.int64)
    subtrees = np.ones(count, dtype=np.int64)
    for place in range(count):
        if parents[place] >= 0:
            subtrees[parents[place]] += subtrees[place]
    for place in range(count - 1, -1, -1):
        if parents[place] >= 0 and parts[parents[place]] == parts[place]:
            tops[place] = tops[parents[place]]
        widths[tops[place]] += 1
    # Places are handed out from the end: a front's own, and then its children's subtrees before it.
    places, firsts = np.empty(count, dtype=np.int64), np.zeros(count + 1, dtype=np.int64)
    own, children = np.empty(count, dtype=np.int64), np.full(count + 1, count)
    firsts[count] = 1
    for place in range(count - 1, -1, -1):
        if tops[place] == place:
            parent = tops[parents[place]] if parents[place] >= 0 else count
            own[place], children[place] = children[parent], children[parent] - widths[place]
            children[parent] -= subtrees[place]
            firsts[children[place]] = 1
        own[tops[place]] -= 1
        places[place] = own[tops[place]]
    return places, firsts
