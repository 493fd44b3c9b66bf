/** Web storage, which a browser may forbid. The page then merely forgets. */

/** @typedef {"localStorage" | "sessionStorage"} Store */

/**
 * @param {Store} store
 * @param {string} key
 * @returns {string | null}
 */
export function recall(store, key) {
  try {
    return window[store].getItem(`cuspon-${key}`);
  } catch {
    return null;
  }
}

/**
 * @param {Store} store
 * @param {string} key
 * @param {string | null} value null forgets
 */
export function remember(store, key, value) {
  try {
    if (value === null) window[store].removeItem(`cuspon-${key}`);
    else window[store].setItem(`cuspon-${key}`, value);
  } catch {
    // forbidden, or full
  }
}
