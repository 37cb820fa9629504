// What a solver works on, for one cell. Solvers are generators that ask for what they need, so that a kernel can serve a
// whole tile of them in step. Their source text is sent to worker threads, so each is one function that imports nothing.

/** What all the cells of a system have in common. */
export interface Shape {
  /** Whether yielding 2 is possible. */
  readonly derivatives: boolean;
  /** 1 where an equation has its unknown alone on the left. */
  readonly explicit: Uint8Array;
  /** The order in which to eliminate the unknowns. */
  readonly sequence: Int32Array;
}

export interface Problem extends Shape {
  readonly size: number;
  /** The solver writes these two. */
  readonly value: Float64Array;
  readonly direction: Float64Array;
  /** NaN leaves the start to the solver. */
  readonly start: Float64Array;
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** Brought up to date by yielding 1. */
  readonly residual: Float64Array;
  /** The rate of change of the residuals along `direction`, at the value last evaluated; by yielding 2. */
  readonly derivative: Float64Array;
  /** Kept from one solution to the next. */
  newton?: () => Asking<Failure | undefined>;
}

export type Failure = "nan" | "singular" | "crowded" | "diverged" | "bracket" | "jump" | "cycling" | "unbounded";

export type Asking<Result> = Generator<1 | 2, Result, void>;

/** Ends with the solution as the value last evaluated, or returns why it has none. */
export type Solver = (problem: Problem, tools: Tools) => Asking<Failure | undefined>;

export interface Linear {
  /** Each row is scaled by its largest entry or by its floor, so that what rounding left of `1 - 1` counts as zero. */
  clear(floors: Float64Array): void;
  /** Takes a column that is scaled to the size of its unknown. Returns whether there is room. */
  setColumn(unknown: number, slopes: Float64Array): boolean;
  factorise(): Failure | undefined;
  solve(right: Float64Array, solution: Float64Array): void;
}

export interface Tools {
  linearOf(sequence: Int32Array): Linear;
  /** Sets and evaluates a first value at which the residuals are numbers. Returns whether there is one. */
  begin(problem: Problem): Asking<boolean>;
  /** Makes room once, and returns what starts a solution. */
  newtonFor(problem: Problem, tools: Tools): () => Asking<Failure | undefined>;
  newton: Solver;
  bracket: Solver;
  minimise: Solver;
}

/** Where a solver gave up. */
export interface Setback extends Pick<Problem, "value" | "residual"> {
  readonly failure: Failure;
}
