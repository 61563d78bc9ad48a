"""Frame3DD's axes and loads, against closed forms in its own terms."""

import numpy as np
import pytest

from framecli.deck.reader import read_text
from framecli.errors import DeckError
from tests.deck.importing.one_element import Elements
from tests.deck.importing.samples import FRAME3DD, frame3dd
from tests.deck.importing.sap import solved

# The tip, the roll, and Frame3DD's local y and z there.
POSES = [
    ("4 0 0", 0, (0, 1, 0), (0, 0, 1)),
    ("0 4 0", 90, (0, 0, 1), (1, 0, 0)),
    ("0 0 4", 0, (0, 1, 0), (-1, 0, 0)),
    ("0 0 -4", 0, (0, 1, 0), (1, 0, 0)),
    ("0 0 4", 30, (-0.5, 0.75**0.5, 0), (-(0.75**0.5), -0.5, 0)),
    ("0 0.0001 4", 0, (-1, 0, 0), (0, -1, 0)),
]


def moved(**parts):
    tip = solved(frame3dd(**parts), "a.3dd")["cases"]["1"]["displacements"]["2"]
    return np.array([tip[key] for key in ("ux", "uy", "uz")])


@pytest.mark.parametrize(("tip", "roll", "y", "z"), POSES)
def test_local_loads_inertias_and_shear_areas(tip, roll, y, z):
    found = moved(tip=tip, roll=roll, flags="1 0", loads="0 0 0 0\n0\n0\n1\n1 0 1 2 4\n0 0")
    along_y, along_z = 64 / 1500 + 4 / 80, 2 * (64 / 6000 + 4 / 40)
    assert found == pytest.approx(along_y * np.array(y) + along_z * np.array(z), abs=1e-5)


@pytest.mark.parametrize(("tip", "roll", "y", "z"), POSES[:5])
def test_the_hotter_face_lengthens(tip, roll, y, z):
    found = moved(tip=tip, roll=roll, loads="0 0 0 0 0 0 0 1\n1 1e-4 0.2 0.1 30 10 10 -10\n0")
    x = np.array(tip.split(), float) / 4
    assert found == pytest.approx(1e-4 * (40 * x - 800 * np.array(y) - 1600 * np.array(z)), abs=1e-12)


def test_gravity_acts_on_the_mass_in_any_direction():
    assert moved(loads="0 3 -2\n0 0 0 0 0 0") == pytest.approx(0.005 * 32 * np.array([0, 3 / 500, -2 / 2000]))


def test_second_order_and_modes_are_the_limit_of_many_cubic_elements():
    text = frame3dd(
        "3 1 2.5", 20, "0 0 -9.8\n1\n2 -20 -8 -15 0 0 0\n0 0 0 0 0", "0 1", "3 1 0 1e-6 0 1 0 1\n1 0.2"
    )
    analyses, many = solved(text, "a.3dd")["analyses"], Elements(read_text(text, "a.3dd"), 40, polar=True)
    tip = list(analyses["second_order_1"]["displacements"]["2"].values())
    assert tip == pytest.approx(many.displacements("1")[1], rel=1e-4)
    assert analyses["modes"]["frequencies"] == pytest.approx(many.frequencies(3), rel=1e-4)


def test_a_structure_with_no_reactions_gives_its_free_modes():
    text = frame3dd(modes="7 1 0 1e-6 1 1 0 0").replace("1   % reactions\n1 1 1 1 1 1 1", "0")
    results = solved(text, "a.3dd")
    assert not results["cases"]
    assert [frequency > 0 for frequency in results["analyses"]["modes"]["frequencies"]] == [False] * 6 + [
        True
    ]


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_a_spreadsheet_gives_the_same_deck(separator):
    title, *lines = FRAME3DD.split("\n")
    rows = [separator.join([*line.split(), "", ""]) for line in lines]
    text = "\n".join([f'"{title}"{separator}', *rows])
    assert read_text(text, "a.CSV") == read_text(FRAME3DD, "a.3dd")


@pytest.mark.parametrize(
    ("old", "new", "message", "line"),
    [
        ("0.5 0.2", "0,5 0,2", "decimal comma", 8),
        ("2 4 0 0 0", "2 4 0 0", "missing or extra", 8),
        ("1 1 2 ", "1 1 3 ", "from 1 to 2", 8),
        ("1000 400", "1000 G", "found 'G'", 8),
        ("1000 400", "-1000 400", "positive", 8),
        ("0 0 0 0 0 0\n0\n", "0 0", "truncated", 12),
    ],
)
def test_an_error_gives_its_line(old, new, message, line):
    with pytest.raises(DeckError, match=message) as caught:
        solved(frame3dd().replace(old, new), "a.3dd")
    assert caught.value.problems[0].location.line == line
