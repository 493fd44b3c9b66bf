/** Takes one run at a time through the service, with a progress bar and Cancel. */

import { ApiError, isLive } from "./api.js";
import { byId } from "./dom.js";

/** @import { Api } from "./api.js" */
/** @import { Problem, Result, Status } from "./types.js" */

/**
 * A failed run has a problem and may have a result too. A cancelled one has neither.
 * @typedef {{result?: Result, problem?: Problem, cached?: boolean}} Outcome
 */

/**
 * `over` is set once there is nothing left to cancel.
 * @typedef {{submitted: ReturnType<Api["submit"]>, over: boolean}} Attempt
 */

export class Runner {
  #api;
  #onError;
  #activity = byId("activity");
  #bar = byId("progress", HTMLProgressElement);
  /** @type {Attempt | null} */
  #current = null;
  /** A cancellation must arrive before the next post, which may be of the same run. */
  #cancelled = Promise.resolve();

  /**
   * @param {Api} api
   * @param {(error: unknown) => void} onError hears of a cancellation that failed
   */
  constructor(api, onError) {
    this.#api = api;
    this.#onError = onError;
    byId("cancel").addEventListener("click", () => this.#cancel());
  }

  /**
   * @param {string} body
   * @returns {Promise<Outcome | null>} null if it was stopped, or another run took its place
   */
  async run(body) {
    this.stop();
    const attempt = { submitted: this.#cancelled.then(() => this.#api.submit(body)), over: false };
    this.#current = attempt;
    this.#show("Sending");
    const outcome = await this.#finish(attempt).catch((error) => {
      if (error instanceof ApiError) return { problem: error.problem };
      return { problem: { detail: `The answer could not be read: ${error}` } };
    });
    if (attempt !== this.#current) return null;
    this.#hide();
    return outcome;
  }

  /** Gives up the present run, and frees its worker. */
  stop() {
    this.#cancel();
    this.#hide();
  }

  /**
   * @param {Attempt} attempt
   * @returns {Promise<Outcome>}
   */
  async #finish(attempt) {
    const { cached, ...first } = await attempt.submitted;
    const end = await this.#api.follow(first, ({ status, progress }) => {
      if (attempt !== this.#current) return;
      if (status === "queued") this.#show("Queued");
      else this.#show(`Solving ${Math.floor(100 * progress)}%`, progress);
    });
    attempt.over = true;
    if (end.status === "cancelled" || attempt !== this.#current) return {};
    this.#show("Loading", 1);
    if (end.status === "succeeded") return { result: await this.#api.result(end.id), cached };
    const result = await this.#api.result(end.id).catch(() => undefined);
    return { result, problem: end.error ?? { detail: "The run failed." }, cached };
  }

  /** DELETE would make the service forget a finished run, so only a live one gets it. */
  #cancel() {
    const attempt = this.#current;
    if (!attempt) return;
    this.#cancelled = this.#cancelled.then(async () => {
      const status = await attempt.submitted.catch(() => null);
      if (!status || !isLive(status) || attempt.over) return;
      await this.#api.cancel(status.id).then(() => (attempt.over = true), this.#onError);
    });
  }

  /**
   * @param {string} text
   * @param {number} [progress] unknown if left out
   */
  #show(text, progress) {
    this.#activity.hidden = false;
    byId("activity-text").textContent = text;
    if (progress === undefined) this.#bar.removeAttribute("value");
    else this.#bar.value = progress;
  }

  #hide() {
    if (this.#activity.contains(document.activeElement)) byId("run").focus({ preventScroll: true });
    this.#activity.hidden = true;
    this.#current = null;
  }
}
