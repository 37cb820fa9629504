// Builds every reduction from four folds and the quantile. An empty selection has a sum, but no mean or extreme.

import { cellsIn, type Axis } from "../graph/axis.js";
import { Builder, makeNode, type Operand, type Reading } from "../graph/build.js";
import type { Node } from "../graph/node.js";
import { IDENTITIES, type Fold } from "../graph/operators.js";
import { isWeighted, type Reducer } from "../functions.js";
import { restsOn, type Dimension, type Term, type TermOf } from "../model.js";
import type { Frame } from "./frame.js";
import { positionOn } from "./labels.js";
import { expandTerm } from "./terms.js";

/** The cells that one result is made from. */
class Selection {
  constructor(
    readonly b: Builder,
    readonly over: readonly Axis[],
    readonly groups: readonly Axis[],
    readonly keys: readonly Node[],
    readonly mask?: Node,
  ) {}

  private masked(value: Operand, otherwise: number): Operand {
    return this.mask ? this.b.map("if", this.mask, value, otherwise) : value;
  }

  fold(fold: Fold, value: Operand): Node {
    const { b } = this;
    const result = b.reduce(fold, this.masked(value, IDENTITIES[fold]), this.over, this.groups, this.keys);
    // A row without a key belongs to no group. Its NaN spoils them all, so that it cannot drop out unnoticed.
    const guards = this.keys.map((key) => b.reduce("add", this.masked(b.map("multiply", key, 0), 0), this.over));
    return guards.reduce((total, guard) => b.map("add", total, guard), result);
  }

  count(): Node {
    return this.mask || this.groups.length > 0 ? this.fold("add", 1) : this.b.node(cellsIn(this.over));
  }

  /** `result`, or a missing value where there are fewer than `least` cells. */
  given(least: number, reducer: Reducer, result: Node): Node {
    const { b } = this;
    const reason = `the ${reducer} is taken over ${least === 1 ? "no values" : "fewer than two values"}`;
    return b.map("if", b.map("less", this.count(), least), b.missing(reason), result);
  }

  weightedMean(x: Node, weights: Node): Node {
    const { b } = this;
    const sound = b.require(weights, b.map("lessOrEqual", 0, weights), "weights of zero or more");
    const total = this.fold("add", sound);
    const mean = b.map(
      "divide",
      this.fold("add", b.map("if", b.map("equal", sound, 0), 0, b.map("multiply", x, sound))),
      total,
    );
    return b.map("if", b.map("equal", total, 0), b.missing("the mean is taken over no weight"), mean);
  }

  mean(x: Node): Node {
    return this.given(1, "mean", this.b.map("divide", this.fold("add", x), this.count()));
  }

  /** A grouped result, back at the cells that it was made from. */
  atCells(result: Node): Node {
    const readings = this.groups.map((axis, at): Reading => ({ kind: "computed", axis, position: this.keys[at] }));
    return readings.length > 0 ? this.b.gather(result, ...readings) : result;
  }

  end(x: Node, which: "first" | "last"): Node {
    const { b } = this;
    if (!this.mask && this.groups.length === 0)
      return b.gather(x, ...this.over.map((axis): Reading => ({ kind: "fixed", axis, position: axis[which] })));
    const place = b.offset(this.over);
    const chosen = this.atCells(this.fold(which === "first" ? "min" : "max", place));
    return this.given(1, which, this.fold("add", b.map("if", b.map("equal", place, chosen), x, 0)));
  }

  quantile(x: Node, level: Node, weights?: Node): Node {
    const { b } = this;
    const members = this.groups.map((axis, at) => b.map("equal", this.keys[at], b.index(axis)));
    const counts = members.reduce((all, member) => b.map("and", all, member), this.mask ?? b.node(1));
    const fraction = b.require(
      level,
      b.map("and", b.map("lessOrEqual", 0, level), b.map("lessOrEqual", level, 1)),
      "a level between 0 and 1",
    );
    if (!weights)
      return this.given(1, "quantile", makeNode("quantile", { over: this.over }, [x, fraction, counts], b.span));
    const operands = [...[x, weights].map((operand) => b.map("if", counts, operand, 0)), fraction];
    return this.given(1, "quantile", b.whole({ name: "weighted_quantile" }, operands, [this.over, this.over, []], []));
  }
}

type Rule = (cells: Selection, x: Node, detail: { level: Node; weights?: Node; isBoolean: boolean }) => Node;

const RULES: Readonly<Record<Reducer, Rule>> = {
  sum: (cells, x) => cells.fold("add", x),
  product: (cells, x) => cells.fold("multiply", x),
  mean: (cells, x, { weights }) => (weights ? cells.weightedMean(x, weights) : cells.mean(x)),
  min: (cells, x) => cells.given(1, "min", cells.fold("min", x)),
  max: (cells, x) => cells.given(1, "max", cells.fold("max", x)),
  any: (cells, x) => cells.b.map("max", cells.fold("max", x), 0),
  all: (cells, x) => cells.b.map("min", cells.fold("min", x), 1),
  // A value equals itself unless it is missing, and a missing cell must not be counted unnoticed.
  count: (cells, x, { isBoolean }) => cells.fold("add", isBoolean ? x : cells.b.map("equal", x, x)),
  first: (cells, x) => cells.end(x, "first"),
  last: (cells, x) => cells.end(x, "last"),
  quantile: (cells, x, { level, weights }) => cells.quantile(x, level, weights),
  sd(cells, x, { weights }) {
    const { b } = cells;
    const deviation = b.map("subtract", x, cells.atCells(weights ? cells.weightedMean(x, weights) : cells.mean(x)));
    if (weights) return b.map("sqrt", cells.weightedMean(b.map("multiply", deviation, deviation), weights));
    const squares = cells.fold("add", b.map("multiply", deviation, deviation));
    return cells.given(2, "sd", b.map("sqrt", b.map("divide", squares, b.map("subtract", cells.count(), 1))));
  },
};

/** Those that are given, times those of any quadrature nodes among the reduced dimensions. */
function weightsOf(frame: Frame, term: TermOf<"reduce">, over: readonly Dimension[], b: Builder): Node | undefined {
  if (!isWeighted(term.reducer)) return undefined;
  const factors = over.flatMap((dimension) => {
    const weights = dimension.domain.kind === "numbers" && dimension.domain.weights;
    return weights ? [b.table(frame.data.axis(dimension), weights, { kind: "list" })] : [];
  });
  if (term.weights) factors.push(expandTerm(frame, term.weights));
  return factors.length > 0 ? factors.reduce((all, factor) => b.map("multiply", all, factor)) : undefined;
}

const BATCHES = 32;
const batchAxis = ({ expansion }: Frame): Axis =>
  expansion.helperAxis({ name: "batch", kind: "numbers", first: 0, last: BATCHES - 1 });

function batchMask(frame: Frame, b: Builder): Node {
  const path = b.index(frame.data.axis(frame.expansion.model.path));
  const batch = b.map("subtract", path, b.map("multiply", b.map("floor", b.map("divide", path, BATCHES)), BATCHES));
  return b.map("equal", batch, b.index(batchAxis(frame)));
}

/**
 * That of a plain mean is known. Any other statistic, with all that it rests on, is worked out on each of several batches
 * of paths, and their spread shows its error (Asmussen and Glynn 2007, III.5).
 */
export function expandStandardError(frame: Frame, { operands: [statistic], span }: TermOf<"apply">): Node {
  const { expansion, scenario } = frame;
  const b = new Builder(span);
  const isPlainMean =
    statistic.kind === "reduce" &&
    statistic.reducer === "mean" &&
    !statistic.where &&
    !statistic.weights &&
    statistic.by.length === 0 &&
    statistic.over.length === 1;
  const { path } = expansion.model;
  const isKnown =
    isPlainMean &&
    statistic.over[0] === path &&
    !restsOn(statistic.value, (part) => part.kind === "reduce" && part.over.includes(path));
  const axis = isKnown ? frame.data.axis(path) : batchAxis(frame);
  const values = isKnown
    ? expandTerm(frame, statistic.value)
    : expandTerm(expansion.frame(expansion.batched(scenario), frame.past), statistic);
  return b.map(
    "divide",
    RULES.sd(new Selection(b, [axis], [], []), values, { level: values, isBoolean: false }),
    Math.sqrt(cellsIn([axis])),
  );
}

export function expandReduction(outer: Frame, term: TermOf<"reduce">): Node {
  const { expansion, scenario, data } = outer;
  const b = new Builder(term.span);
  const regrouping = expansion.typing.regroupings.get(term)!;
  const leavesPast = outer.past && [...regrouping.over, ...regrouping.groups].includes(expansion.model.time);
  const strict = outer.strict && (term.reducer === "all" || term.reducer === "any");
  const frame = { ...(leavesPast ? expansion.frame(scenario) : outer), strict };
  const groups = regrouping.groups.map((dimension) => data.axis(dimension));
  const readings: Reading[] = [];
  const over = regrouping.over.map((dimension) => {
    const axis = data.axis(dimension);
    if (regrouping.calendar) {
      const count = axis.frequency! / groups[0].frequency!;
      const part = expansion.helperAxis({ name: "part", kind: "numbers", first: 0, last: count - 1 });
      readings.push({
        kind: "computed",
        axis,
        position: b.map("add", b.map("multiply", b.index(groups[0]), count), b.index(part)),
      });
      return part;
    }
    if (!groups.includes(axis)) return axis;
    // As in `sum(x by rating + 1)`: the axis is both reduced and made, so the reduced one takes another name.
    const twin = expansion.helperAxis({ ...axis, name: `${axis.name}'` });
    readings.push({ kind: "step", axis, from: twin, offset: 0 });
    return twin;
  });
  const atCells = (node: Node): Node => (readings.length > 0 ? b.gather(node, ...readings) : node);
  const lax = { ...frame, strict: false };
  const keyOf = (key: Term, at: number): Node => {
    const position = positionOn(lax, expandTerm(lax, key), expansion.kindOf(key), regrouping.groups[at], b);
    return atCells(groups[at].kind === "periods" ? position : new Builder(key.span).onAxis(position, groups[at]));
  };
  const inBatch = scenario.batched && regrouping.over.includes(expansion.model.path) ? batchMask(frame, b) : undefined;
  const conditions = [term.where && expandTerm(lax, term.where), inBatch].filter(
    (condition) => condition !== undefined,
  );
  const mask =
    conditions.length > 0 ? atCells(conditions.reduce((all, condition) => b.map("and", all, condition))) : undefined;
  const weights = weightsOf(lax, term, regrouping.over, b);
  const cells = regrouping.calendar
    ? new Selection(b, over, [], [], mask)
    : new Selection(b, over, groups, term.by.map(keyOf), mask);
  const level = term.level ? expandTerm(lax, term.level) : b.node(0);
  const isBoolean = expansion.kindOf(term.value).kind === "boolean";
  return RULES[term.reducer](cells, atCells(expandTerm(frame, term.value)), {
    level,
    weights: weights && atCells(weights),
    isBoolean,
  });
}
