"""Tuning glibc's allocator. Left alone, it hands each large array back to the system, and touching new pages
then takes up to a fifth of a run."""

import ctypes
import mmap
import sys

_MB = 2**20
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD, _M_ARENA_MAX = -1, -3, -8  # the parameters of `mallopt`
_MADV_HUGEPAGE = 14
_KEPT = 256 * _MB  # of free memory
_LARGEST_KEPT = 32 * _MB  # of one allocation: the most that glibc takes


def keep_memory() -> None:
    """Has freed memory reused, in one heap for all threads, which starts out in huge pages."""
    libc = ctypes.CDLL(None) if sys.platform == "linux" else None
    if libc is not None and hasattr(libc, "mallopt"):
        libc.mallopt(_M_TRIM_THRESHOLD, _KEPT)
        libc.mallopt(_M_MMAP_THRESHOLD, _LARGEST_KEPT)
        libc.mallopt(_M_ARENA_MAX, 1)
        _reserve_huge_pages(libc)


def _reserve_huge_pages(libc: ctypes.CDLL) -> None:
    """Grows the heap without touching it, and asks for it in pages of 2 MB in place of 4 kB."""
    libc.malloc.restype, libc.malloc.argtypes = ctypes.c_void_p, [ctypes.c_size_t]
    libc.madvise.argtypes = [ctypes.c_void_p, ctypes.c_size_t, ctypes.c_int]
    libc.free.argtypes = [ctypes.c_void_p]
    size = _LARGEST_KEPT - _MB
    blocks = [libc.malloc(size) for _ in range(_KEPT // size)]
    for start in filter(None, blocks):
        libc.madvise(start - start % mmap.PAGESIZE, size + mmap.PAGESIZE, _MADV_HUGEPAGE)
    for start in blocks:
        libc.free(start)
