"""Exact solitons in extended precision. They share no code with the solver, which they check."""

import itertools

import numpy as np

WIDE = np.longdouble


class Solitons:
    """A request's waves, given by `p`: on the lattice of step `a`, or the PDE's."""

    def __init__(self, request, a=None):
        waves = request["initial"]["waves"]
        c = 1 / WIDE(request["kappa"])
        p = np.array([wave["p"] for wave in waves], WIDE)
        position = np.array([wave["position"] for wave in waves], WIDE)
        theta = np.log(abs((c + p) / (c - p)))
        beta = p / c if a is None else np.arctanh(a * p) / np.arctanh(a * c)
        coupling = 2 * np.log(abs((p[:, None] - p) / (p[:, None] + p)) + np.eye(len(p)))
        left = position < position[:, None]
        phase = -beta * (position + theta + 2 * left @ theta) - (left * coupling).sum(1)
        subsets = np.array(list(itertools.product((0, 1), repeat=len(p))), WIDE)
        self.beta, self.theta = subsets @ beta, subsets @ theta
        self.omega = subsets @ (2 * p / ((c - p) * (c + p)))
        self.phase = subsets @ phase + (subsets @ coupling * subsets).sum(1) / 2

    def at_labels(self, y, t):
        """X and w."""
        y, t = np.broadcast_arrays(np.asarray(y, WIDE), t)
        exponents = y[..., None] * self.beta - t[..., None] * self.omega + self.phase
        x, w = y, 0
        for sign in (1, -1):
            shifted = exponents - sign * self.theta
            top = shifted.max(-1)
            terms = np.exp(shifted - top[..., None])
            x = x + sign * (top + np.log(terms.sum(-1)))
            w = w - sign * (terms @ self.omega) / terms.sum(-1)
        return x, w

    def at_points(self, x, t):
        """The PDE's w at x, by interpolation in a table and secant steps on X(y)."""
        table = np.linspace(x.min() - 1, x.max() + 1 + 2 * float(self.theta.max()), 20001)
        positions = self.at_labels(table, t)[0].astype(float)
        cell = np.searchsorted(positions, x)
        slope = (positions[cell] - positions[cell - 1]) / (table[1] - table[0])
        y = np.interp(x, positions, table)
        for _ in range(3):
            y = y - (self.at_labels(y, t)[0] - x) / slope
        return self.at_labels(y, t)[1].astype(float)


def lattice_solution(request, t):
    """delta and w on the request's pinned lattice."""
    mesh = request["mesh"]
    h = 2 * np.arctanh(WIDE(mesh["a"]) / request["kappa"])
    x, w = Solitons(request, mesh["a"]).at_labels(mesh["origin"] + h * np.arange(mesh["nodes"]), t)
    return 2 * np.tanh(np.diff(x) / 2), w


def relative_error(values, exact):
    """max|values - exact| / max|exact|; infinite if a value is not a number."""
    error = float(abs(values - exact).max() / abs(exact).max())
    return error if error == error else np.inf
