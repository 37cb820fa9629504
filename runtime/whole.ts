// The routines that need an array whole: on matrices, ranks, weighted quantiles and regressions.

import { cellsIn } from "../compiler/graph/axis.js";
import type { NodeOf } from "../compiler/graph/node.js";
import type { Diagnostic } from "../diagnostics/diagnostic.js";
import * as messages from "../diagnostics/run.js";
import { weightedQuantile } from "./engine/quantile.js";
import { fitBlock } from "./estimators/block.js";
import { applyRoutine } from "./matrices.js";

/** Why there is no result. It is worded only if the result turns out to be needed. */
export type Refusal = (scene: messages.Scene) => Diagnostic;

function ascending(values: Float64Array): Uint32Array {
  return new Uint32Array(values.length).map((_, at) => at).toSorted((a, b) => values[a] - values[b] || a - b);
}

function ranks(values: Float64Array): Float64Array {
  const result = new Float64Array(values.length);
  ascending(values).forEach((at, place) => (result[at] = place + 1));
  return result;
}

function isFinite(values: Float64Array): boolean {
  for (let at = 0; at < values.length; at++) if (!Number.isFinite(values[at])) return false;
  return true;
}

/** Undefined if an operand is not finite. */
export function computeWhole(
  { routine, reads }: NodeOf<"whole">,
  operands: readonly Float64Array[],
): ArrayLike<number> | Refusal | undefined {
  if (!operands.every(isFinite)) return undefined;
  if (routine.name === "regression") return fitBlock(routine, operands);
  if (routine.name === "rank") return ranks(operands[0]);
  if (routine.name === "weighted_quantile")
    return weightedQuantile(operands[0], operands[1], operands[2][0]) ?? messages.badWeights;
  const result = applyRoutine(routine.name, cellsIn([reads[0][0]]), operands[0], operands[1]);
  return typeof result === "string" ? (scene) => messages.badMatrix(scene, routine.name, result) : result;
}

/** For `count` sets of operands that lie one after another. A set without a result gives NaN throughout. */
export function computeEach(node: NodeOf<"whole">, count: number, operands: readonly Float64Array[]): Float64Array {
  const length = cellsIn(node.own);
  const results = new Float64Array(count * length).fill(NaN);
  for (let at = 0; at < count; at++) {
    const result = computeWhole(
      node,
      operands.map((all) => all.subarray((at * all.length) / count, ((at + 1) * all.length) / count)),
    );
    if (typeof result === "object") results.set(result, at * length);
  }
  return results;
}
