"""What the system says of memory, and how to make its allocators give some back."""

import ctypes
import os
import sys
from contextlib import suppress
from pathlib import Path, PurePosixPath

_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8
_LIBC = ctypes.CDLL(None)
# By the controllers in a line of /proc/self/cgroup: versions 2 and 1.
_CGROUP_LIMITS = {"": ("", "memory.max"), "memory": ("memory", "memory.limit_in_bytes")}


def available(
    membership: Path = Path("/proc/self/cgroup"), groups: Path = Path("/sys/fs/cgroup")
) -> int:
    """The machine's memory, or the lowest limit of a control group that this process is in."""
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    for line in membership.read_text().splitlines() if membership.exists() else ():
        _, controllers, own = line.split(":", 2)
        if controllers in _CGROUP_LIMITS:
            mount, name = _CGROUP_LIMITS[controllers]
            group = PurePosixPath(own.lstrip("/"))
            for level in group, *group.parents:
                with suppress(OSError, ValueError):
                    limits.append(int((groups / mount / level / name).read_text()))
    return min(limits)


def resident() -> int:
    """The bytes that this process has in memory, or 0 where the system does not say."""
    try:
        with open("/proc/self/statm", "rb", buffering=0) as counts:
            return int(counts.read().split()[1]) * os.sysconf("SC_PAGE_SIZE")
    except OSError:
        return 0


def give_back() -> None:
    """Returns to the system the pages that allocators keep after they are freed."""
    if release := getattr(sys.modules.get("pyarrow"), "default_memory_pool", None):
        release().release_unused()
    if hasattr(_LIBC, "malloc_trim"):
        _LIBC.malloc_trim(0)


def tune_allocators() -> None:
    """For a process that runs long, before it starts many threads or, if it can, imports Arrow.

    glibc gives threads heaps of their own, and what one has freed is of no use to the others. Its
    thresholds also grow with use, until each heap keeps 64 MiB that nothing can give back.
    """
    os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    if hasattr(_LIBC, "malloc_trim") and "MALLOC_ARENA_MAX" not in os.environ:
        _LIBC.mallopt(_M_ARENA_MAX, 4)
        _LIBC.mallopt(_M_MMAP_THRESHOLD, 4 << 20)
        _LIBC.mallopt(_M_TRIM_THRESHOLD, 8 << 20)
