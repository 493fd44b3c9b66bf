/** A curve through nodes, by polynomials in the length along it. */

import { clamp } from "../numbers.js";

/** @typedef {{s: number[], x: number[], w: number[], roughness: number}} Fit */

const STENCIL = 6;
/** A stencil this many times rougher than another one holds a corner. */
const CORNER = 4;
/** Nodes that have met must still differ in their length along the curve. */
const LEAST_LENGTH = 1e-9;

/**
 * Newton's divided differences.
 * @param {number[]} s
 * @param {number[]} table values, which are overwritten
 * @returns {number[]}
 */
function differences(s, table) {
  for (let order = 1; order < s.length; order++)
    for (let i = s.length - 1; i >= order; i--)
      table[i] = (table[i] - table[i - 1]) / (s[i] - s[i - order]);
  return table;
}

export class Interpolant {
  #x;
  #w;
  #s;
  /** @type {Fit[]} By the stencil's first node. */
  #fits = [];

  /**
   * @param {number[]} x
   * @param {number[]} w
   * @param {number} height the change in w that counts as much as a unit of x
   */
  constructor(x, w, height) {
    let length = 0;
    this.#x = x;
    this.#w = w;
    this.#s = x.map((_, k) => {
      if (k > 0) length += LEAST_LENGTH + Math.hypot(x[k] - x[k - 1], (w[k] - w[k - 1]) / height);
      return length;
    });
  }

  /**
   * Goes through the inside of a cell, by the nodes around it or, beside a corner, by those on the
   * cell's own side.
   * @param {number} cell
   * @param {number} steps
   * @param {(x: number, w: number) => void} visit called between the steps
   */
  walk(cell, steps, visit) {
    if (steps < 2) return;
    const lastStart = Math.max(0, this.#s.length - STENCIL);
    let best = this.#fit(clamp(cell + 1 - STENCIL / 2, 0, lastStart));
    let least = best.roughness / CORNER;
    for (let first = Math.max(0, cell + 2 - STENCIL); first <= Math.min(cell, lastStart); first++) {
      const other = this.#fit(first);
      if (other.roughness < least) [best, least] = [other, other.roughness];
    }
    for (let step = 1; step < steps; step++) {
      const at = this.#s[cell] + (step / steps) * (this.#s[cell + 1] - this.#s[cell]);
      let [x, w] = [0, 0];
      for (let i = best.s.length - 1; i >= 0; i--) {
        x = x * (at - best.s[i]) + best.x[i];
        w = w * (at - best.s[i]) + best.w[i];
      }
      visit(x, w);
    }
  }

  /**
   * @param {number} first
   * @returns {Fit} the coefficients of x and w on the stencil from there
   */
  #fit(first) {
    if (this.#fits[first]) return this.#fits[first];
    const s = this.#s.slice(first, first + STENCIL);
    const x = differences(s, this.#x.slice(first, first + STENCIL));
    const w = differences(s, this.#w.slice(first, first + STENCIL));
    const roughness = Math.abs(x[s.length - 1]) + Math.abs(w[s.length - 1]);
    return (this.#fits[first] = { s, x, w, roughness });
  }
}
