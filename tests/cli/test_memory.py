import sys

import numpy as np
import pytest

from framecli.cli import memory

MEMINFO = {"proc/meminfo": "MemTotal: 90 kB\nMemAvailable:    50 kB\nSwapFree: 0 kB\n"}


@pytest.mark.parametrize(
    ("files", "free"),
    [
        ({}, None),
        ({"proc/meminfo": "MemAvailable: 50 kB\nSwapFree: 2 kB\n"}, 52 * 1024),
        (
            {
                **MEMINFO,
                "proc/self/cgroup": "0::/jobs/ours\n",
                "sys/fs/cgroup/jobs/ours/memory.max": "max\n",
                "sys/fs/cgroup/jobs/memory.max": "9000\n",
                "sys/fs/cgroup/jobs/memory.current": "5000\n",
                "sys/fs/cgroup/jobs/memory.stat": "anon 4000\nfile 1000\n",
            },
            5000,
        ),
        (
            {
                **MEMINFO,
                "proc/self/cgroup": "3:cpu:/docker/a\n2:memory:/docker/a\n",
                "sys/fs/cgroup/memory/memory.limit_in_bytes": "9000\n",
                "sys/fs/cgroup/memory/memory.usage_in_bytes": "2000\n",
            },
            7000,
        ),
    ],
)
def test_available_memory(tmp_path, files, free):
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    assert memory.available(tmp_path) == free


@pytest.mark.skipif(sys.platform != "linux", reason="the limit is set on Linux")
def test_a_request_for_more_than_is_free_is_an_error(run, deck, monkeypatch):
    monkeypatch.setattr(memory, "available", lambda: 2**20)
    monkeypatch.setattr(memory, "cores", lambda: 1)
    monkeypatch.setattr("framecli.api.solve", lambda *args, **options: np.empty(2**30, np.uint8))
    result = run("solve", deck())
    assert (result.exit_code, result.stderr) == (
        2,
        "beam.yaml: error: there is not enough memory for this model\n",
    )
    assert np.empty(2**30, np.uint8).size  # the limit is lifted afterwards
