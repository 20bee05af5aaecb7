"""Objects that live in compiled memory, and that kernels pass to one another as one pointer."""

from collections.abc import Callable
from functools import wraps
from inspect import get_annotations, isfunction
from typing import Any, TypeVar

from numba import types
from numba.experimental import structref
from numba.extending import overload_method

from slabfem.compiled import OPTIONS

Class = TypeVar("Class", bound=type)
Referenced: Any = structref.StructRefProxy


@structref.register
class _Reference(types.StructRef):
    pass


def by_reference(subclass: Class) -> Class:
    """For a subclass of `Referenced`. Only kernels can make one, from its annotated fields in order, or
    read it, or call its methods."""
    fields = tuple(get_annotations(subclass))
    structref.define_proxy(subclass, _Reference, fields)

    def register(name: str, method: Callable[..., Any]) -> None:
        @overload_method(_Reference, name, jit_options=OPTIONS, strict=False)
        @wraps(method)
        def choose(instance: Any, *arguments: Any) -> Callable[..., Any] | None:
            return method if tuple(instance.field_dict) == fields else None

    for name, method in vars(subclass).items():
        if isfunction(method):
            register(name, method)
    return subclass
