"""Keeps the process under its memory limit. See "Memory" in docs/operations.md."""

from goldsmith.memory.cap import Cap, OutOfRoomError
from goldsmith.memory.sizes import column_bytes, text_bytes

__all__ = ["Cap", "OutOfRoomError", "column_bytes", "text_bytes"]
