/** Light or dark: the system's choice, until the user makes the other one. */

import { byId, html } from "./dom.js";
import { recall, remember } from "./storage.js";

const systemDark = matchMedia("(prefers-color-scheme: dark)");
const toggle = byId("theme");
let chosen = recall("localStorage", "theme");

/** Fires "change", for what is painted on a canvas and so out of the style sheets' reach. */
export const theme = new EventTarget();

/** @returns {string} */
function systemTheme() {
  return systemDark.matches ? "dark" : "light";
}

/** @returns {string} */
function otherTheme() {
  return (chosen ?? systemTheme()) === "dark" ? "light" : "dark";
}

function apply() {
  document.documentElement.style.colorScheme = chosen ?? "";
  toggle.textContent = otherTheme() === "dark" ? "Dark" : "Light";
  toggle.ariaLabel = `${toggle.textContent} theme`;
  theme.dispatchEvent(new Event("change"));
}

/**
 * @param {string} name of a colour in base.css, such as --accent
 * @returns {number[]} its red, green and blue in the present theme
 */
export function colorOf(name) {
  const probe = document.body.appendChild(html("span", { hidden: "" }));
  probe.style.color = `var(${name})`;
  const channels = getComputedStyle(probe).color.match(/[\d.]+/g) ?? [];
  probe.remove();
  return channels.slice(0, 3).map(Number);
}

toggle.addEventListener("click", () => {
  chosen = otherTheme() === systemTheme() ? null : otherTheme();
  remember("localStorage", "theme", chosen);
  apply();
});
systemDark.addEventListener("change", apply);
apply();
