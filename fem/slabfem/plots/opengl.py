"""Finds out whether VTK can draw here. It is asked in another process, since it crashes if it cannot."""

import os
import subprocess
import sys
from functools import cache

REMEDY = (
    "There is no OpenGL here, so 3D views are drawn as flat contour plots. For 3D, install OSMesa: "
    "libosmesa6 on Debian and Ubuntu, mesa-libOSMesa on Fedora."
)
_PROBE = """
import vtkmodules.vtkRenderingOpenGL2
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow
window = vtkRenderWindow()
window.SetOffScreenRendering(1)
window.SetSize(8, 8)
window.AddRenderer(vtkRenderer())
window.Render()
assert window.SupportsOpenGL()
print(window.GetClassName())
"""


def has_display() -> bool:
    return not sys.platform.startswith("linux") or bool(os.environ.get("DISPLAY"))


@cache
def works() -> bool:
    try:
        probe = subprocess.run(
            [sys.executable, "-c", _PROBE], capture_output=True, text=True, timeout=60
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    if probe.returncode == 0:
        # Otherwise VTK would try each kind of window again, and complain of those that fail.
        os.environ["VTK_DEFAULT_OPENGL_WINDOW"] = probe.stdout.split()[-1]
    return probe.returncode == 0
