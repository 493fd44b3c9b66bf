/** Reads and changes a request by JSON Pointer (RFC 6901). */

/**
 * @param {string} pointer
 * @returns {string[]}
 */
export function keysOf(pointer) {
  return pointer
    .split("/")
    .slice(1)
    .map((key) => key.replaceAll("~1", "/").replaceAll("~0", "~"));
}

/**
 * @param {unknown} value
 * @returns {value is Record<string, any>}
 */
export function isContainer(value) {
  return typeof value === "object" && value !== null;
}

/**
 * @param {unknown} root
 * @param {string} pointer
 * @returns {any}
 */
export function valueAt(root, pointer) {
  return keysOf(pointer).reduce(
    (value, key) => (isContainer(value) ? value[key] : undefined),
    root,
  );
}

/**
 * Sets a value, making its parents. `undefined` removes it, and the parents that it leaves empty.
 * @param {Record<string, any>} root
 * @param {string} pointer
 * @param {unknown} value
 */
export function setAt(root, pointer, value) {
  const [key, next] = keysOf(pointer);
  if (next !== undefined) {
    const indexed = /^\d+$/.test(next);
    if (!isContainer(root[key]) || Array.isArray(root[key]) !== indexed)
      root[key] = indexed ? [] : {};
    setAt(root[key], pointer.slice(pointer.indexOf("/", 1)), value);
    if (Object.keys(root[key]).length === 0) delete root[key];
  } else if (value === undefined) {
    delete root[key];
  } else {
    root[key] = value;
  }
}
