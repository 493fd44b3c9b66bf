/** The wave at one time, with its nodes and the exact solution. */

import { set, svg } from "../dom.js";
import { decimal, extent, scientific } from "../numbers.js";
import { Chart } from "./chart.js";
import { legendKey, pathAt, pathThrough, thinnedName, waterPaths } from "./marks.js";

/** @import { Interval, Result } from "../types.js" */
/** @import { Point, Reading } from "./chart.js" */
/** @import { Wave } from "./wave.js" */

/** Nodes are thinned to one in this many pixels on average; more would merge into a line. */
const NODE_SPACING = 4;
const RUG_HEIGHT = 9;
/** Room under the wave for the mesh's ticks, as a part of the wave's range. */
const RUG_ROOM = 0.06;

export class Profile {
  chart;
  /** @type {{result: Result, wave: Wave} | null} */
  #data = null;
  #frame = 0;
  #stride = 1;
  #paths = Object.fromEntries(
    ["crests", "troughs", "computed", "exact", "rug", "nodes"].map((name) => [
      name,
      svg("path", { class: name }),
    ]),
  );

  /** @param {HTMLElement} figure */
  constructor(figure) {
    this.chart = new Chart(figure, {
      title: "Profile",
      xName: "x",
      yName: "w",
      draw: () => this.#draw(),
      read: (at) => this.#read(at),
    });
    this.chart.marks.append(...Object.values(this.#paths));
  }

  /**
   * @param {Result} result
   * @param {Wave} wave
   * @param {{x: Interval, w: Interval}} bounds
   */
  show(result, wave, { x, w: [low, high] }) {
    this.#data = { result, wave };
    this.#frame = 0;
    this.chart.open({ x, y: [low - RUG_ROOM * (high - low), high] });
  }

  /** @param {number} frame */
  seek(frame) {
    this.#frame = frame;
    this.#drawFrame();
    this.chart.showReading();
  }

  /**
   * @param {number} frame
   * @returns {{node: number, x: number}[]} the nodes in view
   */
  #visibleNodes(frame) {
    if (!this.#data) return [];
    const { result, wave } = this.#data;
    const [left, right] = this.chart.view.x;
    /** @type {{node: number, x: number}[]} */
    const nodes = [];
    for (const shift of wave.shifts(frame, [left, right]))
      result.trajectory.x[frame].forEach((x, node) => {
        if (x + shift >= left && x + shift <= right) nodes.push({ node, x: x + shift });
      });
    return nodes;
  }

  /** The same nodes are left out in every frame, so that the eye can follow the others. */
  #draw() {
    if (!this.#data) return;
    const { result } = this.#data;
    const last = result.trajectory.t.length - 1;
    const [, most] = extent([0, last >> 1, last].map((frame) => this.#visibleNodes(frame).length));
    this.#stride = Math.max(1, Math.ceil((most * NODE_SPACING) / this.chart.width));
    this.#paths.nodes.classList.toggle("sparse", most * 5 * NODE_SPACING < this.chart.width);
    this.chart.legend.replaceChildren(
      legendKey("computed", "computed"),
      ...(result.exact ? [legendKey("exact", "exact")] : []),
      legendKey("nodes", thinnedName(this.#stride, "mesh nodes")),
    );
    this.#drawFrame();
  }

  #drawFrame() {
    if (!this.#data || !this.chart.width) return;
    const { result, wave } = this.#data;
    const { view, width, height, toLeft, toTop } = this.chart;
    const heights = result.trajectory.w[this.#frame];
    /** @type {(w?: number[]) => [number[], number[]]} */
    const pixels = (w) => {
      const curve = wave.curve(this.#frame, view.x, width, w);
      return [curve.x.map(toLeft), curve.w.map(toTop)];
    };
    const [xs, ys] = pixels();
    const water = waterPaths(xs, ys, toTop(0));
    const nodes = this.#visibleNodes(this.#frame).filter(({ node }) => node % this.#stride === 0);
    const lefts = nodes.map(({ x }) => toLeft(x));
    const paths = this.#paths;
    set(paths.crests, { d: water.crests });
    set(paths.troughs, { d: water.troughs });
    set(paths.computed, { d: pathThrough(xs, ys) });
    set(paths.exact, {
      d: result.exact ? pathThrough(...pixels(result.exact.w[this.#frame])) : "",
    });
    set(paths.nodes, {
      d: pathAt(
        lefts,
        nodes.map(({ node }) => toTop(heights[node])),
      ),
    });
    set(paths.rug, {
      d: pathAt(
        lefts,
        lefts.map(() => height),
        `v-${RUG_HEIGHT}`,
      ),
    });
  }

  /**
   * @param {Point} at
   * @returns {Reading | null} the nearest node
   */
  #read(at) {
    const nodes = this.#visibleNodes(this.#frame);
    if (!this.#data || nodes.length === 0) return null;
    const { trajectory, exact } = this.#data.result;
    const heights = trajectory.w[this.#frame];
    const { toLeft, toTop } = this.chart;
    // Height counts a little, to tell apart the nodes on a vertical flank.
    /** @type {(candidate: {node: number, x: number}) => number} */
    const distance = ({ node, x }) =>
      Math.abs(toLeft(x) - toLeft(at.x)) + Math.abs(toTop(heights[node]) - toTop(at.y)) / 10;
    const { node, x } = nodes.reduce((best, next) =>
      distance(next) < distance(best) ? next : best,
    );
    const w = heights[node];
    /** @type {Reading["rows"]} */
    const rows = [
      ["node", String(node)],
      ["x", decimal(x, 8)],
      ["w", decimal(w, 8)],
    ];
    const truth = exact?.w[this.#frame][node];
    if (truth !== undefined)
      rows.push(["exact", decimal(truth, 8)], ["off by", scientific(Math.abs(w - truth))]);
    return { x, y: w, rows };
  }
}
