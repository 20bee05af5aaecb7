"""The kernel cache, which leans on numba's inner workings."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import slabfem
from support import MODELS

PROGRAM = """
import sys
from slabfem.outer import doubled
print(doubled(1.0), len(doubled.stats.cache_hits), "numba.np.linalg" in sys.modules)
"""


@pytest.fixture
def package(tmp_path):
    """A stand-in with the real `compiled`, and a kernel that calls a helper from another file."""
    home = tmp_path / "slabfem"
    shutil.copytree(Path(slabfem.__file__).parent / "compiled", home / "compiled")
    (home / "__init__.py").touch()
    (home / "outer.py").write_text(
        "from slabfem import inner\nfrom slabfem.compiled import serial\n"
        "@serial\ndef doubled(x):\n    return 2 * inner.shifted(x)\n"
    )
    return home


def run(package, shift):
    (package / "inner.py").write_text(
        f"from slabfem.compiled import helper\n@helper\ndef shifted(x):\n    return x + {shift}\n"
    )
    settings = {"PYTHONPATH": str(package.parent), "NUMBA_CACHE_DIR": str(package.parent / "cache")}
    command = [sys.executable, "-B", "-c", PROGRAM]
    return subprocess.check_output(command, env=os.environ | settings, text=True).split()


def test_a_cached_kernel_loads_without_the_compiler_until_what_it_calls_changes(package):
    assert run(package, 1) == ["4.0", "0", "True"]
    assert run(package, 1) == ["4.0", "1", "False"]
    assert run(package, 2) == ["6.0", "0", "True"]


def test_a_run_leaves_scipys_slow_packages_unloaded_and_usable():
    program = f"""
import sys, slabfem
slabfem.run(slabfem.load({str(MODELS / "klyce" / "beam.toml")!r}))
print("scipy.linalg" in sys.modules, "scipy.sparse" in sys.modules)
import scipy.linalg.cython_blas, scipy.linalg.cython_lapack
print(scipy.linalg.cython_lapack.__name__, scipy.linalg.cholesky([[4.0]])[0, 0])
"""
    # The first run may have to compile, which loads them.
    for _ in range(2):
        printed = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert printed.split() == ["False", "False", "scipy.linalg.cython_lapack", "2.0"]
