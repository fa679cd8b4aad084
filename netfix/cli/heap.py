"""Tunes glibc's allocator in a worker that is about to read a large file.

By default each large array is mapped afresh and unmapped again, and the page faults take a tenth of the run.
"""

import mmap
import os
from contextlib import suppress

_LARGE_FILE = 4 * 2**20
# A run's heap peaks at about this many times the size of its file.
_HEAP_PER_BYTE = 40
_M_TRIM_THRESHOLD, _M_MMAP_MAX, _M_ARENA_MAX = -1, -4, -8


def prepare_heap(path: str) -> None:
    """Keep freed memory for reuse, and ask for huge pages. Does nothing where the system has no such settings."""
    with suppress(OSError, ValueError, AttributeError, ImportError):
        if (size := os.path.getsize(path)) < _LARGE_FILE or not os.confstr("CS_GNU_LIBC_VERSION"):
            return
        import ctypes
        import resource

        # Room that is reserved but never used would count against a cap.
        if any(
            resource.getrlimit(cap)[0] != resource.RLIM_INFINITY for cap in (resource.RLIMIT_AS, resource.RLIMIT_DATA)
        ):
            return
        libc = ctypes.CDLL(None)
        for setting, value in ((_M_TRIM_THRESHOLD, -1), (_M_MMAP_MAX, 0), (_M_ARENA_MAX, 1)):
            libc.mallopt(setting, value)
        libc.malloc.restype = ctypes.c_void_p
        room = ctypes.c_size_t(_HEAP_PER_BYTE * size)
        if start := libc.malloc(room):
            libc.madvise(ctypes.c_void_p(start - start % mmap.PAGESIZE), room, mmap.MADV_HUGEPAGE)
            libc.free(ctypes.c_void_p(start))
