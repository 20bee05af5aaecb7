"""A beam of two fibre layers in OpenSeesPy, in a plane: python opensees_beam.py JSON SYSTEM ALGORITHM.

Both layers have their nodes on the interface, so zeroLength springs join them with no rigid arms.
Prints the least seconds that building and pushing it take in several tries, and the peak load.
"""

import json
import sys
import time
from itertools import pairwise
from pathlib import Path

import openseespy.opensees as ops

beam, system, algorithm = json.loads(Path(sys.argv[1]).read_text()), *sys.argv[2:]


def build():
    count = len(beam["stations"])
    ops.model("basic", "-ndm", 2, "-ndf", 3)
    ops.geomTransf("Linear", 1)
    for tag, (kind, *values) in enumerate(beam["materials"], 1):
        ops.uniaxialMaterial(kind, tag, *values)
    for layer, fibres in enumerate(beam["layers"]):
        ops.section("Fiber", layer + 1, "-noCentroid")
        for height, area, material in fibres:
            ops.fiber(height, 0.0, area, material)
        ops.beamIntegration("Legendre", layer + 1, layer + 1, 2)
        for node, x in enumerate(beam["stations"], layer * count + 1):
            ops.node(node, x, 0.0)
        for node in range(layer * count + 1, (layer + 1) * count):
            ops.element("dispBeamColumn", node, node, node + 1, 1, layer + 1)
    for node in range(1, count + 1):
        ops.equalDOF(node, node + count, 2, 3)
    for node, material in beam["studs"]:
        ops.element("zeroLength", 2 * count + node, node, node + count, "-mat", material, "-dir", 1)
    ops.fix(1, 1, 1, 0)
    ops.fix(count, 0, 1, 0)
    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    for node in beam["loaded"]:
        ops.load(node, 0.0, -1 / len(beam["loaded"]), 0.0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system(system)
    ops.test("NormUnbalance", 1e-4, 40)
    ops.algorithm(algorithm)
    ops.integrator("LoadControl", 0.0)
    ops.analysis("Static")


def advance(loads, change, halvings=0):
    ops.integrator("DisplacementControl", beam["middle"], 2, -change)
    if ops.analyze(1) == 0:
        loads.append(ops.getLoadFactor(1))
        return True
    return halvings < 8 and all(advance(loads, change / 2, halvings + 1) for _ in range(2))


times = []
for _ in range(10):
    ops.wipe()
    start, loads = time.perf_counter(), []
    build()
    all(advance(loads, after - before) for before, after in pairwise([0.0, *beam["path"]]))
    times.append(time.perf_counter() - start)
if loads[-1] < max(loads):
    print(min(times), max(loads))
