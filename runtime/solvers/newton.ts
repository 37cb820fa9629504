// Damped Newton. A step is judged by the size of the next one (Deuflhard 2004), which no scaling of the equations can
// disturb, and a Jacobian is used again for as long as the steps shrink fast.

import type { Asking, Failure, Problem, Tools } from "./problem.js";

export function newton(problem: Problem, tools: Tools): Asking<Failure | undefined> {
  return (problem.newton ??= tools.newtonFor(problem, tools))();
}

export function newtonFor(problem: Problem, tools: Tools): () => Asking<Failure | undefined> {
  const TOLERANCE = 1e-11;
  /** A step below this that no longer shrinks is rounding noise. */
  const NOISE = 1e-10;
  /** The least share of a step that is tried. */
  const SHORTEST = 1e-4;
  const { size, value, direction, residual, derivative, low, high, explicit } = problem;
  const [start, shock, scale, floors, base, gap, step, next] = Array.from({ length: 8 }, () => new Float64Array(size));
  const { clear, setColumn, factorise, solve } = tools.linearOf(problem.sequence);
  /** A Jacobian costs the square of the size, so a large system has fewer tries. */
  const allowance = Math.max(50, 1e9 / size ** 2);
  let spent = 0;

  /** For a few values this is far quicker than `set`. */
  function copy(to: Float64Array, from: Float64Array): void {
    for (let at = 0; at < size; at++) to[at] = from[at];
  }

  /** NaN if the vector is not finite, so that every comparison with it fails. */
  function norm(vector: Float64Array): number {
    let squares = 0;
    for (let at = 0; at < size; at++) squares += vector[at] * vector[at];
    return squares < Infinity ? Math.sqrt(squares / size) : NaN;
  }

  function isNegligible(): boolean {
    for (let at = 0; at < size; at++) {
      const magnitude = Math.max(Math.abs(value[at]), 1e-3 * Math.min(Math.abs(start[at]) || 1, 1));
      if (!(Math.abs(step[at] * scale[at]) <= TOLERANCE * magnitude)) return false;
    }
    return true;
  }

  function move(share: number): void {
    for (let at = 0; at < size; at++)
      value[at] = Math.min(Math.max(base[at] - share * step[at] * scale[at], low[at]), high[at]);
  }

  /** By a difference, where the graph has no derivative or it is not finite, as that of a root at zero. */
  function* differenced(column: number): Asking<Float64Array> {
    const [before, at] = [residual.slice(), value[column]];
    const nudge = (at + 1e-7 * scale[column] > high[column] ? -1e-7 : 1e-7) * scale[column];
    value[column] = at + nudge;
    yield 1;
    const slopes = residual.map((after, row) => ((after - before[row]) / (value[column] - at)) * scale[column]);
    value[column] = at;
    if (problem.derivatives) yield 1;
    else residual.set(before);
    return slopes;
  }

  function rescale(): void {
    for (let at = 0; at < size; at++) {
      scale[at] = Math.max(Math.abs(value[at]), Math.abs(start[at]) || 1, explicit[at]);
      floors[at] = explicit[at] * scale[at];
    }
  }

  /** The step that would leave `left` of the first residuals. */
  function correct(left: number, into: Float64Array): void {
    for (let at = 0; at < size; at++) gap[at] = residual[at] - left * shock[at];
    solve(gap, into);
  }

  /** Solves from the current value, with `left` of the first residuals allowed to remain. */
  function* converge(left: number, mostJacobians = 100): Asking<Failure | undefined> {
    for (let jacobians = 0, leaps = 0; jacobians < mostJacobians && spent++ < allowance; jacobians++) {
      rescale();
      clear(floors);
      direction.fill(0);
      for (let column = 0; column < size; column++) {
        direction[column] = scale[column];
        if (problem.derivatives) yield 2;
        const slopes = problem.derivatives && norm(derivative) >= 0 ? derivative : yield* differenced(column);
        direction[column] = 0;
        if (!setColumn(column, slopes)) return "crowded";
      }
      const fault = factorise();
      if (fault) return fault === "singular" && jacobians > 0 ? "diverged" : fault;
      correct(left, step);
      for (let fresh = true; ; fresh = false) {
        const length = norm(step);
        const done = isNegligible();
        let share = 1;
        copy(base, value);
        for (; share > SHORTEST; share /= share > 0.1 ? 2 : 8) {
          move(share);
          yield 1;
          correct(left, next);
          if (norm(next) <= (done ? Infinity : (1 - share / 4) * length) || !fresh || length <= NOISE) break;
        }
        if (done && norm(next) <= NOISE) return undefined;
        if (norm(next) <= (1 - share / 4) * length && share > SHORTEST) {
          if (share < 1 || norm(next) > (size > 3 ? 0.25 : 0.01) * length) break;
          copy(step, next);
          continue;
        }
        // At a kink the derivative may be that of the wrong side. A whole step gets to the other.
        const leap = fresh && length > NOISE && leaps++ < 5;
        move(leap ? 1 : 0);
        if (!(length >= 0)) value.set(base);
        yield 1;
        if (length <= NOISE) return undefined;
        if (fresh && !(leap && norm(residual) >= 0)) return "diverged";
        break;
      }
    }
    return "diverged";
  }

  function* restartFrom(point: Float64Array): Asking<boolean> {
    for (let at = 0; at < size; at++) value[at] = Math.min(Math.max(point[at], low[at]), high[at]);
    yield 1;
    return norm(residual) >= 0;
  }

  function* recover(failure: Failure): Asking<Failure | undefined> {
    const closest = value.slice();
    // The start solved the period before, so its residuals are this period's shock. Let that in by degrees.
    let reached = start;
    for (let left = 1, stride = 0.25, tries = 0; stride > 1e-14 && tries < 80; tries++) {
      yield* restartFrom(reached);
      const goal = Math.max(0, left - stride);
      if (yield* converge(goal, 15)) stride /= 16;
      else if (goal === 0) return undefined;
      else [reached, left, stride] = [value.slice(), goal, stride * 4];
    }
    // A start on a flat stretch, or at a turning point, gives Newton nothing to go by. Walk off it by iterating, or jump.
    let walking = !explicit.includes(0) && (yield* restartFrom(start));
    for (let steps = 1; walking && steps <= 200; steps++) {
      const point = value.map((at, index) => at - residual[index] / 2);
      if (steps % 20 === 0 && !(yield* converge(0, 15))) return undefined;
      walking = yield* restartFrom(point);
    }
    for (const nudge of [0.1, -0.1, 1, -1, 10, -10]) {
      if ((yield* restartFrom(start.map((at) => at + nudge * Math.max(Math.abs(at), 1)))) && !(yield* converge(0)))
        return undefined;
    }
    if (!(yield* restartFrom(closest))) yield* restartFrom(start);
    return failure;
  }

  return function* () {
    if (!(yield* tools.begin(problem))) return "nan";
    copy(start, value);
    copy(shock, residual);
    spent = 0;
    const failure = yield* converge(0);
    return !failure || failure === "crowded" ? failure : yield* recover(failure);
  };
}
