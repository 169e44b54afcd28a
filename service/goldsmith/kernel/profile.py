"""What was learned from a column as a whole, loaded for other columns to use."""

from goldsmith.kernel._native import ffi, lib
from goldsmith.kernel.calls import raise_for, text_in
from goldsmith.kernel.errors import KernelError


class Profile:
    """The bytes of `Column.profile`, parsed. It never changes, so threads may share it."""

    def __init__(self, saved: bytes) -> None:
        loaded = ffi.new("gs_profile **")
        status = lib.gs_profile_load(text_in(saved), loaded)
        if status == lib.GS_BAD_INPUT:
            raise KernelError("the profile is damaged, or is from a later release")
        raise_for(status)
        self.handle = ffi.gc(loaded[0], lib.gs_profile_close)
