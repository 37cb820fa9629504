import { expect, test } from "vitest";
import { sensitivities } from "../../api/node.js";
import { expectClose, runWith, valuesOf } from "../support.js";
import { programOf, refusal } from "./support.js";

async function slopes(text, name = "y", scenario) {
  const answer = await sensitivities(await programOf(text), { name, scenario });
  return {
    ...answer,
    of: Object.fromEntries(answer.parameters.map((one) => [[one.name, ...Object.values(one.at)].join(" "), one])),
  };
}

async function expectFromGraph(text, expected, name, scenario) {
  const { of } = await slopes(text, name, scenario);
  expect(Object.values(of).map(({ method, note }) => note ?? method)).toEqual(Object.keys(expected).map(() => "graph"));
  expectClose(
    Object.keys(expected).map((key) => of[key].derivative),
    Object.values(expected),
    1e-9,
  );
}

test("a derivative is in the units of the result and the parameter, for each cell of a vector", async () => {
  const { of, parameters, unused } = await slopes(`unit EUR
unit kEUR = 1e3 EUR
dim g = ["A", "B"]
param pd over g = [1%, 4%]
param size = 200 kEUR
param extra = 0 kEUR
param other = 3
output y = sum(pd * size over g) + extra in EUR`);
  expect(parameters.map(({ name }) => name)).toEqual(["size", "pd", "pd", "extra"]);
  expect(of["pd B"]).toMatchObject({ value: 4, unit: "%" });
  const figures = ({ derivative, effect, elasticity }) => [derivative, effect, elasticity];
  expectClose(
    ["pd B", "size", "extra"].flatMap((key) => figures(of[key])),
    [2000, 800, 0.8, 50, 1000, 1, 1000, 0, 0],
  );
  expect(unused).toEqual(["other"]);
});

test("through a recursion and its init", () =>
  expectFromGraph("time 2026..2030\nparam r = 1.1\nparam s = 3\ninit y = s\noutput y = r * y[t-1]", {
    r: 15 * 1.1 ** 4,
    s: 1.1 ** 5,
  }));

test("as with --set, a parameter moves in every scenario, before the changes and with those defined from it", () =>
  expectFromGraph(
    "param a = 2\nparam b = 3 * a\nx = a * b\noutput y = x - x@baseline\nscenario s {\n b *= 5\n}",
    { a: 48, b: 8 },
    "y",
    "s",
  ));

test("through a simultaneous block with a lag", () =>
  // y = (g + 0.1 y[t-1]) / (1 - m), from zero, for two periods.
  expectFromGraph(
    "time 2026..2027\nparam m = 0.5\nparam g = 10\nsolve {\n init y = 0\n y = c + g\n c = m * y + 0.1 * y[t-1]\n}\noutput y",
    { g: 2.4, m: 56 },
  ));

test("through a root", () =>
  expectFromGraph("param a = 8\nparam n = 3\nsolve for y in 0..10 {\n y ^ n == a\n}\noutput y", {
    a: 1 / 12,
    n: (-2 * Math.log(8)) / 9,
  }));

test("through a target", () =>
  expectFromGraph(
    "param goal = 12\nparam k = 3\noutput y = 1\noutput z = k * y\nscenario s {\n target z = goal using y\n}",
    { goal: 1 / 3, k: -4 / 3 },
    "y",
    "s",
  ));

test("through an iteration, for each cell of a vector", () =>
  // y = (a1 + a2) / (1 - 2k).
  expectFromGraph(
    'dim g = ["A", "B"]\nparam a over g = [1, 3]\nparam k = 0.25\nsolve by iteration {\n start x = 0\n x = min(100, a + k * sum(x over g))\n}\noutput y = sum(x over g)',
    { "a A": 2, "a B": 2, k: 32 },
  ));

test("through expectations", () =>
  // y1 = g + b y2 and y2 = g + c y1, so y1 = g (1 + b) / (1 - b c).
  expectFromGraph(
    "time 2026..2027\nparam g = 3\nparam b = 0.5\nparam c = 0.5\nsolve {\n init y = 0\n terminal y = 0\n y = g + b * y[t+1] + c * y[t-1]\n}\noutput y",
    { g: 2, b: 8, c: 4 },
    "y[2026]",
  ));

test("a minimum and a fit take marked differences", async () => {
  const { of } = await slopes("param a = 3\nsolve for y in 0..10 {\n minimise (y - 2 * a) ^ 2\n}\noutput y");
  expect(of.a.method).toBe("difference");
  expect(of.a.derivative).toBeCloseTo(2, 5);
  const fit = await slopes(
    "dim n = 1..5\nparam k = 2\nestimate fit by ols {\n coef b\n init z = k * n + mod(n, 2)\n z = b * n\n}\noutput y = fit.b",
  );
  expect(fit.of.k.method).toBe("difference");
  expect(fit.of.k.derivative).toBeCloseTo(1, 8);
});

test("through draws and a quantile", async () => {
  const text =
    "simulate 1000 paths seed 3\nparam mu = 2\nparam sigma = 5\nz ~ normal(mu, sigma)\noutput y = quantile(z over path, 97.5%)";
  const [y] = valuesOf(await runWith(text), "y");
  await expectFromGraph(text, { mu: 1, sigma: (y - 2) / 5 });
});

test("a route without a rule takes a marked difference, and leaves the others to the graph", async () => {
  const { of } = await slopes("param a = 1\nparam b = 2\noutput y = log_gamma(a) + b");
  expect(of.a).toMatchObject({ method: "difference", note: expect.stringContaining("`log_gamma(a)`") });
  // The digamma function at 1 is minus Euler's constant.
  expect(of.a.derivative).toBeCloseTo(-0.5772156649, 7);
  expect(of.b).toMatchObject({ method: "graph", derivative: 1 });
});

test("a threshold and a Bernoulli draw are no silent zeros", async () => {
  const counted = await slopes("dim n = 1..1000\nparam limit = 500.25\noutput y = count(n < limit over n)");
  expect(counted.of.limit).toMatchObject({ method: "difference", note: expect.stringContaining("moves in steps") });
  expect(counted.of.limit.derivative).toBeCloseTo(1, 2);
  const drawn = await slopes("simulate 100_000 paths\nparam p = 0.3\nd ~ bernoulli(p)\noutput y = mean(d over path)");
  expect(drawn.of.p.method).toBe("difference");
  // The share of draws within 0.03 of p has a standard error of 1.25% of itself.
  expect(Math.abs(drawn.of.p.derivative - 1)).toBeLessThan(0.05);
});

test("a parameter at the end of its range takes one side", async () => {
  const { of } = await slopes('param p = 1\noutput y = floor(1000.5 * require(p, p <= 1, "a share"))');
  expect(of.p.note).toContain("10% down");
  expect(of.p.derivative).toBeCloseTo(1000, 9);
});

test("a horizon and a lag have no figure", async () => {
  const { of } = await slopes(
    "param n = 3\nparam lag = 1\ntime 2026..2026 + n\nx = position(t)\noutput y = x[t - lag]",
  );
  for (const one of [of.n, of.lag]) expect(one).toMatchObject({ method: "none", derivative: null, effect: null });
});

test("a large parameter moves as a whole", async () => {
  const { of } = await slopes("dim n = 1..1000\nparam w = n\noutput y = sum(w ^ 2 over n)");
  expect(of.w).toMatchObject({ value: null, derivative: null, note: "all its cells move together" });
  expect(of.w.elasticity).toBeCloseTo(2, 12);
});

test("a boolean is refused", async () => {
  expect((await refusal(slopes("output y = 1 > 0"))).code).toBe("D705");
});
