"""Compiles inner loops with numba, which is loaded only when one of them is first called."""

from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])


class _Compiled:
    def __init__(self, function: Callable[..., Any]) -> None:
        self.function = function
        update_wrapper(self, function)

    def __call__(self, *arguments: Any) -> Any:
        return self.dispatcher(*arguments)

    @cached_property
    def dispatcher(self) -> Any:
        import numba

        # numba must find its own kind of function under each name that this one calls.
        namespace = self.function.__globals__
        for name in self.function.__code__.co_names:
            if isinstance(callee := namespace.get(name), _Compiled):
                namespace[name] = callee.dispatcher
        try:
            return numba.njit(self.function, cache=True, nogil=True, error_model="numpy")
        except RuntimeError:  # no folder to keep the machine code in
            return numba.njit(self.function, nogil=True, error_model="numpy")


def compiled(function: Function) -> Function:
    return cast(Function, _Compiled(function))
