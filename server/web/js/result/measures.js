/** How good a run is: its errors and the drift of its invariants, as series to plot. */

/** @import { Series } from "../plot/history.js" */
/** @import { Result } from "../types.js" */

/**
 * @param {Result} result
 * @returns {Series[]}
 */
export function errorSeries({ errors, request, trajectory }) {
  const series = [
    { name: "actual", style: "first", values: errors.pde?.linf },
    { name: "estimate", style: "second", values: errors.estimate?.linf },
    { name: "time stepping", style: "third", values: errors.lattice?.linf },
    {
      name: "tolerance",
      style: "limit",
      values: request.tolerance && trajectory.t.map(() => request.tolerance),
    },
  ];
  return series.filter(({ values }) => values);
}

/**
 * Each invariant's change since the first frame, relative to its value there. Where crests and
 * troughs all but cancel in that value, the divisor is the size that the energy gives it.
 * @param {Result} result
 * @returns {Series[]}
 */
export function driftSeries({ invariants, spectrum }) {
  /** @type {(values: number[], degree: number) => number[]} */
  const drift = (values, degree) => {
    const natural = Math.abs(invariants?.energy[0] ?? 0) ** (degree / 2);
    const size = Math.abs(values[0]) > natural / 100 ? Math.abs(values[0]) : natural || 1;
    return values.map((value) => Math.abs(value - values[0]) / size);
  };
  const series = invariants
    ? [
        { name: "mass", style: "first", values: drift(invariants.mass, 1) },
        { name: "energy", style: "second", values: drift(invariants.energy, 2) },
        { name: "Hamiltonian", style: "third", values: drift(invariants.hamiltonian, 3) },
      ]
    : [];
  if (spectrum?.waves.length)
    series.push({ name: "spectrum", style: "fourth", values: spectrum.drift });
  return series;
}
