"""How kernels are compiled: cached on disk, and threaded over elements or points."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from threadpoolctl import ThreadpoolController

Function = TypeVar("Function", bound=Callable[..., Any])

prange = numba.prange
_SMALL_MODEL = 300

# Reassociation lets sums vectorise. NaN and infinity keep their meaning, so the solver sees them.
_OPTIONS = {"cache": True, "fastmath": {"reassoc", "contract"}, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile a loop whose `prange` runs on all cores. Each pass must write only its own rows."""
    return cast(Function, numba.njit(parallel=True, **_OPTIONS)(function))


def serial(function: Function) -> Function:
    """Compile a loop whose passes depend on one another."""
    return cast(Function, numba.njit(**_OPTIONS)(function))


def helper(function: Function) -> Function:
    """Compile a function for kernels to call.

    Keep it in its callers' file: numba's cache does not notice an edit to another file.
    """
    return cast(Function, numba.njit(forceinline=True, **_OPTIONS)(function))


@contextmanager
def threads_for(unknowns: int) -> Iterator[None]:
    """Within this, a small model's kernels run on one thread, as starting more would take longer than
    the work. BLAS always gets one: its idle threads spin on the cores that the kernels need."""
    threads = numba.get_num_threads()
    numba.set_num_threads(threads if unknowns > _SMALL_MODEL else 1)
    try:
        with _blas().limit(limits=1):
            yield
    finally:
        numba.set_num_threads(threads)


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController().select(user_api="blas")


def thread_count() -> int:
    """The pieces to split a loop into. Asking numba how many threads are in use takes too long."""
    return int(numba.config.NUMBA_NUM_THREADS)


class _CompileNotice(event.Listener):
    """Explains the wait, the first time that one of our kernels is missing from the cache."""

    given = False

    def on_start(self, started: Any) -> None:
        if not self.given and started.data["dispatcher"].py_func.__module__.startswith("slabfem"):
            self.given = True
            logging.getLogger("slabfem").warning(
                "Compiling kernels. This takes up to a minute, once; later runs start at once."
            )

    def on_end(self, ended: Any) -> None:
        pass


event.register("numba:compile", _CompileNotice())
