"""Where the default buckling lengths and the default Mcr are not safe."""

from collections.abc import Iterator, Mapping

import numpy as np

from framecli.design.code import Remark
from framecli.design.members import SteelMembers
from framecli.design.sections import HOLLOW
from framecli.design.spans import SpanLayout
from framecli.design.worst import WorstRatios
from framecli.errors import Problem, listing
from framecli.model.arrays import Bools

_NOTABLE = 0.01  # a ratio that would stay below 1 with ten times the buckling length
_ARC = "it is an arc, so it needs stated buckling `lengths`, and its `Mcr` or a continuous restraint"


class DefaultsInUse:
    """The members whose results rest on their ends being held, by the key that would say otherwise."""

    def __init__(self, members: SteelMembers, worst: WorstRatios, moment_key: str) -> None:
        self._members, self._moment_key = members, moment_key
        compressed, bent = worst.ratio("compression") > _NOTABLE, worst.ratio("bending_z") > _NOTABLE
        is_open = np.zeros(len(bent), bool)
        is_open[members.indices] = [members.ranges_of[k][0].table.kind not in HOLLOW for k in members.indices]
        self._length_z = compressed & np.isnan(members.stated("length_z"))
        self._length_y = compressed & np.isnan(members.stated("length_y")) & ~members.continuous
        self._moment = bent & is_open & members.may_buckle_laterally & np.isnan(members.stated(moment_key))

    def arcs(self) -> tuple[Remark, Bools]:
        curved = self._members.model.geometry.curvature.any(axis=1)
        remark = Remark(_ARC.replace("Mcr", self._moment_key), objects=True)
        return remark, curved & (self._length_z | self._length_y | self._moment)

    def warnings(self, layouts: Mapping[int, SpanLayout]) -> Iterator[Problem]:
        members, upright, sideways = self._members, layouts[1], layouts[2]
        open_upright = upright.open_ends.any(axis=1)
        open_sideways = (sideways.open_ends & ~members.restrained_ends).any(axis=1)
        for what, is_cantilever in (
            ("is a cantilever", True),
            ("ends at a mere node in a longer span", False),
        ):
            about_z = open_upright & (upright.cantilevers == is_cantilever)
            about_y = open_sideways & (sideways.cantilevers == is_cantilever)
            if is_cantilever and self._moment_key == "Lb":  # a stated Cb allows for the free end too
                needs_moment = self._moment & np.isnan(members.stated("Cb"))
            else:
                needs_moment = self._moment
            needs = {
                "`lengths.z`": self._length_z & about_z,
                "`lengths.y`": self._length_y & about_y,
                f"`{self._moment_key}`": needs_moment & about_y,
            }
            if keys := [key for key, marks in needs.items() if marks.any()]:
                names = [
                    members.model.members.names[k] for k in np.flatnonzero(np.any([*needs.values()], axis=0))
                ]
                subject = f"each of members {listing(names)}" if len(names) > 1 else f"member {names[0]}"
                message = (
                    f"design: {subject} {what}, but the default buckling lengths take both ends to be held, "
                    f"which is unsafe; state {listing(keys)}"
                )
                if keys != ["`lengths.z`"]:
                    message += ", or list under `restraints` the ends that are held sideways"
                yield Problem(message, members.model.locate("members", names[0]))
