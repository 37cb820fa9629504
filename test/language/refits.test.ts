import { expect, test } from "vitest";
import { expectClose, run, valuesOf } from "../support.js";

const DATA = `dim n = 1..4
param x over n = [1, 2, 3, 4]
param z over n = [1, 0, 1, 1]
param seen over n = [2, 3, 7, 8]
`;

test("a scenario that re-estimates has residuals of its own", async () => {
  const result = await run(`${DATA}estimate fit by ols {
  coef a
  init y = seen
  y = a
}
scenario higher {
  seen[4] += 4
  reestimate fit
}
output fit.residual`);
  expectClose(valuesOf(result, "fit.residual"), [-3, -2, 2, 3]);
  expectClose(valuesOf(result, "fit.residual", "higher"), [-4, -3, 1, 6]);
});

test("a line of coefficients alone is a restriction", async () => {
  const result = await run(`${DATA}estimate fit by ols {
  coef b
  init y = seen
  e = 1 - b
  y = b * x + e * z
}
output e`);
  // The slope of seen - z = [1, 3, 6, 7] on x - z = [0, 2, 2, 3].
  expectClose(valuesOf(result, "e"), [1 - 39 / 17]);
});

test("a coefficient inside a call is common to the panel", async () => {
  const result = await run(`${DATA}dim bank = ["A", "B"]
fn slope(b, x) = b * x
estimate fit by ols {
  coef b, a over bank
  init y = seen + position(bank)
  y = a + slope(b, x)
}
output fit.observations`);
  expect(valuesOf(result, "fit.observations")).toEqual([8]);
});

test("a history that the program draws keeps its noise in a fit", async () => {
  const result = await run(`dim n = 1..20
simulate 1 paths
noise ~ normal(0, 1) over n
made = (3 + noise)[path = 1]
estimate fit by ols {
  coef a
  init y = made
  y = a + error
}
error ~ normal(0, fit.sigma)
output gap = fit.sigma - sd(made over n)`);
  expectClose(valuesOf(result, "gap"), [0], 1e-12, 1);
});

test("a regressor may use the coefficient of another fit", async () => {
  const result = await run(`time 2001..2003
n = position(t)
estimate one by ols during 2001..2003 {
  coef a
  init y = n ^ 2
  y = a * n
}
estimate two by ols during 2001..2003 {
  coef b
  init z = n + 1
  z = b * (one.a * n)
}
output two.b`);
  // Through the origin, a is 36 / 14 and a times b is 20 / 14.
  expect(valuesOf(result, "two.b")[0]).toBeCloseTo(20 / 36, 12);
});
