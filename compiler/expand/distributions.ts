// Each family of distributions as its cdf and its quantile function. A draw is the quantile of one uniform.

import type { Family } from "../functions.js";
import { Builder, type Operand } from "../graph/build.js";
import type { Node } from "../graph/node.js";
import type { Special } from "../graph/operators.js";
import type { TermOf } from "../model.js";
import type { Frame } from "./frame.js";
import { expandTerm } from "./terms.js";

type Formula = (b: Builder, x: Node, ...parameters: Node[]) => Node;

interface Formulas {
  /** Makes each parameter NaN, with a reason, where it is out of range. */
  check(b: Builder, ...parameters: Node[]): Node[];
  readonly cdf: Formula;
  readonly quantile: Formula;
}

export const atLeastZero = (b: Builder, x: Node, what: string): Node =>
  b.require(x, b.map("lessOrEqual", 0, x), `${what} of zero or more`);
export const positive = (b: Builder, x: Node, what: string): Node =>
  b.require(x, b.map("less", 0, x), `${what} above zero`);
export const fraction = (b: Builder, x: Node, what: string): Node =>
  b.require(x, b.map("and", b.map("lessOrEqual", 0, x), b.map("lessOrEqual", x, 1)), `${what} between 0 and 1`);

const allPositive =
  (...names: string[]) =>
  (b: Builder, ...parameters: Node[]): Node[] =>
    parameters.map((x, at) => positive(b, x, names[at]));
const special =
  (name: Special): Formula =>
  (b, ...operands) =>
    b.map(name, ...operands);
const standardised: Formula = (b, x, mean, sd) => b.map("normal_cdf", b.map("divide", b.map("subtract", x, mean), sd));
const stretched: Formula = (b, p, mean, sd) => b.map("add", mean, b.map("multiply", sd, b.map("normal_quantile", p)));
const gammaCdf = (b: Builder, x: Node, shape: Node, scale: Operand): Node =>
  b.map("gamma_cdf", b.map("divide", x, scale), shape);
const gammaQuantile = (b: Builder, p: Node, shape: Node, scale: Operand): Node =>
  b.map("multiply", b.map("gamma_quantile", p, shape), scale);
const checkSpread = (b: Builder, mean: Node, sd: Node): Node[] => [mean, atLeastZero(b, sd, "a standard deviation")];

export const FORMULAS: Readonly<Record<Family, Formulas>> = {
  normal: { check: checkSpread, cdf: standardised, quantile: stretched },
  lognormal: {
    check: checkSpread,
    cdf: (b, x, mu, sigma) => standardised(b, b.map("log", b.map("max", x, 0)), mu, sigma),
    quantile: (b, p, mu, sigma) => b.map("exp", stretched(b, p, mu, sigma)),
  },
  uniform: {
    check: (b, low, high) => [
      low,
      b.require(high, b.map("lessOrEqual", low, high), "an upper end at or above the lower end"),
    ],
    cdf: (b, x, low, high) =>
      b.map("min", b.map("max", b.map("divide", b.map("subtract", x, low), b.map("subtract", high, low)), 0), 1),
    quantile: (b, p, low, high) => b.map("add", low, b.map("multiply", b.map("subtract", high, low), p)),
  },
  student_t: {
    check: allPositive("degrees of freedom"),
    cdf: special("student_t_cdf"),
    quantile: special("student_t_quantile"),
  },
  chi_square: {
    check: allPositive("degrees of freedom"),
    cdf: (b, x, df) => gammaCdf(b, x, b.map("divide", df, 2), 2),
    quantile: (b, p, df) => gammaQuantile(b, p, b.map("divide", df, 2), 2),
  },
  gamma: { check: allPositive("a shape", "a scale"), cdf: gammaCdf, quantile: gammaQuantile },
  beta: { check: allPositive("a shape", "a shape"), cdf: special("beta_cdf"), quantile: special("beta_quantile") },
  exponential: {
    check: allPositive("a rate"),
    cdf: (b, x, rate) => b.map("negate", b.map("expm1", b.map("negate", b.map("multiply", rate, b.map("max", x, 0))))),
    quantile: (b, p, rate) => b.map("divide", b.map("negate", b.map("log1p", b.map("negate", p))), rate),
  },
  inverse_gaussian: {
    check: allPositive("a mean", "a shape"),
    cdf: special("inverse_gaussian_cdf"),
    quantile: special("inverse_gaussian_quantile"),
  },
  bernoulli: {
    check: (b, p) => [fraction(b, p, "a probability")],
    cdf: (b, x, p) =>
      b.map("multiply", b.map("lessOrEqual", 0, x), b.map("subtract", 1, b.map("multiply", p, b.map("less", x, 1)))),
    quantile: (b, level, p) => b.map("less", b.map("subtract", 1, p), level),
  },
  binomial: {
    check: (b, n, p) => [
      b.require(n, b.map("equal", n, b.map("floor", b.map("abs", n))), "a whole number of trials"),
      fraction(b, p, "a probability"),
    ],
    cdf: special("binomial_cdf"),
    quantile: special("binomial_quantile"),
  },
  poisson: {
    check: (b, mean) => [atLeastZero(b, mean, "a mean")],
    cdf: special("poisson_cdf"),
    quantile: special("poisson_quantile"),
  },
};

export function expandDistribution(frame: Frame, { family, part, operands, span }: TermOf<"distribution">): Node {
  const b = new Builder(span);
  const [x, ...parameters] = operands.map((operand) => expandTerm(frame, operand));
  return FORMULAS[family][part](
    b,
    part === "quantile" ? fraction(b, x, "a level") : x,
    ...FORMULAS[family].check(b, ...parameters),
  );
}
