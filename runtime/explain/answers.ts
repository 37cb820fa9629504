// The questions that can be asked about one number, and their answers. All of it is plain data, fit for JSON.

import type { DataPlace } from "../../diagnostics/diagnostic.js";
import type { Value } from "../result.js";

export interface Question {
  /** An output or any variable, perhaps with its cell: `loss[2027Q1, "A"]`. */
  readonly name: string;
  /** By default the baseline. */
  readonly scenario?: string;
  /** A label for each dimension. A dimension of periods that is left out is at its last. */
  readonly at?: Readonly<Record<string, string>>;
}

/** One cell of a value in one scenario. */
export interface Figure {
  readonly name: string;
  readonly scenario: string;
  readonly at: Readonly<Record<string, string>>;
  /** In `unit`. It is null where there is no finite value, as in the first argument of a `coalesce`. */
  readonly value: Value | null;
  readonly unit: string;
}

/** A piece of a program, on one line and without its comments. */
export interface Quotation {
  readonly text: string;
  readonly file: string;
  readonly line: number;
}

export interface Formula extends Quotation {
  readonly kind: "equation" | "parameter" | "data" | "draw" | "estimate" | "init" | "terminal" | "change";
}

export interface Step extends Figure {
  /** The places in `inputs` that lead here from the number that was asked about. */
  readonly path: readonly number[];
  /** What holds in this cell, in the order in which it applies. Empty for a part of an equation. */
  readonly formulas: readonly Formula[];
  /** Where the value stands in a data file. */
  readonly data?: DataPlace;
  /** Set where a solver finds the value. */
  readonly solved?: true;
  /** Set for a future value as it was expected before an announcement. */
  readonly expected?: true;
  readonly inputs: readonly Step[];
  /** The terms of a reduction that are not among the `inputs`; for a sum, with their total in `unit`. */
  readonly others?: { readonly count: number; readonly total?: number };
  /** Why its inputs are left out: the depth is used up, or another step of this answer has them. */
  readonly cut?: "depth" | "repeated";
}

export interface Contribution extends Quotation {
  /** In the attribution's `gapUnit`. */
  readonly effect: number;
  /** Of a sampled effect. */
  readonly standardError?: number;
}

export interface Attribution extends Figure {
  readonly value: number;
  readonly baseline: number;
  readonly gap: number;
  /** The `unit`, but `pp` for `%`. */
  readonly gapUnit: string;
  /** Largest first. Their effects add up to the gap. */
  readonly shocks: readonly Contribution[];
  /** Set where the effects are sampled: the number of orders in which the shocks were applied. */
  readonly sampledOrders?: number;
}

export interface Sensitivity {
  readonly name: string;
  readonly at: Readonly<Record<string, string>>;
  /** As declared or set, in `unit`. It is null where all the cells of a large parameter move together. */
  readonly value: number | null;
  readonly unit: string;
  /** Units of the result for one unit of the parameter. */
  readonly derivative: number | null;
  /** What a rise of 10% does to first order, in the `effectUnit`. */
  readonly effect: number | null;
  /** Null where the result is zero. */
  readonly elasticity: number | null;
  /** With `none`, the three figures are null. */
  readonly method: "graph" | "difference" | "none";
  /** Why the method is not the graph, or what the figures leave out. */
  readonly note?: string;
}

export interface Sensitivities extends Figure {
  readonly value: number;
  /** The `unit`, but `pp` for `%`. */
  readonly effectUnit: string;
  /** Largest effect first. */
  readonly parameters: readonly Sensitivity[];
  /** The numeric parameters that the value does not rest on in this scenario. */
  readonly unused: readonly string[];
}
