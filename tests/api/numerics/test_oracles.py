"""The oracles agree with each other and with the reference values, before they judge the solver."""

import numpy as np
import pytest

from cases import REFERENCE, function_of
from characteristics import Characteristics, panels
from exact import PeakonPair, Peakons, PeakonSet, Solitons
from fourier import Fourier

COLLISION, GAUSSIAN, _, COSINE, BROKEN = REFERENCE["pde"]


@pytest.mark.parametrize("case", REFERENCE["lattice"])
def test_lattice_solitons(case):
    x, w = Solitons(case["kappa"], case["waves"]).lattice(case, case["t"])
    assert x[case["k"]] == pytest.approx(case["x"], abs=1e-9)
    assert w[case["k"]] == pytest.approx(case["w"], abs=1e-9)


def test_a_soliton_and_a_cuspon():
    exact = Solitons(COLLISION["kappa"], COLLISION["waves"])
    assert exact(COLLISION["x"], COLLISION["t"]) == pytest.approx(COLLISION["w"], abs=1e-11)


def test_the_soliton_formula_solves_the_equation():
    exact = Solitons(1, [{"amplitude": 1.5, "position": -5}, {"amplitude": 0.7, "position": 0}])
    solved = Fourier(1, lambda x: exact(x, 0), (-70, 80), [2])
    x = np.linspace(-10, 20, 61)
    assert solved(x, 2) == pytest.approx(exact(x, 2), abs=1e-11)


def test_fourier():
    solved = Fourier(0, function_of(COSINE["expression"]), COSINE["domain"], [2])
    assert solved(COSINE["x"], 2) == pytest.approx(COSINE["w"], abs=1e-10)


@pytest.mark.parametrize("case", [GAUSSIAN, COSINE, BROKEN])
def test_characteristics(case):
    periodic = "domain" in case
    edges = panels(*case.get("domain", (-30, 45)), width=1)
    wave = function_of(case["expression"])
    solved = Characteristics(case["kappa"], wave, edges, [case["t"]], periodic)
    assert solved(case["x"], case["t"]) == pytest.approx(case["w"], abs=case["accuracy"])


def test_the_peakon_formula_solves_the_equation():
    x = np.linspace(-10, 10, 81)
    overtaking = PeakonPair(2, 1, 2)
    assert overtaking(x, 4) == pytest.approx(Peakons(overtaking.waves())(x, 4), abs=1e-11)
    head_on = PeakonPair(1, -0.5, 1)
    edges = panels(-28, *head_on.crests(0)[0], 28, width=1)
    solved = Characteristics(0, lambda x: head_on(x, 0), edges, [2])
    assert head_on(x, 2) == pytest.approx(solved(x, 2), abs=1e-10)


def test_the_formula_for_many_peakons_solves_the_equation():
    exact, x = PeakonSet((2, -6), (1.2, -2), (0.7, 0), (0.3, 1)), np.linspace(-10, 20, 61)
    assert exact(x, 8) == pytest.approx(Peakons(exact.waves())(x, 8), abs=1e-11)
