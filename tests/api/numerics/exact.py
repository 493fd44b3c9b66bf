"""Exact solutions, written from the formulas and sharing nothing with the solver."""

import itertools

import mpmath
import numpy as np
from scipy.integrate import solve_ivp


def invert(function, x, low, high):
    """Where an increasing function takes the values x, by bisection."""
    for _ in range(62):
        middle = (low + high) / 2
        below = function(middle) < x
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return (low + high) / 2


class Solitons:
    """Solitons and cuspons, from the `waves` of a request."""

    def __init__(self, kappa, waves):
        waves = sorted(waves, key=lambda wave: wave["position"])
        self.c = c = 1 / kappa
        self.speed = np.array([self.speed_of(wave) for wave in waves])
        self.p = p = np.array(
            [wave.get("p") or np.sqrt(c * (c - 2 / v)) for wave, v in zip(waves, self.speed)]
        )
        self.amplitude = np.where(self.speed > 0, self.speed - 2 * kappa, self.speed)
        self.theta = theta = np.log((c + p) ** 2 * abs(self.speed) / (2 * c))
        self.omega = self.speed * p / c
        self.label = [wave["position"] for wave in waves] + 2 * np.cumsum(theta) - theta
        ratio = np.subtract.outer(p, p) / np.add.outer(p, p)
        log_a = np.tril(np.log(ratio**2 + np.eye(len(p))), -1)
        self.sets = sets = np.array(list(itertools.product((0.0, 1.0), repeat=len(p))))
        self.coupling = np.einsum("si,ij,sj->s", sets, log_a, sets) - sets @ log_a.sum(axis=1)

    def speed_of(self, wave):
        if "p" in wave:
            return 2 * self.c / ((self.c - wave["p"]) * (self.c + wave["p"]))
        if "speed" in wave:
            return wave["speed"]
        return wave["amplitude"] + (2 / self.c if wave["amplitude"] > 0 else 0)

    def curve(self, y, t, a=None):
        """(X, w) at labels y: of the PDE, or of the lattice of step a."""
        beta = np.arctanh(a * self.p) / np.arctanh(a * self.c) if a else self.p / self.c
        xi = beta * (np.asarray(y)[:, None] - self.label) - self.omega * t
        # Every term is divided by that of the waves already passed, which keeps exponents small.
        exponents = np.minimum(xi, 0) @ self.sets.T - np.maximum(xi, 0) @ (1 - self.sets.T)
        exponents += self.coupling
        x, w = np.array(y, dtype=float), 0
        for sign in (1, -1):
            terms = exponents - sign * (self.sets @ self.theta)
            top = terms.max(axis=1)
            terms = np.exp(terms - top[:, None])
            total = terms.sum(axis=1)
            x += sign * (top + np.log(total))
            w -= sign * (terms @ (self.sets @ self.omega)) / total
        return x, w

    def lattice(self, mesh, t):
        """(X, w) at the nodes of a mesh with `a`, `origin` and `nodes`."""
        h = 2 * np.arctanh(mesh["a"] * self.c)
        return self.curve(mesh["origin"] + h * np.arange(mesh["nodes"]), t, mesh["a"])

    def __call__(self, x, t):
        x = np.asarray(x, dtype=float)
        y = invert(lambda y: self.curve(y, t)[0], x, x - 1, x + 2 * self.theta.sum() + 1)
        return self.curve(y, t)[1]


def peakon_sum(x, positions, amplitudes):
    return np.exp(-abs(np.subtract.outer(x, positions))) @ amplitudes


class PeakonPair:
    """Two peakons at kappa = 0 with speeds c1 > c2 and c1 > 0, closest at t = `meeting`."""

    def __init__(self, c1, c2, meeting):
        self.c1, self.c2, self.meeting = c1, c2, meeting
        self.energy = 2 * (c1**2 + c2**2)

    def crests(self, t):
        """Their positions, left first, and their heights."""
        c1, c2 = self.c1, self.c2
        a, b = np.exp(c1 * (t - self.meeting)), np.exp(c2 * (t - self.meeting))
        left, right = c1 / a + abs(c2) / b, c1 * a + abs(c2) * b
        heights = [(c1**2 / a + c2 * abs(c2) / b) / left, (c1**2 * a + c2 * abs(c2) * b) / right]
        return np.log([(c1 - c2) / left, right / (c1 - c2)]), np.array(heights)

    def waves(self):
        x, w = self.crests(0)
        amplitudes = np.linalg.solve(peakon_sum(x, x, np.eye(2)), w)
        return [{"position": q, "amplitude": m} for q, m in zip(x, amplitudes)]

    def __call__(self, x, t):
        (x1, x2), (w1, w2) = self.crests(t)
        x = np.asarray(x, dtype=float)
        inside = np.clip(x, x1, x2)
        if x2 - x1 < 1e-14:
            return w1 * np.exp(-abs(x - x1))
        between = (w1 * np.sinh(x2 - inside) + w2 * np.sinh(inside - x1)) / np.sinh(x2 - x1)
        return between * np.exp(-abs(x - inside))


class PeakonSet:
    """Peakons of any signs at kappa = 0, after Beals, Sattinger and Szmigielski.

    Each (speed, place) is a wave that, but for the shifts of collisions, is at `place` at t = 0.
    """

    def __init__(self, *pairs):
        self.pairs = [tuple(map(mpmath.mpf, pair)) for pair in pairs]

    def hankel(self, size, power, t):
        return sum(
            mpmath.fprod(mpmath.exp(place + c * t) / c**power for c, place in subset)
            * mpmath.fprod(1 / a[0] - 1 / b[0] for a, b in itertools.combinations(subset, 2)) ** 2
            for subset in itertools.combinations(self.pairs, size)
        )

    def crests(self, t):
        """(amplitude, position) of each."""
        for k in range(len(self.pairs), 0, -1):
            upper, lower = self.hankel(k, 0, t), self.hankel(k - 1, 2, t)
            amplitude = upper * lower / (self.hankel(k, 1, t) * self.hankel(k - 1, 1, t))
            yield amplitude, mpmath.log(upper / lower)

    @mpmath.workdps(50)
    def waves(self):
        return [{"amplitude": float(m), "position": float(q)} for m, q in self.crests(0)]

    @mpmath.workdps(50)
    def __call__(self, x, t):
        crests = list(self.crests(t))
        return np.array([float(sum(m * mpmath.exp(-abs(s - q)) for m, q in crests)) for s in x])


class Peakons:
    """Peakons of one sign at kappa = 0, from Hamilton's equations for positions and amplitudes."""

    def __init__(self, waves, period=None):
        self.start = [wave[key] for key in ("position", "amplitude") for wave in waves]
        self.period = period

    def kernel(self, d):
        """The shape of one peakon, and its slope."""
        if not self.period:
            return np.exp(-abs(d)), -np.sign(d) * np.exp(-abs(d))
        half = self.period / 2
        s = d % self.period - half
        return np.cosh(s) / np.cosh(half), (d != 0) * np.sinh(s) / np.cosh(half)

    def rates(self, _, state):
        q, m = state.reshape(2, -1)
        shape, slope = self.kernel(np.subtract.outer(q, q))
        return np.concatenate([shape @ m, -m * (slope @ m)])

    def __call__(self, x, t):
        end = solve_ivp(self.rates, (0, t), self.start, "DOP853", rtol=3e-14, atol=1e-15).y[:, -1]
        q, m = end.reshape(2, -1)
        return self.kernel(np.subtract.outer(x, q))[0] @ m
