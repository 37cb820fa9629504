// Every draw as a function of uniform ones, so that scenarios which change its parameters still share it.

import seedrandom from "seedrandom";
import { FAMILIES, isKey } from "../functions.js";
import { sizeOf, type Axis } from "../graph/axis.js";
import { Builder, makeNode } from "../graph/build.js";
import type { Node } from "../graph/node.js";
import { restsOn, type Change, type TermOf, type Variable } from "../model.js";
import { categoricalQuantile } from "./along.js";
import { reachOf } from "./changes.js";
import { FORMULAS } from "./distributions.js";
import type { Frame } from "./frame.js";
import { labelAtPosition } from "./labels.js";
import { expandTerm } from "./terms.js";

/** The generator's key for a variable: nothing but the seed and its name goes in. */
function keyOf(seed: number, name: string): bigint {
  const generator = seedrandom(encodeURIComponent(JSON.stringify([seed, name])));
  return (BigInt(generator.int32() >>> 0) << 32n) | BigInt(generator.int32() >>> 0);
}

/** A uniform draw, or with `below`, whether it is below that. Where the noise is off, it is a half. */
function uniform(frame: Frame, b: Builder, name: string, over: readonly Axis[], ...below: Node[]): Node {
  const { seed } = frame.expansion.model;
  if (frame.quiet) return below.length > 0 ? b.map("less", 0.5, ...FORMULAS.bernoulli.check(b, ...below)) : b.node(0.5);
  return makeNode("draw", { name, key: keyOf(seed ? (frame.constant(seed) as number) : 0, name), over }, below, b.span);
}

function squareOf({ expansion, data }: Frame, term: TermOf<"draw">): Axis[] {
  return expansion.typing.regroupings.get(term)!.over.map((dimension) => data.axis(dimension));
}

function multiplied(b: Builder, matrix: Node, vector: Node, [row, column]: readonly Axis[]): Node {
  return b.reduce(
    "add",
    b.map("multiply", matrix, b.gather(vector, { kind: "step", axis: row, from: column, offset: 0 })),
    [column],
  );
}

function expandVector(frame: Frame, b: Builder, term: TermOf<"draw">, over: readonly Axis[]): Node {
  const square = squareOf(frame, term);
  const [matrix, second] = term.operands.map((operand) => expandTerm(frame, operand));
  const offDiagonal = b.map("not", b.map("equal", ...square.map((axis) => b.index(axis))));
  const isCorrelation = b.map(
    "or",
    offDiagonal,
    b.map("lessOrEqual", b.map("abs", b.map("subtract", matrix, 1)), 1e-12),
  );
  const checked =
    term.distribution === "multivariate_normal"
      ? matrix
      : b.require(matrix, isCorrelation, "correlations with ones on the diagonal");
  const normals = multiplied(
    b,
    b.whole({ name: "cholesky" }, [checked], [square], square),
    b.map("normal_quantile", uniform(frame, b, term.name, over)),
    square,
  );
  if (term.distribution === "multivariate_normal") return b.map("add", second, normals);
  if (term.distribution === "gaussian_copula") return b.map("normal_cdf", normals);
  // All labels share one uniform for their chi-squares, also where their degrees of freedom differ (Daul et al. 2003).
  const [df] = FORMULAS.chi_square.check(b, second);
  const mixing = FORMULAS.chi_square.quantile(
    b,
    uniform(
      frame,
      b,
      `${term.name}:mixing`,
      over.filter((axis) => axis !== square[0]),
    ),
    df,
  );
  return b.map("student_t_cdf", b.map("multiply", normals, b.map("sqrt", b.map("divide", df, mixing))), df);
}

/** A draw that the observed values rest on is part of the data, as when a program makes up its own history. */
function isData({ scenario: { observed, dataOf } }: Frame, term: TermOf<"draw">): boolean {
  return !dataOf?.quiet && [...(observed?.values() ?? [])].some((data) => restsOn(data, (part) => part === term));
}

export function expandDraw(outer: Frame, term: TermOf<"draw">): Node {
  const { name, distribution, operands, span } = term;
  const frame = { ...outer, quiet: outer.scenario.quiet && !isData(outer, term) };
  const b = new Builder(span);
  // A fit's own error may have the fit's spread, so with the noise off a normal must not even look at that.
  if (frame.quiet && distribution === "normal") return expandTerm(frame, operands[0]);
  if (frame.quiet && distribution === "multivariate_normal") return expandTerm(frame, operands[1]);
  // The dimensions are the baseline's, so a shock that gives a parameter a new one does not make new draws.
  const over = frame.expansion.typing.types.get(term)!.dimensions.map((dimension) => frame.data.axis(dimension));
  const draw = (...below: Node[]): Node => uniform(frame, b, name, over, ...below);
  if (distribution === "bernoulli") return draw(expandTerm(frame, operands[0]));
  if (distribution === "categorical")
    return categoricalQuantile(frame, b, draw(), expandTerm(frame, operands[0]), term.among![0]);
  if (isKey(FAMILIES, distribution)) {
    const { check, quantile } = FORMULAS[distribution];
    return quantile(b, draw(), ...check(b, ...operands.map((operand) => expandTerm(frame, operand))));
  }
  if (distribution !== "choice") return expandVector(frame, b, term, over);
  const { dimension } = operands[0] as TermOf<"dimension">;
  const axis = frame.data.axis(dimension);
  return labelAtPosition(
    frame,
    dimension,
    b.map("add", b.map("floor", b.map("multiply", draw(), sizeOf(axis))), axis.first),
    b,
  );
}

/**
 * A normal vector given some of its components. Each draw moves by the regression of all components on the given ones,
 * which yields exactly the conditional distribution from the same draws.
 */
export function condition(frame: Frame, variable: Variable, drawn: Node, changes: readonly Change[]): Node {
  const term = variable.definition as TermOf<"draw">;
  const b = new Builder(changes[0].span);
  const square = squareOf(frame, term);
  const covariance = expandTerm(frame, term.operands[0]);
  let [isGiven, wanted] = [b.node(0), drawn];
  for (const change of changes) {
    const reach = reachOf(frame, change);
    const value = frame.expansion.record(change, b.map("add", expandTerm(frame, change.value), 0));
    [isGiven, wanted] = [b.map("or", isGiven, reach), b.map("if", reach, value, wanted)];
  }
  const bothGiven = b.map(
    "and",
    isGiven,
    b.gather(isGiven, { kind: "step", axis: square[0], from: square[1], offset: 0 }),
  );
  const block = b.map("if", bothGiven, covariance, b.map("equal", ...square.map((axis) => b.index(axis))));
  const loadings = multiplied(
    b,
    b.whole({ name: "inverse" }, [block], [square], square),
    b.map("subtract", wanted, drawn),
    square,
  );
  return b.map("if", isGiven, wanted, b.map("add", drawn, multiplied(b, covariance, loadings, square)));
}
