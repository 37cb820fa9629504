import { expect, test } from "vitest";
import { attribute, compile } from "../../api/node.js";
import { expectClose, ROOT } from "../support.js";
import { programOf, refusal } from "./support.js";

async function split(text, options = {}, name = "y") {
  const answer = await attribute(await programOf(text, options), { name, scenario: "s" }, options);
  expect(answer.shocks.reduce((sum, { effect }) => sum + effect, 0)).toBe(answer.gap);
  return { ...answer, of: Object.fromEntries(answer.shocks.map(({ text, effect }) => [text, effect])) };
}

test("an interaction is shared equally, and a shock that does not reach the number gets zero", async () => {
  // Alone, a adds 3 and b adds 4; together they add 9.
  const answer = await split(
    "a = 2\nb = 3\nc = 1\noutput y = a * b\noutput c\nscenario s {\n a += 1\n b += 2\n c = 5\n}",
  );
  expect(answer).toMatchObject({ baseline: 6, value: 15, gap: 9 });
  expect(answer.of).toEqual({ "a += 1": 4, "b += 2": 5, "c = 5": 0 });
  expect(answer.sampledOrders).toBeUndefined();
});

test("changes to one variable keep their order", async () => {
  // From 10: adding gives 12, tripling 30, and both 36 or 32.
  expect((await split("output y = 10\nscenario s {\n y += 2\n y *= 3\n}")).of).toEqual({ "y += 2": 4, "y *= 3": 22 });
  expect((await split("output y = 10\nscenario s {\n y *= 3\n y += 2\n}")).of).toEqual({ "y += 2": 2, "y *= 3": 20 });
});

test("the glove game gives two thirds to the scarce side", async () => {
  const { of } = await split("l = 0\nm = 0\nr = 0\noutput y = min(l + m, r)\nscenario s {\n l = 1\n m = 1\n r = 1\n}");
  expectClose([of["l = 1"], of["m = 1"], of["r = 1"]], [1 / 6, 1 / 6, 2 / 3]);
});

const SHOCKED = `dim bank
data d from "a.csv" {
  key bank
  x: number
}
a = 1
b = 1
output y = d.x * a + b
shock both(size) {
  a += size
  b += size
}
`;
const files = { "a.csv": "bank,x\nA,1\n", "b.csv": "bank,x\nB,9\nA,3\n" };

test("an applied shock, a parent's change and a swapped file are one player each", async () => {
  const text = `${SHOCKED}scenario p {\n b += 10\n}\nscenario s extends p {\n apply both(2)\n d from "b.csv"\n}`;
  // The file adds 2 alone and the shock 4; together they add 10.
  expect((await split(text, { files }, "y[A]")).of).toEqual({ "b += 10": 10, "apply both(2)": 6, 'd from "b.csv"': 4 });
  const { of } = await split(text, { files, split: "changes" }, "y[A]");
  expect(of).toEqual({ "b += 10": 10, "a += size": 4, "b += size": 2, 'd from "b.csv"': 4 });
  expect(await refusal(split(text, { files }, "y[B]"))).toMatchObject({
    code: "D707",
    notes: ['`bank` has no "B" there'],
  });
});

test("a scenario of one shock is split over that shock's lines", async () => {
  expect((await split(`${SHOCKED}scenario s {\n apply both(2)\n}`, { files })).of).toEqual({
    "a += size": 2,
    "b += size": 2,
  });
});

test("a part of a scenario that has no value is named", async () => {
  const { message } = await refusal(split("a = 1\nb = 0\noutput y = sqrt(a - b)\nscenario s {\n a = 9\n b = 5\n}"));
  expect(message).toContain("with only `b = 5`");
});

const many = (equation) => {
  const names = Array.from({ length: 12 }, (_, at) => `x${at + 1}`);
  const changes = names.map((name, at) => `${name} = ${at + 1}`).join("\n");
  return `${names.map((name) => `${name} = 0`).join("\n")}\ntotal = ${names.join(" + ")}\noutput y = ${equation}\nscenario s {\n${changes}\n}`;
};

test("sampling is exact where shocks interact only in pairs", async () => {
  // In (sum of x)^2, each x has its own square and half of each cross term: x times the sum, 78.
  const { shocks, sampledOrders } = await split(many("total ^ 2"));
  expect(sampledOrders).toBe(22);
  expectClose(
    shocks.map(({ effect }) => effect),
    shocks.map((_, at) => 78 * (12 - at)),
  );
});

test("otherwise it is within its standard errors, and the same each time", async () => {
  const text = many("total + x1 * x2 * x3 * 10");
  const answer = await split(text, { orders: 60 });
  for (const { text: line, effect, standardError } of answer.shocks) {
    const own = Number(line.split(" = ")[1]);
    expect(Math.abs(effect - own - (own <= 3 ? 20 : 0))).toBeLessThanOrEqual(3 * standardError + 1e-9);
    expect(standardError > 0).toBe(own <= 3);
  }
  expect(await split(text, { orders: 60 })).toEqual(answer);
});

test("the Dutch banks' gap is that of the example's checked figures", async () => {
  const program = await compile(`${ROOT}examples/dnb-top-down/main.dur`);
  const { gap, gapUnit, shocks } = await attribute(program, { name: "cet1_ratio", scenario: "stress" });
  expect(gap).toBeCloseTo(10.655 - 14.696, 2);
  expect(gapUnit).toBe("pp");
  expect(shocks.reduce((sum, { effect }) => sum + effect, 0)).toBe(gap);
  expect(shocks.at(-1)).toMatchObject({ text: "solvency.hurdle = stress_hurdle", effect: 0 });
});
