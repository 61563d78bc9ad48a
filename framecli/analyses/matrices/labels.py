"""The names of the freedoms, as in `B.uy`."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from framecli.model.freedoms import PER_JOINT
from framecli.solver.joints import Joints


class FreedomLabels:
    """Names a node's freedom `B.uy`, a rigid body's after its constraint, and that of the third joint which
    the program adds inside a member or a shell `AB#3.uy`."""

    def __init__(self, joints: Joints) -> None:
        self._dofs = joints.dofs
        self.joints = list(joints.model.nodes.names)
        taken, counts = set(self.joints), Counter[str]()
        for joint in range(len(self.joints), len(joints)):
            name = label = joints.owner(joint)[1]
            is_body = joint >= joints.first_body
            while label in taken or (label == name and not is_body):
                counts[name] += 1
                label = f"{name}#{counts[name]}"
            taken.add(label)
            self.joints.append(label)

    def of(self, freedoms: Iterable[int]) -> list[str]:
        return [self._label(freedom) for freedom in freedoms]

    def _label(self, freedom: int) -> str:
        """A joint's further freedoms of one name count on, as `B.warp2`."""
        dofs, first = self._dofs, PER_JOINT * self._dofs.joints
        joint, component = dofs.joint[freedom], dofs.component[freedom]
        earlier = np.count_nonzero(
            (dofs.joint[first:freedom] == joint) & (dofs.component[first:freedom] == component)
        )
        return f"{self.joints[joint]}.{dofs.names[component]}{earlier + 1 if earlier else ''}"

    def number(self, label: str) -> int | None:
        """The freedom that has this name, if there is one."""
        joint, _, component = label.rpartition(".")
        if joint not in self.joints:
            return None
        is_it = (self._dofs.joint == self.joints.index(joint)) & (
            self._dofs.component == self._dofs.names.index(component)
        )
        return int(is_it.argmax()) if is_it.any() else None
