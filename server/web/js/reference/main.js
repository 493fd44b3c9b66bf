/** The API reference, made in the browser from the contract that the server holds. */

import { byId, html, prose } from "../dom.js";
import { pretty } from "../request/json.js";
import "../theme.js";
import { field, fields, resolve, typeOf } from "./schema.js";

/** @import { Definition } from "./schema.js" */
/** @typedef {{method: string, path: string, operation: Definition, shared: Definition[]}} Route */
/** @typedef {{id: string, label: (Node | string)[], node: HTMLElement}} Entry */

const METHODS = ["get", "post", "put", "patch", "delete"];

/**
 * @param {string | undefined} text
 * @returns {HTMLElement[]}
 */
function paragraph(text) {
  return text ? [html("p", {}, ...prose(text))] : [];
}

/**
 * @param {string} title
 * @param {HTMLElement[]} content
 * @returns {HTMLElement[]}
 */
function part(title, content) {
  return content.length ? [html("h4", { class: "eyebrow" }, title), ...content] : [];
}

/**
 * @param {HTMLElement[]} items
 * @returns {HTMLElement[]}
 */
function list(items) {
  return items.length ? [html("ul", { class: "properties" }, ...items)] : [];
}

/**
 * @param {Definition} contract
 * @param {Definition} [content] by media type
 * @returns {HTMLElement[]}
 */
function bodies(contract, content = {}) {
  return Object.entries(content).flatMap(([type, { schema, example }]) => [
    html(
      "p",
      { class: "media" },
      html("code", {}, type),
      ...(schema ? [" ", ...typeOf(contract, schema)] : []),
    ),
    ...(schema ? fields(contract, schema) : []),
    ...(example ? [html("pre", { tabindex: 0 }, pretty(example))] : []),
  ]);
}

/**
 * @param {Definition} contract
 * @param {string} status
 * @param {Definition} reference
 * @returns {HTMLElement}
 */
function answer(contract, status, reference) {
  const { description, content, headers = {} } = resolve(contract, reference);
  const lines = Object.entries(headers).map(([name, header]) => {
    const meaning = resolve(contract, header).description;
    return html(
      "p",
      { class: "media" },
      ...prose(`Header \`${name}\`${meaning ? `: ${meaning}` : ""}`),
    );
  });
  const plainProblem = Object.keys(content ?? {}).join() === "application/problem+json";
  return html(
    "li",
    { class: "answer" },
    html("code", { class: status < "400" ? "good" : "bad" }, status),
    html(
      "div",
      {},
      ...paragraph(description),
      ...(plainProblem ? [] : bodies(contract, content)),
      ...lines,
    ),
  );
}

/**
 * @param {Definition} contract
 * @param {Route} route
 * @returns {Entry}
 */
function routeEntry(contract, { method, path, operation, shared }) {
  const id = operation.operationId;
  /** @type {() => HTMLElement} */
  const badge = () => html("span", { class: `method ${method}` }, method.toUpperCase());
  const parameters = [...shared, ...(operation.parameters ?? [])].map((reference) => {
    const { name, schema, description, required, in: place } = resolve(contract, reference);
    const described = { ...schema, ...(description && { description }) };
    return field(contract, name, described, [`in the ${place}`, ...(required ? ["required"] : [])]);
  });
  const answers = Object.entries(operation.responses).sort(([a], [b]) => a.localeCompare(b));
  const node = html(
    "article",
    { id, class: "card" },
    html("h3", {}, badge(), " ", html("code", {}, path)),
    html("p", { class: "lead" }, operation.summary),
    ...paragraph(operation.description),
    ...part("Parameters", list(parameters)),
    ...part("Body", bodies(contract, resolve(contract, operation.requestBody ?? {}).content)),
    ...part(
      "Answers",
      list(answers.map(([status, response]) => answer(contract, status, response))),
    ),
  );
  return { id, label: [badge(), path], node };
}

/**
 * @param {Definition} contract
 * @param {string} name
 * @param {Definition} schema
 * @returns {Entry}
 */
function schemaEntry(contract, name, schema) {
  const [id, title] = [`schema-${name}`, schema.title ?? name];
  const content = [
    html("h3", {}, title),
    ...paragraph(schema.description),
    ...fields(contract, schema),
  ];
  return { id, label: [title], node: html("article", { id, class: "card" }, ...content) };
}

/**
 * @param {string} title
 * @param {string} description
 * @param {Entry[]} entries
 */
function addSection(title, description, entries) {
  const links = entries.map(({ id, label }) =>
    html("li", {}, html("a", { href: `#${id}` }, ...label)),
  );
  byId("contents").append(html("h2", { class: "eyebrow" }, title), html("ul", {}, ...links));
  byId("reference").append(
    html(
      "section",
      {},
      html("h2", {}, title),
      ...paragraph(description),
      ...entries.map(({ node }) => node),
    ),
  );
}

/** @param {Definition} contract */
function show(contract) {
  const { info, paths, tags, components } = contract;
  byId("version").textContent = info.version;
  byId("introduction").append(
    html("p", { class: "lead" }, info.summary),
    ...paragraph(info.description),
    html(
      "p",
      {},
      "This page is made from ",
      html("a", { href: "openapi.yaml" }, "openapi.yaml"),
      ".",
    ),
    ...paragraph(
      `Header \`Authorization: Bearer TOKEN\`: ${components.securitySchemes.token.description}`,
    ),
  );
  const routes = Object.entries(paths).flatMap(([path, item]) =>
    Object.keys(item)
      .filter((method) => METHODS.includes(method))
      .map((method) => ({ method, path, operation: item[method], shared: item.parameters ?? [] })),
  );
  for (const { name, description } of tags) {
    const tagged = routes.filter(({ operation }) => operation.tags.includes(name));
    addSection(
      name,
      description,
      tagged.map((route) => routeEntry(contract, route)),
    );
  }
  const names = new Set([
    "request",
    "result",
    "status",
    "problem",
    ...Object.keys(components.schemas),
  ]);
  const documents = [...names].filter((name) => !name.includes("."));
  addSection(
    "Documents",
    "The JSON that the routes take and give. An error's body is a Problem.",
    documents.map((name) => schemaEntry(contract, name, components.schemas[name])),
  );
  document.getElementById(location.hash.slice(1))?.scrollIntoView();
}

const response = await fetch("openapi.json").catch(() => null);
if (response?.ok) show(await response.json());
else
  byId("introduction").append(
    html("p", { class: "notice error" }, "The contract could not be loaded."),
  );
