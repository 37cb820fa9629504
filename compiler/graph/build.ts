// Makes nodes as they are asked for, with no simplification, and each with the place in the source that it stands for.

import type { Span } from "../../diagnostics/diagnostic.js";
import { eachComponent, orderOf, type Follows, type Order } from "../components.js";
import { loopOrder, sizeOf, type Axis, type Range } from "./axis.js";
import {
  operandsOf,
  type Bound,
  type Fields,
  type Kind,
  type Node,
  type NodeOf,
  type Origin,
  type Pick,
  type WholeRoutine,
} from "./node.js";
import type { Fold, Operator } from "./operators.js";
import { axesOf, NO_AXES } from "./primitives.js";

let nextId = 1;

export function madeFromNow(): (node: Node) => boolean {
  const first = nextId;
  return (node) => node.id >= first;
}

// Nodes come in two shapes only, each with room for the fields of several kinds. V8 is slow where it meets more than four.
const isNarrow = (kind: Kind): boolean =>
  kind === "map" || kind === "constant" || kind === "gather" || kind === "splice";
const _ = undefined;

// prettier-ignore
function blank(kind: Kind, operands: Node[], span: Span | undefined): Record<string, unknown> {
  const id = nextId++;
  const axes = NO_AXES;
  if (isNarrow(kind)) return { kind, operands, span, axes, id, mark: 0, operator: _, reason: _, value: _, picks: _, bounds: _ };
  return {
    kind, operands, span, axes, id, mark: 0, name: _, scenario: _, variable: _, solving: _, over: _, extents: _, values: _,
    origin: _, axis: _, fold: _, groups: _, key: _, routine: _, reads: _, own: _, method: _, batch: _, unknowns: _,
    derivatives: _, depth: _, index: _, role: _, minimise: _,
  };
}

export function makeNode<K extends Kind>(kind: K, fields: Fields<K>, operands: Node[] = [], span?: Span): NodeOf<K> {
  const node = Object.assign(blank(kind, operands, span), fields) as unknown as NodeOf<K>;
  node.axes = axesOf(node as unknown as Node);
  return node;
}

/** A copy, whose axes are still to be found. */
export function withOperands(node: Node, operands: Node[]): Node {
  const copy = blank(node.kind, operands, node.span);
  if (!isNarrow(node.kind)) return Object.assign(copy, node, { operands, id: copy.id });
  const source = node as Record<string, unknown>;
  copy.axes = source.axes;
  copy.operator = source.operator;
  copy.reason = source.reason;
  copy.value = source.value;
  copy.picks = source.picks;
  copy.bounds = source.bounds;
  return copy as Node;
}

function settleCycle(members: readonly Node[]): void {
  for (let at = 0; at < members.length; at++) members[at].axes = NO_AXES;
  for (let changed = true; changed;) {
    changed = false;
    for (let at = members.length - 1; at >= 0; at--) {
      const axes = axesOf(members[at]);
      changed ||= axes.length !== members[at].axes.length;
      members[at].axes = axes;
    }
  }
}

/** Brings `axes` up to date once every variable has its operand. Returns all the nodes, operands first. */
export function settleAxes(roots: readonly Node[], follows?: Follows<Node>): Order<Node> {
  const order = orderOf(roots, operandsOf, follows);
  eachComponent(order, (node) => (node.axes = axesOf(node)), settleCycle);
  return order;
}

export type Operand = Node | number;

/** A pick whose computed position is still a node. */
export type Reading =
  Exclude<Pick, { kind: "computed" }> | { kind: "computed"; axis: Axis; position: Node; reach?: Range };

export class Builder {
  constructor(readonly span?: Span) {}

  node(operand: Operand): Node {
    if (typeof operand !== "number") return operand;
    const node = blank("constant", [], this.span);
    node.value = operand;
    return node as Node;
  }

  /** `reason` completes "... has no value because ". */
  missing(reason: string): Node {
    return makeNode("constant", { value: NaN, reason }, [], this.span);
  }

  index(axis: Axis): Node {
    return makeNode("index", { axis }, [], this.span);
  }

  /** The place of each cell among all those of `axes`, the last varying fastest. */
  offset(axes: readonly Axis[]): Node {
    return axes.reduce(
      (sum, axis) =>
        this.map("add", this.map("multiply", sum, sizeOf(axis)), this.map("subtract", this.index(axis), axis.first)),
      this.node(0),
    );
  }

  table(axis: Axis, values: ArrayLike<number>, origin: Origin): Node {
    return makeNode(
      "input",
      { over: [axis], extents: [axis], values: Float64Array.from(values), origin },
      [],
      this.span,
    );
  }

  map(operator: Operator, ...operands: Operand[]): Node {
    for (let at = 0; at < operands.length; at++) operands[at] = this.node(operands[at]);
    const node = blank("map", operands as Node[], this.span);
    node.operator = operator;
    node.axes = axesOf(node as Node);
    return node as Node;
  }

  /** `reason` says what the value must be. */
  require(value: Node, condition: Node, reason: string): Node {
    return makeNode("map", { operator: "require", reason }, [value, condition], this.span);
  }

  gather(source: Node, ...readings: Reading[]): Node {
    const operands = [source];
    const picks = readings.map((reading): Pick => {
      if (reading.kind !== "computed") return reading;
      const { axis, position, reach = axis } = reading;
      return {
        kind: "computed",
        axis,
        operand: operands.push(position) - 1,
        reach: { first: reach.first, last: reach.last },
      };
    });
    return makeNode("gather", { picks }, operands, this.span);
  }

  lag(source: Node, axis: Axis): Node {
    return this.gather(source, { kind: "step", axis, from: axis, offset: -1 });
  }

  /** `position` where it is a position on `axis`, and NaN elsewhere. */
  onAxis(position: Node, axis: Axis): Node {
    return this.gather(this.index(axis), { kind: "computed", axis, position });
  }

  whole(routine: WholeRoutine, operands: Node[], reads: readonly (readonly Axis[])[], own: readonly Axis[]): Node {
    return makeNode("whole", { routine, reads, own }, operands, this.span);
  }

  splice(bounds: readonly Bound[], inside: Operand, outside: Operand): Node {
    return makeNode("splice", { bounds }, [this.node(inside), this.node(outside)], this.span);
  }

  /** Folds one axis at a time, the innermost loop first; that first fold also does the grouping. */
  reduce(
    fold: Fold,
    value: Operand,
    over: readonly Axis[],
    groups: readonly Axis[] = [],
    keys: readonly Node[] = [],
  ): Node {
    let node = this.node(value);
    for (const [at, axis] of over.toSorted(loopOrder).toReversed().entries()) {
      node = makeNode(
        "reduce",
        { fold, axis, groups: at === 0 ? groups : [] },
        at === 0 ? [node, ...keys] : [node],
        this.span,
      );
    }
    return node;
  }
}
