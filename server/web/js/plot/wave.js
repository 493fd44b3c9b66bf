/**
 * A result's wave between its nodes.
 *
 * Straight lines would turn a mesh that is right to six digits into a polygon, and a polynomial in x
 * would ring at a cusp. So x and w are both interpolated along the curve's length. The exception is
 * the multipeakon scheme on a single mesh, whose wave is by definition the combination of exp(x) and
 * exp(−x) through two nodes.
 */

import { clamp, extent } from "../numbers.js";
import { Interpolant } from "./interpolate.js";

/** @import { Interval, Result } from "../types.js" */
/** @typedef {{x: number[], w: number[]}} Curve */

/** Water that moves by less than this part of the wave's height counts as still. */
const STILL = 0.01;

/**
 * sinh(part) / sinh(whole), in a form that cannot overflow.
 * @param {number} part
 * @param {number} whole
 * @returns {number}
 */
function sinhRatio(part, whole) {
  return (Math.exp(part - whole) * Math.expm1(-2 * part)) / Math.expm1(-2 * whole);
}

export class Wave {
  #result;
  #peaked;
  #decays;
  /** @type {Interval | null} */
  #period;

  /** @param {Result} result */
  constructor(result) {
    const { scheme, boundary, levels } = result.discretization ?? {};
    this.#result = result;
    this.#peaked = scheme === "multipeakon" && levels === 1;
    this.#decays = boundary === "decay";
    this.#period = boundary === "periodic" ? result.request.mesh.domain : null;
  }

  /**
   * @param {number} frame
   * @param {Interval} range
   * @returns {number[]} the shifts in x at which the frame's nodes meet the range: only 0, unless periodic
   */
  shifts(frame, [left, right]) {
    if (!this.#period) return [0];
    const length = this.#period[1] - this.#period[0];
    const start = this.#result.trajectory.x[frame][0];
    const [first, last] = [left, right].map((x) => Math.floor((x - start) / length));
    return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * length);
  }

  /**
   * The wave over a range of x, as points about a pixel apart.
   * @param {number} frame
   * @param {Interval} range
   * @param {number} pixels across the range
   * @param {number[]} [heights] at the nodes, in place of the computed ones
   * @returns {Curve}
   */
  curve(frame, range, pixels, heights = this.#result.trajectory.w[frame]) {
    const nodes = this.#result.trajectory.x[frame];
    const pixel = (range[1] - range[0]) / pixels;
    const last = nodes.length - 1;
    const [low, high] = extent(heights);
    const interpolant = new Interpolant(nodes, heights, high - low || 1);
    /** @type {Curve} */
    const curve = { x: [], w: [] };

    /** @type {(x: number, w: number) => void} */
    const add = (x, w) => {
      curve.x.push(x);
      curve.w.push(w);
    };

    /**
     * Adds the visible part of a stretch on which w is a function of x.
     * @type {(from: number, to: number, height: (x: number) => number) => void}
     */
    const addStretch = (from, to, height) => {
      const [a, b] = [Math.max(from, range[0]), Math.min(to, range[1])];
      const steps = Math.ceil((b - a) / pixel);
      for (let i = 0; a <= b && i <= steps; i++) {
        const x = i === steps ? b : a + ((b - a) * i) / steps;
        add(x, height(x));
      }
    };

    /** @type {(k: number, shift: number) => void} */
    const addCell = (k, shift) => {
      const [a, b] = [nodes[k] + shift, nodes[k + 1] + shift];
      if (Math.max(a, b) < range[0] || Math.min(a, b) > range[1]) return;
      const [u, v] = [heights[k], heights[k + 1]];
      if (this.#peaked && b - a > pixel) {
        addStretch(a, b, (x) => u * sinhRatio(b - x, b - a) + v * sinhRatio(x - a, b - a));
        return;
      }
      const length = Math.abs(b - a) / pixel + (pixels * Math.abs(v - u)) / (4 * (high - low) || 1);
      const steps = this.#peaked ? 1 : clamp(Math.ceil(length / 2), 1, 200);
      if (curve.x.at(-1) !== a || curve.w.at(-1) !== u) add(a, u);
      interpolant.walk(k, steps, (x, w) => add(x + shift, w));
      add(b, v);
    };

    /** @type {(k: number) => (x: number) => number} */
    const tail = (k) => (x) => heights[k] * Math.exp(-Math.abs(x - nodes[k]));

    if (this.#decays) addStretch(-Infinity, nodes[0], tail(0));
    for (const shift of this.shifts(frame, range)) for (let k = 0; k < last; k++) addCell(k, shift);
    if (this.#decays) addStretch(nodes[last], Infinity, tail(last));
    return curve;
  }

  /**
   * Where the wave is at any time. The mesh itself reaches far into still water.
   * @returns {{x: Interval, w: Interval}}
   */
  bounds() {
    const { x: nodes, w: heights } = this.#result.trajectory;
    const ranges = heights.map(extent);
    const peaks = ranges.map(([low, high]) => Math.max(-low, high)).sort((a, b) => a - b);
    const still = STILL * peaks[peaks.length >> 1]; // the median, which a failing last frame leaves alone
    const moving = heights.flatMap((w, frame) => {
      const x = nodes[frame];
      const ends = [
        w.findIndex((v) => Math.abs(v) > still),
        w.findLastIndex((v) => Math.abs(v) > still),
      ];
      if (ends[0] < 0) return [];
      return ends.map((k, side) => {
        const outward = side ? 1 : -1;
        const gap = Math.abs((x[k + outward] ?? (this.#decays ? Infinity : x[k])) - x[k]);
        return x[k] + outward * Math.min(gap, Math.log(Math.abs(w[k]) / still));
      });
    });
    const x = this.#period ?? padded(extent(moving.length ? moving : nodes[0]), 0.02);
    return { x, w: padded(extent([0, ...ranges.flat()]), 0.07) };
  }
}

/**
 * @param {Interval} interval
 * @param {number} part of its length, to add at each end
 * @returns {Interval}
 */
function padded([low, high], part) {
  const margin = (high - low) * part || 1;
  return [low - margin, high + margin];
}

/**
 * @param {Curve} curve
 * @param {number[]} points increasing
 * @returns {number[]} its height at each; NaN where it has none
 */
export function sample({ x, w }, points) {
  let i = 1;
  return points.map((point) => {
    while (i < x.length && x[i] < point) i++;
    if (i >= x.length || point < x[0]) return NaN;
    return w[i - 1] + (w[i] - w[i - 1]) * clamp((point - x[i - 1]) / (x[i] - x[i - 1] || 1), 0, 1);
  });
}
