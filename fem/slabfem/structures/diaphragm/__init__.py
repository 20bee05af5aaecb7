"""The cantilever diaphragm: a slab on a pinned frame, fixed along one edge, pushed along the other."""
