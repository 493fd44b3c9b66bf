import assert from "node:assert/strict";
import { describe, it } from "node:test";
import { decode, readColumns } from "../../server/web/js/request/columns.js";
import { locateCharacter, locatePointer, pretty } from "../../server/web/js/request/json.js";

const X = [-1.5, 0, 0.25, 1200];
const W = [0.001, 1, -0.5, 2.5e-7];
const rows = (format, end = "\n") => X.map((x, i) => format(String(x), String(W[i]), i)).join(end);
const comma = (text) => text.replace(".", ",");

describe("reading columns", () => {
  const same = {
    clean: rows((x, w) => `${x},${w}`),
    "a header with units": `x (m),height (m)\n${rows((x, w) => `${x}, ${w}`)}\n\n`,
    "semicolons and CRLF": rows((x, w) => `${x};${w};`, "\r\n"),
    "decimal commas and semicolons": `\uFEFFsep=;\nx;w\n${rows((x, w) => comma(x) + ";" + comma(w))}\n;\n`,
    "decimal commas and tabs": rows((x, w) => `${comma(x)}\t${comma(w)}`, "\r"),
    "decimal commas and spaces": rows((x, w) => `  ${comma(x)}   ${comma(w)}`),
    "decimal commas and a spaced comma": rows((x, w) => `${comma(x)}, ${comma(w)}`),
    "decimal commas in quotes": `"x","w"\n${rows((x, w) => `"${comma(x)}","${comma(w)}"`)}`,
    "numpy.savetxt": `# a wave\n# x w\n${rows((x, w) => `${(+x).toExponential(18)} ${(+w).toExponential(18)}`)}`,
    "pandas' index": `,x,w\n${rows((x, w, i) => `${i},${x},${w}`)}`,
    "pandas' index and tabs": `\tx\tw\n${rows((x, w, i) => `${i}\t${x}\t${w}`)}`,
    "R's row names": `"","x","w"\n${rows((x, w, i) => `"${i + 1}",${x},${w}`)}`,
    "w before x": `w,x\n${rows((x, w) => `${w},${x}`)}`,
    "a column of words": `x,w,note\n${rows((x, w) => `${x},${w},as measured`)}`,
    "typeset minus signs": rows((x, w) => `${x} ${w}`.replaceAll("-", "−")),
    "falling x": rows((x, w) => `${x},${w}`)
      .split("\n")
      .reverse()
      .join("\n"),
  };
  for (const [name, text] of Object.entries(same))
    it(`takes ${name}`, () => {
      const { x, w } = readColumns(text);
      assert.deepEqual({ x, w }, { x: X, w: W });
    });

  it("takes UTF-16 of either byte order", () => {
    const little = Buffer.from(`\uFEFF${same.clean}`, "utf16le");
    for (const bytes of [little, Buffer.from(little).swap16()])
      assert.equal(decode(new Uint8Array(bytes).buffer), same.clean);
  });

  const refused = [
    ["", /Paste two columns/],
    ["1\n2\n3", /Line 1: two columns/],
    ["0,5,1,5\n1,5,2,5", /Line 1: there are 4 columns.*semicolons/],
    ["x,w\n0,1\n0,5,2", /Line 3: it has 3 columns/],
    ["0,1\n1,\n2,3", /Line 2: it has 1 column/],
    ["0..1,1\n1,2", /Line 1: “0..1” is not a number/],
    ["O.5,1\n1,2", /Line 1: “O.5” is not a number/],
    ["NaN,1\n1,2", /Line 1: “NaN” is not a number/],
    ["0,1\n\n1,1e999", /Line 3: “1e999” is not a number/],
    ["0;1\n1.234,5;2", /Line 2: “1.234,5” is not a number/],
    ["999;0.5\n1,000;0.25", /Line 2: the comma in “1,000”/],
    ["1,000;1\n2,000;3", /Line 1: the comma in “1,000”/],
  ];
  for (const [text, message] of refused)
    it(`refuses ${JSON.stringify(text)}`, () => assert.throws(() => readColumns(text), message));
});

describe("the request as text", () => {
  const request = {
    a: { "b/c": [1, { d: 'x"]' }], e: {} },
    x: Array.from({ length: 99 }, (_, i) => i / 7),
  };
  const text = pretty(request);

  it("reads back as the same request", () => assert.deepEqual(JSON.parse(text), request));

  it("finds a field, an item, and the parent of a missing field", () => {
    const found = (pointer) => text.slice(...locatePointer(text, pointer));
    assert.equal(found("/a/b~1c/1/d"), '"d"');
    assert.equal(found("/x/70"), "10");
    assert.equal(found("/a/e/missing"), '"e"');
  });

  it("counts a column in characters", () => {
    assert.equal("{\n𝜅𝜅!}".slice(...locateCharacter("{\n𝜅𝜅!}", 2, 3)), "!");
  });
});
