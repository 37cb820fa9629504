// What `duress diff` finds: the changes to a program, how its results moved, and what each change did to each move.

import type { Cell, Comparison } from "./compare.js";

export interface Change {
  /** Counts from 1. */
  readonly id: number;
  /** `equation`, `parameter`, `scenario`, `data file` and so on. */
  readonly kind: string;
  readonly name: string;
  readonly status: "changed" | "added" | "removed";
  /** From the main file's folder. */
  readonly file: string;
  /** In the later revision, unless it was removed. */
  readonly line?: number;
  /** The statements that differ, each on one line and without comments. */
  readonly before: readonly string[];
  readonly after: readonly string[];
  readonly note?: string;
}

/**
 * `alone`: one change, applied to the earlier revision. `interaction`: what such changes do together beyond their sum.
 * `together`: the changes that do not run alone, applied last. `rest`: those two, where they cannot be told apart.
 */
export interface Cause {
  readonly kind: "alone" | "interaction" | "together" | "rest";
  readonly changes: readonly Change[];
}

/** The amounts add up to `change` exactly, in any order. Those that are zero are left out. */
export interface Split {
  readonly change: number;
  readonly amounts: ReadonlyMap<Cause, number>;
}

export interface Attribution {
  readonly causes: readonly Cause[];
  readonly splits: ReadonlyMap<Cell, Split>;
}

export interface Revision {
  /** As the user wrote it. */
  readonly name: string;
  /** Absent for the working tree. */
  readonly commit?: string;
}

export interface Diff extends Comparison {
  readonly file: string;
  readonly before: Revision;
  readonly after: Revision;
  readonly changes: readonly Change[];
  readonly attribution?: Attribution;
}
