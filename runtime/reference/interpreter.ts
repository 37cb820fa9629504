// The reference interpreter: one cell at a time, on the unoptimised graph. The tests hold the kernels to it. A run uses
// it only after a failure, to follow one bad cell back to its cause.

import { cellsIn, offsetOf, positionsAt } from "../../compiler/graph/axis.js";
import type { Node, NodeOf } from "../../compiler/graph/node.js";
import type { Request } from "../engine/evaluate.js";
import type { Setback } from "../solvers/problem.js";
import { computeEach } from "../whole.js";
import { cellAt, meaningOf, positionsOf, valuesOf, wholeOperands, type Cell, type Meaning } from "./meanings.js";
import { bodyOf, solveSystem, systemOf, type Solution } from "./systems.js";

/** What has been worked out some other way. */
export interface Known {
  value(node: Node, cell: Cell): number | undefined;
  /** Where the solver of a system that has no solution gave up. */
  setback(system: NodeOf<"system">): Setback | undefined;
}

const REMEMBERED: readonly Node["kind"][] = ["variable", "reduce", "quantile", "whole"];
const keyOf = (node: Node, cell: Cell): string => positionsOf(node.axes, cell).join();

function entryOf<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key)!;
}

export class Interpreter {
  private readonly remembered = new Map<Node, Map<string, number>>();
  private readonly arrays = new Map<Node, Map<string, Float64Array>>();
  private readonly solutions = new Map<Node, Map<string, Solution>>();

  /** While a solver runs, `guess` is where it stands. */
  constructor(
    private readonly known?: Known,
    readonly guess?: Solution,
    private readonly outer?: Interpreter,
    private readonly bodies = new Map<Node, Set<Node>>(),
  ) {}

  guessing(guess: Solution): Interpreter {
    return new Interpreter(undefined, guess, this, this.bodies);
  }

  /** What a guess does not touch is left to the interpreter outside, which keeps it for the next guess. */
  ownerOf(node: Node, cell: Cell): Interpreter {
    const { guess, outer } = this;
    if (!guess || (node.kind !== "unknown" && !REMEMBERED.includes(node.kind))) return this;
    const { system } = guess;
    const touched =
      entryOf(this.bodies, system, () => bodyOf(system)).has(node) && keyOf(system, cell) === keyOf(system, guess.cell);
    return touched ? this : outer!.ownerOf(node, cell);
  }

  solve(system: NodeOf<"system">, cell: Cell): Solution {
    return entryOf(
      entryOf(this.solutions, system, () => new Map()),
      keyOf(system, cell),
      () =>
        solveSystem(
          system,
          cell,
          (guess) => {
            const interpreter = guess ? this.guessing(guess) : this;
            return (node, at) => interpreter.value(node, at);
          },
          this.known?.setback(system),
        ),
    );
  }

  private unknown(node: NodeOf<"unknown">, cell: Cell): number {
    const system = systemOf(node);
    const isGuessed = this.guess?.system === system;
    const { problem, failure } = isGuessed ? this.guess : this.solve(system, cell);
    const before = system.unknowns.slice(0, node.index).reduce((count, { inner }) => count + cellsIn(inner), 0);
    const { inner } = system.unknowns[node.index];
    return failure && !isGuessed ? NaN : problem[node.role][before + offsetOf(inner, positionsOf(inner, cell))];
  }

  private whole(node: NodeOf<"whole">, cell: Cell): number {
    const batch = positionsOf(
      node.axes.filter((axis) => !node.own.includes(axis)),
      cell,
    ).join();
    const values = entryOf(
      entryOf(this.arrays, node, () => new Map<string, Float64Array>()),
      batch,
      () => computeEach(node, 1, this.finish(wholeOperands(node, cell))),
    );
    return values[offsetOf(node.own, positionsOf(node.own, cell))];
  }

  private direct(node: Node, cell: Cell): number | undefined {
    if (node.kind !== "whole" && node.kind !== "unknown") return undefined;
    return this.known?.value(node, cell) ?? (node.kind === "whole" ? this.whole(node, cell) : this.unknown(node, cell));
  }

  /** Runs a meaning to its end. */
  finish<Result>(meaning: Meaning<Result>): Result {
    const stack: { meaning: Meaning<unknown>; keep?: (value: number) => void }[] = [{ meaning }];
    for (let value = NaN; ;) {
      const step = stack.at(-1)!.meaning.next(value);
      if (step.done) {
        if (stack.length === 1) return step.value as Result;
        value = step.value as number;
        stack.pop()!.keep?.(value);
        continue;
      }
      const [node, cell] = step.value;
      const owner = this.ownerOf(node, cell);
      const memory = REMEMBERED.includes(node.kind)
        ? entryOf(this.remembered, node, () => new Map<string, number>())
        : undefined;
      const key = memory ? keyOf(node, cell) : "";
      const ready =
        owner === this
          ? (this.direct(node, cell) ?? memory?.get(key) ?? this.known?.value(node, cell))
          : owner.value(node, cell);
      if (ready !== undefined) value = ready;
      else stack.push({ meaning: meaningOf(node, cell), keep: memory && ((result) => memory.set(key, result)) });
    }
  }

  value(node: Node, cell: Cell): number {
    return this.finish(valuesOf([node], cell))[0];
  }
}

/** Does what `evaluate` does, slowly. */
export async function interpret(requests: readonly Request[]): Promise<Float64Array[]> {
  const interpreter = new Interpreter();
  return requests.map(({ node, axes, ranges }) =>
    new Float64Array(cellsIn(ranges)).map((_, offset) =>
      interpreter.value(node, cellAt(axes, positionsAt(ranges, offset))),
    ),
  );
}
