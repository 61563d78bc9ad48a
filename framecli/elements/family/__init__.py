"""The interface between the elements and the analyses.

A family is all of a model's elements of one kind, computed together as arrays. Under some loads it has
`ElementLoads`, and once the joints are solved an `ElementState`. Load cases are the last axis of every array,
and are called columns. Each default here suits a family that lacks the feature; one that would give a wrong
answer refuses by name instead. `refinement` has what vibration and stability need beyond this.
"""

from framecli.elements.family.base import ElementFamily, InnerJoints, OneWayRows, SpringRows
from framecli.elements.family.loads import ElementLoads, LooseElement
from framecli.elements.family.state import (
    ElementResults,
    ElementState,
    FamilySolution,
    FurtherForces,
    JointResults,
    MatrixForces,
    RequestedTables,
    Tables,
)

__all__ = [
    "ElementFamily",
    "ElementLoads",
    "ElementResults",
    "ElementState",
    "FamilySolution",
    "FurtherForces",
    "InnerJoints",
    "JointResults",
    "LooseElement",
    "MatrixForces",
    "OneWayRows",
    "RequestedTables",
    "SpringRows",
    "Tables",
]
