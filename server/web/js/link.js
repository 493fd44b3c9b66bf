/** The address of a run. It stands after the #, so a request never reaches a proxy's log. */

import { parseObject } from "./request/json.js";

/** @import { Result } from "./types.js" */

/** @typedef {{example?: string, request?: string, id?: string}} Place */

/** Browsers take far more, but mail and chat programs cut or wrap long links. */
const MAX_LINK_LENGTH = 32000;

/**
 * @param {string} hash
 * @returns {Place}
 */
export function readPlace(hash) {
  return Object.fromEntries(new URLSearchParams(hash.slice(1)));
}

/**
 * @param {Place} place
 * @returns {string}
 */
export function hashOf(place) {
  return `#${new URLSearchParams(place)}`;
}

/**
 * The request itself, or the run's id if the request is too long for a link.
 * @param {string} body as it was posted
 * @param {Result} result
 * @returns {Place}
 */
export function placeOfRun(body, { id, request }) {
  const place = { request: JSON.stringify(parseObject(body) ?? request) };
  return hashOf(place).length <= MAX_LINK_LENGTH ? place : { id };
}
