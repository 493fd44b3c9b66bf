/** The list of examples, each with a small picture of its solution. */

import { ApiError } from "./api.js";
import { byId, html, svg } from "./dom.js";
import { hashOf } from "./link.js";
import { pathThrough, waterPaths } from "./plot/marks.js";
import { Wave } from "./plot/wave.js";

/** @import { Api } from "./api.js" */
/** @import { Example, Result, RunRequest } from "./types.js" */

const PLAYBACK_INTERVALS = 200;
const THUMBNAIL = { width: 60, height: 40, margin: 4 };
/** The part of the run at which a thumbnail is taken: late, when collisions are over. */
const THUMBNAIL_MOMENT = 0.8;

/**
 * An example with all that the page can show. Its own frames stay among the new ones.
 * @param {RunRequest} request
 * @returns {RunRequest}
 */
export function forPlayback(request) {
  const output = { ...request.output, exact: true, spectrum: true };
  if (!output.times) {
    const intervals = Math.max(1, (output.frames ?? 11) - 1);
    output.frames = intervals * Math.max(1, Math.floor(PLAYBACK_INTERVALS / intervals)) + 1;
  }
  return { ...request, output };
}

/**
 * @param {Result} result of one frame
 * @returns {SVGPathElement[]}
 */
function silhouette(result) {
  const { width, height, margin } = THUMBNAIL;
  const wave = new Wave(result);
  const {
    x: [left, right],
    w: [low, high],
  } = wave.bounds();
  /** @type {(w: number) => number} */
  const toTop = (w) => margin + ((high - w) / (high - low)) * (height - 2 * margin);
  const { x, w } = wave.curve(0, [left, right], 2 * width);
  const [xs, ys] = [x.map((at) => ((at - left) / (right - left)) * width), w.map(toTop)];
  const paths = { ...waterPaths(xs, ys, toTop(0)), outline: pathThrough(xs, ys) };
  return Object.entries(paths).map(([name, d]) => svg("path", { class: name, d }));
}

export class Gallery {
  #api;
  /** @type {{example: Example, link: HTMLElement, picture: SVGSVGElement}[]} */
  #entries = [];
  /** Called for a click on the example that the address names already. */
  onReopen = () => {};

  /** @param {Api} api */
  constructor(api) {
    this.#api = api;
  }

  /** @returns {Promise<void>} */
  async load() {
    this.#entries = (await this.#api.examples()).map((example) => {
      const viewBox = `0 0 ${THUMBNAIL.width} ${THUMBNAIL.height}`;
      const picture = svg("svg", { viewBox, "aria-hidden": "true" });
      const href = hashOf({ example: example.name });
      const link = html("a", { href }, picture, html("span", {}, example.title));
      link.addEventListener("click", () => location.hash === href && this.onReopen());
      return { example, link, picture };
    });
    byId("gallery").replaceChildren(...this.#entries.map(({ link }) => html("li", {}, link)));
  }

  /**
   * @param {string} name
   * @returns {Example | undefined}
   */
  find(name) {
    return this.#entries.find(({ example }) => example.name === name)?.example;
  }

  /** @param {string} [name] of the example in the plots */
  mark(name) {
    for (const { example, link } of this.#entries) {
      link.ariaCurrent = example.name === name ? "page" : null;
      if (example.name === name) scrollWithinList(link);
    }
  }

  /** Solves the examples as they come into sight, one at a time, so as to hold one worker at most. */
  drawThumbnails() {
    let queue = Promise.resolve();
    const observer = new IntersectionObserver((changes) => {
      for (const { example, link, picture } of this.#entries) {
        if (!changes.some((change) => change.target === link && change.isIntersecting)) continue;
        observer.unobserve(link);
        queue = queue.then(() => this.#draw(example, picture));
      }
    });
    for (const { link } of this.#entries) observer.observe(link);
  }

  /**
   * @param {Example} example
   * @param {SVGSVGElement} picture
   * @returns {Promise<void>}
   */
  async #draw(example, picture) {
    try {
      const request = await this.#api.example(example.name);
      request.output = { times: [THUMBNAIL_MOMENT * request.time.end] };
      const end = await this.#api.follow(await this.#api.submit(JSON.stringify(request)));
      if (end.status !== "succeeded") return;
      picture.replaceChildren(...silhouette(await this.#api.result(end.id)));
    } catch (error) {
      if (!(error instanceof ApiError)) throw error; // a busy server leaves the picture blank
    }
  }
}

/**
 * Brings an entry into sight. scrollIntoView would move the whole page as well.
 * @param {HTMLElement} link
 */
function scrollWithinList(link) {
  const list = byId("gallery");
  const [inner, outer] = [link.getBoundingClientRect(), list.getBoundingClientRect()];
  list.scrollBy(
    Math.min(0, inner.left - outer.left) || Math.max(0, inner.right - outer.right),
    Math.min(0, inner.top - outer.top) || Math.max(0, inner.bottom - outer.bottom),
  );
}
