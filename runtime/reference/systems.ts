// Runs a solver for the reference interpreter, at one position of a system.

import { components } from "../../compiler/components.js";
import { partOf, PARTS, type Node, type NodeOf } from "../../compiler/graph/node.js";
import { accessOf } from "../../compiler/graph/primitives.js";
import { KIT } from "../solvers/index.js";
import { shapeOf } from "../solvers/shape.js";
import { iteration } from "./iteration.js";
import type { Asking, Failure, Problem, Setback } from "../solvers/problem.js";
import { cellsOver, type Cell } from "./meanings.js";

export interface Solution {
  readonly system: NodeOf<"system">;
  readonly cell: Cell;
  /** Which unknown, and which of its cells, each entry of the problem is. */
  readonly cells: readonly { readonly index: number; readonly cell: Cell }[];
  readonly problem: Problem;
  failure?: Failure;
}

export const systemOf = ({ operands: [handle] }: NodeOf<"unknown">): NodeOf<"system"> =>
  handle.operands[0] as NodeOf<"system">;

/** The nodes whose values change with the solver's guess. */
export function bodyOf(system: NodeOf<"system">): Set<Node> {
  const uses = (node: Node): Node[] =>
    (node.kind === "system" && node.depth > system.depth ? [] : node.operands).filter((_, at) =>
      system.batch.every((axis) => accessOf(node, at, axis) === 0),
    );
  return new Set(components([system], uses).at(-1));
}

/** Ends as a solver in the kernels did, unless there is no value to start from. */
function* replay(problem: Problem, { failure, value, residual }: Setback): Asking<Failure> {
  if (!(yield* KIT.begin(problem))) return "nan";
  problem.value.set(value);
  problem.residual.set(residual);
  return failure;
}

/** `evaluator` gives the values of nodes under the current guess, or with none, of those outside the system. */
export function solveSystem(
  system: NodeOf<"system">,
  cell: Cell,
  evaluator: (guess?: Solution) => (node: Node, cell: Cell) => number,
  setback?: Setback,
): Solution {
  const { unknowns, method, operands } = system;
  const cells = unknowns.flatMap(({ inner }, index) =>
    [...cellsOver(inner, cell)].map((each) => ({ index, cell: each })),
  );
  const problem = KIT.newProblem(shapeOf(system));
  const solution: Solution = { system, cell, cells, problem };
  function fill(part: (typeof PARTS)[number], guess?: Solution): void {
    const value = evaluator(guess);
    problem[part].set(cells.map((entry) => value(operands[partOf(entry.index, part)], entry.cell)));
  }
  for (const part of ["start", "low", "high"] as const) fill(part);
  const solver = setback
    ? replay(problem, setback)
    : method === "iteration"
      ? iteration(problem)
      : KIT.startSolver(method, problem, KIT);
  let step = solver.next();
  for (; !step.done; step = solver.next()) fill(step.value === 1 ? "residual" : "derivative", solution);
  solution.failure = step.value;
  return solution;
}
