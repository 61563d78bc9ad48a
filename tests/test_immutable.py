from dataclasses import KW_ONLY, field, replace

import pytest

from framecli.immutable import immutable, record


@record
class Bolt:
    size: int
    note: str = field(default="", compare=False, repr=False)


@record
class Rivet:
    size: int


def test_a_record_compares_hashes_and_prints_by_its_fields():
    bolt = Bolt(20, "galvanised")
    assert len({bolt, Bolt(20), replace(bolt, size=24), Rivet(20)}) == 3
    assert bolt != Rivet(20)
    assert repr(bolt) == "Bolt(size=20)"


@immutable
class Group(Bolt):
    rows: list = field(default_factory=list)
    _: KW_ONLY
    pitch: float

    def __post_init__(self):
        self.rows.append(self.pitch)


def test_fields_are_filled_as_a_dataclass_fills_them():
    assert vars(Group(20, pitch=70)) == {"size": 20, "note": "", "rows": [70], "pitch": 70}
    assert Group(pitch=60, size=16).rows == [60]
    assert Group(20, "black", [1], pitch=70).rows == [1, 70]


@pytest.mark.parametrize(
    ("values", "named"),
    [
        ((20,), {}),
        ((20, "", [], 70), {}),
        ((20,), {"size": 20, "pitch": 70}),
        ((20,), {"pitch": 70, "grade": 8}),
    ],
)
def test_a_missing_surplus_repeated_or_unknown_argument_is_refused(values, named):
    with pytest.raises(TypeError, match="Group takes"):
        Group(*values, **named)
