"""The warning that plastic hinges take no account of restrained torsion."""

from collections.abc import Iterator
from typing import cast

import numpy as np

from framecli.analyses.members import member_fields
from framecli.analyses.response import Response
from framecli.deck.wording import quoted
from framecli.errors import Problem, listing
from framecli.model.arrays import Floats
from framecli.model.model import Model
from framecli.model.multi_case import named
from framecli.model.sections.section import Section

_LARGE_SHARE = 0.15  # of the plastic bimoment


def bimoment_warnings(model: Model, name: str, state: Response) -> Iterator[Problem]:
    """A warning of large bimoments. The flanges of an I yield sideways at B = Mpy sqrt(Cw / Iy)."""
    large = np.zeros(len(model.members.names), bool)
    for batch, _, fields, _ in member_fields(state) if model.has_warping else ():
        member, position = batch.line.pieces.member, batch.line.positions
        section = batch.profile.properties(member, position)
        constant = batch.profile.warping(member, position).Cw
        own = (model.sections[index] for index in model.members.section[member].tolist())
        moment = np.array([_weak_axis_moment(each) for each in own])
        capacity = moment * np.sqrt(constant / np.where(section.Iy > 0, section.Iy, np.inf))
        bimoment = np.abs(cast(Floats, fields.bimoment)[..., 0])
        large[member[((bimoment > _LARGE_SHARE * capacity) & (capacity > 0)).any(axis=0)]] = True
    if large.any():
        members = listing(named(model.members.names, np.flatnonzero(large)))
        cause = f"hinges ignore the bimoment, which is large in {members}"
        yield Problem(
            f"analysis {quoted(name)}: the collapse factor may be too high, because {cause}",
            model.locate("analyses", name),
        )


def _weak_axis_moment(section: Section) -> float:
    """Mpy, or else a cautious share of Mpz."""
    own = section.properties
    return section.Mpy or (section.Mpz or 0.0) * min(own.Iy / (own.Iz or np.inf), 1.0)
