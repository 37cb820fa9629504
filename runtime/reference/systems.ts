// Runs a solver for the reference interpreter, at one position of a system.

import { components } from "../../compiler/components.js";
import { partOf, PARTS, type Node, type NodeOf } from "../../compiler/graph/node.js";
import { accessOf } from "../../compiler/graph/primitives.js";
import { KIT } from "../solvers/index.js";
import { iteration } from "./iteration.js";
import type { Failure, Problem } from "../solvers/problem.js";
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

/** `evaluator` gives the values of nodes under the current guess, or with none, of those outside the system. */
export function solveSystem(
  system: NodeOf<"system">,
  cell: Cell,
  evaluator: (guess?: Solution) => (node: Node, cell: Cell) => number,
): Solution {
  const { unknowns, method, derivatives, operands } = system;
  const cells = unknowns.flatMap(({ inner }, index) =>
    [...cellsOver(inner, cell)].map((each) => ({ index, cell: each })),
  );
  const problem = KIT.newProblem(
    cells.map(({ index }) => unknowns[index].explicit),
    derivatives,
  );
  const solution: Solution = { system, cell, cells, problem };
  function fill(part: (typeof PARTS)[number], guess?: Solution): void {
    const value = evaluator(guess);
    problem[part].set(cells.map((entry) => value(operands[partOf(entry.index, part)], entry.cell)));
  }
  for (const part of ["start", "low", "high"] as const) fill(part);
  const solver = method === "iteration" ? iteration(problem) : KIT.startSolver(method, problem, KIT);
  let step = solver.next();
  for (; !step.done; step = solver.next()) fill(step.value === 1 ? "residual" : "derivative", solution);
  solution.failure = step.value;
  return solution;
}
