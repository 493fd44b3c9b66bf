/**
 * Reads a wave from columns of text, as spreadsheets, NumPy, pandas and R write them.
 * What could be read in two ways is refused, with its line.
 */

import { count, hasAmbiguousComma, readNumber } from "../numbers.js";

/** @typedef {{number: number, text: string}} Line */
/** @typedef {{x: number[], w: number[], lines: number[], notes: string[]}} Columns */

/** In order of trial. The bare comma comes last, since it may be a decimal one. */
const SEPARATORS = [/;/, /\t/, /\|/, /,\s+/, /\s+/, /,/];

export class ColumnsError extends Error {
  /**
   * @param {string} message
   * @param {Line} [line]
   */
  constructor(message, line) {
    super(line ? `Line ${line.number}: ${message}` : message);
  }
}

/**
 * @param {ArrayBuffer} bytes of a file in UTF-8, or in UTF-16 with its byte-order mark
 * @returns {string}
 */
export function decode(bytes) {
  const mark = new Uint8Array(bytes.slice(0, 2)).join();
  const encoding = mark === "255,254" ? "utf-16le" : mark === "254,255" ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

/**
 * @param {string} text
 * @param {RegExp} separator
 * @returns {string[]} the cells, without their quotes and without empty ones at the end
 */
function split(text, separator) {
  const cells = [""];
  const parts = (separator.test(" ") ? text.trim() : text).split('"');
  parts.forEach((part, i) => {
    const [first, ...rest] = i % 2 ? [part] : part.split(separator);
    cells[cells.length - 1] += first;
    for (const cell of rest) cells.push(cell);
  });
  while (cells.at(-1)?.trim() === "") cells.pop();
  return cells.map((cell) => cell.trim());
}

/**
 * @param {string} cell
 * @returns {boolean}
 */
function isNumber(cell) {
  return !Number.isNaN(readNumber(cell));
}

/**
 * Whatever looks like a row is one, so a slip in the first row is never skipped as a title.
 * @param {Line} line
 * @returns {boolean}
 */
function isHeading({ text }) {
  const beginsWithNumber = /^[\s"';,|]*([-+−–]?[.,]?\d|[-+]?(nan|inf|infinity)\b)/i;
  const twoValues = /^[^\s;,|#%]*\d[^\s;,|]*[\s;,|]+[-+−–]?[\d.]/;
  return !beginsWithNumber.test(text) && !twoValues.test(text);
}

/**
 * @param {Line} line
 * @returns {RegExp}
 */
function separatorOf(line) {
  const trials = SEPARATORS.map((separator) => {
    const cells = split(line.text, separator);
    return { separator, cells: cells.length, numbers: cells.filter(isNumber).length };
  });
  const found =
    trials.find(({ cells, numbers }) => numbers >= 2 && numbers === cells) ??
    trials.find(({ numbers }) => numbers >= 2) ??
    trials.find(({ cells }) => cells >= 2);
  if (!found) throw new ColumnsError("two columns are needed, x and w.", line);
  return found.separator;
}

/**
 * @param {string[]} names the header's cells, if there is a header
 * @param {number} width
 * @param {Line} first
 * @returns {[number, number]} the columns of x and w
 */
function chooseColumns(names, width, first) {
  const [x, w] = [/^x\b/i, /^[wu]0?\b/i].map((name) => names.findIndex((cell) => name.test(cell)));
  if (names.length === width && x >= 0 && w >= 0) return [x, w];
  if (width === 2) return names.length === 2 && x === 1 ? [1, 0] : [0, 1];
  throw new ColumnsError(
    `there are ${width} columns. Keep two, or name x and w in a header. ` +
      "With decimal commas, put semicolons between the columns.",
    first,
  );
}

/**
 * Refuses commas that may separate thousands: beside decimal points, or where none is clearly decimal.
 * @param {{line: Line, cell: string}[]} cells
 */
function checkCommas(cells) {
  const commas = cells.filter(({ cell }) => cell.includes(","));
  if (commas.length === 0) return;
  const mixed = cells.some(({ cell }) => cell.includes("."));
  if (!mixed && !commas.every(({ cell }) => hasAmbiguousComma(cell))) return;
  throw new ColumnsError(
    `the comma in “${commas[0].cell}” may be a decimal one or separate thousands. ` +
      "Use decimal points throughout, and nothing between thousands.",
    commas[0].line,
  );
}

/**
 * @param {string} text
 * @returns {Columns}
 * @throws {ColumnsError}
 */
export function readColumns(text) {
  const lines = text
    .split(/\r\n?|\n/)
    .map((line, i) => ({ number: i + 1, text: line.replace("\uFEFF", "") }))
    .filter((line) => /[^\s;,]/.test(line.text));
  const start = lines.findIndex((line) => !isHeading(line));
  if (start < 0) throw new ColumnsError("Paste two columns of numbers, x and w, or open a file.");
  const rows = lines.slice(start).filter((line) => !/^\s*[#%]/.test(line.text));
  const separator = separatorOf(rows[0]);
  const width = split(rows[0].text, separator).length;
  const header = lines[start - 1]?.text.replace(/^\s*[#%]\s*/, "") ?? "";
  const names = [separator, ...SEPARATORS]
    .map((s) => split(header, s))
    .find((c) => c.length === width);
  const columns = chooseColumns(names ?? [], width, rows[0]);

  const cells = rows.flatMap((line) => {
    const row = split(line.text, separator);
    if (row.length !== width)
      throw new ColumnsError(
        `it has ${count(row.length, "column")}, and the first row ${width}.`,
        line,
      );
    return columns.map((column) => ({ line, cell: row[column] }));
  });
  const values = cells.map(({ line, cell }) => {
    if (!isNumber(cell)) throw new ColumnsError(`“${cell.slice(0, 40)}” is not a number.`, line);
    return readNumber(cell);
  });
  checkCommas(cells);

  const [x, w] = [0, 1].map((column) => values.filter((_, i) => i % 2 === column));
  const numbers = rows.map((line) => line.number);
  const notes = start > 0 ? [`Skipped ${count(start, "line")} of header.`] : [];
  if (x.length > 1 && x.every((value, i) => i === 0 || value < x[i - 1])) {
    for (const list of [x, w, numbers]) list.reverse();
    notes.push("Reversed, so that x increases.");
  }
  return { x, w, lines: numbers, notes };
}
