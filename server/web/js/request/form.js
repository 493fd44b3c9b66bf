/**
 * The form. Each control names its field in data-pointer and changes that field alone, so whatever
 * else the request holds is kept. Text that is no number goes into the request as text, and the
 * service says what is wrong with it.
 */

import { all, byId } from "../dom.js";
import { hasAmbiguousComma, readNumber } from "../numbers.js";
import { isContainer, setAt, valueAt } from "./pointer.js";
import { SamplesField } from "./samples.js";
import { addWave, kindOf, waveRows, wavesOf } from "./waves.js";

/** @import { RunRequest } from "../types.js" */
/** @typedef {HTMLInputElement | HTMLSelectElement} Control */

const MANUAL_SETTINGS = ["/scheme", "/mesh", "/time/method", "/time/step", "/time/tolerance"];
const SAMPLE_X = Array.from({ length: 121 }, (_, i) => i / 4 - 15);

/** @type {Record<string, object>} What each kind of wave starts as. */
const STARTERS = {
  solitons: {
    waves: [
      { amplitude: 1, position: -8 },
      { amplitude: -1, position: 8 },
    ],
  },
  peakons: {
    waves: [
      { amplitude: 2, position: -8 },
      { amplitude: 1, position: 0 },
    ],
  },
  expression: { w: "exp(-x^2/9)" },
  samples: { x: SAMPLE_X, w: SAMPLE_X.map((x) => Number(Math.exp((-x * x) / 9).toPrecision(9))) },
};

/**
 * @param {unknown} node
 * @returns {node is Control}
 */
function isControl(node) {
  return (
    (node instanceof HTMLInputElement || node instanceof HTMLSelectElement) &&
    "pointer" in node.dataset
  );
}

/**
 * @param {Control} control
 * @returns {unknown} undefined for a field that is left out
 */
function read(control) {
  if (control instanceof HTMLInputElement && control.type === "checkbox") return control.checked;
  const text = control.value;
  if (text.trim() === "") return undefined;
  if (control.dataset.kind === "text" || hasAmbiguousComma(text)) return text;
  return Number.isNaN(readNumber(text)) ? text : readNumber(text);
}

/**
 * @param {Control} control
 * @param {unknown} value
 */
function write(control, value) {
  const text =
    value === undefined ? "" : isContainer(value) ? JSON.stringify(value) : String(value);
  if (control instanceof HTMLSelectElement) {
    control.querySelector(".given")?.remove();
    if (![...control.options].some((option) => option.value === text))
      control.appendChild(new Option(text)).className = "given";
  }
  if (control instanceof HTMLInputElement && control.type === "checkbox")
    control.checked = value === true;
  else control.value = text;
}

export class Form {
  /** @type {RunRequest} */
  request = {};
  samples = new SamplesField((x, w) => {
    Object.assign(this.request.initial, { x, w });
    this.#changed();
  });
  #root = byId("request");
  /** @type {Record<string, object>} What the user had under each kind of wave. */
  #drafts = {};
  #onChange;

  /** @param {() => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    this.#root.addEventListener("input", ({ target }) => {
      if (isControl(target)) this.#edit(target);
      else if (target instanceof HTMLInputElement && target.name === "type")
        this.#switchTo(target.value);
    });
    for (const add of all(this.#root, "[data-add]"))
      add.addEventListener("click", () => {
        addWave(this.request, Number(add.dataset.add));
        this.#rebuild(".wave-row:last-child input");
      });
    byId("automatic").addEventListener("click", () => {
      for (const pointer of MANUAL_SETTINGS) setAt(this.request, pointer, undefined);
      this.#rebuild();
    });
  }

  /** @returns {string} the kind of wave, as the service would read it */
  get type() {
    return String(valueAt(this.request, "/initial/type")).trim().toLowerCase();
  }

  /** @param {RunRequest} request */
  show(request) {
    this.request = request;
    this.#showWave();
    if (this.type === "samples") this.samples.show(request.initial.x, request.initial.w);
    this.#showValues();
    this.#showDerived();
  }

  /** @param {Control} control */
  #edit(control) {
    const { pointer = "" } = control.dataset;
    const value = read(control);
    // An emptied cell of a row keeps its name, and with it the row and its measure.
    setAt(this.request, pointer, pointer.startsWith("/initial/waves/") ? (value ?? "") : value);
    if (pointer === "/output/frames") setAt(this.request, "/output/times", undefined);
    this.#changed();
  }

  /** @param {string} type */
  #switchTo(type) {
    this.#drafts[this.type] = this.request.initial;
    this.request.initial = this.#drafts[type] ?? { type, ...structuredClone(STARTERS[type]) };
    this.show(this.request);
    this.#onChange();
  }

  /** @param {string} [focus] a selector */
  #rebuild(focus) {
    this.#showWave();
    this.#showValues();
    this.#changed();
    if (focus) all(this.#root, focus)[0]?.focus();
  }

  #changed() {
    this.#showDerived();
    this.#onChange();
  }

  #showWave() {
    const { type } = this;
    for (const radio of all(this.#root, "[name=type]"))
      if (radio instanceof HTMLInputElement) radio.checked = radio.value === type;
    byId("spacing-choice").hidden = type !== "spacing" && !this.#drafts.spacing;
    for (const part of all(this.#root, "[data-types]"))
      part.hidden = !part.dataset.types?.split(" ").includes(type);
    const rows = waveRows(this.request, type === "peakons", (focus) => this.#rebuild(focus));
    byId("waves").className = type === "peakons" ? type : "";
    byId("waves").replaceChildren(...rows);
  }

  #showValues() {
    for (const control of all(this.#root, "[data-pointer]").filter(isControl))
      if (!control.closest("[hidden]"))
        write(control, valueAt(this.request, control.dataset.pointer ?? ""));
  }

  /** What follows from the fields: each wave's kind, and how much is set by hand. */
  #showDerived() {
    const waves = wavesOf(this.request);
    all(this.#root, ".kind").forEach((label, i) => {
      label.textContent = label.dataset.kind = kindOf(this.request, waves[i]);
    });
    const manual = MANUAL_SETTINGS.map((pointer) => valueAt(this.request, pointer))
      .flatMap((value) => (isContainer(value) ? Object.values(value) : value))
      .filter((value) => value !== undefined).length;
    Object.assign(byId("settings-count"), { hidden: !manual, textContent: `${manual} set` });
    byId("automatic").hidden = !manual;
  }
}
