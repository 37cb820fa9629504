// JSON and CSV.

import fc from "fast-check";
import { expect, test } from "vitest";
import { toJson } from "../../api/node.js";
import { bytesOf, MIXED, output, resultOf } from "./results.js";

test("JSON has no row for a cell that is left out, and keeps labels as they are", () => {
  const { loss, safe, worst } = toJson(MIXED).outputs;
  expect(loss.rows.map(({ value }) => value)).toEqual([1234.5, -0.30000000000000004, 1e-9, 3, 4]);
  expect(loss.rows[0]).toEqual({ scenario: "baseline", bank: "=1+1", t: "2026", value: 1234.5 });
  expect(safe.rows.map(({ unit, value }) => [unit, value])).toEqual([
    ["x", true],
    ["y", false],
    ["x", true],
  ]);
  expect(worst).toEqual({
    unit: "",
    dims: [],
    rows: [
      { scenario: "baseline", value: "@home" },
      { scenario: "severe", value: "2027" },
    ],
  });
});

test("the streamed JSON is toJson, whatever the labels and numbers", async () => {
  const cell = fc.tuple(
    fc.string({ unit: "binary" }),
    fc.double({ noDefaultInfinity: true }).map((value) => value + 0),
  );
  const outputs = fc
    .array(fc.array(cell), { maxLength: 3 })
    .map((all) =>
      all.map((cells, at) =>
        output(`x"${at}"`, ["d"], { baseline: [[cells.map(([label]) => label)], cells.map(([, value]) => value)] }),
      ),
    );
  const property = fc.asyncProperty(outputs, async (some) => {
    const result = resultOf(...some);
    expect(JSON.parse(String(await bytesOf(result, "json")))).toEqual(toJson(result));
  });
  await fc.assert(property, { seed: 1 });
});

test("CSV is tidy, and a label that looks like a formula is marked as text while numbers are not", async () => {
  expect(String(await bytesOf(MIXED, "csv"))).toBe(`output,scenario,bank,unit_,t,value,unit
loss,baseline,'=1+1,,2026,1234.5,mEUR
loss,baseline,'=1+1,,2027,-0.30000000000000004,mEUR
loss,baseline,"Crédit ""A"", <b>",,2027,1e-9,mEUR
loss,severe,-5,,2026,3,mEUR
loss,severe,-5,,2027,4,mEUR
safe,baseline,,x,,true,
safe,severe,,y,,false,
safe,severe,,x,,true,
worst,baseline,,,,'@home,
worst,severe,,,,2027,
`);
});
