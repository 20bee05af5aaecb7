"""Pushes the model that `layered_script.py` wrote, and prints the load after each step.

Arguments: the model, the system, and the algorithms in the order to try them.
"""

import runpy
import sys

import openseespy.opensees as ops

# In kips: about a millionth of the peak load, which is slabfem's own tolerance.
TOLERANCE = 1e-4
JACK_STIFFNESS = 1e7
# Newton's method converges at once or not at all, so it gives up early.
ITERATIONS = {"Newton": 6, "NewtonLineSearch": 10, "KrylovNewton": 40}

path, system, *algorithms = sys.argv[1:]
model = runpy.run_path(path)

# IMPL-EX extrapolates damage in time. Under DisplacementControl, time is the load factor, which
# changes in each iteration and turns back at the peak. So a stiff jack makes time the displacement.
ground = max(*ops.getNodeTags(), *ops.getEleTags()) + 1
jack = ground + 1
for node, fixed in ((ground, 1), (jack, 0)):
    ops.node(node, 0.0, 0.0, 0.0)
    ops.fix(node, fixed, 1, 1, 1, 1, 1)
ops.uniaxialMaterial("Elastic", jack, JACK_STIFFNESS)
ops.element("zeroLength", jack, ground, jack, "-mat", jack, "-dir", 1)
gauge = [term for node, weights in model["GAUGE"] for term in (node, 1, weights[0])]
ops.equationConstraint(jack, 1, -1.0, *gauge)
ops.timeSeries("Linear", 1)
ops.pattern("Plain", 1, 1)
ops.load(jack, JACK_STIFFNESS, 0.0, 0.0, 0.0, 0.0, 0.0)


def choose(algorithm: str, change: float) -> None:
    ops.test("NormUnbalance", TOLERANCE, ITERATIONS[algorithm])
    ops.algorithm(algorithm)
    ops.integrator("LoadControl", change)


def advance(change: float) -> float:
    for algorithm in algorithms:
        choose(algorithm, change)
        if ops.analyze(1) == 0:
            return JACK_STIFFNESS * (ops.getTime() - ops.nodeDisp(jack, 1))
    raise SystemExit("OpenSees found no equilibrium.")


ops.constraints("Lagrange")
ops.numberer("RCM")
ops.system(system)
choose(algorithms[0], 0.0)
ops.analysis("Static")
print(*[advance(target - ops.getTime()) for target in model["PATH"]])
