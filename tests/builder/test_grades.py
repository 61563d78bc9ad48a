import pytest

from framecli.builder import declared_sections
from framecli.deck.reader import read_text
from framecli.errors import DeckError

METRIC, IMPERIAL = "units: {force: N, length: mm}", "units: {force: kip, length: in}"


def read(material, section="shape: IPE 300", units=METRIC):
    text = f"{units}\nmaterials: {{m: {{{material}}}}}\nsections: {{s: {{material: m, {section}}}}}"
    _, sections, warnings = declared_sections(read_text(text, "deck.yaml"), {})
    return sections["s"], [warning.format("warning") for warning in warnings]


@pytest.mark.parametrize(
    ("grade", "units", "expected"),
    [
        ("S355", METRIC, (210e3, 0.3, 7.85e-9, 12e-6, 355, 490)),
        ("s 275 J2H", METRIC, (210e3, 0.3, 7.85e-9, 12e-6, 275, 430)),
        ("S355ML", METRIC, (210e3, 0.3, 7.85e-9, 12e-6, 355, 470)),
        ("C30/37", METRIC, (33e3, 0.2, 2.5e-9, 10e-6, 0, 0)),
        ("A992", IMPERIAL, (29e3, 0.3, 0.490 / 1728 / 386.09, 0, 50, 65)),
        ("ASTM A572 Grade 60", IMPERIAL, (29e3, 0.3, 0.490 / 1728 / 386.09, 0, 60, 75)),
    ],
)
def test_a_grade_is_in_the_decks_units(grade, units, expected):
    section, warnings = read(f"grade: {grade}", units=units)
    own = section.material
    found = [value or 0 for value in (own.E, own.nu, own.density, own.alpha, own.fy, own.fu)]
    assert found == pytest.approx(expected, rel=2e-4)
    assert not warnings


def test_stated_values_win():
    stated = "grade: S355, E: 200000, G: 80000, unit_weight: 77 kN/m3, fy: 345"
    own = read(stated, "shape: rectangle, b: 50, h: 90")[0].material
    assert (own.E, own.nu, own.unit_weight, own.fy, own.fu) == pytest.approx((200e3, 0.25, 77e-6, 345, 470))


@pytest.mark.parametrize(
    ("shape", "fy"),
    [("HEM 400", 355), ("UC 356x406x340", 335), ("UC 356x406x1086", 295), ("circle, d: 90", 315)],
)
def test_thick_plates_are_weaker(shape, fy):
    section, _ = read("grade: S355", f"shape: {shape}")
    assert (section.material.fy, section.Np / section.properties.A) == pytest.approx((fy, fy))
    assert section.material.at_thickness(10).fy == pytest.approx(355)


def test_a_plate_beyond_the_table_has_no_strength():
    section, (warning,) = read("grade: S460", "shape: circle, d: 90")
    assert section.material.fy is section.Mpz is None
    assert "S460 has no yield stress in plates 90 thick" in warning


def test_round_tubes_of_a500_are_weaker():
    sizes = ("HSS6x6x1/4", "HSS6.625x0.280")
    found = [read("grade: A500 Gr. C", f"shape: {size}", IMPERIAL)[0].material.fy for size in sizes]
    assert found == pytest.approx([50, 46])
    assert "taken as A500 Gr B" in read("grade: A500")[1][0]


@pytest.mark.parametrize(
    ("material", "units", "message"),
    [
        ("grade: S356", METRIC, "unknown grade 'S356'; those like it are S235, S275"),
        ("grade: S355", "", "needs the deck's units"),
        ("nu: 0.3", METRIC, "'E' is missing"),
    ],
)
def test_refusals(material, units, message):
    with pytest.raises(DeckError, match=message):
        read(material, "A: 1", units)


@pytest.mark.parametrize(
    ("material", "words"),
    [
        ("grade: S235, fy: 460", "fy: this is above the tensile strength of S235"),
        ("grade: S355, fu: 300", "fu: this is below the yield stress of S355"),
        ("E: 210000, nu: 0.3, fy: 460, fu: 360", "fu: this is below `fy`"),
        ("grade: S355, fy: 355000", "stronger than any steel"),
        ("grade: S235, fy: 460, fu: 540", None),
        ("grade: S235, fy: 360 MPa", None),
    ],
)
def test_a_yield_stress_above_the_tensile_strength_gets_one_warning(material, words):
    _, warnings = read(material)
    assert [words in warning for warning in warnings] == ([True] if words else [])
