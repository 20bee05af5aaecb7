"""numba's cache of kernels on disk, with two changes.

A kernel is compiled again when any of our files that its own imports has changed, since it may have
code from there built in. And loading one does not load numba's compiler, which takes longer than a
small analysis. Both lean on numba's inner workings, which `tests/test_compiled.py` watches.
"""

import hashlib
import logging
import re
from functools import cache
from pathlib import Path
from typing import Any

from numba.core import event
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

_PACKAGE = Path(__file__).parents[1]
_IMPORT = re.compile(rb"^from slabfem([\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def cached(dispatcher: Any) -> Any:
    # With NUMBA_DISABLE_JIT set there is only the plain function.
    if hasattr(dispatcher, "py_func"):
        dispatcher._cache = _KernelCache(dispatcher.py_func)
    return dispatcher


class _KernelCache(FunctionCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        self._cache_file._source_stamp = _stamp(Path(self._py_func.__code__.co_filename))
        rtsys.initialize(context)
        with self._guard_against_spurious_io_errors():
            return self._load_overload(signature, context)


@cache
def _stamp(path: Path) -> bytes:
    """A digest of a source file, and of all of ours that it imports, however indirectly."""
    files = [path]
    for file in files:
        files += [other for other in _source(file)[1] if other not in files]
    return hashlib.sha256(b"".join(_source(file)[0] for file in files)).digest()


@cache
def _source(path: Path) -> tuple[bytes, list[Path]]:
    """A file's digest, and the files of ours that it imports."""
    text, imported = path.read_bytes(), []
    for module, names in _IMPORT.findall(text):
        home = _PACKAGE.joinpath(*module.decode().split("."))
        if home.is_dir():
            inside = ["__init__", *re.findall(r"\w+", names.decode())]
            imported += [file for name in inside if (file := home / f"{name}.py").is_file()]
        else:
            imported.append(home.with_suffix(".py"))
    return hashlib.sha256(text).digest(), list(dict.fromkeys(imported))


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
