"""Turning a lack of memory into an error.

Linux grants any request and kills the process when it uses too much. Under a limit the request fails, and
Python raises `MemoryError`.
"""

import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from framecli.threads import cores

# The limit counts address space, and stacks and BLAS buffers reserve much that they never touch.
_RESERVED_PER_CORE = 128 * 2**20
# For each version of cgroups: its mount, and the files with the limit and the use.
_CGROUP_FILES = {
    "": ("sys/fs/cgroup", "memory.max", "memory.current"),
    "memory": ("sys/fs/cgroup/memory", "memory.limit_in_bytes", "memory.usage_in_bytes"),
}


@contextmanager
def within_available_memory() -> Iterator[None]:
    free = available() if sys.platform == "linux" else None
    if free is None:
        yield
        return
    import resource

    before = resource.getrlimit(resource.RLIMIT_DATA)
    held = _figures(Path("/proc/self/status")).get("VmData", 0) * 1024
    limit = held + free + _RESERVED_PER_CORE * (cores() + 1)
    if before[0] == resource.RLIM_INFINITY or limit < before[0]:
        resource.setrlimit(resource.RLIMIT_DATA, (limit, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_DATA, before)


def available(root: Path = Path("/")) -> int | None:
    """The bytes that the machine, swap included, and any container allow us."""
    machine = _figures(root / "proc/meminfo")
    if "MemAvailable" not in machine:
        return None
    free = min([machine["MemAvailable"] * 1024, *_left_in_cgroups(root)])
    return free + machine.get("SwapFree", 0) * 1024


def _left_in_cgroups(root: Path) -> Iterator[int]:
    for controller, group in re.findall(r"^\d+:(|memory):/(.*)$", _text(root / "proc/self/cgroup"), re.M):
        mount, *names = _CGROUP_FILES[controller]
        for folder in (root / mount / level for level in (Path(group), *Path(group).parents)):
            limit, used = (_text(folder / name).strip() for name in names)
            if limit.isdigit() and used.isdigit():
                usage = _figures(folder / "memory.stat")
                cache = usage.get("total_cache", usage.get("file", 0))  # given up on demand
                yield max(int(limit) - int(used) + cache, 0)


def _figures(path: Path) -> dict[str, int]:
    return {name: int(value) for name, value in re.findall(r"^(\w+):?\s+(\d+)", _text(path), re.M)}


def _text(path: Path) -> str:
    try:
        return path.read_text(errors="replace")
    except OSError:
        return ""
