"""Work shared between cores, which must give the bytes that one core gives."""

import threading
from importlib import import_module

import numpy as np
import pytest

from framecli import threads
from framecli.analyses.run import solve
from framecli.report.json.writer import dumps
from framecli.threads import BLAS_COUNTS, OWN_COUNT, in_threads, thread_count
from tests.support.decks import model_of
from tests.support.random_frames import ADVANCED, random_frame

# The sizes from which threads are used, and at which work is divided, made small enough for a small model.
SMALL_SIZES = {
    "elements.beam.batching": {"THREADS_FROM": 0, "_BATCH_MEMBERS": 2},
    "elements.beam.family": {"THREADS_FROM": 0},
    "elements.beam.basis": {"_GROUP_VALUES": 3000},
    "analyses.envelopes.batches": {"_THREADS_FROM": 0, "_MOST_COLUMNS": 2},
    "analyses.dynamics.reduction": {"_THREADS_FROM": 0, "_VALUES_AT_ONCE": 0, "_LEAST_BATCH": 2},
    "analyses.along.bounds": {"_VALUES_AT_ONCE": 0, "_LEAST_AT_ONCE": 150},
}


@pytest.fixture
def three_threads(monkeypatch):
    for name in BLAS_COUNTS:
        monkeypatch.setenv(name, "1")
    monkeypatch.setenv(OWN_COUNT, "3")


@pytest.mark.parametrize(
    ("stated", "count"),
    [
        ({}, 7),
        ({"OMP_NUM_THREADS": "2"}, 2),
        ({"OMP_NUM_THREADS": "1", OWN_COUNT: "5"}, 5),
        ({OWN_COUNT: "0"}, 7),
    ],
)
def test_the_environment_sets_the_count(monkeypatch, stated, count):
    monkeypatch.setattr(threads, "cores", lambda: 7)
    for name in (OWN_COUNT, *BLAS_COUNTS):
        monkeypatch.setenv(name, stated.get(name, ""))
    assert thread_count() == count


def test_results_come_in_order_and_few_items_are_drawn_ahead(three_threads):
    drawn, second_is_done = [], threading.Event()

    def work(item):
        assert item != 0 or second_is_done.wait(30)
        if item == 1:
            second_is_done.set()
        return 2 * item

    for item, made in enumerate(in_threads(work, (drawn.append(k) or k for k in range(20)))):
        assert made == 2 * item
        assert len(drawn) <= item + 2
    assert len(drawn) == 20


def test_a_thread_has_the_callers_handling_of_overflow_and_passes_on_its_error(three_threads):
    with np.errstate(over="raise"), pytest.raises(FloatingPointError):
        list(in_threads(np.square, np.array([1.0, 1e300, 2.0])))


def test_threads_change_no_byte(three_threads, monkeypatch):
    for module, sizes in SMALL_SIZES.items():
        for name, size in sizes.items():
            monkeypatch.setattr(import_module(f"framecli.{module}"), name, size)
    deck = random_frame(3, features=[name for name in ADVANCED if name not in ("bed", "arc", "taper")])
    deck["materials"]["m"]["density"] = 7.85
    deck["combinations"] = {f"U{k}": {"forces": 1 - k / 3, "weight": k, "strains": k % 2} for k in range(7)}
    deck["envelopes"] = {"all": ["U*"]}
    spectrum = {"type": "spectrum", "direction": "x", "spectrum": [[0, 1], [100, 2]], "modal": "modes"}
    deck["analyses"] = {"modes": {"type": "modal", "modes": 5}, "quake": spectrum}
    started, start = [], threading.Thread.start
    monkeypatch.setattr(threading.Thread, "start", lambda self: started.append(self) or start(self))

    shared = solve(model_of(deck), cases=["all", "quake"])
    assert shared.ok
    assert started
    monkeypatch.setenv(OWN_COUNT, "1")
    started.clear()
    assert dumps(solve(model_of(deck), cases=["all", "quake"]).to_dict()) == dumps(shared.to_dict())
    assert not started
