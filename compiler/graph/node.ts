// The graph. A node is a function from positions on its axes to a double; a recursion is a cycle through a `gather`
// that steps back. Booleans are 0 and 1, labels and periods their positions, text an index into the list of texts.

import type { DataPlace, Span } from "../../diagnostics/diagnostic.js";
import type { MatrixRoutine, Method } from "../functions.js";
import type { Column, Scenario, Variable } from "../model.js";
import type { Axis, Range } from "./axis.js";
import type { Fold, Operator } from "./operators.js";

/** Where a `gather` reads along one axis of its source. A pick on an axis that the source lacks does nothing. */
export type Pick =
  /** A lag or a renaming: the position on `from`, plus `offset`. */
  | { readonly kind: "step"; readonly axis: Axis; readonly from: Axis; readonly offset: number }
  | { readonly kind: "fixed"; readonly axis: Axis; readonly position: number }
  /** The value of an operand. Periods have no ends, so `reach` says which to provide when the values are unknown. */
  | { readonly kind: "computed"; readonly axis: Axis; readonly operand: number; readonly reach: Range };

export interface Bound extends Range {
  readonly axis: Axis;
}

/** Why an input may have no value, for messages. */
export type Origin =
  | {
      readonly kind: "column";
      readonly column: Column;
      readonly files: readonly string[];
      /** Undefined where the files have no row for the cell. */
      place(offset: number): DataPlace | undefined;
    }
  /** A table from the labels of one axis to positions on another. */
  | { readonly kind: "translation"; readonly to: Axis }
  | { readonly kind: "list" };

export interface Table {
  readonly over: readonly Axis[];
  /** The positions that `values` covers on each axis, the last varying fastest. Outside them there is no value. */
  readonly extents: readonly Range[];
  readonly values: Float64Array;
  readonly origin: Origin;
}

export interface System {
  readonly method: "newton" | "iteration" | "minimise";
  readonly batch: readonly Axis[];
  readonly unknowns: readonly {
    readonly name: string;
    readonly span: Span;
    /** The axes along which its cells hang together. */
    readonly inner: readonly Axis[];
    /** Whether its equation has it alone on the left. */
    readonly explicit: boolean;
  }[];
  /** Without derivatives in the graph, the solver takes differences. */
  readonly derivatives: boolean;
  /** How many systems deep it is around others. */
  readonly depth: number;
}

/**
 * The operands of a system, for each unknown in turn. An iteration's `residual` is the next value, and its
 * `derivative` the least magnitude that a change is set against.
 */
export const PARTS = ["value", "direction", "start", "low", "high", "residual", "derivative"] as const;

export const partOf = (index: number, part: (typeof PARTS)[number]): number =>
  index * PARTS.length + PARTS.indexOf(part);

/** What is needed to make a variable an unknown. */
export interface Solving {
  /** Puts around a node what the variable is outside its horizon. */
  around(inside: Node): Node;
  /** Its `init`, where that is a value over time. */
  history?: Node;
  /** Set where the second operand is only a guess, to be dropped if it depends on the solution. */
  guessed?: boolean;
  /** Set where it is its data, and is not solved for. */
  observed?: boolean;
}

/** One line of an `estimate` block. Its operands: which rows count, left side, regressors, offset, weights, instruments. */
export interface RegressionLine {
  readonly name: string;
  readonly span: Span;
  /** Each cell of these is an equation of its own. */
  readonly separate: readonly Axis[];
  /** The cells of these are the observations: units, and last the periods if there are any. */
  readonly observations: readonly Axis[];
  readonly instruments: number;
}

/** An `estimate` block. Its first operand says which coefficients are estimated; the lines' operands follow. */
export interface RegressionBlock {
  readonly name: "regression";
  readonly title: string;
  readonly method: Exclude<Method, "ml">;
  readonly settings: {
    readonly errors: "classical" | "white" | "newey_west";
    readonly lags?: number;
    readonly level: number;
    readonly crossSectionWeights: boolean;
  };
  readonly coefficients: Axis;
  /** Whether the data decide where the sample starts, and where it ends. */
  readonly open: readonly [boolean, boolean];
  readonly lines: readonly RegressionLine[];
}

export type WholeRoutine = { readonly name: MatrixRoutine | "rank" | "weighted_quantile" } | RegressionBlock;

interface Kinds {
  /** A NaN constant is a missing value, for the `reason` given. */
  constant: { value: number; reason?: string };
  input: Table;
  /** The position on an axis. */
  index: { axis: Axis };
  map: { operator: Operator; reason?: string };
  /** The first operand, read at the picked positions. */
  gather: { picks: readonly Pick[] };
  /** The first operand within the bounds and the second outside them: an equation and its `init`, or a shock's window. */
  splice: { bounds: readonly Bound[] };
  /** Folds the first operand along `axis`, in order. Each further operand is a position on one of `groups`. */
  reduce: { fold: Fold; axis: Axis; groups: readonly Axis[] };
  /** Operands: the values, the level, and which values count. */
  quantile: { over: readonly Axis[] };
  /** A uniform draw, or with an operand p, whether that draw is below p. */
  draw: { name: string; key: bigint; over: readonly Axis[] };
  /** A routine that takes each operand whole along the axes it `reads`, and gives a whole array along its `own`. */
  whole: { routine: WholeRoutine; reads: readonly (readonly Axis[])[]; own: readonly Axis[] };
  /** Equations that are solved together, separately at each position of `batch`. `partOf` finds its operands. */
  system: System;
  /** The solution for one unknown of its operand, a system; or the direction in which the solver wants a derivative. */
  unknown: { over: readonly Axis[]; index: number; role: "value" | "direction" };
  /** Stands for an unknown until its system is found. Operands: residual, low, high, and its fellow unknowns. */
  implicit: { over: readonly Axis[]; minimise: boolean };
  /**
   * Its first operand, under a name; a second is where a solver starts. Every cycle passes through one, until the
   * optimiser drops them.
   */
  variable: { name: string; scenario: Scenario; variable?: Variable; solving?: Solving };
}

export type Kind = keyof Kinds;

export type NodeOf<K extends Kind> = {
  readonly kind: K;
  operands: Node[];
  axes: readonly Axis[];
  readonly span?: Span;
  /** Tells it from every other node. */
  readonly id: number;
  mark?: number;
} & Readonly<Kinds[K]>;

export type Node = { [K in Kind]: NodeOf<K> }[Kind];

export type Fields<K extends Kind> = Kinds[K];

export const operandsOf = (node: Node): readonly Node[] => node.operands;

/** A node that a run must deliver, over these positions of its axes; by default the axes' own. */
export interface Root {
  readonly node: Node;
  readonly ranges?: readonly Range[];
}
