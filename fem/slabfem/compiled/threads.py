"""How the cores are shared out."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numba
from threadpoolctl import ThreadpoolController

# Loads SciPy's BLAS, so that the limit below takes it in.
from slabfem.compiled import lapack  # noqa: F401

_SMALL_MODEL = 300


@contextmanager
def threads_for(unknowns: int) -> Iterator[None]:
    """Within this, a small model's kernels run on one thread, as starting more would take longer than
    the work."""
    threads = numba.get_num_threads()
    numba.set_num_threads(threads if unknowns > _SMALL_MODEL else 1)
    try:
        with one_blas_thread():
            yield
    finally:
        numba.set_num_threads(threads)


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """BLAS's idle threads spin on the cores that the kernels need, and its sums depend on how many
    there are."""
    before = [(library, library.get_num_threads()) for library in _blas().lib_controllers]
    for library, _ in before:
        library.set_num_threads(1)
    try:
        yield
    finally:
        for library, count in before:
            library.set_num_threads(count)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")
