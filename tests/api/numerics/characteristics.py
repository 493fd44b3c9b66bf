"""A spectral-element solver along characteristics, for waves with kinks and waves that break.

In the label s of a characteristic, its position X, height U, stretch q = X_s, rise v = U_s and
energy e = (w^2 + w_x^2) q stay smooth between the kinks of the data, through breaking too:

    X_t = U    U_t = -Q    q_t = v    v_t = e/2 + (U^2/2 + 2 kappa U - P) q
    e_t = (3 U^2 + 4 kappa U - 2 P) v - 2 Q U q

P and Q = P_x are integrals of exp(-|X - X'|) ((U^2 + 4 kappa U) q + e) / 4. Each panel of labels
carries polynomials through its Gauss points.
"""

import numpy as np
from numpy.polynomial import legendre
from scipy.integrate import solve_ivp

from exact import invert

ORDER = 16
POINTS, WEIGHTS = legendre.leggauss(ORDER)
TO_SERIES = np.linalg.inv(legendre.legvander(POINTS, ORDER - 1)).T
DERIVATIVE = TO_SERIES @ legendre.legval(POINTS, legendre.legder(np.eye(ORDER)))
INTEGRAL = TO_SERIES @ legendre.legval(POINTS, legendre.legint(np.eye(ORDER), lbnd=-1))


def panels(*breaks, width):
    """Edges that include every break, and are at most `width` apart."""
    pairs = zip(breaks, breaks[1:])
    pieces = [np.linspace(a, b, int(np.ceil((b - a) / width)), endpoint=False) for a, b in pairs]
    return np.append(np.concatenate(pieces), breaks[-1])


class Characteristics:
    """Splits panels and starts again, until the last coefficients of X and U are under `within`.

    The edges must include the kinks, and lie within 600 of their middle.
    """

    def __init__(self, kappa, wave, edges, times, periodic=False, within=1e-11):
        self.kappa, self.period = kappa, edges[-1] - edges[0] if periodic else None
        for _ in range(12):
            self.series = dict(self.solve(wave, edges, times))
            tails = abs(np.array(list(self.series.values()))[..., -2:]).max(axis=(0, 1, 3))
            if tails.max() < within:
                return
            counts = np.select([tails > 3e3 * within, tails > within / 2], [4, 2], 1)
            pieces = map(np.linspace, edges[:-1], edges[1:], counts + 1)
            edges = np.unique(np.concatenate(list(pieces)))
            if len(edges) > 3000:
                break
        raise ArithmeticError(f"the oracle resolves this wave only to {tails.max():.0e}")

    def solve(self, wave, edges, times):
        half = np.diff(edges)[:, None] / 2
        x = edges[:-1, None] + half * (1 + POINTS)
        u = wave(x)
        q, v = half + 0 * x, (u - u[:, :1]) @ DERIVATIVE
        state, now = np.array([x, u, q, v, u * u * q + v * v / q]).ravel(), 0
        for t in times:
            if t > now:
                run = solve_ivp(self.rates, (now, t), state, "DOP853", [t], rtol=1e-13, atol=1e-14)
                state, now = run.y[:, -1], t
            yield t, state.reshape(5, -1, ORDER)[:2] @ TO_SERIES

    def from_left(self, x, source):
        """The integral of exp(X' - X) source over X' < X."""
        weight = np.exp(x - (x[0, 0] + x[-1, -1]) / 2)
        source = source * weight
        sums = np.cumsum(np.append(0, source @ WEIGHTS))
        if self.period:
            sums += sums[-1] / np.expm1(self.period)
        return (sums[:-1, None] + source @ INTEGRAL) / weight

    def rates(self, _, state):
        x, u, q, v, e = state.reshape(5, -1, ORDER)
        source = (u * (u + 4 * self.kappa) * q + e) / 4
        left = self.from_left(x, source)
        right = self.from_left(-x[::-1, ::-1], source[::-1, ::-1])[::-1, ::-1]
        p, slope = left + right, right - left
        v_t = e / 2 + (u * (u / 2 + 2 * self.kappa) - p) * q
        e_t = (u * (3 * u + 4 * self.kappa) - 2 * p) * v - 2 * slope * u * q
        return np.array([u, -slope, v, v_t, e_t]).ravel()

    def least_stretch(self, t):
        """The least X_s, which touches 0 where the wave breaks."""
        return legendre.legval(np.linspace(-1, 1, 401), legendre.legder(self.series[t][0].T)).min()

    def __call__(self, x, t):
        positions, heights = self.series[t]
        edges = legendre.legval(-1, positions.T)
        x = np.asarray(x, dtype=float)
        if self.period:
            x = edges[0] + (x - edges[0]) % self.period
        panel = np.maximum(np.searchsorted(edges, x) - 1, 0)
        series = positions[panel].T
        s = invert(lambda s: legendre.legval(s, series, tensor=False), x, 0 * x - 1, 0 * x + 1)
        return legendre.legval(s, heights[panel].T, tensor=False)
