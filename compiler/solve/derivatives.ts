// Forward differentiation of the graph: for a node, another that is its rate of change as the unknowns move in a given
// direction. At a kink it is the derivative of the side that is taken.

import { Builder, makeNode, type Operand, type Reading } from "../graph/build.js";
import type { Kind, Node, NodeOf } from "../graph/node.js";
import { isSpecial, type Operator, type Special } from "../graph/operators.js";

/** Undefined stands for zero. */
type Rate = Node | undefined;

interface Site {
  readonly b: Builder;
  /** The node itself, and its operands. */
  readonly y: Node;
  readonly x: readonly Node[];
  readonly rates: readonly Rate[];
}

const sum = (b: Builder, first: Rate, second: Rate): Rate =>
  first && second ? b.map("add", first, second) : (first ?? second);
const times = (b: Builder, rate: Rate, factor: () => Operand): Rate => rate && b.map("multiply", rate, factor());
const negated = (b: Builder, rate: Rate): Rate => rate && b.map("negate", rate);
const either = (b: Builder, condition: Node, first: Rate, second: Rate): Rate =>
  (first ?? second) && b.map("if", condition, first ?? 0, second ?? 0);
const square = (b: Builder, x: Node): Node => b.map("multiply", x, x);
const density = (b: Builder, x: Node): Node =>
  b.map("divide", b.map("exp", b.map("multiply", square(b, x), -0.5)), Math.sqrt(2 * Math.PI));

const scaled =
  (factor: (b: Builder, x: Node, y: Node) => Operand) =>
  ({ b, x, y, rates }: Site): Rate =>
    times(b, rates[0], () => factor(b, x[0], y));
const divided =
  (divisor: (b: Builder, x: Node, y: Node) => Operand) =>
  ({ b, x, y, rates }: Site): Rate =>
    rates[0] && b.map("divide", rates[0], divisor(b, x[0], y));
const flat = (): Rate => undefined;
const passed = ({ rates }: Site): Rate => rates[0];

const OPERATOR_RULES: Readonly<Record<Exclude<Operator, Special>, (site: Site) => Rate>> = {
  add: ({ b, rates }) => sum(b, rates[0], rates[1]),
  subtract: ({ b, rates: [first, second] }) =>
    first && second ? b.map("subtract", first, second) : (first ?? negated(b, second)),
  multiply: ({ b, x, rates }) =>
    sum(
      b,
      times(b, rates[0], () => x[1]),
      times(b, rates[1], () => x[0]),
    ),
  divide({ b, x, y, rates }) {
    const above = sum(
      b,
      rates[0],
      negated(
        b,
        times(b, rates[1], () => y),
      ),
    );
    return above && b.map("divide", above, x[1]);
  },
  pow: ({ b, x, y, rates }) =>
    sum(
      b,
      times(b, rates[0], () => b.map("multiply", x[1], b.map("pow", x[0], b.map("subtract", x[1], 1)))),
      times(b, rates[1], () => b.map("multiply", y, b.map("log", x[0]))),
    ),
  negate: ({ b, rates }) => negated(b, rates[0]),
  abs: ({ b, x, rates }) => either(b, b.map("less", x[0], 0), negated(b, rates[0]), rates[0]),
  min: ({ b, x, rates }) => either(b, b.map("less", x[1], x[0]), rates[1], rates[0]),
  max: ({ b, x, rates }) => either(b, b.map("less", x[0], x[1]), rates[1], rates[0]),
  if: ({ b, x, rates }) => either(b, x[0], rates[1], rates[2]),
  sqrt: divided((b, _, y) => b.map("multiply", y, 2)),
  exp: scaled((_, __, y) => y),
  expm1: scaled((b, _, y) => b.map("add", y, 1)),
  log: divided((_, x) => x),
  log1p: divided((b, x) => b.map("add", x, 1)),
  log10: divided((b, x) => b.map("multiply", x, Math.LN10)),
  logit: divided((b, x) => b.map("multiply", x, b.map("subtract", 1, x))),
  logistic: scaled((b, _, y) => b.map("multiply", y, b.map("subtract", 1, y))),
  normal_cdf: scaled((b, x) => density(b, x)),
  normal_quantile: divided((b, _, y) => density(b, y)),
  sin: scaled((b, x) => b.map("cos", x)),
  cos: scaled((b, x) => b.map("negate", b.map("sin", x))),
  tan: scaled((b, _, y) => b.map("add", square(b, y), 1)),
  atan: divided((b, x) => b.map("add", square(b, x), 1)),
  tanh: scaled((b, _, y) => b.map("subtract", 1, square(b, y))),
  require: passed,
  finite: passed,
  floor: flat,
  ceil: flat,
  trunc: flat,
  less: flat,
  lessOrEqual: flat,
  equal: flat,
  not: flat,
  and: flat,
  or: flat,
  isNaN: flat,
};

function ofReduction(
  { b, x: [value, ...keys], y, rates: [rate] }: Site,
  { fold, axis, groups }: NodeOf<"reduce">,
): Rate {
  const total = (node: Operand): Node => b.reduce("add", node, [axis], groups, keys);
  if (!rate || fold === "add") return rate && total(rate);
  if (fold === "multiply") return b.map("multiply", y, total(b.map("divide", rate, value)));
  const readings = groups.map((group, at): Reading => ({ kind: "computed", axis: group, position: keys[at] }));
  const isExtreme = b.map("equal", value, b.gather(y, ...readings));
  return b.map("divide", total(b.map("if", isExtreme, rate, 0)), b.map("max", total(isExtreme), 1));
}

/** `null` marks a kind without a rule; a solver takes differences across it. */
const RULES: { readonly [K in Exclude<Kind, "variable">]: ((site: Site, node: NodeOf<K>) => Rate) | null } = {
  constant: flat,
  input: flat,
  index: flat,
  draw: flat,
  map: (site, { operator }) => (isSpecial(operator) ? undefined : OPERATOR_RULES[operator](site)),
  gather: ({ x, rates: [rate] }, { picks, span }) => rate && makeNode("gather", { picks }, [rate, ...x.slice(1)], span),
  splice: ({ b, rates: [inside, outside] }, { bounds }) =>
    (inside ?? outside) && b.splice(bounds, inside ?? 0, outside ?? 0),
  reduce: ofReduction,
  quantile: null,
  whole: null,
  system: null,
  unknown: null,
  implicit: null,
};

export const hasDerivative = (node: Node): boolean =>
  node.kind === "variable" || (node.kind === "map" ? !isSpecial(node.operator) : RULES[node.kind] !== null);

/** The rate of a node that has a rule, from those of its operands. */
export function rateByRule(node: Exclude<Node, NodeOf<"variable">>, rates: readonly Rate[]): Rate {
  const rule = RULES[node.kind] as (site: Site, node: Node) => Rate;
  return rule({ b: new Builder(node.span), y: node, x: node.operands, rates }, node);
}

/** The rates of `targets`. `seeds` gives those of the unknowns, and `moves` whether a node's operand moves with them. */
export function differentiate(
  targets: readonly Node[],
  seeds: ReadonlyMap<Node, Node>,
  moves: (node: Node, operand: number) => boolean,
): Node[] {
  const rates = new Map<Node, Rate>(seeds);
  const pending: (() => void)[] = [];
  const ofOperand = (node: Node, at: number): Rate => (moves(node, at) ? rateOf(node.operands[at]) : undefined);

  function rateOf(node: Node): Rate {
    if (rates.has(node)) return rates.get(node);
    const b = new Builder(node.span);
    if (node.kind === "variable") {
      const twin = makeNode("variable", { name: `d(${node.name})`, scenario: node.scenario }, [], node.span);
      pending.push(() => (twin.operands = [ofOperand(node, 0) ?? b.node(0)]));
      rates.set(node, twin);
    } else {
      const operandRates = node.operands.map((_, at) => ofOperand(node, at));
      rates.set(node, rateByRule(node, operandRates));
    }
    return rates.get(node);
  }

  const results = targets.map((target) => rateOf(target) ?? new Builder().node(0));
  for (const task of pending) task();
  return results;
}
