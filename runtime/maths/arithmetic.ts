// The notation that the kernels are written in: operations on pairs of doubles, where a plain number is a constant.
// Constants are set up once a call, ahead of any loop.

import type { FunctionBuilder } from "../wasm/builder.js";
import { f64x2, i32, i64x2, v128, type Code, type V128 } from "../wasm/instructions.js";

/** A number is a double in both lanes; a bigint is a pattern of 64 bits in both. */
export type Operand = V128 | number | bigint;

/** Coefficients from the constant term up. */
export type Polynomial = readonly number[];

export interface Rational {
  readonly numerator: Polynomial;
  readonly denominator: Polynomial;
}

export const SIGN_BIT = 1n << 63n;
export const ALL_BITS = (1n << 64n) - 1n;
export const FRACTION_BITS = 52;
export const EXPONENT_BIAS = 1023;

/** Adding this rounds a double to a whole number, which then stands in the lowest bits of the sum. */
export const ROUNDER = 1.5 * 2 ** 52;

export const bitsOf = (value: number): bigint => new BigUint64Array(Float64Array.of(value).buffer)[0];

/** Make one at the top of a routine: its constants are set where it is made. */
export class Arithmetic {
  private readonly constants = new Map<bigint, V128>();
  private readonly setUp: Code[] = [];

  constructor(private readonly builder: FunctionBuilder) {
    builder.emit(this.setUp);
  }

  readonly vector = (operand: Operand): V128 => {
    if (typeof operand === "object") return operand;
    const bits = typeof operand === "number" ? bitsOf(operand) : operand;
    const known = this.constants.get(bits);
    if (known) return known;
    const local = this.builder.local("v128");
    // The builder can only append, so the assignment is moved from the end of its body to the set-up.
    this.builder.set(local, v128.const(BigUint64Array.of(bits, bits)));
    this.setUp.push(this.builder.body.splice(-1));
    this.constants.set(bits, local);
    return local;
  };

  /** Computes a value once, for use in several places. */
  readonly keep = (operand: Operand): V128 => this.builder.let(this.vector(operand));

  private binary(instruction: (a: V128, b: V128) => V128): (a: Operand, b: Operand) => V128 {
    return (a, b) => instruction(this.vector(a), this.vector(b));
  }

  readonly add = this.binary(f64x2.add);
  readonly subtract = this.binary(f64x2.sub);
  readonly multiply = this.binary(f64x2.mul);
  readonly divide = this.binary(f64x2.div);
  /** `atMost` and `atLeast` let a NaN in their first operand through. */
  readonly atMost = this.binary(f64x2.pmin);
  readonly atLeast = this.binary(f64x2.pmax);
  readonly equal = this.binary(f64x2.eq);
  readonly less = this.binary(f64x2.lt);
  readonly lessOrEqual = this.binary(f64x2.le);
  readonly and = this.binary(v128.and);
  readonly or = this.binary(v128.or);
  readonly xor = this.binary(v128.xor);
  readonly addBits = this.binary(i64x2.add);
  readonly subtractBits = this.binary(i64x2.sub);
  readonly shiftLeft = (x: V128, bits: number): V128 => i64x2.shl(x, i32.const(bits));
  readonly shiftRight = (x: V128, bits: number): V128 => i64x2.shrUnsigned(x, i32.const(bits));

  readonly absolute = (x: V128): V128 => this.and(x, SIGN_BIT - 1n);
  readonly clamp = (x: V128, least: number, most: number): V128 => this.atMost(this.atLeast(x, least), most);
  readonly withSignOf = (x: V128, magnitude: V128): V128 => this.or(magnitude, this.and(x, SIGN_BIT));

  readonly choose = (mask: V128, then: Operand, otherwise: Operand): V128 =>
    v128.select(mask, this.vector(then), this.vector(otherwise));

  /** Horner's rule. `x` is used many times, so `keep` it first. */
  readonly polynomial = (coefficients: Polynomial, x: V128): V128 => {
    const terms: readonly Operand[] = coefficients;
    return this.vector(terms.reduceRight((sum, term) => this.add(sum === 1 ? x : this.multiply(sum, x), term)));
  };

  /** Sums the even and the odd powers apart: one more operation, but half the wait. */
  readonly polynomialByHalves = (coefficients: Polynomial, x: V128): V128 => {
    const square = this.keep(this.multiply(x, x));
    const half = (parity: number): V128 =>
      this.polynomial(
        coefficients.filter((_, power) => power % 2 === parity),
        square,
      );
    return this.add(half(0), this.multiply(x, half(1)));
  };

  readonly rational = ({ numerator, denominator }: Rational, x: V128): V128 =>
    this.divide(this.polynomial(numerator, x), this.polynomial(denominator, x));
}
