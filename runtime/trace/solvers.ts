// Says why a system has no solution, or a routine on whole arrays no result.

import type { NodeOf } from "../../compiler/graph/node.js";
import { takesWhole } from "../../compiler/graph/primitives.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/run.js";
import type { LoadedData } from "../data/dataset.js";
import type { Evaluate } from "../engine/evaluate.js";
import type { Interpreter } from "../reference/interpreter.js";
import { wholeOperands } from "../reference/meanings.js";
import { systemOf } from "../reference/systems.js";
import { computeWhole } from "../whole.js";
import { rangesAt, type Trail } from "./follow.js";
import { describeCell, sceneOf, variablesOn, type Victim } from "./scene.js";

const MOST_EQUATIONS = 3;

export function explainUnsolved(trail: Trail, victim: Victim, data: LoadedData, interpreter: Interpreter): Diagnostic {
  const { node, cell } = trail.at(-1)!;
  const system = systemOf(node as NodeOf<"unknown">);
  const { cells, problem, failure = "diverged" } = interpreter.solve(system, cell);
  const scenario = variablesOn(trail).at(-1)?.scenario ?? victim.scenario;
  const misfits = cells.map(({ index, cell: at }, entry): messages.Misfit => {
    const { name, span, inner } = system.unknowns[index];
    const value = problem.value[entry];
    const place = inner.length > 0 ? `[${describeCell(inner, at, scenario, data).join(", ")}]` : "";
    return {
      name: name + place,
      span,
      value,
      error: problem.residual[entry] - (system.method === "iteration" ? value : 0),
    };
  });
  const badness = ({ value, error }: messages.Misfit): number => Math.abs(error) / Math.max(Math.abs(value), 1);
  const ranked = system.method === "minimise" ? [] : misfits.toSorted((a, b) => badness(b) - badness(a));
  const worst = ranked
    .filter((misfit) => ranked.find(({ span }) => span === misfit.span) === misfit)
    .slice(0, MOST_EQUATIONS);
  const scene = {
    ...sceneOf(trail, victim, data),
    span: system.span!,
    cell: describeCell(system.batch, cell, scenario, data),
  };
  return messages.unsolved(
    scene,
    failure,
    system.unknowns.map(({ name }) => name),
    worst,
  );
}

export async function explainWhole(
  trail: Trail,
  victim: Victim,
  data: LoadedData,
  interpreter: Interpreter,
  evaluate: Evaluate,
): Promise<Diagnostic> {
  const { cell } = trail.at(-1)!;
  const node = trail.at(-1)!.node as NodeOf<"whole">;
  const batch = node.axes.filter((axis) => !node.own.includes(axis));
  const operands = interpreter.guess
    ? interpreter.finish(wholeOperands(node, cell))
    : await evaluate(
        node.operands.map((operand, at) => ({
          node: operand,
          axes: [...batch, ...node.reads[at]],
          ranges: [...rangesAt(batch, cell), ...node.reads[at]],
        })),
      );
  const result = computeWhole(node, operands);
  const scene = sceneOf(
    trail.with(-1, { node, cell: new Map([...cell].filter(([axis]) => !takesWhole(node, axis))) }),
    victim,
    data,
  );
  return typeof result === "function"
    ? result(scene)
    : messages.noValue(scene, "this statistic is not defined for this fit");
}
