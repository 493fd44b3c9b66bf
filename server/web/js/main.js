/** The playground: joins the gallery, the request's editors, the service and the plots. */

import { Api, ApiError } from "./api.js";
import { all, button, byId, html, prose } from "./dom.js";
import { copy, curlCommand, save } from "./export.js";
import { forPlayback, Gallery } from "./gallery.js";
import { hashOf, placeOfRun, readPlace } from "./link.js";
import { Editor } from "./request/editor.js";
import { describe } from "./result/facts.js";
import { ResultView } from "./result/view.js";
import { Runner } from "./runner.js";
import { askForToken, savedToken } from "./token.js";

/** @import { Place } from "./link.js" */
/** @import { Outcome } from "./runner.js" */
/** @import { Example } from "./types.js" */

const FIRST_EXAMPLE = "soliton-cuspon";

const api = new Api(savedToken(), askForToken);
const runner = new Runner(api, showError);
const gallery = new Gallery(api);
const editor = new Editor(runEdited);
const view = new ResultView();

/** @type {{id: string, place: Place} | null} The run in the plots. */
let shown = null;
/** Counts what the user has asked for, so that a slow answer cannot replace a later one. */
let turn = 0;

/**
 * @param {string} heading
 * @param {(Node | string)[]} content
 */
function showTrouble(heading, ...content) {
  const notice = html("p", { class: "notice error" }, html("strong", {}, heading), " ", ...content);
  byId("trouble").replaceChildren(notice);
}

/** @param {unknown} error */
function showError(error) {
  if (!(error instanceof ApiError)) throw error;
  const retry = button("Enter the token", { class: "link" }, start);
  if (error.problem.status === 401) showTrouble("This server needs a token.", retry);
  else showTrouble("That did not work.", ...prose(error.message));
}

/**
 * @param {Outcome} outcome
 * @param {string} body of its request
 * @param {Example} [example]
 */
function present({ result, problem, cached }, body, example) {
  byId("trouble").replaceChildren();
  const plotted = result && result.trajectory.t.length > 0;
  if (plotted) {
    shown = {
      id: result.id,
      place: example ? { example: example.name } : placeOfRun(body, result),
    };
    byId("title").textContent = example?.title ?? "Your run";
    const description = example?.description ?? describe(result.request);
    byId("description").textContent = description.replaceAll(" = ", "\u00a0=\u00a0");
    document.title = `${byId("title").textContent} · Cuspon`;
    byId("exports").hidden = false;
    gallery.mark(example?.name);
    view.show(result, cached ?? false);
  }
  const remark = shown && !plotted ? " The plots are of the run before." : "";
  if (problem) {
    editor.showProblem(problem);
    const heading = plotted ? "The run failed; these are the frames it reached." : "Not solved.";
    showTrouble(heading, ...prose(problem.detail), remark);
  }
  byId("status").textContent = problem ? "Not solved." : result ? "Solved." : `Cancelled.${remark}`;
}

/**
 * Solves what stands in the editor.
 * @param {Example} [example] where it came from, if it is unchanged
 * @returns {Promise<Place | null>} its address, if it was solved
 */
async function solve(example) {
  const { body } = editor;
  editor.clearProblem();
  byId("status").textContent = "";
  const stage = byId("stage");
  stage.ariaBusy = "true";
  const outcome = await runner.run(body);
  if (!outcome) return null;
  stage.ariaBusy = "false";
  present(outcome, body, example);
  return outcome.result && !outcome.problem ? (shown?.place ?? null) : null;
}

/** @returns {Promise<void>} */
async function runEdited() {
  turn++;
  const place = await solve();
  if (!place) return;
  if (location.hash !== hashOf(place)) history.pushState(null, "", hashOf(place));
  view.reveal();
}

/**
 * Opens what the address names.
 * @returns {Promise<void>}
 */
async function visit() {
  const mine = ++turn;
  const { example: name = FIRST_EXAMPLE, request, id } = readPlace(location.hash);
  if (request !== undefined) {
    editor.setText(request);
    await solve();
    return;
  }
  const loaded = id ? (await api.result(id)).request : forPlayback(await api.example(name));
  if (mine !== turn) return;
  editor.setRequest(loaded);
  await solve(id ? undefined : gallery.find(name));
}

/** @returns {Promise<void>} */
async function start() {
  try {
    await gallery.load();
    await visit().finally(() => gallery.drawThumbnails());
  } catch (error) {
    showError(error);
  }
}

addEventListener("hashchange", () => visit().catch(showError));
gallery.onReopen = () => visit().catch(showError);

byId("copy-curl").addEventListener("click", () => {
  copy(curlCommand(editor.body, api.token !== null), "Copied the curl command.");
});

byId("copy-link").addEventListener("click", () => {
  if (!shown) return;
  const caveat = shown.place.id ? " It works while this server keeps the result." : "";
  copy(new URL(hashOf(shown.place), location.href).href, `Copied the link.${caveat}`);
});

for (const download of all(document, "[data-format]")) {
  const { format = "json" } = download.dataset;
  download.addEventListener("click", () => {
    if (!shown) return;
    const name = `cuspon-${shown.place.example ?? shown.id.slice(0, 8)}.${format}`;
    api.file(shown.id, format).then((blob) => save(blob, name), showError);
  });
}

start();
