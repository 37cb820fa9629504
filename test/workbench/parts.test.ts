// The parts of the workbench that need no browser.

import fc from "fast-check";
import { expect, test } from "vitest";
import { decode, encode } from "../../editor/workbench/files/encoding.js";
import { digitsOf, scaleFor } from "../../editor/workbench/results/scale.js";
import { differenceOf } from "../../editor/workbench/workers/difference.js";
import { summaryOf } from "../../editor/workbench/workers/summary.js";

const counting = (length) => Array.from({ length }, (_, at) => String(at + 1));
const seriesOf = (scenario, labels, values) => ({ scenario, labels, values: Float64Array.from(values) });
const edited = (bytes, edit) => Buffer.from(encode(edit(decode(bytes).text), decode(bytes)));

test("a text that is not edited is saved as the same bytes", () => {
  const texts = fc.array(fc.constantFrom("a", "b", "é", "😀", "\n", "\r\n", "\r")).map((parts) => parts.join(""));
  const encodings = fc.constantFrom(
    (text) => Buffer.from(text),
    (text) => Buffer.from(`\ufeff${text}`),
    (text) => Buffer.from(`\ufeff${text}`, "utf16le"),
    (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
    (text) => Buffer.from(text.replaceAll("😀", ""), "latin1"),
  );
  const property = fc.property(texts, encodings, (text, bytesOf) =>
    edited(bytesOf(text), String).equals(bytesOf(text)),
  );
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

test("among mixed endings each line keeps its own, and a new line gets the usual one", () => {
  expect(String(edited(Buffer.from("a\r\nb\nc\r\n"), (text) => `new\n${text}`))).toBe("new\r\na\r\nb\nc\r\n");
});

test("a character that the encoding lacks is refused, and a binary file is not text", () => {
  expect(() => edited(Buffer.from("café", "latin1"), (text) => `${text}λ`)).toThrow('has no "λ"');
  expect(decode(Uint8Array.of(80, 75, 3, 4, 0))).toBeUndefined();
});

test.each([
  [60, "%", 0, 100, 1],
  [2, "%", 0, 5, 0.1],
  [13, "", 0, 50, 1],
  [0.18, "", 0, 0.5, 0.01],
  [-1.2, "", -5, 0, 0.1],
  [2030, "", 2005, 2055, 1],
])("the slider of %d%s runs from %d to %d", (value, suffix, min, max, step) => {
  expect(scaleFor(value, suffix)).toEqual({ min, max, step });
});

test("a slider keeps digits grouped", () => {
  expect([digitsOf(1234567.8912, "1_000"), digitsOf(20000, "1000")]).toEqual(["1_234_567.8912", "20000"]);
});

test("differences match cells by label, and those of percentages are in points", () => {
  const series = [seriesOf("baseline", [["a", "b"]], [1, 2]), seriesOf("severe", [["b", "c", "a"]], [10, 20, 30])];
  const difference = differenceOf({ name: "x", unit: "%", dims: ["bank"], series });
  expect(difference.unit).toBe("pp");
  expect(difference.series).toEqual([seriesOf("severe", [["b", "c", "a"]], [8, NaN, 29])]);
});

test("a long output is cut to its first labels, says so, and is not drawn", () => {
  const values = Array.from({ length: 300_000 }, (_, at) => at);
  const series = [seriesOf("baseline", [counting(100_000), ["2026", "2027", "2028"]], values)];
  const { output, note, drawn } = summaryOf({ name: "x", unit: "", dims: ["loans", "t"], series });
  const kept = output.series[0].values;
  expect(kept.length).toBeLessThanOrEqual(4000);
  expect([...kept]).toEqual(values.slice(0, kept.length));
  expect(note).toMatch(/^Only the first [\d,]+ of 100,000 in loans/);
  expect(drawn).toBeUndefined();
});

test("paths become their mean and quantiles, and the stand-ins have the marked quantile of them all", () => {
  // 0 to 100,000 out of order, so a quantile is its level times 100,000.
  const values = Array.from({ length: 100_001 }, (_, at) => (at * 7) % 100_001);
  const series = [seriesOf("baseline", [counting(100_001)], values)];
  const { output, drawn } = summaryOf({ name: "x", unit: "", dims: ["path"], level: 0.9997, series });
  const thousands = [...output.series[0].values].map((value) => Math.round(value) / 1000);
  expect(thousands).toEqual([50, 1, 5, 25, 50, 75, 95, 99]);
  const standIns = drawn.series[0].values;
  expect([standIns.length, standIns[0], standIns[2000], standIns[4000]]).toEqual([4001, 0, 50_000, 100_000]);
  for (const rank of [3998, 3999]) expect(standIns[rank]).toBeCloseTo(99_970, 6);
});
