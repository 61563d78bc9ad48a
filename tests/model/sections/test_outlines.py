"""The named shapes against closed forms, brute-force integration and finite elements."""

import numpy as np
import pytest

from framecli.model.sections.section import Shape
from framecli.model.sections.shapes import shape_properties
from framecli.model.sections.summary import summarise


def values(kind, **dimensions):
    shape = Shape(kind, dimensions)
    return summarise(shape_properties(shape), shape)


def assert_has(found, rel=1e-12, **expected):
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=rel)


def test_rectangle():
    found = values("rectangle", b=3, h=5)
    assert_has(found, A=15, Iz=3 * 125 / 12, Iy=5 * 27 / 12, Asy=12.5, Asz=12.5, yc=2.5, zc=1.5, angle=0)
    assert_has(found, Sz=12.5, Sy=7.5, Zz=18.75, Zy=11.25)


@pytest.mark.parametrize(("b", "h"), [(1, 1), (1, 1.5), (2, 1), (1, 10)])
def test_rectangle_torsion_is_saint_venants_series(b, h):
    n = np.arange(1.0, 20000, 2)
    series = b**3 * h / 3 * (1 - 192 / np.pi**5 * b / h * (np.tanh(n * np.pi * h / (2 * b)) / n**5).sum())
    assert values("rectangle", b=b, h=h)["J"] == pytest.approx(series, rel=1e-13)


def test_circle():
    pi = np.pi
    assert_has(values("circle", d=2), A=pi, Iz=pi / 4, J=pi / 2, Asy=0.9 * pi, Sy=pi / 4, Zz=4 / 3)


def test_pipe():
    inertia = np.pi * (10**4 - 8**4) / 64
    assert_has(values("pipe", d=10, t=1), A=9 * np.pi, Iy=inertia, J=2 * inertia, Sz=inertia / 5, Zy=488 / 6)
    assert values("pipe", d=1, t=1e-5)["chi_yy"] == pytest.approx(2)


INSIDE = {  # of a shape 12 wide and 20 deep, with tf = 3 and tw = 2 (t = 2)
    "box": lambda y, z: (abs(y - 10) > 7) | (abs(z - 6) > 4),
    "i": lambda y, z: (abs(y - 10) > 7) | (abs(z - 6) < 1),
    "tee": lambda y, z: (y > 17) | (abs(z - 6) < 1),
    "channel": lambda y, z: (abs(y - 10) > 7) | (z < 2),
    "angle": lambda y, z: (y < 2) | (z < 2),
}


@pytest.mark.parametrize("kind", INSIDE)
def test_agrees_with_counting_small_squares(kind):
    step = 0.05
    y, z = np.meshgrid(np.arange(step / 2, 20, step), np.arange(step / 2, 12, step), indexing="ij")
    inside = INSIDE[kind](y, z)
    y, z, cell = y[inside], z[inside], step**2
    found = values(kind, b=12, h=20, **({"t": 2} if kind == "angle" else {"tf": 3, "tw": 2}))
    (iz, iyz), (_, iy) = np.cov(y, z, bias=True) * y.size * cell
    zz, zy = (abs(v - np.median(v)).sum() * cell for v in (y, z))
    assert_has(found, rel=3e-4, A=y.size * cell, yc=y.mean(), zc=z.mean(), Iz=iz, Iy=iy, Zz=zz, Zy=zy)
    assert_has(found, rel=3e-4, Sz_plus=iz / (20 - y.mean()), Sy_minus=iy / z.mean())
    assert found["Iyz"] == pytest.approx(iyz, abs=1e-6)
    if kind in ("i", "tee"):
        width = inside.sum(axis=1) * step
        strips = width * step * (np.arange(step / 2, 20, step) - y.mean())
        first_moment = np.cumsum(strips) - strips / 2
        assert found["Asy"] == pytest.approx(iz**2 / (first_moment**2 / width * step).sum(), rel=3e-4)


def test_equal_angle_is_stiffest_across_its_axis_of_symmetry():
    found = values("angle", b=100, h=100, t=10)
    assert_has(found, angle=-45, I1=(100**4 - 90**4) / 12, ys=5, zs=5)


def test_thin_square_box_has_cowpers_shear_factor_and_bredts_constant():
    assert_has(values("box", b=1, h=1, tf=1e-6, tw=1e-6), rel=1e-5, chi_yy=12 / 5, J=1e-6)


@pytest.mark.parametrize(
    ("kind", "dimensions", "torsion", "shear_areas"),
    [  # from sectionproperties, with no Poisson effect
        ("i", {"b": 150, "h": 300, "tf": 10.7, "tw": 7.1}, 1.537e05, (2000, 2710)),
        ("i", {"b": 1000, "h": 600, "tf": 120, "tw": 300}, 4.814e09, None),
        ("tee", {"b": 150, "h": 300, "tf": 10.7, "tw": 7.1}, 9.442e04, None),
        ("tee", {"b": 1000, "h": 600, "tf": 120, "tw": 300}, 4.258e09, None),
        ("channel", {"b": 150, "h": 300, "tf": 10.7, "tw": 7.1}, 1.519e05, (1804, 1870)),
        ("channel", {"b": 1000, "h": 600, "tf": 120, "tw": 300}, 4.661e09, None),
        ("box", {"b": 150, "h": 300, "tf": 10.7, "tw": 7.1}, 6.448e07, (3887, 1905)),
        ("box", {"b": 1000, "h": 600, "tf": 120, "tw": 300}, 3.971e10, None),
        ("angle", {"b": 100, "h": 100, "t": 10}, 6.2e04, (828, 828)),
        ("angle", {"b": 75, "h": 150, "t": 8}, 3.65e04, (1028, 432)),
    ],
)
def test_agrees_with_finite_elements(kind, dimensions, torsion, shear_areas):
    found = values(kind, **dimensions)
    assert found["J"] == pytest.approx(torsion, rel=0.02)
    if shear_areas:
        assert (found["Asy"], found["Asz"]) == pytest.approx(shear_areas, rel=0.08)
