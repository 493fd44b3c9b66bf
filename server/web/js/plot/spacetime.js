/** The whole run at once: w as colour over x and t, under the paths of the nodes. */

import { html, set, svg } from "../dom.js";
import { clamp, decimal, extent, nearest } from "../numbers.js";
import { colorOf, theme } from "../theme.js";
import { Chart } from "./chart.js";
import { legendKey, thinnedName } from "./marks.js";
import { sample } from "./wave.js";

/** @import { Interval, Result } from "../types.js" */
/** @import { Point, Reading } from "./chart.js" */
/** @import { Wave } from "./wave.js" */

/** The mean distance between the paths that are drawn, in pixels. */
const PATH_SPACING = 9;
/** Frames further apart than this, in pixels, show as bands: a blend would invent a wave. */
const MAX_BLEND = 6;
const SHADES = 255;
/** Below 1, so that low waves show beside tall ones. */
const GAMMA = 0.85;

/**
 * @returns {number[][]} the colours from the deepest trough to the highest crest
 */
function palette() {
  const [ground, ...ramps] = [
    "--panel",
    "--trough",
    "--trough-peak",
    "--crest",
    "--crest-peak",
  ].map(colorOf);
  const stops = [ramps[1], ramps[0], ground, ramps[2], ramps[3]];
  return Array.from({ length: 2 * SHADES + 1 }, (_, shade) => {
    const w = shade / SHADES - 1;
    const at = 2 + 2 * Math.sign(w) * Math.abs(w) ** GAMMA;
    const stop = Math.min(3, Math.floor(at));
    return stops[stop].map(
      (from, channel) => from + (stops[stop + 1][channel] - from) * (at - stop),
    );
  });
}

export class Spacetime {
  chart;
  /** @type {{result: Result, wave: Wave, range: Interval} | null} */
  #data = null;
  #frame = 0;
  #canvas = html("canvas");
  #cursor = svg("path", { class: "cursor" });

  /**
   * @param {HTMLElement} figure
   * @param {(t: number) => void} onPick
   */
  constructor(figure, onPick) {
    this.chart = new Chart(figure, {
      title: "Space and time",
      xName: "x",
      yName: "t",
      draw: () => this.#draw(),
      read: (at) => this.#read(at),
      onPick: ({ y }) => onPick(y),
    });
    this.chart.backdrop.append(this.#canvas);
    this.chart.marks.append(this.#cursor);
    theme.addEventListener("change", () => this.chart.render());
  }

  /**
   * @param {Result} result
   * @param {Wave} wave
   * @param {{x: Interval, t: Interval}} bounds
   */
  show(result, wave, { x, t }) {
    this.#data = { result, wave, range: extent([0, ...result.trajectory.w.flatMap(extent)]) };
    this.#frame = 0;
    this.chart.open({ x, y: t });
  }

  /** @param {number} frame */
  seek(frame) {
    this.#frame = frame;
    if (!this.#data) return;
    const top = this.chart.toTop(this.#data.result.trajectory.t[frame]);
    set(this.#cursor, { d: `M0,${top}H${this.chart.width}` });
  }

  #draw() {
    const context = this.#canvas.getContext("2d");
    if (!this.#data || !context) return;
    const { result, wave, range } = this.#data;
    const scale = Math.min(devicePixelRatio, 2);
    this.#canvas.width = Math.round(this.chart.width * scale);
    this.#canvas.height = Math.round(this.chart.height * scale);
    const colors = palette();
    const peak = Math.max(-range[0], range[1]) || 1;
    /** @type {(w: number) => number[]} */
    const colorAt = (w) => colors[Math.round(SHADES * (1 + clamp(w / peak, -1, 1)))];
    context.putImageData(this.#paint(result, wave, colorAt), 0, 0);
    context.scale(scale, scale);
    const stride = this.#drawPaths(context, result, wave);

    const bar = html("span", { class: "colorbar" });
    const stops = Array.from({ length: 17 }, (_, i) =>
      colorAt(range[0] + ((range[1] - range[0]) * i) / 16),
    );
    bar.style.background = `linear-gradient(to right, ${stops.map((color) => `rgb(${color})`)})`;
    const [low, high] = range.map((w) => decimal(Math.abs(w) < peak / 1000 ? 0 : w, 3));
    this.chart.legend.replaceChildren(
      html("li", {}, html("i", {}, "w"), low, bar, high),
      legendKey("paths", thinnedName(stride, "paths of nodes")),
    );
    this.seek(this.#frame);
  }

  /**
   * @param {Result} result
   * @param {Wave} wave
   * @param {(w: number) => number[]} colorAt
   * @returns {ImageData}
   */
  #paint({ trajectory: { t } }, wave, colorAt) {
    const { width, height } = this.#canvas;
    const { view, toTop } = this.chart;
    const image = new ImageData(width, height);
    const xs = Array.from(
      { length: width },
      (_, i) => view.x[0] + ((i + 0.5) / width) * (view.x[1] - view.x[0]),
    );
    /** @type {number[][]} */
    const rows = [];
    /** @type {(frame: number) => number[]} */
    const rowOf = (frame) =>
      (rows[frame] ??= sample(wave.curve(frame, view.x, this.chart.width), xs));
    const last = t.length - 1;
    for (let row = height - 1, before = 0; row >= 0; row--) {
      const time = view.y[1] - ((row + 0.5) / height) * (view.y[1] - view.y[0]);
      const beyond = Math.abs(toTop(time) - toTop(clamp(time, t[0], t[last])));
      if (beyond > (last ? 0 : MAX_BLEND)) continue; // a single frame gets a band of its own
      while (before < last - 1 && t[before + 1] < time) before++;
      const after = Math.min(before + 1, last);
      const part = last ? (time - t[before]) / (t[after] - t[before]) : 0;
      const blend = toTop(t[before]) - toTop(t[after]) > MAX_BLEND ? Math.round(part) : part;
      const [a, b] = [rowOf(before), rowOf(after)];
      for (let column = 0, at = 4 * row * width; column < width; column++, at += 4) {
        const color = colorAt(a[column] + (b[column] - a[column]) * blend);
        if (!color) continue; // beyond the mesh
        image.data[at] = color[0];
        image.data[at + 1] = color[1];
        image.data[at + 2] = color[2];
        image.data[at + 3] = 255;
      }
    }
    return image;
  }

  /**
   * @param {CanvasRenderingContext2D} context
   * @param {Result} result
   * @param {Wave} wave
   * @returns {number} one path in how many was drawn
   */
  #drawPaths(context, { trajectory: { t, x } }, wave) {
    const { view, width, toLeft, toTop } = this.chart;
    const [left, right] = view.x;
    const last = t.length - 1;
    /** @type {(frame: number) => number} */
    const inView = (frame) =>
      wave
        .shifts(frame, view.x)
        .reduce(
          (sum, shift) =>
            sum + x[frame].filter((at) => at + shift >= left && at + shift <= right).length,
          0,
        );
    const stride = Math.max(
      1,
      Math.round((Math.max(inView(0), inView(last)) * PATH_SPACING) / width),
    );
    const step = Math.ceil(t.length / this.chart.height);
    const frames = t
      .map((_, frame) => frame)
      .filter((frame) => frame % step === 0 || frame === last);
    context.strokeStyle = `rgb(${colorOf("--ink")},0.4)`;
    context.lineWidth = 0.7;
    for (const shift of new Set(frames.flatMap((frame) => wave.shifts(frame, view.x))))
      for (let node = 0; node < x[0].length; node += stride) {
        const lefts = frames.map((frame) => toLeft(x[frame][node] + shift));
        const [least, most] = extent(lefts);
        if (most < 0 || least > width) continue;
        context.beginPath();
        frames.forEach((frame, i) => context.lineTo(lefts[i], toTop(t[frame])));
        context.stroke();
      }
    return stride;
  }

  /**
   * @param {Point} at
   * @returns {Reading | null}
   */
  #read({ x, y }) {
    if (!this.#data) return null;
    const { result, wave } = this.#data;
    const frame = nearest(result.trajectory.t, y);
    const t = result.trajectory.t[frame];
    const [w] = sample(wave.curve(frame, this.chart.view.x, this.chart.width), [x]);
    const height = Number.isNaN(w) ? "beyond the mesh" : `≈ ${decimal(w, 3)}`;
    return {
      x,
      y: t,
      rows: [
        ["t", decimal(t)],
        ["x", decimal(x, 5)],
        ["w", height],
      ],
    };
  }
}
