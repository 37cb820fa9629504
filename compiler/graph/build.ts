// Makes nodes as they are asked for, with no simplification, and each with the place in the source that it stands for.

import type { Span } from "../../diagnostics/diagnostic.js";
import { components, isCycle } from "../components.js";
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

export function makeNode<K extends Kind>(kind: K, fields: Fields<K>, operands: Node[] = [], span?: Span): NodeOf<K> {
  const node = Object.assign({ kind, operands, span, axes: NO_AXES, mark: 0 }, fields) as NodeOf<K>;
  node.axes = axesOf(node as unknown as Node);
  return node;
}

/** A copy, whose axes are still to be found. Spreading is slow over many shapes, so the commonest are written out. */
export function withOperands(node: Node, operands: Node[]): Node {
  const { span, axes } = node;
  if (node.kind === "map")
    return { kind: "map", operands, span, axes, mark: 0, operator: node.operator, reason: node.reason };
  if (node.kind === "constant")
    return { kind: "constant", operands, span, axes, mark: 0, value: node.value, reason: node.reason };
  return { ...node, operands };
}

/** Brings `axes` up to date once every variable has its operand. Returns the components, operands first. */
export function settleAxes(roots: readonly Node[]): Node[][] {
  const order = components(roots, operandsOf);
  for (const component of order) {
    const cyclic = isCycle(component, operandsOf);
    if (cyclic) for (const node of component) node.axes = NO_AXES;
    for (let changed = true; changed; changed &&= cyclic) {
      changed = false;
      for (let at = component.length - 1; at >= 0; at--) {
        const node = component[at];
        const axes = axesOf(node);
        changed ||= axes.length !== node.axes.length;
        node.axes = axes;
      }
    }
  }
  return order;
}

export type Operand = Node | number;

/** A pick whose computed position is still a node. */
export type Reading =
  Exclude<Pick, { kind: "computed" }> | { kind: "computed"; axis: Axis; position: Node; reach?: Range };

export class Builder {
  constructor(readonly span?: Span) {}

  node(operand: Operand): Node {
    return typeof operand === "number" ? makeNode("constant", { value: operand }, [], this.span) : operand;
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
    return makeNode(
      "map",
      { operator },
      operands.map((operand) => this.node(operand)),
      this.span,
    );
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
