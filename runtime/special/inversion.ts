// Finds the positive number at which a distribution's tails have given sizes. It steps in the logarithm of that
// number, whose density is log-concave for every distribution here, and keeps a bracket so that it always ends.

import type { Elementary } from "./elementary.js";
import type { Tails } from "./large-shapes.js";

/** A distribution at one point, with the first five derivatives of -log(density) in the logarithm of the point. */
export interface Probe extends Tails {
  first: number;
  second: number;
  third: number;
  fourth: number;
  fifth: number;
}

/** Fills in the probe at x, for the distribution with parameters a and b. */
export type Measure = (probe: Probe, x: number, a: number, b: number) => void;

/** `lower` and `upper` sum to 1, and the smaller of them counts. */
export type Invert = (measure: Measure, guess: number, lower: number, upper: number, a: number, b: number) => number;

export function makeInversion({ exp, expm1, log, log1p }: Elementary): Invert {
  /** A Taylor step leaves about the seventh power of its size, so none is needed after one this small. */
  const LAST_STEP = 0.01;
  const LARGEST_TAYLOR_STEP = 0.6;
  const STEPS_BEFORE_BISECTION = 30;
  const probe: Probe = {
    lower: NaN,
    upper: NaN,
    density: NaN,
    first: NaN,
    second: NaN,
    third: NaN,
    fourth: NaN,
    fifth: NaN,
  };

  /** The Taylor series of the quantile function to the sixth power of Newton's step (Hill and Davis 1968). */
  function taylorStep(newton: number): number {
    const square = newton * newton;
    const a = probe.first * newton;
    const b = probe.second * square;
    const c = probe.third * square * newton;
    const d = probe.fourth * square * square;
    const e = probe.fifth * square * square * newton;
    const aa = a * a;
    const third = 2 * aa + b;
    const fourth = a * (6 * aa + 7 * b) + c;
    const fifth = aa * (24 * aa + 46 * b) + 7 * b * b + 11 * a * c + d;
    const sixth = a * (aa * (120 * aa + 326 * b) + 127 * b * b + 101 * a * c + 16 * d) + 25 * b * c + e;
    return newton * (1 + (360 * a + 120 * third + 30 * fourth + 6 * fifth + sixth) / 720);
  }

  /** A step of Halley's order, exact where the logarithm of the tail is linear in a power of x. */
  function distantStep(tail: number, target: number, slope: number): number {
    const newton = (log(target) - log(tail)) / slope;
    const bend = Math.max(-newton * (probe.first + slope), -0.9);
    return bend === 0 ? newton : (newton * log1p(bend)) / bend;
  }

  return function invert(measure, guess, lower, upper, a, b) {
    const rising = lower <= upper;
    let low = Number.MIN_VALUE;
    let high = Number.MAX_VALUE;
    let x = guess > low && guess < high ? guess : 1;
    for (let steps = 0; ; steps++) {
      measure(probe, x, a, b);
      const missing = rising ? lower - probe.lower : probe.upper - upper;
      if (missing === 0) return x;
      if (missing > 0) low = x;
      else if (missing < 0) high = x;
      else return NaN;
      const newton = missing / probe.density;
      const size = Math.abs(newton) * Math.max(Math.abs(probe.first), 1.5 * Math.sqrt(probe.second), 1);
      if (size < LAST_STEP) return x + x * expm1(taylorStep(newton));
      if (size < LARGEST_TAYLOR_STEP) x *= exp(taylorStep(newton));
      else if (rising) x *= exp(distantStep(probe.lower, lower, probe.density / probe.lower));
      else x *= exp(distantStep(probe.upper, upper, -probe.density / probe.upper));
      if (x > low && x < high && steps < STEPS_BEFORE_BISECTION) continue;
      x = high < 2 * low ? low + 0.5 * (high - low) : Math.sqrt(low) * Math.sqrt(high);
      if (!(x > low && x < high)) return high === Number.MAX_VALUE ? Infinity : high;
    }
  };
}
