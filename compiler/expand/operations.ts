// Each operator and built-in function of the language in terms of the graph's few operators.

import { unify, type Kind } from "../check/types.js";
import { Builder, type Operand } from "../graph/build.js";
import type { Node } from "../graph/node.js";
import { ROUTINES, type Operator, type Routine } from "../graph/operators.js";
import type { Operation, TermOf } from "../model.js";
import type { Frame } from "./frame.js";
import { positionOn } from "./labels.js";
import { expandStandardError } from "./reductions.js";
import { expandAs, expandTerm } from "./terms.js";

interface Call {
  readonly b: Builder;
  readonly frame: Frame;
  readonly term: TermOf<"apply">;
  readonly kinds: readonly Kind[];
}

type Rule = (call: Call, ...operands: Node[]) => Node;

const direct =
  (operator: Operator): Rule =>
  ({ b }, ...operands) =>
    b.map(operator, ...operands);
const folded =
  (operator: Operator): Rule =>
  ({ b }, ...operands) =>
    operands.reduce((a, next) => b.map(operator, a, next));
const clamp = (b: Builder, x: Node, low: Operand, high: Operand): Node => b.map("min", b.map("max", x, low), high);
const sign = (b: Builder, x: Node): Node => b.map("subtract", b.map("less", 0, x), b.map("less", x, 0));

function remainder(b: Builder, x: Node, divisor: Operand): Node {
  return b.map("subtract", x, b.map("multiply", divisor, b.map("floor", b.map("divide", x, divisor))));
}

const frequencyIn = ({ kinds: [kind] }: Call): number => (kind.kind === "period" ? kind.frequency : 1);

/** Which of the year's `parts` a period lies in, from 1. */
function partOfYear(parts: number): Rule {
  return (call, period) => {
    const { b } = call;
    const within = remainder(b, period, frequencyIn(call));
    return b.map("add", b.map("floor", b.map("divide", within, frequencyIn(call) / parts)), 1);
  };
}

export function isMissing(frame: Frame, x: Node, b: Builder): Node {
  return b.map("and", b.map("isNaN", x), b.map("not", frame.expansion.failed(x)));
}

/** The double just below a half: adding a half itself would round 0.49999999999999994 up. */
const ALMOST_HALF = 0.5 - 2 ** -54;

const RULES: Readonly<Record<Exclude<Operation, Routine | "+" | "-" | "*" | "/" | "^" | "standard_error">, Rule>> = {
  "==": direct("equal"),
  "!=": ({ b }, x, y) => b.map("not", b.map("equal", x, y)),
  "<": direct("less"),
  "<=": direct("lessOrEqual"),
  ">": ({ b }, x, y) => b.map("less", y, x),
  ">=": ({ b }, x, y) => b.map("lessOrEqual", y, x),
  and: direct("and"),
  or: direct("or"),
  not: direct("not"),
  if: direct("if"),
  negate: ({ b }, x) => (x.kind === "constant" ? b.node(0 - x.value) : b.map("negate", x)),
  abs: direct("abs"),
  log_gamma: direct("log_gamma"),
  bivariate_normal_cdf: direct("bivariate_normal_cdf"),
  sqrt: direct("sqrt"),
  floor: direct("floor"),
  ceil: direct("ceil"),
  min: folded("min"),
  max: folded("max"),
  sign: ({ b }, x) => sign(b, x),
  round: ({ b }, x) => b.map("trunc", b.map("add", x, b.map("multiply", sign(b, x), ALMOST_HALF))),
  mod: ({ b }, x, divisor) => remainder(b, x, divisor),
  clamp: ({ b }, x, low, high) =>
    clamp(b, x, b.require(low, b.map("lessOrEqual", low, high), "a lower bound at or below the upper bound"), high),
  ramp({ b }, x, from, to) {
    const length = b.map("subtract", to, from);
    const checked = b.require(length, b.map("less", 0, length), "a ramp of positive length");
    return clamp(b, b.map("divide", b.map("subtract", x, from), checked), 0, 1);
  },
  normal_pdf: ({ b }, x) =>
    b.map("divide", b.map("exp", b.map("multiply", b.map("multiply", x, x), -0.5)), Math.sqrt(2 * Math.PI)),
  year: (call, period) => call.b.map("floor", call.b.map("divide", period, frequencyIn(call))),
  quarter: partOfYear(4),
  month: partOfYear(12),
  position({ b, frame, kinds: [kind] }, label) {
    const dimension = ("of" in kind && kind.of) as NonNullable<Extract<Kind, { kind: "number" }>["of"]>;
    return b.map("add", positionOn(frame, label, kind, dimension, b), 1 - frame.data.axis(dimension).first);
  },
  near({ b }, x, y, absolute, relative) {
    const [a, other] = [x, y].map((side) => b.map("finite", side));
    const allowed = b.map(
      "max",
      absolute,
      b.map("multiply", relative, b.map("max", b.map("abs", a), b.map("abs", other))),
    );
    return b.map("lessOrEqual", b.map("abs", b.map("subtract", a, other)), allowed);
  },
  require({ b, frame, term: { operands } }, x, condition) {
    // A scenario may change a text for some periods only, and the baseline's then serves.
    const { expansion } = frame;
    const what = frame.constant(operands[2]) ?? expansion.frame(expansion.model.scenarios[0]).constant(operands[2]);
    return b.require(x, condition, what as string);
  },
  is_missing: ({ b, frame }, x) => isMissing(frame, x, b),
  coalesce: ({ b, frame }, ...options) =>
    options.reduceRight((rest, x) => b.map("if", isMissing(frame, x, b), rest, x)),
};

export const COMPARISONS: readonly Operation[] = ["==", "!=", "<", "<=", ">", ">="];
const LOGICAL: readonly Operation[] = ["and", "or", "not", "if"];

/** These take numbers alone and are one operator of the graph, so they need none of the care below. */
const PLAIN = new Map<Operation, Operator>([
  ["+", "add"],
  ["-", "subtract"],
  ["*", "multiply"],
  ["/", "divide"],
  ["^", "pow"],
  ...ROUTINES.map((routine) => [routine, routine] as [Operation, Operator]),
]);

function expandJoinedText(frame: Frame, term: TermOf<"apply">, b: Builder): Node {
  const text = frame.constant(term);
  return typeof text === "string"
    ? b.node(frame.expansion.textNumber(text))
    : b.missing("its parts are not fixed in this scenario");
}

function expandByRule(frame: Frame, term: TermOf<"apply">, b: Builder): Node {
  const { operation } = term;
  const kinds = term.operands.map((operand) => frame.expansion.kindOf(operand));
  const label = kinds.find((kind) => kind.kind === "label");
  const inner = frame.strict && !LOGICAL.includes(operation) ? { ...frame, strict: false } : frame;
  const expand = (at: number): Node =>
    expandAs(inner, term.operands[at], (label && unify(label, kinds[at])) ?? kinds[at]);
  // A parameter may choose between whole models, and the one not chosen need not be built.
  const choice = operation === "if" ? frame.constant(term.operands[0]) : undefined;
  if (typeof choice === "boolean") return expand(choice ? 1 : 2);
  const isStrict = frame.strict && COMPARISONS.includes(operation);
  const operands = term.operands.map((_, at) => (isStrict ? b.map("finite", expand(at)) : expand(at)));
  return RULES[operation as keyof typeof RULES]({ b, frame, term, kinds }, ...operands);
}

export function expandOperation(frame: Frame, term: TermOf<"apply">, b: Builder): Node {
  const { operation, operands } = term;
  if (operation === "standard_error") return expandStandardError(frame, term);
  const operator = PLAIN.get(operation);
  if (!operator) return expandByRule(frame, term, b);
  if (operation === "+" && frame.expansion.kindOf(term).kind === "text") return expandJoinedText(frame, term, b);
  const inner = frame.strict ? { ...frame, strict: false } : frame;
  const first = expandTerm(inner, operands[0]);
  return operands.length === 1 ? b.map(operator, first) : b.map(operator, first, expandTerm(inner, operands[1]));
}
