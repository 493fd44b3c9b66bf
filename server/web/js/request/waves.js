/** The form's rows of solitons, cuspons or peakons. */

import { button, html } from "../dom.js";
import { isContainer, valueAt } from "./pointer.js";

/** @import { RunRequest } from "../types.js" */

const MEASURES = ["amplitude", "speed", "p"];

/**
 * @param {RunRequest} request
 * @returns {any[]}
 */
export function wavesOf(request) {
  const waves = valueAt(request, "/initial/waves");
  return Array.isArray(waves) ? waves : [];
}

/**
 * @param {RunRequest} request
 * @param {any} wave
 * @returns {string}
 */
export function kindOf(request, wave) {
  if (/peakons/i.test(request.initial.type)) return wave?.amplitude < 0 ? "antipeakon" : "peakon";
  return (wave?.amplitude ?? wave?.speed) < 0 || wave?.p * request.kappa > 1 ? "cuspon" : "soliton";
}

/**
 * Adds a wave to the right of the others, with a height that none of them has.
 * @param {RunRequest} request
 * @param {number} sign
 */
export function addWave(request, sign) {
  const waves = wavesOf(request);
  const positions = waves.map((wave) => wave?.position).filter(Number.isFinite);
  let amplitude = sign / 2;
  while (waves.some((wave) => wave?.amplitude === amplitude)) amplitude += sign / 4;
  const position = positions.length ? Math.round(Math.max(...positions)) + 10 : 0;
  request.initial.waves = [...waves, { amplitude, position }];
}

/**
 * The same wave by another measure: speed = 2κ / (1 − κ²p²), and a soliton's amplitude is 2κ less.
 * @param {Record<string, any>} wave
 * @param {string} measure
 * @param {number} kappa
 * @returns {Record<string, any>}
 */
function remeasured({ amplitude, speed, p, ...rest }, measure, kappa) {
  const v =
    speed ??
    (p ? (2 * kappa) / (1 - (kappa * p) ** 2) : amplitude + (amplitude > 0 ? 2 * kappa : 0));
  const value = {
    speed: v,
    amplitude: v > 0 ? v - 2 * kappa : v,
    p: Math.sqrt(1 - (2 * kappa) / v) / kappa,
  }[measure];
  const known = value !== undefined && Number.isFinite(value);
  return {
    [measure]: known ? Number(value.toPrecision(12)) : (amplitude ?? speed ?? p ?? 1),
    ...rest,
  };
}

/**
 * @param {RunRequest} request
 * @param {boolean} peakons which have only an amplitude
 * @param {(focus: string) => void} onRebuild gets the selector of what should have the focus next
 * @returns {HTMLElement[]} rows whose inputs are bound by data-pointer
 */
export function waveRows(request, peakons, onRebuild) {
  const waves = wavesOf(request);
  const titles = (
    peakons ? ["", "Amplitude", "Position"] : ["", "Given by", "Value", "Position"]
  ).map((text) => html("span", {}, text));
  const rows = waves.map((wave, i) => {
    const pointer = `/initial/waves/${i}`;
    const name = `Wave ${i + 1}`;
    const measures = peakons ? MEASURES.slice(0, 1) : MEASURES;
    const measure = measures.find((key) => isContainer(wave) && key in wave) ?? measures[0];
    const choice = html("select", { id: `measure-${i}`, "aria-label": `${name} measure` });
    choice.append(...measures.map((key) => new Option(key, key, false, key === measure)));
    choice.hidden = peakons;
    choice.addEventListener("change", () => {
      waves[i] = remeasured({ ...waves[i] }, choice.value, request.kappa);
      onRebuild(`#${choice.id}`);
    });
    return html(
      "div",
      { class: "wave-row", "data-pointer": pointer },
      html("span", { class: "kind" }),
      choice,
      html("input", {
        "data-pointer": `${pointer}/${measure}`,
        "aria-label": `${name} ${measure}`,
      }),
      html("input", { "data-pointer": `${pointer}/position`, "aria-label": `${name} position` }),
      button("×", { class: "quiet", "aria-label": `Remove wave ${i + 1}` }, () => {
        waves.splice(i, 1);
        onRebuild("[data-add]:not([hidden])");
      }),
    );
  });
  return [html("div", { class: "wave-row titles", "aria-hidden": "true" }, ...titles), ...rows];
}
