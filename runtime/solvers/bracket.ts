// One unknown between two ends at which its equation errs in opposite directions: the method of Chandrupatla (1997),
// which interpolates where that is safe and otherwise halves the bracket.

import type { Asking, Failure, Problem, Tools } from "./problem.js";

export function* bracket(problem: Problem, tools: Tools): Asking<Failure | undefined> {
  const { value, residual, low, high } = problem;
  const width = high[0] - low[0];
  let [a, b] = [low[0], high[0]];
  value[0] = b;
  yield 1;
  let fb = residual[0];
  value[0] = a;
  yield 1;
  let fa = residual[0];
  if (!(Math.sign(fa) * Math.sign(fb) < 0)) {
    if (fa === 0 && fb !== 0) return undefined;
    if (fb === 0 && fa !== 0) return ((value[0] = b), yield 1, undefined);
    // There may still be a root, or two; or the equation has no value at an end.
    const failure = yield* tools.newton(problem, tools);
    return failure && failure !== "nan" && fa * fb > 0 ? "bracket" : failure;
  }
  const ends = Math.min(Math.abs(fa), Math.abs(fb));
  let [c, fc] = [a, fa];
  for (let share = 0.5, turn = 0; turn < 400; turn++) {
    const x = a + share * (b - a);
    value[0] = x;
    yield 1;
    const fx = residual[0];
    if (Number.isNaN(fx)) return "nan";
    if (Math.sign(fx) === Math.sign(fa)) [c, fc] = [a, fa];
    else [c, fc, b, fb] = [b, fb, a, fa];
    [a, fa] = [x, fx];
    const least = (1e-14 * Math.abs(a) + 1e-25 * width) / Math.abs(b - a);
    if (fa === 0) return undefined;
    if (least > 0.5) break;
    const [along, rise] = [(a - b) / (c - b), (fa - fb) / (fc - fb)];
    const smooth = rise * rise < along && (1 - rise) * (1 - rise) < 1 - along;
    share = smooth
      ? ((fa / (fb - fa)) * fc) / (fb - fc) + ((((c - a) / (b - a)) * fa) / (fc - fa)) * (fb / (fc - fb))
      : 0.5;
    share = Math.min(Math.max(share, least), 1 - least);
  }
  // A change of sign may also be a step or a pole. At a root, the error a little way off is far larger.
  if (Math.abs(fa) <= 1e-11 * ends && ends < Infinity) return undefined;
  const aside = 1e-6 * Math.max(Math.abs(a), 1e-6 * width);
  value[0] = a + aside <= high[0] ? a + aside : a - aside;
  yield 1;
  const beside = Math.abs(residual[0]);
  value[0] = a;
  yield 1;
  return Math.max(Math.abs(fa), Math.abs(fb)) <= 1e-2 * beside ? undefined : "jump";
}
