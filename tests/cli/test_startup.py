from pathlib import Path

import pytest

import framecli
from tests.benchmarks.models import slab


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


def test_a_plain_run_loads_nothing_heavy_or_optional(start, tmp_path):
    unwanted = {
        *("cvxopt", "matplotlib", "openpyxl", "orjson", "pandas", "pymetis", "tabulate", "threadpoolctl"),
        *(
            "scipy.linalg",
            "scipy.sparse.csgraph",
            "scipy.spatial",
            "numpy.f2py.rules",
            "numpy.ma.core",
            "numpy.testing._private",
        ),
        *("framecli.analyses.envelopes", "framecli.analyses.mesh_accuracy", "framecli.analyses.refinement"),
        *("framecli.design.checker", "framecli.elements.plate.family", "framecli.solver.nonlinear"),
    }
    portal = Path(framecli.__file__).parent / "examples" / "portal.yaml"
    listing = "import atexit, sys; atexit.register(lambda: print(*sys.modules))"
    loaded, errors = start("solve", portal, "-o", tmp_path / "out.json", prelude=listing).communicate()
    assert "scipy.sparse" in loaded.split()
    assert (unwanted.intersection(loaded.split()), errors) == (set(), "")


def test_a_slab_needs_only_the_k_d_tree_of_scipy_spatial(start, tmp_path):
    (tmp_path / "slab.yaml").write_text(slab(4))
    listing = "import atexit, sys; atexit.register(lambda: print(*sys.modules))"
    loaded = start(
        "solve", tmp_path / "slab.yaml", "-o", tmp_path / "out.json", prelude=listing
    ).communicate()[0]
    assert {"scipy.spatial", "framecli.model.kd_tree"}.intersection(loaded.split()) == {
        "framecli.model.kd_tree"
    }


def test_the_parts_of_numpy_that_were_put_off_still_work(start):
    use = "import numpy; print(numpy.ma.array([1, 2], mask=[1, 0]).sum(), numpy.strings.upper('a'))"
    prelude = f"from framecli.cli import startup; startup.load(['scipy.sparse']); {use}"
    assert start("--version", prelude=prelude).communicate()[0].startswith("2 A\n")
