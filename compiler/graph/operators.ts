// The elementwise operators of the graph. NaN stands for "no value": it passes through comparisons and conditions too,
// so it cannot turn into a believable number on its way to an output.

const truth = (holds: boolean, a: number, b: number): number => (Number.isNaN(a) || Number.isNaN(b) ? NaN : +holds);

/** Operators that every machine rounds alike, so the compiler may fold them. */
export const ARITHMETIC = {
  add: (a, b) => a + b,
  subtract: (a, b) => a - b,
  multiply: (a, b) => a * b,
  divide: (a, b) => a / b,
  negate: (a) => -a,
  abs: Math.abs,
  sqrt: Math.sqrt,
  floor: Math.floor,
  ceil: Math.ceil,
  trunc: Math.trunc,
  min: Math.min,
  max: Math.max,
  less: (a, b) => truth(a < b, a, b),
  lessOrEqual: (a, b) => truth(a <= b, a, b),
  equal: (a, b) => truth(a === b, a, b),
  not: (a) => 1 - a,
  /** One false side settles it, whatever the other is. */
  and: (a, b) => (a === 0 || b === 0 ? 0 : a * b),
  or: (a, b) => (a === 1 || b === 1 ? 1 : a + b),
  if: (condition, a, b) => (Number.isNaN(condition) ? NaN : condition ? a : b),
  isNaN: (a) => +Number.isNaN(a),
  /** The value where the condition holds; the node's `reason` says what was required. */
  require: (a, condition) => (condition === 1 ? a : NaN),
  /** Turns an infinity into NaN, so that a check cannot pass on it. */
  finite: (a) => a + (a - a),
} as const satisfies Record<string, (...operands: number[]) => number>;

/** Operators that are routines of the runtime. They are never folded: JavaScript engines round them differently. */
// prettier-ignore
export const ROUTINES = [
  "exp", "expm1", "log", "log1p", "log10", "logit", "logistic", "normal_cdf", "normal_quantile", "sin", "cos", "tan",
  "atan", "tanh", "pow",
] as const;

/** Operators that the kernels call out to JavaScript for, cell by cell. Gamma has scale 1. */
// prettier-ignore
export const SPECIALS = [
  "log_gamma", "student_t_cdf", "student_t_quantile", "gamma_cdf", "gamma_quantile", "beta_cdf", "beta_quantile",
  "inverse_gaussian_cdf", "inverse_gaussian_quantile", "binomial_cdf", "binomial_quantile", "poisson_cdf",
  "poisson_quantile", "bivariate_normal_cdf",
] as const;

export type Special = (typeof SPECIALS)[number];
export type Arithmetic = keyof typeof ARITHMETIC;
export type Routine = (typeof ROUTINES)[number];
export type Operator = Arithmetic | Routine | Special;

const SPECIAL_NAMES = new Set<string>(SPECIALS);
const ARITHMETIC_NAMES = new Set<string>(Object.keys(ARITHMETIC));

export const isSpecial = (operator: string): operator is Special => SPECIAL_NAMES.has(operator);

export const isArithmetic = (operator: Operator): operator is Arithmetic => ARITHMETIC_NAMES.has(operator);

export function calculate(operator: Arithmetic, operands: readonly number[]): number {
  return (ARITHMETIC[operator] as (...operands: number[]) => number)(...operands);
}

export type Fold = "add" | "multiply" | "min" | "max";

export const IDENTITIES: Readonly<Record<Fold, number>> = { add: 0, multiply: 1, min: Infinity, max: -Infinity };
