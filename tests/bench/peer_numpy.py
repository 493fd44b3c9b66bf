"""The paper's method in NumPy and SciPy: RK4 on delta, with a tridiagonal solve for w."""

import numpy as np
from scipy.linalg.lapack import dptsv

from exact import Solitons, lattice_solution


def solve(request):
    """w at the end, for a request with a pinned lattice, `rk4` and the boundary `exact`."""
    mesh, step, kappa = request["mesh"], request["time"]["step"], request["kappa"]
    steps, s = round(request["time"]["end"] / step), mesh["a"] / kappa
    strength = kappa / (1 - s * s)
    labels = mesh["origin"] + 2 * np.arctanh(s) * np.array([0, mesh["nodes"] - 1])
    instants = np.arange(2 * steps + 1)[:, None] * step / 2
    ends = Solitons(request, mesh["a"]).at_labels(labels, instants)[1].astype(float).tolist()
    w = np.empty(mesh["nodes"])
    inner, left, right = w[1:-1], w[:-1], w[1:]

    def rate(delta, instant):
        half, inverse = 0.5 * delta, 2 / delta
        own, off = half + inverse, half - inverse
        source = (2 * s * s * strength) * inverse - strength * delta
        np.add(source[:-1], source[1:], out=inner)
        w[0], w[-1] = first, last = ends[instant]
        w[1] -= off[0] * first
        w[-2] -= off[-1] * last
        dptsv(own[:-1] + own[1:], off[1:-1], inner, 1, 1, 1)  # in place
        return (1 - half * half) * (right - left)

    delta = lattice_solution(request, 0)[0].astype(float)
    for now in range(0, 2 * steps, 2):
        k1 = rate(delta, now)
        k2 = rate(delta + step / 2 * k1, now + 1)
        k3 = rate(delta + step / 2 * k2, now + 1)
        k4 = rate(delta + step * k3, now + 2)
        delta += step / 6 * (k1 + k4 + 2 * (k2 + k3))
    rate(delta, 2 * steps)
    return w
