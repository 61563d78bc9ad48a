"""SciPy's k-d tree. Its package also loads special functions and rotations, which would take a quarter of
a small slab's run, so the tree's own module is loaded alone where that can be done."""

import sys
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from typing import Any

_PACKAGE, _MODULE = "scipy.spatial", "scipy.spatial._ckdtree"


def _tree_class() -> Any:
    package = None if _MODULE in sys.modules else find_spec(_PACKAGE)
    spec = package and PathFinder.find_spec(_MODULE, package.submodule_search_locations)
    if spec and spec.loader:
        sys.modules[_MODULE] = module = module_from_spec(spec)
        spec.loader.exec_module(module)
    if _MODULE in sys.modules:
        return sys.modules[_MODULE].cKDTree
    from scipy.spatial import cKDTree

    return cKDTree


KDTree = _tree_class()
