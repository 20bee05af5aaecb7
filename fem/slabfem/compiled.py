"""How kernels are compiled: cached on disk, and threaded over elements or points."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

Function = TypeVar("Function", bound=Callable[..., Any])

prange = numba.prange

# Reassociation lets sums vectorise. NaN and infinity keep their meaning, so the solver sees them.
_OPTIONS = {"cache": True, "fastmath": {"reassoc", "contract"}, "error_model": "numpy"}


def kernel(function: Function) -> Function:
    """Compile a loop whose `prange` runs on all cores. Each pass must write only its own rows."""
    return cast(Function, numba.njit(parallel=True, **_OPTIONS)(function))


def helper(function: Function) -> Function:
    """Compile a function for kernels to call.

    Keep it in its callers' file: numba's cache does not notice an edit to another file.
    """
    return cast(Function, numba.njit(**_OPTIONS)(function))


def thread_count() -> int:
    return int(numba.get_num_threads())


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
