"""SciPy's LAPACK and BLAS, for kernels to call on parts of arrays, in place."""

import sys
from importlib.machinery import PathFinder
from importlib.util import module_from_spec
from pathlib import Path

import llvmlite.binding
import scipy
from numba import types
from numba.extending import get_cython_function_address

from slabfem.arrays import Array, Indices
from slabfem.compiled import helper


def _address(module: str, name: str) -> int:
    """Loads only this `module` if it can, as all of `scipy.linalg` adds a fifth to the start-up."""
    spec = PathFinder.find_spec(module, [str(Path(scipy.__file__).with_name("linalg"))])
    if "scipy.linalg" in sys.modules or not (spec and spec.loader):
        return int(get_cython_function_address(module, name))
    sys.modules[module] = module_from_spec(spec)
    try:
        spec.loader.exec_module(sys.modules[module])
        return int(get_cython_function_address(module, name))
    finally:
        # A later import must still make it an attribute of its package.
        if "scipy.linalg" not in sys.modules:
            del sys.modules[module]


def _routine(library: str, name: str, arguments: int) -> types.ExternalFunction:
    """Known by name, as an address would not last in the cache. Every argument is an address."""
    address = _address(f"scipy.linalg.cython_{library}", name)
    llvmlite.binding.add_symbol(f"slabfem_{name}", address)
    return types.ExternalFunction(f"slabfem_{name}", types.void(*[types.intp] * arguments))


_dpotrf = _routine("lapack", "dpotrf", 5)
_dtrsm = _routine("blas", "dtrsm", 11)
_dsyrk = _routine("blas", "dsyrk", 10)
_LETTERS = tuple(b"LRTN")

# The length of the scratch arrays that carry the routines' arguments.
ARGUMENTS = 8


@helper
def partial_cholesky(
    panel: Array, update: Array, width: int, below: int, integers: Indices, numbers: Array
) -> bool:
    """`panel` is `width` columns, one after another, of a square block and the `below` rows under it.

    They become the Cholesky factor's columns, and the lower triangle of `update` (below, below) what
    that takes from the rest of the matrix. False if the block is not positive definite.
    """
    integers[0], integers[1], integers[2], integers[3] = _LETTERS
    integers[4], integers[5], integers[6], integers[7] = width, below, width + below, 0
    numbers[0], numbers[1], numbers[2] = 1.0, -1.0, 0.0
    at, one, top = int(integers.ctypes.data), int(numbers.ctypes.data), int(panel.ctypes.data)
    lower, right, turned, plain = at, at + 8, at + 16, at + 24
    columns, rows, stride, failure = at + 32, at + 40, at + 48, at + 56
    _dpotrf(lower, columns, top, stride, failure)
    if below and not integers[7]:
        under, rest = top + 8 * width, int(update.ctypes.data)
        _dtrsm(right, lower, turned, plain, rows, columns, one, top, stride, under, stride)
        _dsyrk(lower, plain, rows, columns, one + 8, under, stride, one + 16, rest, rows)
    return not integers[7]
