"""Peakons at kappa = 0, where the multipeakon scheme is exact."""

import numpy as np
import pytest

from cases import assert_accurate, frames, grid, peakons, problem, true_errors, warnings
from exact import PeakonPair, Peakons, PeakonSet, peakon_sum


def solve_pair(server, pair, times):
    output = {"times": times, "grid": grid(-12, 12, 241), "exact": True}
    return server.solve(problem(0, {"type": "peakons", "waves": pair.waves()}, 6, output=output))


@pytest.mark.parametrize("speeds", [(1, -1), (2, -1), (0.5, -1.7), (2, 1)])
def test_two_peakons_through_their_collision(server, speeds):
    pair = PeakonPair(*speeds, meeting=3)
    result = solve_pair(server, pair, [0, 1, 2.5, 2.9, 3.1, 3.5, 5, 6])
    assert true_errors(result, pair).max() < 1e-8
    assert max(result["errors"]["pde"]["linf"]) < 1e-8
    assert np.array(result["invariants"]["energy"]) == pytest.approx(pair.energy, rel=1e-10)
    for (t, x, _), exact in zip(frames(result), result["exact"]["w"]):
        assert exact == pytest.approx(pair(x, t), abs=1e-10)
    if speeds[1] < 0:
        assert warnings(result)["wave-breaking"]["time"] == pytest.approx(3, abs=0.05)
    else:
        assert not result["warnings"]


@pytest.mark.parametrize("speeds", [(1, -1), (2, -1)])
def test_the_instant_of_the_collision(server, speeds):
    pair = PeakonPair(*speeds, meeting=3)
    result = solve_pair(server, pair, [3, 6])
    left = peakon_sum(result["grid"]["x"], [0], [sum(speeds)])
    assert result["grid"]["w"][0] == pytest.approx(left, abs=1e-8)
    assert max(result["errors"]["pde"]["linf"]) < 1e-8
    assert "tolerance-not-met" not in warnings(result)
    assert np.array(result["invariants"]["energy"]) == pytest.approx(pair.energy, rel=1e-10)


@pytest.mark.parametrize("amplitude", [1.5, -0.5])
def test_one_peakon_is_exact_and_drawn_whole(server, amplitude):
    result = server.solve(problem(0, peakons((amplitude, 2)), 10))
    assert result["discretization"]["scheme"] == "multipeakon"
    assert max(result["errors"]["pde"]["linf"]) < 1e-10
    line = np.linspace(-30, 30, 2001)
    for t, x, w in frames(result):
        crest = [2 + amplitude * t], [amplitude]
        assert w == pytest.approx(peakon_sum(x, *crest), abs=1e-10)
        drawn = np.interp(line, x, w)  # straight lines between the nodes, as a plot has them
        assert drawn == pytest.approx(peakon_sum(line, *crest), abs=0.05 * abs(amplitude))


@pytest.mark.parametrize("count", [3, 8, 40])
def test_many_peakons(server, count):
    random = np.random.default_rng(count)
    initial = peakons(*zip(random.uniform(0.1, 1, count), random.uniform(-count, count, count)))
    result = server.solve(problem(0, initial, 5, output={"frames": 2, "grid": grid(-50, 60, 301)}))
    truth = Peakons(initial["waves"])
    assert_accurate(result, truth)
    assert true_errors(result, truth).max() < 1e-8


@pytest.mark.parametrize(
    "pairs, end",
    [
        ([(1, 0), (-1, 40)], 30),
        ([(1, 0), (-0.5, 60)], 50),
        ([(1.9, -28), (0.9, 110)], 176),
        ([(1, 0), (-1, 100), (0.01, -200)], 60),
        ([(0.8, 11), (0.4, 13), (0.12, 16)], 174),
        ([(0.1418, 48.39), (0.7204, 53.49), (0.1297, 55.37), (0.9905, 68.31)], 178),
        ([(1.17, -8), (1.08, -1), (0.13, 4)], 159),
        ([(2, 1), (0.7, 3), (-0.15, -2), (-0.3, 2), (-0.12, 5)], 95),
    ],
)
def test_peakons_that_are_far_apart(server, pairs, end):
    exact = PeakonSet(*pairs)
    initial = {"type": "peakons", "waves": exact.waves()}
    result = server.solve(problem(0, initial, end, output={"frames": 3}))
    assert_accurate(result, exact)
    assert true_errors(result, exact).max() < 1e-8


def test_peakons_on_a_period_are_the_sum_of_their_images(server):
    pairs, mesh = [(2, 1), (0.7, 4)], {"boundary": "periodic", "domain": [0, 6]}
    truth = Peakons([{"position": x, "amplitude": m / np.tanh(3)} for m, x in pairs], period=6)
    output = {"frames": 3, "grid": grid(-6, 12, 91)}
    assert_accurate(server.solve(problem(0, peakons(*pairs), 12, mesh=mesh, output=output)), truth)
