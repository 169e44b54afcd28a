"""Crossing into C: text in and out, and status codes as exceptions."""

from typing import Any

from goldsmith.kernel._native import ffi, lib
from goldsmith.kernel.errors import CheckpointError, KernelError, RuleError, Stopped

KERNEL_VERSION: int = lib.GS_KERNEL_VERSION

_REFUSALS = {lib.GS_BAD_RULE: RuleError, lib.GS_BAD_CHECKPOINT: CheckpointError}


def text_in(text: str | bytes | memoryview) -> tuple[Any, int]:
    """A `gs_text` that is valid for as long as the tuple lives."""
    data = text.encode() if isinstance(text, str) else text
    return ffi.from_buffer(data), len(data)


def bytes_out(text: Any) -> bytes:
    return bytes(ffi.buffer(text.bytes, text.size)) if text.size else b""


def raise_for(status: int, cause: Any = ffi.NULL) -> None:
    if status == lib.GS_STOPPED:
        raise Stopped("the search was stopped")
    if status == lib.GS_NO_MEMORY:
        raise MemoryError("the kernel ran out of memory")
    if status != lib.GS_OK:
        message = ffi.string(cause).decode() if cause else "the kernel refused its input"
        raise _REFUSALS.get(status, KernelError)(message)
