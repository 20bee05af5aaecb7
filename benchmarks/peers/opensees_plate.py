"""The two plates in OpenSeesPy: python opensees_plate.py MESH linear|springs SYSTEM ALGORITHM.

Prints the largest displacement, and writes all of them beside the mesh.
"""

import sys

import meshio
import numpy as np
import openseespy.opensees as ops

SIDE, THICKNESS, MODULUS, POISSON, PRESSURE, STUD = 240.0, 5.0, 3600.0, 0.2, 0.001, 20.0
path, case, system, algorithm = sys.argv[1:]
mesh = meshio.read(path)
points, quads = mesh.points, mesh.cells_dict["quad"]

ops.model("basic", "-ndm", 3, "-ndf", 6)
for tag, point in enumerate(points.tolist(), 1):
    ops.node(tag, *point)
ops.section("ElasticMembranePlateSection", 1, MODULUS, POISSON, THICKNESS, 0.0)
for tag, nodes in enumerate((quads + 1).tolist(), 1):
    ops.element("ShellMITC4", tag, *nodes, 1)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)

if case == "linear":
    on_edge = np.isin(points[:, :2], (0.0, SIDE)).any(axis=1)
    shares = np.bincount(quads.ravel()) * SIDE**2 / quads.size
    for tag, (held, share) in enumerate(zip(on_edge, shares.tolist(), strict=True), 1):
        ops.fix(tag, 1, 1, 1, 0, 0, 0) if held else ops.load(tag, 0, 0, -PRESSURE * share, 0, 0, 0)
else:
    slips = np.geomspace(1e-4, 1.0, 60)
    forces = STUD * (1 - np.exp(-18 * slips)) ** 0.4
    ops.uniaxialMaterial("MultiLinear", 1, *np.column_stack([slips, forces]).ravel().tolist())
    for node in np.flatnonzero(points[:, 1] == 0).tolist():
        ground = len(points) + node + 1
        ops.node(ground, *points[node].tolist())
        ops.fix(ground, 1, 1, 1, 1, 1, 1)
        ops.fix(node + 1, 0, 1, 1, 1, 0, 0)
        ops.element("zeroLength", len(quads) + node + 1, ground, node + 1, "-mat", 1, "-dir", 1)
    for node in np.flatnonzero(points[:, 1] == SIDE).tolist():
        ops.load(node + 1, 0.9 * STUD, 0, 0, 0, 0, 0)

steps = 1 if case == "linear" else 50
ops.constraints("Plain")
ops.numberer("Plain" if system in ("SparseSYM", "UmfPack", "Mumps") else "RCM")
ops.system(system)
ops.test("NormUnbalance", 1e-6 * 41 * STUD, 200)
ops.algorithm(algorithm)
ops.integrator("LoadControl", 1 / steps)
ops.analysis("Static")
if ops.analyze(steps):
    raise SystemExit("no convergence")
moved = np.array([ops.nodeDisp(tag) for tag in range(1, len(points) + 1)])
np.save(f"{path}.npy", moved)
print(np.linalg.norm(moved[:, :3], axis=1).max())
