// Follows a NaN or an infinity from a result back to the node that made it. The kernels keep no intermediate values, so
// single cells are interpreted afresh, and only long totals and large systems are left to the kernels.

import { isLong, positionsAt, type Axis, type Range } from "../../compiler/graph/axis.js";
import { Builder } from "../../compiler/graph/build.js";
import { partOf, type Node, type NodeOf } from "../../compiler/graph/node.js";
import { activePicks } from "../../compiler/graph/primitives.js";
import type { Evaluate } from "../engine/evaluate.js";
import { Interpreter } from "../reference/interpreter.js";
import { cellAt, cellsOver, sideOf, sourceCell, type Cell } from "../reference/meanings.js";
import { systemOf } from "../reference/systems.js";
import { knownFor, reducedBy } from "./known.js";

export interface Visit {
  readonly node: Node;
  readonly cell: Cell;
}

/** From the result to the origin, which is last. */
export type Trail = readonly Visit[];

export const rangesAt = (axes: readonly Axis[], cell: Cell): Range[] =>
  axes.map((axis) => ({ first: cell.get(axis)!, last: cell.get(axis)! }));

/** A node for the offset of the first cell over `axes` in which `condition` holds, or infinity. */
export function firstWhere(condition: Node, axes: readonly Axis[]): Node {
  const b = new Builder(condition.span);
  return b.reduce("min", b.map("if", condition, b.offset(axes), Infinity), axes);
}

class Follower {
  constructor(
    /** Inside a system that failed, one that holds the solver's last guess. */
    public interpreter: Interpreter,
    private readonly evaluate: Evaluate,
  ) {}

  /** A NaN comes from a NaN if there is one, and otherwise from an infinity. */
  private culprit(nodes: readonly Node[], cell: Cell): Visit | undefined {
    const values = nodes.map((node) => this.interpreter.value(node, cell));
    const node = nodes[values.findIndex(Number.isNaN)] ?? nodes[values.findIndex((value) => !Number.isFinite(value))];
    return node && { node, cell };
  }

  private async search(condition: Node, over: readonly Axis[], cell: Cell): Promise<Cell | undefined> {
    if (!over.some(isLong) || this.interpreter.guess) {
      for (const each of cellsOver(over, cell)) if (this.interpreter.value(condition, each) === 1) return each;
      return undefined;
    }
    const node = firstWhere(condition, over);
    const [[offset]] = await this.evaluate([{ node, axes: node.axes, ranges: rangesAt(node.axes, cell) }]);
    return Number.isFinite(offset) ? cellAt(over, positionsAt(over, offset), cell) : undefined;
  }

  private async withinReduction(node: NodeOf<"reduce"> | NodeOf<"quantile">, cell: Cell): Promise<Visit | undefined> {
    const b = new Builder();
    const [value, ...rest] = node.operands;
    const total = this.interpreter.value(node, cell);
    const members =
      node.kind === "reduce" ? rest.map((key, at) => b.map("equal", key, cell.get(node.groups[at])!)) : [rest[1]];
    const counts = members.reduce(
      (all, member) => b.map("and", all, b.map("if", b.map("isNaN", member), 0, member)),
      b.node(1),
    );
    const isNaN = (operand: Node): Node => b.map("isNaN", operand);
    const suspects: [Node, Node][] = [
      ...(node.kind === "quantile" ? rest.map((operand): [Node, Node] => [operand, isNaN(operand)]) : []),
      [value, b.map("and", counts, isNaN(value))],
      [
        value,
        b.map(
          "and",
          counts,
          Number.isNaN(total) ? isNaN(b.map("finite", value)) : b.map("equal", b.map("abs", value), Infinity),
        ),
      ],
    ];
    // An unselected cell of a `min` holds an infinity too, so an infinite extreme is matched by sign.
    if (node.kind === "reduce" && (node.fold === "min" || node.fold === "max"))
      suspects[1][1] = b.map("and", counts, b.map("equal", value, total));
    for (const [suspect, condition] of suspects) {
      const found = await this.search(condition, reducedBy(node), cell);
      if (found) return { node: suspect, cell: found };
    }
    return undefined;
  }

  /** A solver that met a NaN is followed into its equations. Any other failure is its own. */
  private withinSystem(node: NodeOf<"unknown">, cell: Cell): Visit | undefined {
    const system = systemOf(node);
    if (this.interpreter.guess?.system === system) {
      const given = (["low", "high", "start"] as const).map((part) => system.operands[partOf(node.index, part)]);
      return this.culprit(
        given.filter((operand) => Math.abs(this.interpreter.value(operand, cell)) !== Infinity || operand === given[2]),
        cell,
      );
    }
    const solution = this.interpreter.solve(system, cell);
    const { index, cell: at } =
      solution.cells[solution.problem.residual.findIndex((value) => !Number.isFinite(value))] ?? solution.cells[0];
    if (solution.failure !== "nan") return undefined;
    this.interpreter = this.interpreter.guessing(solution);
    return { node: system.operands[partOf(index, "residual")], cell: at };
  }

  private async withinWhole({ reads, operands }: NodeOf<"whole">, cell: Cell): Promise<Visit | undefined> {
    const b = new Builder();
    for (const [at, node] of operands.entries()) {
      const found = await this.search(b.map("isNaN", b.map("finite", node)), reads[at], cell);
      if (found) return { node, cell: found };
    }
    return undefined;
  }

  async next({ node, cell }: Visit): Promise<Visit | undefined> {
    const { operands } = node;
    this.interpreter = this.interpreter.ownerOf(node, cell);
    switch (node.kind) {
      case "variable":
        return { node: operands[0], cell };
      case "splice":
        return { node: sideOf(node, cell), cell };
      case "gather": {
        const source = this.interpreter.finish(sourceCell(node, cell));
        const positions = activePicks(node).flatMap((pick) =>
          pick.kind === "computed" ? [operands[pick.operand]] : [],
        );
        return source ? { node: operands[0], cell: source } : this.culprit(positions, cell);
      }
      case "unknown":
        return this.withinSystem(node, cell);
      case "whole":
        return this.withinWhole(node, cell);
      case "reduce":
      case "quantile":
        return this.withinReduction(node, cell);
      default: {
        if (node.kind !== "map" || node.operator !== "if") return this.culprit(operands, cell);
        const condition = this.interpreter.value(operands[0], cell);
        return { node: operands[Number.isNaN(condition) ? 0 : condition ? 1 : 2], cell };
      }
    }
  }
}

/** Also returns the interpreter that has the values at the end of the trail. */
export async function follow(start: Visit, evaluate: Evaluate): Promise<{ trail: Trail; interpreter: Interpreter }> {
  const follower = new Follower(
    new Interpreter(await knownFor(start.node, rangesAt(start.node.axes, start.cell), evaluate)),
    evaluate,
  );
  const trail: Visit[] = [];
  for (let visit: Visit | undefined = start; visit; visit = await follower.next(visit)) trail.push(visit);
  return { trail, interpreter: follower.interpreter };
}
