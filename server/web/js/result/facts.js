/** A result in words and figures: the summary, the warnings and the soliton content. */

import { button, html, prose, table } from "../dom.js";
import { count, decimal, extent, scientific } from "../numbers.js";

/** @import { Result, RunRequest } from "../types.js" */

/** This warning is no fault of the answer, and stands in place of the soliton content. */
const NO_SPECTRUM = "spectrum-unavailable";

/**
 * @param {RunRequest} request as the service returned it
 * @returns {string}
 */
export function describe({ kappa, initial, time }) {
  /** @type {Record<string, () => string>} */
  const waves = {
    solitons: () => count(initial.waves.length, "solitary wave"),
    peakons: () => count(initial.waves.length, "peakon"),
    expression: () => `w = ${initial.w}`,
    samples: () => count(initial.x.length, "sample"),
    spacing: () => `Cells of relative width ${initial.ratio}`,
  };
  return `${waves[initial.type]()} at κ = ${decimal(kappa)}, until t = ${decimal(time.end)}.`;
}

/**
 * @param {string} name
 * @param {string} value
 * @param {string} remark
 * @returns {HTMLElement}
 */
function fact(name, value, remark) {
  return html(
    "div",
    {},
    html("dt", {}, name),
    html("dd", { class: "value" }, value),
    html("dd", {}, remark),
  );
}

/**
 * @param {Result} result
 * @param {boolean} cached
 * @returns {HTMLElement[]}
 */
export function summary({ errors, discretization, stats, trajectory }, cached) {
  const error = errors.pde ?? errors.estimate;
  const source = errors.pde
    ? "against the exact solution"
    : error
      ? "estimated"
      : "set an accuracy to have it estimated";
  const stepping =
    errors.lattice && !errors.estimate
      ? [fact("Time stepping", scientific(extent(errors.lattice.linf)[1]), "its error alone")]
      : [];
  const seconds = stats.solve_seconds;
  const levels = discretization?.levels ?? 1;
  return [
    fact("Largest error", error ? scientific(extent(error.linf)[1]) : "not known", source),
    ...stepping,
    fact(
      "Mesh",
      count(trajectory.x[0].length, "node"),
      levels > 1 ? `the coarsest of ${levels} levels` : "one level",
    ),
    fact("Scheme", discretization?.scheme ?? "none", `boundary: ${discretization?.boundary}`),
    fact(
      "Solved in",
      seconds < 1 ? `${decimal(1000 * seconds, 2)} ms` : `${decimal(seconds, 3)} s`,
      `${count(stats.steps, "step")}${cached ? ", cached" : ""}`,
    ),
  ];
}

/**
 * @param {Result} result
 * @param {(t: number) => void} seek
 * @returns {HTMLElement[]}
 */
export function notices(result, seek) {
  return result.warnings
    .filter(({ code }) => code !== NO_SPECTRUM)
    .map(({ code, message, time }) => {
      const name = code[0].toUpperCase() + code.slice(1).replaceAll("-", " ");
      const jump =
        time === null
          ? []
          : [" ", button(`Show t = ${decimal(time, 4)}`, { class: "link" }, () => seek(time))];
      return html(
        "p",
        { class: "notice warning" },
        html("strong", {}, `${name}.`),
        " ",
        ...prose(message),
        ...jump,
      );
    });
}

/**
 * @param {Result} result
 * @returns {HTMLElement}
 */
export function solitonContent({ spectrum, request, warnings }) {
  /** @type {(text: string) => HTMLElement} */
  const note = (text) => html("p", { class: "hint" }, text);
  if (!request.output.spectrum)
    return note("Not asked for. Tick “Soliton content” under “Mesh, method and output”.");
  if (!spectrum)
    return note(
      warnings.find(({ code }) => code === NO_SPECTRUM)?.message ?? "Not known for this run.",
    );
  if (spectrum.waves.length === 0) return note("This wave holds no solitons or cuspons.");
  const rows = spectrum.waves.map(({ kind, amplitude, speed, p }) => [
    html("span", { class: "kind", "data-kind": kind }, kind),
    ...[amplitude, speed, p].map((value) => decimal(value, 7)),
  ]);
  const region = {
    class: "scroll",
    tabindex: 0,
    role: "group",
    "aria-labelledby": "content-title",
  };
  return html("div", region, table(["Kind", "Amplitude", "Speed", "p"], rows));
}
