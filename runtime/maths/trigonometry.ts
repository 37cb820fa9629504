// sin, cos, tan and atan.

import type { V128 } from "../wasm/instructions.js";
import { ROUNDER, SIGN_BIT, type Arithmetic } from "./arithmetic.js";
import { ARCTANGENT, COSINE, HALF_PI, SINE } from "./coefficients.js";

/** Beyond this, multiples of the terms of HALF_PI are no longer exact; sin, cos and tan give NaN. */
export const LARGEST_ANGLE = 1e9;

/** Returns sin(x + turns pi/2) as a function of `turns`, so that tan reduces its angle once. */
function shiftedSine(arithmetic: Arithmetic, x: V128): (turns: bigint) => V128 {
  const { keep, add, subtract, multiply, polynomial, absolute, lessOrEqual, choose } = arithmetic;
  const { and, xor, addBits, subtractBits, shiftLeft } = arithmetic;
  const angle = keep(choose(lessOrEqual(absolute(x), LARGEST_ANGLE), x, NaN));
  const rounded = keep(add(multiply(angle, 2 / Math.PI), ROUNDER));
  const k = keep(subtract(rounded, ROUNDER));
  const r = keep(HALF_PI.reduce((rest, term) => subtract(rest, multiply(k, term)), angle));
  const square = keep(multiply(r, r));
  const sine = keep(multiply(r, polynomial(SINE, square)));
  const cosine = keep(polynomial(COSINE, square));
  return (turns) => {
    const quadrant = keep(addBits(rounded, turns));
    const odd = subtractBits(0n, and(quadrant, 1n));
    return xor(choose(odd, cosine, sine), and(shiftLeft(quadrant, 62), SIGN_BIT));
  };
}

export const sin = (arithmetic: Arithmetic, x: V128): V128 => shiftedSine(arithmetic, x)(0n);
export const cos = (arithmetic: Arithmetic, x: V128): V128 => shiftedSine(arithmetic, x)(1n);

export function tan(arithmetic: Arithmetic, x: V128): V128 {
  const sine = shiftedSine(arithmetic, x);
  return arithmetic.divide(sine(0n), sine(1n));
}

/** Measures the angle from the nearest of 0, pi/4 and pi/2. */
export function atan(arithmetic: Arithmetic, x: V128): V128 {
  const { keep, add, subtract, multiply, divide, polynomial, absolute, withSignOf, less, choose } = arithmetic;
  const slope = keep(absolute(x));
  const shallow = keep(less(slope, Math.SQRT2 - 1));
  const steep = keep(less(Math.SQRT2 + 1, slope));
  const r = keep(
    choose(shallow, slope, divide(choose(steep, -1, subtract(slope, 1)), choose(steep, slope, add(slope, 1)))),
  );
  const start = choose(shallow, 0, choose(steep, Math.PI / 2, Math.PI / 4));
  return withSignOf(x, add(start, multiply(r, polynomial(ARCTANGENT, keep(multiply(r, r))))));
}
