"""The elastic critical forces of a uniform member between forks, which every code starts from."""

from typing import NamedTuple

import numpy as np

from framecli.design.code import Bay
from framecli.design.formulas import FORCE, LENGTH, MOMENT, Values, solved, step
from framecli.design.sections import HOLLOW, SOLID, MemberRigidities, SteelSection

_SOURCE = "elastic"
_SQUARE = 1 + 1e-6  # Iy must pass Iz by this much for y to be the strong axis


class CriticalForces(NamedTuple):
    """The forces at which a member buckles; infinite in a mode that is prevented."""

    about_z: Values  # in a skew section, about its major and its minor axis
    about_y: Values
    torsional: Values  # flexural-torsional if the shear centre is off the centroid; None if it is too stiff


def critical_forces(section: SteelSection, bay: Bay) -> CriticalForces:
    """The critical forces. A skew section has the longer of its two lengths about both principal axes."""
    least, longer = bay.least, np.maximum(bay.L_z, bay.L_y)
    axes, lengths = ("uv", (longer, longer)) if section.skew else ("zy", (bay.L_z, bay.L_y))
    about_u = step(_SOURCE, f"N_cr_{axes[0]}", np.pi**2 * least.EI_u / lengths[0] ** 2, FORCE)
    about_v = step(_SOURCE, f"N_cr_{axes[1]}", np.pi**2 * least.EI_v / lengths[1] ** 2, FORCE)
    if section.kind in (*HOLLOW, *SOLID):
        return CriticalForces(about_u, about_v, None)

    is_offset = np.any(section.u0 != 0) or np.any(section.v0 != 0)
    polar = (section.Iu + section.Iv) / section.A
    radius = step(
        _SOURCE, "r0", np.sqrt(polar + section.u0**2 + section.v0**2 if is_offset else polar), LENGTH
    )
    twisting = np.where(bay.L_T > 0, (least.GJ + np.pi**2 * least.ECw / bay.L_T**2) / radius**2, np.inf)
    torsional = step(_SOURCE, "N_cr_T", twisting, FORCE)
    if is_offset:
        inputs = about_u, about_v, torsional, section.u0 / radius, section.v0 / radius
        torsional = step(_SOURCE, "N_cr_TF", solved("least_root", _coupled, *inputs), FORCE)
    return CriticalForces(about_u, about_v, torsional)


def least_critical_moment(s: SteelSection, least: MemberRigidities, length: Values) -> Values | None:
    """The critical moment about y, or about any axis of a skew section: that of a uniform moment, with any
    Wagner term against it. None if y is the weak axis."""
    if not (s.skew or np.any(s.Iy > _SQUARE * s.Iz)):
        return None
    beta = s.beta_z if s.skew else 3 * np.abs(s.u0)  # which is under 3 times the offset
    return step(_SOURCE, "Mcr_y", uniform_critical_moment(least, length, beta), MOMENT)


def uniform_critical_moment(least: MemberRigidities, length: Values, beta: Values) -> Values:
    """The critical moment between forks, where it is uniform and the Wagner constant `beta` is against it."""
    sideways = np.pi**2 * np.minimum(least.EI_u, least.EI_v) / length**2
    wagner = beta * sideways / 2
    twisting = least.GJ + np.pi**2 * least.ECw / length**2
    return np.sqrt(sideways * twisting + wagner**2) - wagner


def _coupled(about_u: Values, about_v: Values, torsional: Values, along_u: Values, along_v: Values) -> Values:
    """The least root of the flexural-torsional determinant. The shear centre is `along` the axes, over r0."""
    u, v, t, along_u, along_v = np.broadcast_arrays(1 / about_u, 1 / about_v, 1 / torsional, along_u, along_v)
    flexibility = np.zeros((*u.shape, 3, 3))
    flexibility[..., 0, 0], flexibility[..., 1, 1], flexibility[..., 2, 2] = u, v, t
    flexibility[..., 2, 0], flexibility[..., 2, 1] = along_u * np.sqrt(u * t), along_v * np.sqrt(v * t)
    return 1 / np.linalg.eigvalsh(flexibility)[..., -1]
