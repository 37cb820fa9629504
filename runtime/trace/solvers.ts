// Says why a system has no solution, or a matrix routine no result.

import { cellsIn } from "../../compiler/graph/axis.js";
import type { NodeOf } from "../../compiler/graph/node.js";
import type { Diagnostic } from "../../diagnostics/diagnostic.js";
import * as messages from "../../diagnostics/run.js";
import type { LoadedData } from "../data/dataset.js";
import { applyRoutine } from "../matrices.js";
import type { Interpreter } from "../reference/interpreter.js";
import { matrixOperands } from "../reference/meanings.js";
import { systemOf } from "../reference/systems.js";
import type { Trail } from "./follow.js";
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

export function explainMatrix(trail: Trail, victim: Victim, data: LoadedData, interpreter: Interpreter): Diagnostic {
  const { cell } = trail.at(-1)!;
  const node = trail.at(-1)!.node as NodeOf<"matrix">;
  const fault = applyRoutine(node.routine, cellsIn([node.over[0]]), ...interpreter.finish(matrixOperands(node, cell)));
  const whole = new Map([...cell].filter(([axis]) => !node.over.includes(axis)));
  const scene = sceneOf(trail.with(-1, { node, cell: whole }), victim, data);
  return typeof fault === "string" ? messages.badMatrix(scene, node.routine, fault) : messages.overflow(scene);
}
