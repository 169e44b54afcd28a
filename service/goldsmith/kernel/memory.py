"""Lets the kernel's host decide whether the kernel may grow."""

from collections.abc import Callable

from goldsmith.kernel._native import ffi, lib

# Of the whole process, like the memory that they guard. The latest decides.
guards: list[Callable[[int], bool]] = []


@ffi.def_extern(error=False)  # type: ignore[untyped-decorator]
def gs_python_allows(size: int) -> bool:
    return all(allows(size) for allows in guards[-1:])


lib.gs_guard_memory(lib.gs_python_allows)
