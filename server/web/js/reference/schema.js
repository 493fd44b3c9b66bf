/** A JSON Schema as nested lists of fields. */

import { html, prose } from "../dom.js";
import { decimal } from "../numbers.js";
import { valueAt } from "../request/pointer.js";

/** @typedef {Record<string, any>} Definition Any object of the OpenAPI document. */

/**
 * @param {Definition} contract
 * @param {Definition} definition
 * @returns {Definition} with what it refers to filled in
 */
export function resolve(contract, definition) {
  const { $ref, ...own } = definition;
  return $ref ? { ...resolve(contract, valueAt(contract, $ref.slice(1))), ...own } : own;
}

/**
 * @param {Definition} schema
 * @returns {string | undefined} the name of the document that it refers to, which has a section of its own
 */
function documentOf(schema) {
  return /^#\/components\/schemas\/([^.]+)$/.exec(schema.$ref ?? "")?.[1];
}

/**
 * @param {Definition} schema
 * @returns {Definition[]} the forms that it may take; a rule on what is required is none
 */
function alternativesOf(schema) {
  /** @type {Definition[]} */
  const options = schema.oneOf ?? schema.anyOf ?? [];
  return options.filter((option) => option.$ref || option.type);
}

/**
 * @param {(Node | string)[][]} options
 * @returns {(Node | string)[]}
 */
function either(options) {
  return options.flatMap((option, i) => (i ? [" or ", ...option] : option));
}

/**
 * @param {Definition} contract
 * @param {Definition} reference
 * @returns {(Node | string)[]}
 */
export function typeOf(contract, reference) {
  const name = documentOf(reference);
  const schema = resolve(contract, reference);
  if (name) return [html("a", { href: `#schema-${name}` }, schema.title ?? name)];
  /** @type {unknown[] | undefined} */
  const values = "const" in schema ? [schema.const] : schema.enum;
  if (values) return either(values.map((value) => [html("code", {}, JSON.stringify(value))]));
  const options = alternativesOf(schema);
  if (options.some(documentOf)) return either(options.map((option) => typeOf(contract, option)));
  if (options.length) return [`one of ${options.length} forms`];
  const types = [schema.type ?? "any value"].flat();
  return either(
    types.map((type) =>
      type === "array" && schema.items ? ["array of ", ...typeOf(contract, schema.items)] : [type],
    ),
  );
}

/**
 * @param {Definition} schema
 * @returns {string[]}
 */
function limitsOf(schema) {
  const { minimum, exclusiveMinimum, maximum, minItems, maxItems } = schema;
  const limits = [
    minimum !== undefined && `≥ ${decimal(minimum)}`,
    exclusiveMinimum !== undefined && `> ${decimal(exclusiveMinimum)}`,
    maximum !== undefined && `≤ ${decimal(maximum)}`,
    schema.not?.const !== undefined && `≠ ${schema.not.const}`,
    minItems &&
      (maxItems === minItems
        ? `length ${minItems}`
        : maxItems
          ? `length ${minItems} to ${maxItems}`
          : `length ≥ ${minItems}`),
    schema.default !== undefined && `default ${schema.default}`,
  ];
  return limits.filter(Boolean);
}

/**
 * @param {Definition} contract
 * @param {string} name
 * @param {Definition} reference
 * @param {string[]} remarks such as "required"
 * @returns {HTMLElement}
 */
export function field(contract, name, reference, remarks) {
  const linked = documentOf(reference);
  const schema = linked ? reference : resolve(contract, reference);
  const notes = [...limitsOf(schema), ...remarks].map((text) =>
    html("span", { class: `note ${text === "required" ? text : ""}` }, text),
  );
  return html(
    "li",
    {},
    html(
      "div",
      { class: "signature" },
      html("code", { class: "name" }, name),
      html("span", { class: "type" }, ...typeOf(contract, reference)),
      ...notes,
    ),
    ...(schema.description ? [html("p", {}, ...prose(schema.description))] : []),
    ...fields(contract, reference),
  );
}

/**
 * @param {Definition} contract
 * @param {Definition} reference
 * @returns {HTMLElement[]} what it holds; nothing for a plain value or a link
 */
export function fields(contract, reference) {
  if (documentOf(reference)) return [];
  const schema = resolve(contract, reference);
  if (schema.items) return fields(contract, schema.items);
  const forms = alternativesOf(schema).flatMap((option) => {
    const { description = "", properties } = resolve(contract, option);
    const content = fields(contract, option);
    const tag = properties?.type?.const;
    const title = [
      ...(tag ? [html("code", { class: "name" }, tag), " "] : []),
      ...prose(description),
    ];
    return content.length ? [html("details", {}, html("summary", {}, ...title), ...content)] : [];
  });
  const items = Object.entries(schema.properties ?? {}).map(([name, property]) =>
    field(contract, name, property, schema.required?.includes(name) ? ["required"] : []),
  );
  return items.length ? [html("ul", { class: "properties" }, ...items), ...forms] : forms;
}
