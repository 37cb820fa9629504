// A local minimum within bounds, by BFGS on the unknowns that no bound holds.

import type { Asking, Failure, Problem, Tools } from "./problem.js";

export function* minimise(problem: Problem, tools: Tools): Asking<Failure | undefined> {
  const MOST_STEPS = 2000;
  const { size, value, direction, residual, derivative, low, high } = problem;
  if (!(yield* tools.begin(problem))) return "nan";
  // Every unknown has the objective as its residual. The search runs in units of these scales.
  const scale = value.map((at, index) => Math.min(Math.abs(at) || 1, high[index] - low[index]) || 1);
  const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, part, at) => sum + part * b[at], 0);

  function* gradient(): Asking<Float64Array> {
    const slopes = new Float64Array(size);
    for (let at = 0; at < size; at++) {
      direction.fill(0)[at] = scale[at];
      if (problem.derivatives) yield 2;
      slopes[at] = problem.derivatives ? derivative[0] : NaN;
      if (Number.isFinite(slopes[at])) continue;
      const here = value[at];
      const step = 6e-6 * Math.max(scale[at], Math.abs(here));
      const sides = [Math.max(here - step, low[at]), Math.min(here + step, high[at])];
      const heights: number[] = [];
      for (const side of [...sides, here]) {
        value[at] = side;
        yield 1;
        heights.push(residual[0]);
      }
      slopes[at] = sides[0] < sides[1] ? ((heights[1] - heights[0]) / (sides[1] - sides[0])) * scale[at] : 0;
    }
    return slopes;
  }

  const isHeld = (slopes: Float64Array, at: number): boolean =>
    (value[at] <= low[at] && slopes[at] > 0) || (value[at] >= high[at] && slopes[at] < 0);
  const free = (slopes: Float64Array): Float64Array => slopes.map((slope, at) => (isHeld(slopes, at) ? 0 : slope));
  let slopes = yield* gradient();
  /** The inverse Hessian, by rows; undefined until a step has shown some curvature. */
  let inverse: Float64Array[] | undefined;
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const [base, height, pull] = [value.slice(), residual[0], free(slopes)];
    const steepness = Math.sqrt(dot(pull, pull));
    if (!(steepness > 0)) return steepness === 0 ? undefined : "nan";
    const step = pull.map((slope, at) =>
      isHeld(slopes, at) ? 0 : inverse ? dot(inverse[at], pull) : slope / steepness,
    );
    const movedBy = (): Float64Array => value.map((at, index) => (at - base[index]) / scale[index]);
    const isTiny = (): boolean =>
      value.every((at, index) => Math.abs(at - base[index]) <= 1e-11 * Math.max(Math.abs(at), 1e-3 * scale[index]));
    let next: Float64Array | undefined;
    for (let share = 1; !next; share /= 2) {
      for (let at = 0; at < size; at++)
        value[at] = Math.min(Math.max(base[at] - share * step[at] * scale[at], low[at]), high[at]);
      if (isTiny() || share < 1e-30) break;
      yield 1;
      const fall = height - residual[0];
      if (Math.abs(fall) <= 1e-14 * Math.abs(height)) {
        // Near the minimum the objective is flat to rounding, and only the gradient shows progress.
        const there = yield* gradient();
        if (Math.sqrt(dot(free(there), free(there))) < 0.9 * steepness) next = there;
      } else if (fall > 0 && fall >= -1e-4 * dot(slopes, movedBy())) next = yield* gradient();
    }
    if (!next) {
      value.set(base);
      yield 1;
      if (!inverse) return undefined;
      inverse = undefined;
      continue;
    }
    if (residual[0] === -Infinity || value.some((at) => Math.abs(at) > 1e100)) return "unbounded";
    const moved = movedBy();
    const turned = next.map((slope, at) => (moved[at] === 0 ? 0 : slope - slopes[at]));
    const curvature = dot(moved, turned);
    slopes = next;
    if (!(curvature > 1e-12 * Math.sqrt(dot(moved, moved) * dot(turned, turned)))) {
      // With no curvature to go by, a slope that goes on is followed in ever longer steps.
      inverse =
        inverse?.map((row) => row.map((entry) => 2 * entry)) ??
        Array.from(moved, (_, row) => moved.map((__, at) => (at === row ? 2 / steepness : 0)));
      continue;
    }
    const rows: Float64Array[] =
      inverse ??
      Array.from(moved, (_, row) => moved.map((__, at) => (at === row ? curvature / dot(turned, turned) : 0)));
    const image = Float64Array.from(rows, (row) => dot(row, turned));
    const weight = (1 + dot(turned, image) / curvature) / curvature;
    inverse = rows.map((row, i) =>
      row.map(
        (entry, j) => entry + weight * moved[i] * moved[j] - (moved[i] * image[j] + image[i] * moved[j]) / curvature,
      ),
    );
  }
  return "diverged";
}
