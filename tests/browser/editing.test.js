import assert from "node:assert/strict";
import { suite } from "./harness.js";
import {
  assertNear,
  axesOf,
  editorRequest,
  errorAt,
  field,
  linkTo,
  open,
  pointsOf,
  press,
  run,
  SHORT_RUN,
} from "./page.js";

const choose = (page, name) => page.getByRole("radio", { name }).check();
const selection = (control) =>
  control.evaluate((box) => box.value.slice(box.selectionStart, box.selectionEnd));

suite("editing a request", (test) => {
  test("runs what the form says", async (page) => {
    await open(page, linkTo(SHORT_RUN));
    await field(page, "/kappa").fill("0,25");
    await field(page, "/time/end").fill("3");
    await page.getByLabel("Accuracy").selectOption("1e-6");
    await choose(page, "Solitons");
    await press(page, "Remove wave 2");
    await page.getByLabel("Wave 1 amplitude").fill("1.5");
    await page.getByLabel("Wave 1 measure").selectOption("speed");
    await press(page, "+ Cuspon");
    await page.getByLabel("Wave 2 position").fill("20");
    assert.deepEqual(await page.locator("#waves .kind").allTextContents(), ["soliton", "cuspon"]);
    const waves = [
      { speed: 2, position: -8 },
      { amplitude: -0.5, position: 20 },
    ];
    assert.deepEqual(await editorRequest(page), {
      kappa: 0.25,
      initial: { type: "solitons", waves },
      time: { end: 3 },
      tolerance: 1e-6,
    });

    assert.equal(await run(page), "Solved.");
    await page.fill("#scrubber", "10");
    const { x, y } = await axesOf(page, "profile");
    const [crest] = (await pointsOf(page, "#profile path.computed")).sort((a, b) => a[1] - b[1]);
    assertNear(x.value(crest[0]), -8 + 2 * 3, 0.1);
    assertNear(y.value(crest[1]), 1.5, 0.01);

    await choose(page, "Formula");
    assert.deepEqual((await editorRequest(page)).initial, SHORT_RUN.initial);
    for (const kind of ["Peakons", "Data"]) {
      await choose(page, kind);
      await page.getByLabel("Accuracy").selectOption("1e-2");
      assert.equal(await run(page), "Solved.", kind);
    }
  });

  test("keeps the form and the JSON in step, and loses no field", async (page) => {
    await open(page, linkTo(SHORT_RUN));
    const initial = { type: "peakons", waves: [{ amplitude: -2, position: 1 }] };
    const request = {
      kappa: 0,
      initial,
      time: { end: 4 },
      tolerance: 3e-5,
      output: { grid: { x: [0, 1] } },
    };
    await page.fill("#json", JSON.stringify(request));
    assert.equal(await page.getByLabel("Wave 1 amplitude").inputValue(), "-2");
    assert.equal(Number(await page.getByLabel("Accuracy").inputValue()), 3e-5);
    await field(page, "/time/end").fill("5");
    assert.deepEqual(await editorRequest(page), { ...request, time: { end: 5 } });

    for (const odd of [
      null,
      3,
      "x",
      [],
      [null],
      { type: "solitons", waves: [null, 1] },
      { type: "samples", x: 1 },
    ]) {
      await page.fill("#json", JSON.stringify({ initial: odd, time: odd, mesh: odd }));
      await field(page, "/time/end").fill("6");
      assert.equal((await editorRequest(page)).time.end, 6);
    }
  });

  test(
    "shows a wrong formula's error at the formula",
    { refusals: [422] },
    async (page, server) => {
      await open(page, linkTo(SHORT_RUN));
      const formula = field(page, "/initial/w");
      await formula.fill("exp(-y^2)");
      assert.equal(await run(page), "Not solved.");
      const { errors } = await server.solve(await editorRequest(page));
      assert.equal(await errorAt(formula), errors[0].detail.replaceAll("`", ""));
      assert.equal(await selection(formula), "y");
      assert.match(await page.textContent("#trouble"), /plots are of the run before/);

      await formula.fill("1 + x");
      assert.equal(await errorAt(formula), "");
      assert.equal(await run(page), "Not solved.");
      assert.match(await page.textContent("#wave .field-error"), /decay|still|vanish/);

      await formula.fill("sech(x/3)");
      assert.equal(await run(page), "Solved.");
      assert.equal(await page.locator("#request .field-error, #trouble *").count(), 0);
    },
  );

  test("puts each error at its own field", { refusals: [422, 400] }, async (page) => {
    await open(page, linkTo(SHORT_RUN));
    const waves = [
      { amplitude: 1, position: 0 },
      { amplitude: 2, position: "here" },
    ];
    await page.fill(
      "#json",
      JSON.stringify({
        kappa: -1,
        initial: { type: "solitons", waves },
        time: { end: 1 },
        mesh: { nodes: 1 },
        tolerence: 1,
      }),
    );
    await field(page, "/time/end").fill("1,000");
    await run(page);
    for (const pointer of ["/kappa", "/time/end", "/initial/waves/1/position", "/mesh/nodes"])
      assert.match(await errorAt(field(page, pointer)), new RegExp(pointer.split("/").at(-1)));
    assert.equal(await errorAt(field(page, "/initial/waves/0/position")), "");
    assert.match(await errorAt(page.locator("#json")), /tolerance/);

    await page.fill("#json", '{"kappa": 1,\n "time": \'soon\'}');
    await run(page);
    assert.match(await errorAt(page.locator("#json")), /quote/);
    assert.equal(await selection(page.locator("#json")), "'");
  });

  test("gives the same wave for a CSV in any dress", { refusals: [422] }, async (page) => {
    await open(page, linkTo({ ...SHORT_RUN, tolerance: 0.01 }));
    await choose(page, "Data");
    const x = Array.from({ length: 81 }, (_, i) => i / 2 - 20);
    const w = x.map((at) => 0.7 * Math.exp((-at * at) / 12));
    const clean = x.map((at, i) => `${at},${w[i]}`).join("\n");
    const semicolons = clean.replaceAll(",", ";");
    const files = [
      clean,
      `x,w\n${clean}`,
      semicolons,
      Buffer.from(`\uFEFFOrt;Höhe\r\n${semicolons.replaceAll(".", ",")}`, "utf16le"),
    ];
    const curves = new Set();
    for (const [i, content] of files.entries()) {
      await page.setInputFiles("#columns-file", {
        name: `${i}.csv`,
        mimeType: "text/csv",
        buffer: Buffer.from(content),
      });
      await page.getByText(`${i}.csv: 81 samples`).waitFor();
      assert.deepEqual((await editorRequest(page)).initial, { type: "samples", x, w });
      assert.equal(await run(page), "Solved.");
      curves.add(await page.getAttribute("#profile path.computed", "d"));
    }
    assert.equal(curves.size, 1);

    const box = page.locator("#columns");
    await box.fill("x w\n0 0\n1 one");
    await press(page, "Run");
    assert.equal(await errorAt(box), "Line 3: “one” is not a number.");
    await box.fill("x w\n0 0\n\n2 1\n1 1\n3 0");
    await run(page);
    assert.match(await errorAt(box), /^Line 5: /);
  });

  test("never takes text for markup", { refusals: [422] }, async (page) => {
    const markup = "<img src=x>";
    await open(
      page,
      linkTo({ ...SHORT_RUN, initial: { type: "expression", w: markup }, [markup]: 1 }),
    );
    assert.ok((await errorAt(page.locator("#json"))).includes(markup));
    assert.equal(await field(page, "/initial/w").inputValue(), markup);
    assert.equal(await page.locator("main img").count(), 0);
  });
});
