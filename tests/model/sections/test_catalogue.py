import numpy as np
import pytest

from framecli.model.sections.catalogue import designations, is_listed, nearest, rolled_shape, unscrambled
from framecli.model.sections.section import Shape
from framecli.model.sections.shapes import shape_properties
from framecli.model.sections.shear.shapes import shear_field
from framecli.model.sections.summary import summarise
from framecli.model.sections.warping import shape_warping

COLUMNS = ("A", "Iz", "Iy", "J", "Sz", "Sy", "Zz", "Zy")
CENTIMETRE, INCH = 0.01, 0.0254


def values(shape):
    found = summarise(shape_properties(shape), shape)
    return [found[name] for name in COLUMNS]


@pytest.mark.parametrize(
    ("name", "unit", "published"),
    [  # the ArcelorMittal and AISC tables
        ("IPE 100", CENTIMETRE, (10.32, 171, 15.92, 1.2, 34.2, 5.79, 39.41, 9.15)),
        ("IPE 300", CENTIMETRE, (53.81, 8356, 603.8, 20.12, 557.1, 80.5, 628.4, 125.2)),
        ("HEA 200", CENTIMETRE, (53.8, 3692, 1336, 20.98, 388.6, 133.6, 429.5, 203.8)),
        ("HEB 260", CENTIMETRE, (118.4, 14920, 5135, 123.8, 1148, 395, 1283, 602.2)),
        ("W14x90", INCH, (26.5, 999, 362, 4.06, 143, 49.9, 157, 75.6)),
        ("W44x408", INCH, (120, 38700, 1520, 134, 1730, 189, 2000, 297)),
    ],
)
def test_published_values(name, unit, published):
    assert values(rolled_shape(name, unit)) == pytest.approx(published, rel=0.003)


def test_every_tabulated_value_fits_its_dimensions():
    assert [len(designations(series)) for series in ("IPE", "HEA", "HEB", "W")] == [18, 24, 24, 289]
    for name in (name for series in ("IPE", "HEA", "HEB", "HEM", "W") for name in designations(series)):
        shape = rolled_shape(name, 1.0)
        computed = shape_properties(Shape("i", shape.dimensions))[:5]
        assert shape_properties(shape)[:5] == pytest.approx(
            computed, rel=0.015 if name[0] == "W" else 0.05
        ), name


@pytest.mark.parametrize("name", ["HEA 200", "hea200", "HE 200 A", "HE200A", "he-a 200", "HE_200_A"])
def test_spellings(name):
    assert rolled_shape(name, 1.0).designation == "HEA 200"


def test_an_unlisted_size_gets_its_neighbours():
    assert not is_listed("IPE 310")
    assert nearest("IPE 310") == ["IPE 300", "IPE 330"]
    assert nearest("w14×91") == ["W14x90", "W14x99"]
    assert nearest("IPN 200") == []


@pytest.mark.parametrize(
    ("name", "finish", "published"),
    [  # the ArcelorMittal, SCI and EN 10210-2 and 10219-2 tables, in cm
        ("HEM 300", None, (303.1, 59200, 19400, 1408, 3482, 1252, 4078, 1913)),
        ("UB 457x191x67", None, (85.5, 29400, 1450, 37.1, 1300, 153, 1470, 237)),
        ("UC 356x406x634", None, (808, 275000, 98100, 13700, 11600, 4630, 14200, 7110)),
        ("UPN 200", None, (32.2, 1910, 148, 11.9, 191, 27.0, 228, 51.8)),
        ("UPE 300", None, (56.6, 7820, 538, 31.5, 522, 75.6, 613, 137)),
        ("L 200x100x16", None, (45.7, 1860, 316, 41.4, 145, 40.8)),
        ("RHS 50x30x5", "hot", (6.73, 18.7, 7.89, 19.0, 7.49, 5.26, 10.0, 6.8)),
        ("SHS 30x30x2.5", "cold", (2.59, 3.16, 3.16, 5.4, 2.1, 2.1, 2.61, 2.61)),
        ("CHS 42.4x5", None, (5.87, 10.5, 10.5, 20.9, 4.93, 4.93, 7.04, 7.04)),
    ],
)
def test_european_series_are_within_one_percent(name, finish, published):
    found = values(rolled_shape(name, CENTIMETRE, finish))
    assert found[: len(published)] == pytest.approx(published, rel=0.01)


@pytest.mark.parametrize(
    ("name", "published"),
    [  # AISC's Sx, Sy and least inertia, which are not copied from it but follow from the outline
        ("C15x50", (53.8, 3.77, 11.0)),
        ("WT22x204", (160, 94.2, 758)),
        ("L6x6x3/4", (6.64, 6.64, 11.6)),
        ("HSS24x8x1/2", (159, 84.0, 336)),
        ("HSS18.000x0.250", (56.9, 56.9, 512)),
    ],
)
def test_american_series_are_within_one_percent(name, published):
    shape = rolled_shape(name, INCH)
    found = summarise(shape_properties(shape), shape)
    assert (found["Sz"], found["Sy"], found["I2"]) == pytest.approx(published, rel=0.01)


def test_a_channels_shear_centre_is_the_published_one():
    shape = rolled_shape("UPE 300", CENTIMETRE)
    assert summarise(shape_properties(shape), shape)["zs"] == pytest.approx(0.95 / 2 - 3.53, rel=0.003)
    assert shape_warping(shape).Cw == pytest.approx(72_700)


def test_a_tubes_torque_goes_round_its_rounded_centre_line():
    field = shear_field(rolled_shape("SHS 100x100x10", 0.001, "cold"))
    enclosed = 90**2 - (4 - np.pi) * 20**2
    assert field.peak(np.array([0.0, 0.0, 1.0])).tau == pytest.approx(1 / (2 * enclosed * 10))


@pytest.mark.parametrize(
    ("typed", "name", "process"),
    [
        ("HE 300 M", "HEM 300", "rolled"),
        ("457 x 191 UB 67", "UB 457x191x67", "rolled"),
        ("UKC203×203×46", "UC 203x203x46", "rolled"),
        ("UNP200", "UPN 200", "rolled"),
        ("U 200", "UPN 200", "rolled"),
        ("IPB 200", "HEB 200", "rolled"),
        ("IPBl 200", "HEA 200", "rolled"),
        ("IPBv200", "HEM 200", "rolled"),
        ("UB 457x191x67.1", "UB 457x191x67", "rolled"),
        ("305x305x96.9 UC", "UC 305x305x97", "rolled"),
        ("L 100x10", "L 100x100x10", "rolled"),
        ("L6X3 1/2X.375", "L6x3-1/2x3/8", "rolled"),
        ("100x100x5.0 RHS", "SHS 100x100x5", "hot finished"),
        ("CHS 244,5x10", "CHS 244.5x10", "hot finished"),
        ("HSS 6x6x0.3125", "HSS6x6x5/16", "cold formed"),
        ("HSS10x3/8", "HSS10.000x0.375", "cold formed"),
    ],
)
def test_the_spellings_of_other_series(typed, name, process):
    shape = rolled_shape(typed, 1.0)
    assert (shape.designation, shape.process) == (name, process)


def test_a_suggestion_stays_in_its_family():
    assert nearest("UPN 210") == ["UPN 200", "UPN 220"]
    assert nearest("SHS 100x100x7") == ["SHS 100x100x6.3", "SHS 100x100x7.1"]
    assert "RHS 200x100x8" in nearest("RHS 100x200x8")
    assert "L4x4x1/2" in nearest("L4x4x0.51")
    assert (unscrambled("IEP 300"), unscrambled("IPN 300")) == ("IPE 300", None)


def test_a_series_lists_only_its_own_sizes():
    assert [len(designations(series)) for series in ("C", "WT", "AISC L", "W14")] == [32, 289, 137, 38]
    assert "SHS 20x20x2" in set(designations("SHS", "cold")) - set(designations("SHS"))
