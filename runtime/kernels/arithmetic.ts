// The code of each arithmetic operator, on two doubles at a time. `ARITHMETIC` in the graph says what each must give.

import type { Arithmetic, Fold } from "../../compiler/graph/operators.js";
import { f64, f64x2, v128, type F64, type V128 } from "../wasm/instructions.js";

export interface Tools {
  /** A constant that is loaded before the loop. */
  readonly zero: V128;
  readonly one: V128;
  /** Computes a value once, so that it can be used twice. */
  hold(value: V128): V128;
  /** For each operand, whether it is known never to be NaN. */
  readonly sound: readonly boolean[];
}

type Emit = (tools: Tools, ...operands: V128[]) => V128;

/** A mask of all ones is a NaN, so or-ing in `x != x` passes a NaN on. */
const spoilt = (result: V128, operand: V128): V128 => v128.or(result, f64x2.ne(operand, operand));

function comparison(compare: (a: V128, b: V128) => V128): Emit {
  return ({ one, hold, sound }, ...operands) => {
    const [a, b] = operands.map(hold);
    return [a, b].filter((_, at) => !sound[at]).reduce(spoilt, v128.and(compare(a, b), one));
  };
}

/** The full instruction takes eight machine instructions; the pseudo one takes one, and passes on a NaN on its left. */
function extreme(pseudo: (a: V128, b: V128) => V128): Emit {
  return ({ sound, hold }, a, b) => {
    if (sound[0] || sound[1]) return sound[1] ? pseudo(a, b) : pseudo(b, a);
    const right = hold(b);
    return spoilt(pseudo(a, right), right);
  };
}

/** Each gives a mask of the lanes in which it holds. */
export const COMPARISON_CODE: Partial<Record<Arithmetic, (a: V128, b: V128) => V128>> = {
  less: f64x2.lt,
  lessOrEqual: f64x2.le,
  equal: f64x2.eq,
};

const INSTRUCTIONS = {
  add: f64x2.add,
  subtract: f64x2.sub,
  multiply: f64x2.mul,
  divide: f64x2.div,
  negate: f64x2.neg,
  abs: f64x2.abs,
  sqrt: f64x2.sqrt,
  floor: f64x2.floor,
  ceil: f64x2.ceil,
  trunc: f64x2.trunc,
};

/** The operators that are one instruction. */
export const PLAIN_CODE: Partial<Record<Arithmetic, (...operands: V128[]) => V128>> = INSTRUCTIONS;

/** The others, which must take care of NaN themselves. */
export const CAREFUL_CODE: Readonly<Record<Exclude<Arithmetic, keyof typeof INSTRUCTIONS>, Emit>> = {
  min: extreme(f64x2.pmin),
  max: extreme(f64x2.pmax),
  less: comparison(f64x2.lt),
  lessOrEqual: comparison(f64x2.le),
  equal: comparison(f64x2.eq),
  not: ({ one }, a) => f64x2.sub(one, a),
  and({ zero, hold }, ...operands) {
    const [a, b] = operands.map(hold);
    return v128.andNot(f64x2.mul(a, b), v128.or(f64x2.eq(a, zero), f64x2.eq(b, zero)));
  },
  or({ one, hold }, ...operands) {
    const [a, b] = operands.map(hold);
    return v128.select(v128.or(f64x2.eq(a, one), f64x2.eq(b, one)), one, f64x2.add(a, b));
  },
  if({ zero, hold }, condition, a, b) {
    const held = hold(condition);
    return spoilt(v128.select(f64x2.eq(held, zero), b, a), held);
  },
  isNaN({ one, hold }, a) {
    const held = hold(a);
    return v128.and(f64x2.ne(held, held), one);
  },
  require: ({ one }, a, condition) => v128.or(a, f64x2.ne(condition, one)),
  finite({ hold }, a) {
    const held = hold(a);
    return f64x2.add(held, f64x2.sub(held, held));
  },
};

export const FOLD_CODE: Readonly<Record<Fold, { vector(a: V128, b: V128): V128; scalar(a: F64, b: F64): F64 }>> = {
  add: { vector: f64x2.add, scalar: f64.add },
  multiply: { vector: f64x2.mul, scalar: f64.mul },
  min: { vector: f64x2.min, scalar: f64.min },
  max: { vector: f64x2.max, scalar: f64.max },
};
