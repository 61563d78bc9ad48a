import pytest


@pytest.mark.parametrize(
    ("typed", "offered"),
    [
        ("so", "plain,solve"),
        ("solve --swe", "plain,--sweep"),
        ("solve --format j", "plain,json"),
        ("solve --table reac", "plain,reactions"),
        ("solve --set a=1 por", "file,por"),
        ("check de", "file,de"),
    ],
)
def test_shell_completion_needs_no_numpy(start, monkeypatch, typed, offered):
    monkeypatch.setenv("_FRAMECLI_COMPLETE", "bash_complete")
    monkeypatch.setenv("COMP_WORDS", f"framecli {typed}")
    monkeypatch.setenv("COMP_CWORD", str(len(typed.split())))
    assert start(prelude="import sys; sys.modules['numpy'] = None").communicate() == (f"{offered}\n", "")


DEFERRED = """
import sys
from framecli.cli import startup
startup.load(["scipy.sparse"])
import numpy as np
assert not {"numpy.f2py", "numpy.testing"} & set(sys.modules)
np.testing.assert_allclose(np.fft.rfft([1, 1]), [2, 0])
assert np.testing is sys.modules["numpy.testing"]
"""


def test_unused_parts_of_numpy_load_when_they_are_used(start):
    process = start("--version", prelude=DEFERRED)
    assert (process.communicate()[1], process.returncode) == ("", 0)
