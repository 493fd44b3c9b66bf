/** The form's box for pasted columns, and its file picker. */

import { byId } from "../dom.js";
import { count, decimal } from "../numbers.js";
import { ColumnsError, decode, readColumns } from "./columns.js";

/** A text box with more rows than this makes the whole page slow. */
const MAX_SHOWN_ROWS = 5000;

export class SamplesField {
  box = byId("columns", HTMLTextAreaElement);
  /** Why the text cannot be read; empty if it can. */
  error = "";
  /** @type {number[]} The line of the text that each sample came from. */
  lines = [];
  #note = byId("columns-note");
  #onChange;

  /** @param {(x: number[], w: number[]) => void} onChange */
  constructor(onChange) {
    this.#onChange = onChange;
    this.box.addEventListener("input", () => this.#read(this.box.value));
    const picker = byId("columns-file", HTMLInputElement);
    picker.addEventListener("change", async () => {
      const file = picker.files?.[0];
      if (!file) return;
      const text = await file.arrayBuffer().then(decode, () => "");
      picker.value = ""; // so that the same file can be opened again once it is mended
      this.#setText(text);
      this.#read(text, file.name);
    });
  }

  /**
   * @param {unknown} x
   * @param {unknown} w
   */
  show(x, w) {
    const [xs, ws] = [x, w].map((column) => (Array.isArray(column) ? column : []));
    this.#setText(xs.map((value, i) => `${value}, ${ws[i] ?? ""}`).join("\n"));
    this.lines = xs.map((_, i) => i + 1);
    this.error = "";
    this.#note.textContent = `${count(xs.length, "sample")}.`;
  }

  /** @param {string} text */
  #setText(text) {
    const long = text.split("\n", MAX_SHOWN_ROWS + 1).length > MAX_SHOWN_ROWS;
    this.box.value = long ? "" : text;
    this.box.placeholder = long
      ? "Too many rows to show here"
      : "Paste two columns, or open a file";
  }

  /**
   * @param {string} text
   * @param {string} [source] the file's name
   */
  #read(text, source) {
    try {
      const { x, w, lines, notes } = readColumns(text);
      const range = `x from ${decimal(x[0])} to ${decimal(x[x.length - 1])}`;
      const summary = `${source ? `${source}: ` : ""}${count(x.length, "sample")}, ${range}.`;
      [this.error, this.lines] = ["", lines];
      this.#note.textContent = [summary, ...notes].join(" ");
      this.#onChange(x, w);
    } catch (error) {
      if (!(error instanceof ColumnsError)) throw error;
      [this.error, this.lines] = [error.message, []];
      this.#note.textContent = source ?? "";
      this.#onChange([], []);
    }
  }
}
