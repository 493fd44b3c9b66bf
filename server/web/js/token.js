/** Asks for the server's token, and keeps it for the life of the tab. */

import { byId } from "./dom.js";
import { recall, remember } from "./storage.js";

const dialog = byId("token-dialog", HTMLDialogElement);
const input = byId("token", HTMLInputElement);

/** @type {Promise<string | null> | null} One question serves every call that waits. */
let answer = null;

byId("token-form").addEventListener("submit", (event) => {
  event.preventDefault();
  dialog.close("given");
});
byId("token-decline").addEventListener("click", () => dialog.close());

/** @returns {string | null} */
export function savedToken() {
  return recall("sessionStorage", "token");
}

/**
 * @param {boolean} refused whether a token was sent, and was wrong
 * @returns {Promise<string | null>}
 */
export function askForToken(refused) {
  answer ??= new Promise((resolve) => {
    byId("token-error").textContent = refused ? "The server refused that token." : "";
    dialog.returnValue = "";
    dialog.onclose = () => {
      const token = dialog.returnValue === "given" ? input.value.trim() : null;
      remember("sessionStorage", "token", token);
      input.value = "";
      answer = null;
      resolve(token);
    };
    dialog.showModal();
  });
  return answer;
}
