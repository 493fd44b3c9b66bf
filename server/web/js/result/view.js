/** Shows a result: four plots on one clock, and the facts around them. */

import { byId } from "../dom.js";
import { History } from "../plot/history.js";
import { Profile } from "../plot/profile.js";
import { Spacetime } from "../plot/spacetime.js";
import { Wave } from "../plot/wave.js";
import { notices, solitonContent, summary } from "./facts.js";
import { driftSeries, errorSeries } from "./measures.js";
import { Player } from "./player.js";

/** @import { Chart } from "../plot/chart.js" */
/** @import { Interval, Result } from "../types.js" */

/**
 * Makes two charts show the same stretch of x.
 * @param {Chart[]} pair
 */
function linkCharts(...pair) {
  pair.forEach((chart, i) => {
    const other = pair[1 - i];
    chart.onZoom = (view) => {
      other.view = view ? { x: view.x, y: other.view.y } : other.home;
      other.render();
    };
  });
}

export class ResultView {
  #player = new Player((frame) => {
    for (const plot of [this.#profile, this.#spacetime, this.#errors, this.#drift])
      plot.seek(frame);
  });
  /** @type {(t: number) => void} */
  #seek = (t) => this.#player.seek(t);
  #profile = new Profile(byId("profile"));
  #spacetime = new Spacetime(byId("spacetime"), this.#seek);
  #errors = new History(byId("errors"), "Error", "relative error", this.#seek);
  #drift = new History(byId("drift"), "Drift of the invariants", "relative change", this.#seek);

  constructor() {
    linkCharts(this.#profile.chart, this.#spacetime.chart);
  }

  /**
   * @param {Result} result with a frame at least
   * @param {boolean} cached
   */
  show(result, cached) {
    byId("result").hidden = false;
    byId("summary").replaceChildren(...summary(result, cached));
    byId("warnings").replaceChildren(...notices(result, this.#seek));
    byId("content").replaceChildren(solitonContent(result));

    const { t } = result.trajectory;
    /** @type {Interval} */
    const span = t.length > 1 ? [t[0], t[t.length - 1]] : [0, result.request.time.end];
    const wave = new Wave(result);
    const bounds = wave.bounds();
    this.#profile.show(result, wave, bounds);
    this.#spacetime.show(result, wave, { x: bounds.x, t: span });
    const unmeasured =
      "No exact solution is known, and one mesh gives no estimate. Set an accuracy to get one.";
    this.#errors.show(t, span, errorSeries(result), unmeasured);
    this.#drift.show(
      t,
      span,
      t.length > 1 ? driftSeries(result) : [],
      "This takes the invariants of two frames.",
    );
    this.#player.load(t);
  }

  /** Scrolls to the result if it is out of sight, as it is from the form on a phone. */
  reveal() {
    const { top } = byId("profile").getBoundingClientRect();
    if (top < 0 || top > innerHeight) byId("stage").scrollIntoView();
  }
}
