from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg, signal

from framecli.analyses.dynamics import oscillators, reduction, stepping
from framecli.analyses.run import solve
from framecli.errors import DeckError, UnstableError
from tests.support.decks import model_of, plane_deck
from tests.support.vibrating import (
    EI,
    LINE_MASS,
    MASS,
    OMEGA,
    STIFFNESS,
    analysed,
    assert_close,
    chain,
    chain_stiffness,
    heavy,
    history,
    oscillator,
)

STEP = [[0, 1], [1e3, 1]]


def trace(result, node="A", freedom="ux"):
    return np.array(result["time"]), np.array(result["histories"][node][freedom])


def free_vibration(t, start, speed, ratio):
    if ratio == 1:
        return (start + (speed + OMEGA * start) * t) * np.exp(-OMEGA * t)
    damped = OMEGA * np.sqrt(complex(1 - ratio**2))
    swing = start * np.cos(damped * t) + (speed + ratio * OMEGA * start) / damped * np.sin(damped * t)
    return swing.real * np.exp(-ratio * OMEGA * t)


@pytest.mark.parametrize("ratio", [0, 0.05, 1 - 1e-9, 1, 1.5])
@pytest.mark.parametrize("dt", [0.01, 0.37])
def test_free_vibration_is_exact_at_any_damping_and_step(ratio, dt):
    initial = {"displacements": {"A": {"ux": 0.02}}, "velocities": {"A": {"ux": -0.3}}}
    t, u = trace(history(oscillator(), dt=dt, duration=3, damping=ratio, initial=initial))
    assert t[-1] == 3
    assert_close(u, free_vibration(t, 0.02, -0.3, ratio))


def test_a_pulse_that_starts_and_ends_between_steps():
    result = history(oscillator(), [[0.0123, 1], [0.0456, 1]], dt=0.05, duration=2)
    t, u = trace(result)
    rise = [np.where(t > start, 1 - np.cos(OMEGA * (t - start)), 0) for start in (0.0123, 0.0456)]
    assert_close(u, (rise[0] - rise[1]) / STIFFNESS)
    assert_close(result["reaction_histories"]["A"]["fx"], -STIFFNESS * u)


def test_a_half_sine_pulse():
    times, ratio = np.linspace(0, 0.25, 501), 2.0  # the pulse's frequency over the natural one
    result = history(oscillator(), np.column_stack([times, np.sin(4 * np.pi * times)]), dt=0.005, duration=2)
    peak = 2 * ratio / (ratio**2 - 1) * np.cos(np.pi / (2 * ratio)) / STIFFNESS
    assert result["max"]["displacements"]["A"]["ux"] == pytest.approx(peak, rel=1e-5)
    assert result["max_time"]["displacements"]["A"]["ux"] == pytest.approx(0.375)  # the first of two
    assert result["min_time"]["displacements"]["A"]["ux"] == pytest.approx(0.875)


def test_resonance_under_a_repeated_sine():
    times = np.linspace(0, 1, 1001)
    load = {"case": "load", "function": np.column_stack([times, np.sin(OMEGA * times)]), "repeat": True}
    t, u = trace(history(oscillator(), loads=[load], dt=0.013, duration=5))
    assert_close(u, (np.sin(OMEGA * t) - OMEGA * t * np.cos(OMEGA * t)) / (2 * STIFFNESS), 1e-5)


def test_a_repeated_function_jumps_back_to_its_start():
    square = {"case": "load", "function": [[0, 1], [0.5, 1], [0.5, -1], [1, -1]], "repeat": True}
    result = history(oscillator(), loads=[square], dt=0.1, duration=3)
    assert trace(result)[1][-1] == pytest.approx(-12 / STIFFNESS)  # each jump adds 2 F / k to the swing


def test_ground_motion_gives_relative_displacements():
    ground = {"direction": "x", "function": STEP, "scale": 3}
    result = history(oscillator(), ground=[ground], dt=0.01, duration=1)
    t, u = trace(result)
    assert_close(u, -3 * (1 - np.cos(OMEGA * t)) / OMEGA**2)
    assert result["max"]["reactions"]["A"]["fx"] == pytest.approx(2 * 3 * MASS)


@pytest.mark.parametrize("masses", [[1, 2, 0.5], [1, 0, 2, 0]])
@pytest.mark.parametrize(("method", "tolerance"), [("modal", 1e-9), ("newmark", 2e-4)])
def test_rayleigh_damping_against_the_state_space_solution(masses, method, tolerance):
    stiffness, mass = chain_stiffness(len(masses)), np.diag(masses)
    damping, heavy_ones = 0.3 * mass + 0.02 * stiffness, np.flatnonzero(masses)
    pick = np.eye(len(masses))[heavy_ones]
    # States are every displacement, and the velocities of the masses.
    left = np.block([[damping, mass @ pick.T], [pick, 0 * pick @ pick.T]])
    right = linalg.block_diag(-stiffness, pick @ pick.T)
    push = np.eye(len(left))[:, [len(masses) - 1]]
    rates = (linalg.solve(left, right), linalg.solve(left, push), push.T, 0)
    keys = {
        "dt": 0.001,
        "duration": 1,
        "method": method,
        "damping": {"rayleigh": {"alpha": 0.3, "beta": 0.02}},
    }
    t, u = trace(history(chain(masses), [[0, 1], [1, -1]], **keys), f"n{len(masses)}")
    assert_close(u, signal.lsim(rates, 1 - 2 * t, t)[1], tolerance)


def test_newmark_lengthens_the_period_as_theory_says():
    initial = {"displacements": {"A": {"ux": 1}}}
    result = history(oscillator(), dt=0.1, duration=3, method="newmark", initial=initial)
    t, u = trace(result)
    assert_close(u, np.cos(2 * np.arctan(OMEGA * 0.05) * t / 0.1))
    assert "too coarse" in result["warnings"]


def test_a_fine_step_gives_no_warning():
    assert history(oscillator(), STEP, dt=0.02, duration=1)["warnings"] == ""


def test_a_massless_node_follows_the_load_at_once():
    result = history(chain([1, 0]), [[0, 1], [0.1, 1]], dt=0.01, duration=0.2)
    assert_close(trace(result, "n2")[1] - trace(result, "n1")[1], 0.01 * (np.arange(21) <= 10))


def test_an_impulse_leaves_other_masses_at_rest():
    t, u = trace(history(chain([1, 1]), dt=0.01, duration=1, initial={"velocities": {"n2": {"ux": 1}}}), "n1")
    squares, shapes = linalg.eigh(chain_stiffness(2))
    assert_close(u, np.sin(np.outer(t, squares**0.5)) @ (shapes[0] * shapes[1] / squares**0.5))


def test_a_little_mass_on_the_members_hardly_changes_an_impulse():
    keys = {"dt": 0.01, "duration": 1, "initial_velocities": {"n2": {"ux": 1}}}
    light = history(chain([1, 1]) | {"materials": {"m": {"E": 100, "density": 1e-4}}}, **keys)
    assert_close(trace(light, "n1")[1], trace(history(chain([1, 1]), **keys), "n1")[1], 1e-3)
    assert light["warnings"] == ""


def test_an_initial_displacement_starts_as_the_static_case_does():
    keys = {"dt": 0.01, "duration": 0.5}
    plucked = history(chain([1, 2]), initial={"displacements": {"n2": {"ux": 0.02}}}, **keys)
    released = history(chain([1, 2]), initial={"case": "load"}, **keys)
    assert trace(plucked, "n1")[1][0] == pytest.approx(0.01)
    assert_close(trace(plucked, "n1")[1], trace(released, "n1")[1])


def test_an_initial_value_at_a_support_is_refused():
    with pytest.raises(DeckError, match=r"cannot start with the velocity given at A \(uy\)"):
        history(oscillator(), dt=0.01, duration=1, initial={"velocities": {"A": {"uy": 1}}})


def test_a_beam_under_a_ramped_load_needs_no_mesh():
    nodes, supports = {"A": [0, 0], "B": [6, 0]}, {"A": "pinned", "B": "roller"}
    deck = heavy(nodes, {"AB": ["A", "B"]}, supports, [{"member": "AB", "wy": -1}])
    result = history(deck, [[0, 0], [0.05, 1], [9, 1]], dt=0.001, duration=0.2)
    t, rotation = trace(result, "A", "rz")
    waves = np.arange(1, 4000, 2)[:, None] * np.pi / 6
    omegas = waves**2 * np.sqrt(EI / LINE_MASS)
    ramps = [
        np.maximum(t - start, 0) - np.sin(omegas * np.maximum(t - start, 0)) / omegas for start in (0, 0.05)
    ]
    modal = 4 / 6 / waves**2 * (ramps[0] - ramps[1]) / 0.05
    assert_close(rotation, -(modal / waves**2).sum(axis=0) / EI, 1e-6)
    assert_close(result["reaction_histories"]["A"]["fy"], modal.sum(axis=0), 2e-4)


def test_a_wave_along_a_column_is_found_among_its_bending_modes():
    deck = heavy({"A": [0, 0], "B": [0, 20]}, {"AB": ["A", "B"]}, {"A": "fixed"}, [{"node": "B", "fy": -1}])
    result = history(deck, [[0, 0], [0.004, 1], [1, 1]], dt=0.0002, duration=0.03)
    assert result["max"]["reactions"]["A"]["fy"] == pytest.approx(2, rel=0.02)  # it doubles at the wall


def test_a_free_body_accelerates():
    deck = chain([1])
    deck |= {"supports": {"n0": ["uy"], "n1": ["uy"]}, "masses": {"n*": {"ux": 1}}}
    t, u = trace(history(deck, STEP, dt=0.01, duration=2), "n1")
    assert_close(u, t**2 / 4 + (1 - np.cos(np.sqrt(200) * t)) / 400)


def test_a_load_on_a_hinge_is_refused():
    members = {"AB": {"nodes": ["A", "B"], "releases": {"j": ["rz"]}}}
    deck = heavy({"A": [0, 0], "B": [1, 0]}, members, {"A": "fixed"}, [{"node": "B", "mz": 1}])
    with pytest.raises(UnstableError, match="rz"):
        history(deck, STEP, dt=0.01, duration=1)


def test_one_mode_and_the_static_correction():
    result = history(chain([1, 1]), [[0, 0], [500, 1]], dt=50, duration=500, damping=0.5, modes=1)
    assert trace(result, "n2")[1][-1] == pytest.approx(0.02, rel=1e-3)


def test_blocks_of_steps_join_up(monkeypatch):
    keys = {"dt": 0.013, "duration": 2, "damping": {"alpha": 0.1, "beta": 0.01}}
    whole = history(chain([1, 2, 0]), [[0, 1], [0.5, -1]], **keys)
    monkeypatch.setattr(stepping, "_BLOCK_SIZE", 1)
    parts = history(chain([1, 2, 0]), [[0, 1], [0.5, -1]], **keys)
    assert_close(trace(parts, "n3")[1], trace(whole, "n3")[1])
    assert parts["max_time"] == whole["max_time"]


def checks_of_a_column():
    deck = plane_deck(
        {"A": [0, 0], "B": [0, 3]}, {"AB": ["A", "B"]}, {"A": "fixed"}, [{"node": "B", "fx": 1}]
    )
    analysis = {
        "type": "time_history",
        "dt": 0.01,
        "duration": 1,
        "loads": [{"case": "load", "function": STEP}],
    }
    results = solve(model_of(deck | {"masses": {"B": 2}, "analyses": {"it": analysis}}))
    assert not results.ok
    return results.analyses["it"].checks.values


def test_the_checks_see_a_faulty_integrator(monkeypatch):
    exact = oscillators.piecewise_exact
    monkeypatch.setattr(
        oscillators, "piecewise_exact", lambda *args: replace(p := exact(*args), advance=0.9999 * p.advance)
    )
    assert min(checks_of_a_column().values()) > 1e-6


def test_the_momentum_check_sees_wrong_reactions(monkeypatch):
    reactions = reduction.global_reactions
    monkeypatch.setattr(reduction, "global_reactions", lambda *args: 1.001 * reactions(*args))
    assert checks_of_a_column()["momentum"] > 1e-5


def test_a_mass_of_zero_is_no_mass():
    with pytest.raises(DeckError, match="nothing has mass"):
        history(oscillator(mass=0), STEP, dt=0.01, duration=1)


def test_mass_that_cannot_move_is_warned_of():
    held = oscillator() | {"masses": {"A": {"uy": 1}}}
    assert "the response is static" in history(held, STEP, dt=0.01, duration=1)["warnings"]
    across = history(oscillator(), ground=[{"direction": "y", "function": STEP}], dt=0.01, duration=1)
    assert "no mass is free to move along y" in across["warnings"]


@pytest.mark.parametrize("function", [[[5, 1], [9, 1]], [[0, 0], [5, 0], [9, 1]]])
def test_a_function_that_starts_after_the_end_is_warned_of(function):
    assert "is zero until 5 s" in history(oscillator(), function, dt=0.01, duration=1)["warnings"]


def test_one_node_on_a_spring_needs_no_members():
    deck = {
        "nodes": {"A": [0, 0]},
        "supports": {"A": {"fix": ["uy", "rz"], "springs": {"ux": STIFFNESS}}},
        "masses": {"A": MASS},
        "load_cases": {"load": [{"node": "A", "fx": STIFFNESS}]},
        "analyses": {"modes": {"type": "modal", "modes": 1}},
    }
    times, motion = trace(history(deck, STEP, dt=0.01, duration=1))
    assert_close(motion, 1 - np.cos(OMEGA * times))
    steady = analysed(deck, "harmonic", case="load", frequencies=[1], damping=0.05)
    assert steady["amplitudes"]["A"]["ux"] == pytest.approx([10])
    quake = analysed(deck, "spectrum", direction="x", spectrum=[[0, 3], [4, 3]])
    assert quake["base_shear"] == pytest.approx(3 * MASS)


def test_a_long_chain_is_solved_exactly():
    count = 150
    result = history(chain([1] * count), STEP, dt=0.02, duration=40, record=[f"n{count}"])
    (times, motion), (squares, shapes) = trace(result, f"n{count}"), linalg.eigh(chain_stiffness(count))
    assert_close(motion, shapes[-1] ** 2 / squares @ (1 - np.cos(np.outer(squares**0.5, times))))
