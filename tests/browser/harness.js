/** The real program and a real Chromium, for the tests and the screenshots. */

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after, before, describe, it } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const BINARY = resolve(process.env.CUSPON_BINARY || join(ROOT, "build/cuspon"));
const PATIENCE = 60_000; // only a test that fails waits this long

/** Starts a server on a free port of loopback. `restart` brings it back there, on the same database. */
export async function startServer(settings = {}) {
  const folder = mkdtempSync(join(tmpdir(), "cuspon-browser-"));
  const inherited = Object.entries(process.env).filter(([name]) => !name.startsWith("CUSPON_"));
  const env = { ...Object.fromEntries(inherited), CUSPON_DRAIN_SECONDS: "0", ...settings };
  let child, exit, log;

  async function launch(address) {
    const flags = ["--listen", address, "--db", join(folder, "db"), "--workers", "2", "--quiet"];
    child = spawn(BINARY, ["serve", ...flags], { env, stdio: ["ignore", "ignore", "pipe"] });
    exit = once(child, "close");
    log = "";
    return new Promise((listening, failed) => {
      child.stderr.on("data", (text) => {
        const found = /listening on (http:\S+) /.exec((log += text));
        if (found) listening(found[1]);
      });
      exit.then(() => failed(new Error(`The server did not start:\n${log}`)), failed);
    });
  }

  async function halt() {
    child.kill();
    assert.equal((await exit)[0], 0, log);
  }

  const url = await launch("127.0.0.1:0");
  return {
    url,
    halt,
    restart: () => halt().then(() => launch(new URL(url).host)),
    stop: () => halt().finally(() => rmSync(folder, { recursive: true })),
    get: async (path) => (await fetch(url + path)).json(),
    solve: async (request) =>
      (await fetch(`${url}/v1/runs`, { method: "POST", body: JSON.stringify(request) })).json(),
  };
}

export function startBrowser() {
  const candidates = ["chromium", "chromium-browser", "google-chrome"].flatMap((name) =>
    process.env.PATH.split(delimiter).map((folder) => join(folder, name)),
  );
  const executablePath = process.env.CHROMIUM || candidates.find(existsSync);
  assert.ok(executablePath, "Install Chromium, or name it in $CHROMIUM.");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/**
 * A group of tests that share a server and a browser. Each test gets a fresh page, which is still
 * unless it asks for motion, and fails on any console error or request to another origin.
 * Chromium logs every refusal by the server, so a test names those it provokes in `refusals`.
 */
export function suite(name, define) {
  describe(name, () => {
    let shared, browser;
    before(async () => {
      shared = await startServer();
      browser = await startBrowser();
    });
    after(() => Promise.all([browser?.close(), shared?.stop()]));

    define((title, ...rest) => {
      const body = rest.pop();
      const { refusals = [], settings, ...options } = rest[0] ?? {};
      it(title, async () => {
        const server = settings ? await startServer(settings) : shared;
        const context = await browser.newContext({
          baseURL: server.url,
          viewport: { width: 1100, height: 900 },
          reducedMotion: "reduce",
          permissions: ["clipboard-read", "clipboard-write"],
          ...options,
        });
        const faults = [];
        context.setDefaultTimeout(PATIENCE);
        context.on("weberror", (event) => faults.push(event.error().stack));
        context.on("console", (message) => {
          const text = message.text();
          const expected =
            text.startsWith("Failed to load") && refusals.some((r) => text.includes(r));
          if (message.type() === "error" && !expected) faults.push(text);
        });
        context.on("request", (request) => {
          if (new URL(request.url()).origin !== server.url) faults.push(request.url());
        });
        try {
          await body(await context.newPage(), server);
          assert.deepEqual(faults, []);
        } finally {
          await context.close();
          if (settings) await server.stop();
        }
      });
    });
  });
}
