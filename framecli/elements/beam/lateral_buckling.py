"""An estimate, on the safe side, of the lateral-torsional and torsional buckling of members without
`warping`.

Each unrestrained length is a beam between forks that twists in one half-wave, or a cantilever in a quarter,
with the least of its sections and its loads at the centroid. Under a uniform moment and no axial force that
gives the classical Mcr^2 = (pi^2 E Iy / L^2) (G J + pi^2 E Cw / L^2).
"""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from framecli.elements.beam.unrestrained import unrestrained_lengths
from framecli.elements.validity import Finding, also, over_sections
from framecli.errors import listing
from framecli.model.arrays import Bools, Floats, Ints
from framecli.model.diagrams import COMPONENTS, Diagrams
from framecli.model.freedoms import PER_JOINT
from framecli.model.geometry import cos_sin
from framecli.model.model import Model
from framecli.model.sections.section import Properties, Section
from framecli.model.sections.variation import properties_along
from framecli.model.sections.warping import warping_properties

_POINTS = 11  # of Gauss, on each stretch
# Rayleigh's quotient on a sine overrates C1 by 9% in double curvature, and by about 20% where one end has
# most moment.
_RAYLEIGH_MARGIN, _LARGEST_C1 = 1.2, 2.5
_WAGNER = 3  # the monosymmetry constant over the shear centre's offset: about 2.7 for a tee
_SQUARE = 0.99  # a section whose inertias are closer than this has no weak axis to buckle about
# Compression may take a length's sideways stiffness down to this share. Beyond it the mode is flexural, which
# is the analysis's own business: a column with a trace of moment deserves no warning.
_LEAST_STIFFNESS = 0.1
_NOISE = 1e-9  # of the largest force
_FACTORS, _BISECTIONS = (1e-30, 1e30), 30  # the range of the search, which these narrow to 1e-7 of a factor
_STEEL_SHEAR = 1 / 2.6  # G / E, for a material without G
_FORCES = [COMPONENTS.index(name) for name in ("N", "My", "Mz")]


class _Rigidities(NamedTuple):
    """What resists sideways buckling, and what weakens it. 0 is unknown."""

    minor: Floats  # EI
    major: Floats
    torsion: Floats  # GJ
    warping: Floats  # E Cw
    polar: Floats  # the square of the radius of gyration about the shear centre
    rise: Floats  # the shear centre's distance from the centroid, in the plane of bending
    offset: Floats  # and across it


class _Actions(NamedTuple):
    """The forces on each length at some factor."""

    moment: Floats  # the uniform one that does the same harm, M / C1
    compression: Floats


class LateralBuckling:
    """The unrestrained lengths of a model's beams, with their rigidities."""

    def __init__(self, model: Model) -> None:
        self._model, members = model, model.members
        table = np.array([_section_row(section) for section in model.sections])
        least, most = (over_sections(model, table[:, :-1], pick) for pick in (np.minimum, np.maximum))
        angle = table[members.section, -1]
        sideways = np.column_stack([0 * angle, -np.sin(angle), np.cos(angle)])
        # Only a space frame lets a section with a product of inertia bend sideways; elsewhere it is held.
        skewed = np.array([section.properties.Iyz != 0 for section in model.sections])[members.section]
        held = members.truss | (skewed & (len(model.type.local) < PER_JOINT))
        self._lengths = lengths = unrestrained_lengths(model, ~held, sideways)
        own = _Rigidities(*np.hstack([least[:, :4], most[:, 4:]]).T)
        analysed = members.warping & (len(model.freedoms) == PER_JOINT)
        self._left_out = self._reduced(np.minimum, analysed[lengths.member].astype(float)) == 0
        self._known = self._reduced(np.minimum, (own.minor * own.torsion)[lengths.member]) > 0
        picks = (*[np.minimum] * 4, *[np.maximum] * 3)
        self._rigidities = _Rigidities(
            *(self._reduced(pick, values[lengths.member]) for pick, values in zip(picks, own, strict=True))
        )
        has_weak_axis = (most[:, 0] < _SQUARE * most[:, 1]) | (least[:, 0] == 0)
        # The major moment is My sin + Mz cos, since My compresses +z as Mz does +y.
        self._major = (cos_sin(angle)[::-1] * has_weak_axis)[:, lengths.member]

        points, weights = np.polynomial.legendre.leggauss(_POINTS)
        t = (points[:, None] + 1) / 2
        self._places = (1 - t) * lengths.start + t * lengths.end
        along, free = (1 - t) * lengths.along[:, 0] + t * lengths.along[:, 1], lengths.free[lengths.owner]
        twist = np.sin(np.pi / 2 * (free[:, 0] + along * (2 - free.sum(axis=1))))
        weights = weights[:, None] * (lengths.end - lengths.start) * twist**2
        self._weights = weights / self._reduced(np.add, weights.sum(axis=0))[lengths.owner]
        self._cantilever = lengths.free[:, 0] | lengths.free[:, 1]

    def finding(self, growing: Diagrams, steady: Diagrams | None, factor: float) -> Finding | None:
        """The length that may buckle first, if that is before `factor`, which may be infinite."""
        if not self._left_out.any():
            return None
        forces = self._sampled(growing)
        constant = self._sampled(steady) if steady else np.zeros_like(forces)

        def buckled(multiple: float, least_stiffness: float) -> Bools:
            actions = self._actions(constant + multiple * forces)
            return self._left_out & self._known & (self._twist_stiffness(actions, least_stiffness) < 0)

        low, high = _FACTORS[0], min(factor, _FACTORS[1])
        if not (weak := buckled(high, _LEAST_STIFFNESS)).any():
            return self._unchecked(self._actions(forces)) if np.isinf(factor) else None
        for _ in range(_BISECTIONS):
            middle = np.sqrt(low * high)
            low, high = (low, middle) if (weak & buckled(middle, _NOISE)).any() else (middle, high)
        first = int(np.argmax(weak & buckled(high, _NOISE)))
        return self._described(first, weak, self._actions(constant + high * forces), high, factor)

    def _sampled(self, diagrams: Diagrams) -> Floats:
        """The compression and the major moment (2, points, stretches)."""
        member = np.broadcast_to(self._lengths.member, self._places.shape)
        forces = Diagrams(tuple(replace(c, coefficients=c.coefficients[:, _FORCES]) for c in diagrams.parts))
        values = forces.at(member.ravel(), self._places.ravel()).reshape(-1, *member.shape)
        scaled = np.abs(values) / np.array([1.0, self._model.size, self._model.size])[:, None, None]
        values *= scaled > _NOISE * scaled.max()
        return np.array([-values[0], (values[1:] * self._major[:, None]).sum(axis=0)])

    def _actions(self, forces: Floats) -> _Actions:
        """C1 comes from the mean square of the moment, weighted by the square of the twist."""
        compression, moment = forces
        peak = self._reduced(np.maximum, np.abs(moment).max(axis=0))
        mean = np.sqrt(self._reduced(np.add, (self._weights * moment**2).sum(axis=0)))
        uniform = np.clip(_RAYLEIGH_MARGIN * mean, peak / _LARGEST_C1, peak)
        return _Actions(uniform, self._reduced(np.maximum, compression.max(axis=0)))

    def _twist_stiffness(self, actions: _Actions, least_stiffness: float) -> Floats:
        """What is left of each length's stiffness in twist, once its flexure has followed."""
        (moment, compression), own, lengths = actions, self._rigidities, self._lengths
        wave = (np.pi / (lengths.length * (1 + self._cantilever))) ** 2
        pushed = np.maximum(compression, 0.0)

        def flexure(rigidity: Floats) -> Floats:
            euler = wave * np.where(self._known, rigidity, 1.0)
            return np.maximum(euler - compression, least_stiffness * euler)

        warping = wave * own.warping * (lengths.built_in | ~self._cantilever)  # an overhang's root can warp
        return (
            own.torsion
            + warping
            - compression * own.polar
            - _WAGNER * own.rise * moment
            - (moment + pushed * own.rise) ** 2 / flexure(own.minor)
            - (pushed * own.offset) ** 2 / flexure(own.major)
        )

    def _described(
        self, first: int, weak: Bools, actions: _Actions, estimate: float, factor: float
    ) -> Finding:
        model, (name, *partners) = self._model, self._names(np.arange(len(weak)) == first)
        weak = weak & (np.arange(len(weak)) != first)
        others = [other for other in self._names(weak) if other != name]
        mode = "lateral-torsional" if actions.moment[first] else "torsional"
        size = f"{self._lengths.length[first]:.4g}" + (f" {model.units.length}" if model.units else "")
        where = f"{'a cantilever' if self._cantilever[first] else 'an unrestrained length'} of {size}"
        if partners:
            where += f" that runs on into {listing(partners, 2)}"
        cure = "restrain it sideways, choose a stockier section, or check it to a design code"
        if len(model.freedoms) < PER_JOINT:
            cure += " with the restraints that it has out of the plane, which this model cannot show"
        space = "" if len(model.freedoms) == PER_JOINT else " in a space frame"
        before = f", before {factor:.4g}" if np.isfinite(factor) else ""
        text = (
            f"member {name} may fail by {mode} buckling at a factor of about {estimate:.3g}{before}"
            f"{also(others)}; the analysis leaves that mode out, and this is a cautious estimate "
            f"for {where}; {cure}; `warping: true`{space} finds the true factor"
        )
        return Finding("lateral buckling", 1 / estimate, "members", name, text)

    def _unchecked(self, actions: _Actions) -> Finding | None:
        """Where no factor is reported, a bent beam that cannot be estimated must not pass as safe."""
        if not (moment := actions.moment * (self._left_out & ~self._known)).any():
            return None
        name = self._names(np.arange(len(moment)) == moment.argmax())[0]
        text = (
            f"member {name} is bent, so it may fail by lateral-torsional buckling, which the analysis leaves "
            "out; give its section a shape, or Iy and J, for an estimate of the factor"
        )
        return Finding("lateral buckling", 0.0, "members", name, text)

    def _names(self, chosen: Bools) -> list[str]:
        """The members in some of the lengths, with those that lack `warping` first."""
        members = np.unique(self._lengths.member[chosen[self._lengths.owner]])
        members = members[np.argsort(self._model.members.warping[members], kind="stable")]
        return [self._model.members.names[member] for member in members.tolist()]

    def _reduced(self, reduce: np.ufunc, values: Floats) -> Floats:
        """Values by stretch as values by length."""
        order = self._order
        first = np.flatnonzero(np.diff(self._lengths.owner[order], prepend=-1))
        return reduce.reduceat(values[order], first) if len(first) else values

    @cached_property
    def _order(self) -> Ints:
        return np.argsort(self._lengths.owner, kind="stable")


def _section_row(section: Section) -> tuple[float, ...]:
    """A section's `_Rigidities`, then the angle from local y to its plane of major bending."""
    own = Properties(*properties_along(section, section, 1.0, np.zeros(1), modified=True)[0].tolist())
    material, warping = section.material, warping_properties(section)
    half = (own.Iz - own.Iy) / 2
    angle, radius = np.arctan2(own.Iyz, half) / 2, np.hypot(own.Iyz, half)
    major, minor = (own.Iz + own.Iy) / 2 + radius, (own.Iz + own.Iy) / 2 - radius
    y, z = warping.y0, warping.z0
    cos, sin = cos_sin(angle).tolist()
    rise, offset = (abs(value) for value in (y * cos + z * sin, z * cos - y * sin))
    polar = (major + minor) / own.A + y * y + z * z if own.A else 0.0
    torsion = own.J * (material.G or _STEEL_SHEAR * material.E)
    minor = minor if own.Iy and own.Iz else 0.0
    return (
        material.E * minor,
        material.E * major,
        torsion,
        material.E * warping.Cw,
        polar,
        rise,
        offset,
        angle,
    )
