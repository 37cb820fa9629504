// A variable that is read by its own change or its own `terminal`.

import { describe, expect, test } from "vitest";
import { errorsOf, expectClose, run, valuesOf } from "../support.js";

const MODEL = `time 2026..2028
dim grade = ["A", "B", "C"]
x = 3
pd over grade = [1, 2, 5]
init stock = 1
stock = stock[t-1] + 1
fn twice(a) = 2 * a
fn root(a) {
  solve for r in 0..100 { r * r == a }
  return r
}
model plus(a) { one = a + 1 }
shock square { x = x ^ 2 }
`;

describe("a change reads its variable as it was before", () => {
  test.each([
    ["x = x ^ 2", "x", [9]],
    ["x += 1\nx = x ^ 2\nx -= 1", "x", [15]],
    ["apply square\napply square", "x", [81]],
    ["x += 1", "x@square()", [16]],
    ["x += 1\nx += x + x@baseline", "x", [11]],
    ["x = twice(twice(x + 1))", "x", [16]],
    ["x = root(12 * x)", "x", [6]],
    ["x = plus(x).one", "x", [4]],
    ["x = if x > 2 then 1 else 7", "x", [1]],
    ["x = if x in [3, 4] then 1 else 7", "x", [1]],
    ["log(x) = 2 * log(x)", "x", [9]],
    ["x = x ^ 2 during 2027", "x", [3, 9, 3]],
    ["pd = pd / sum(pd over grade)", "pd", [1 / 8, 2 / 8, 5 / 8]],
    ['pd["A"] = pd["C"]\npd["C"] = 0', "pd", [5, 2, 0]],
    ['pd = pd[grade + 1] where grade < "C"', "pd", [2, 5, 5]],
    ["pd = 0 where pd > 1", "pd", [1, 0, 0]],
    ["stock = stock ^ 2", "stock", [4, 25, 676]],
    ["stock = min(stock, 3)", "stock", [2, 3, 3]],
    ["stock = stock + stock[t-1]", "stock", [3, 7, 15]],
    ["stock = stock[t-1] + 2 * diff(stock)", "stock", [3, 5, 7]],
    ["stock = twice(stock)[t-1]", "stock", [2, 4, 8]],
  ])("%s", async (changes, shown, expected) => {
    const result = await run(`${MODEL}output y = ${shown}\nscenario s {\n${changes}\n}`);
    expectClose(valuesOf(result, "y", "s"), expected, 1e-9);
  });

  test("a draw can be truncated", async () => {
    const result = await run(`simulate 50 paths
z ~ normal(0, 1)
output u = normal_cdf(z)
scenario s { z = normal_quantile(25% * normal_cdf(z)) }`);
    expectClose(
      valuesOf(result, "u", "s"),
      valuesOf(result, "u").map((u) => u / 4),
      1e-9,
    );
  });

  test.each(["y = 2 * x\nscenario s { x = y }", "scenario s { stock = cumsum(stock) }"])(
    "through another equation it is a loop: %s",
    async (text) => {
      const errors = await errorsOf(`${MODEL}output z = x + stock\n${text}`);
      expect(errors.map(({ code }) => code)).toEqual(["D260"]);
    },
  );
});

describe("a terminal made from the variable's own values", () => {
  const TIME = "time 2026..2028\noutput y = x[t+1]\n";

  test.each([
    ["x = t - 2020\nterminal x = last(x over t)", [7, 8, 8]],
    ["x = t - 2020\nterminal x = mean(x over t)", [7, 8, 7]],
    ["init x = 1\nx = 2 * x[t-1]\nterminal x = x[2028] + 1", [4, 8, 9]],
    ["init x = 1\nx = 2 * z[t-1]\nz = x + 1\nterminal x = last(z over t)", [10, 22, 23]],
  ])("%s", async (text, expected) => {
    expectClose(valuesOf(await run(TIME + text), "y"), expected);
  });

  test("follows a scenario's changes", async () => {
    const text = "init x = 1\nx = 2 * x[t-1]\nterminal x = last(x over t)\nscenario s { x = x + 1 during 2027 }";
    expectClose(valuesOf(await run(TIME + text), "y", "s"), [5, 10, 10]);
  });

  test("cannot read beyond the horizon", async () => {
    const [{ message }] = await errorsOf(`${TIME}x = t - 2020\nterminal x = x[2030]`);
    expect(message).toContain("beyond the horizon");
  });
});
