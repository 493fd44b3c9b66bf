"""The estimate is honest on seeded random problems whose answer is known.

CUSPON_TEST_HONESTY multiplies their number.
"""

import os

import numpy as np
import pytest

from cases import assert_honest, exact_of, expression, function_of, grid, problem, samples
from cases import solitons, true_errors
from characteristics import Characteristics, panels
from fourier import Fourier


def seeds(count):
    times = int(os.environ.get("CUSPON_TEST_HONESTY") or 1)
    return pytest.mark.parametrize("seed", range(count * times))


def spread(random, low, high, count=None):
    """Random numbers whose logarithms are uniform."""
    return np.exp(random.uniform(np.log(low), np.log(high), count))


def draw(random, kappa, initial, end, tightest=1e-9, **fields):
    output = {"times": [end * random.uniform(0, 1), end]}
    if random.random() < 0.5:
        output["grid"] = grid(-15, 20, 83)
    tolerance = spread(random, tightest, 1e-3)
    return problem(kappa, initial, end, tolerance=tolerance, output=output, **fields)


@seeds(100)
def test_solitons_and_cuspons(server, seed):
    random = np.random.default_rng([1, seed])
    count = 1 + seed % 3
    amplitudes = spread(random, 0.3, 3, count) * random.choice([-1, 1, 1], count)
    waves = solitons(*zip(amplitudes, random.uniform(-8, 8, count)))
    request = draw(random, spread(random, 0.02, 1.5), waves, spread(random, 0.5, 8))
    result = server.solve(request)
    assert_honest(result, true_errors(result, exact_of(request)))


@seeds(40)
def test_solitons_given_as_samples(server, seed):
    random = np.random.default_rng([2, seed])
    count = 1 + seed % 2
    waves = solitons(*zip(spread(random, 0.5, 1.5, count), random.uniform(-6, 6, count)))
    request = draw(random, spread(random, 0.2, 0.8), waves, spread(random, 0.5, 5), 1e-8)
    exact = exact_of(request)
    x = np.linspace(-70, 70, int(spread(random, 500, 3000)))
    x += random.uniform(-0.3, 0.3, len(x)) * (x[1] - x[0]) * (seed % 3 == 0)
    result = server.solve({**request, "initial": samples(x, exact(x, 0))})
    assert_honest(result, true_errors(result, exact))


@seeds(35)
def test_smooth_humps(server, seed):
    random = np.random.default_rng([3, seed])
    shape = random.choice(["exp(-({})^2)", "sech({})^2"])
    formula = " + ".join(
        f"{random.uniform(-0.3, 0.5):.3f}*"
        + shape.format(f"(x - {random.uniform(-5, 5):.2f})/{random.uniform(2, 3.5):.2f}")
        for _ in range(1 + seed % 2)
    )
    kappa = 0 if seed % 5 == 0 else spread(random, 0.05, 1)
    request = draw(random, kappa, expression(formula), spread(random, 0.5, 2.5))
    result = server.solve(request)
    domain = np.add(result["discretization"]["domain"], [-30, 30]).tolist() + [-70, 70]
    domain = min(domain), max(domain)
    truth = Fourier(kappa, function_of(formula), domain, request["output"]["times"])
    assert_honest(result, true_errors(result, truth))


@seeds(30)
def test_smooth_periodic_waves(server, seed):
    random = np.random.default_rng([4, seed])
    length = round(spread(random, 4, 30), 2)
    formula = f"{random.uniform(-0.5, 0.5):.3f}" + "".join(
        f" + {random.uniform(0.002, 0.012) * length / n**2:.4f}"
        f"*cos({2 * n}*pi*x/{length} + {random.uniform(0, 6):.2f})"
        for n in (1, 2, 3)
    )
    kappa = 0 if seed % 3 == 0 else spread(random, 0.05, 1)
    mesh = {"boundary": "periodic", "domain": [0, length]}
    request = draw(random, kappa, expression(formula), spread(random, 0.5, 3), mesh=mesh)
    truth = Fourier(kappa, function_of(formula), mesh["domain"], request["output"]["times"])
    result = server.solve(request)
    assert_honest(result, true_errors(result, truth))


@seeds(15)
def test_waves_with_kinks(server, seed):
    random = np.random.default_rng([5, seed])
    kinks = np.sort(random.uniform(-4, 4, 1 + seed % 2).round(3))
    formula = " + ".join(
        f"{random.uniform(0.2, 1):.2f}*exp(-{random.uniform(0.8, 1.5):.2f}*abs(x - {kink}))"
        for kink in kinks
    )
    kappa = 0 if seed % 3 == 0 else spread(random, 0.05, 1)
    request = draw(random, kappa, expression(formula), spread(random, 0.3, 1.5), 1e-8)
    edges = panels(-45, *kinks, 45, width=1)
    truth = Characteristics(kappa, function_of(formula), edges, request["output"]["times"])
    result = server.solve(request)
    assert_honest(result, true_errors(result, truth))
