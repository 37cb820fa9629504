// Has the kernels work out what would take the reference interpreter too long: totals over long axes, and large systems.

import { cellsIn, isLong, offsetOf, type Axis, type Range } from "../../compiler/graph/axis.js";
import type { Node, NodeOf } from "../../compiler/graph/node.js";
import { findRanges } from "../../compiler/graph/ranges.js";
import { isLarge } from "../../compiler/plan/workspace.js";
import type { Evaluate, OnSetback } from "../engine/evaluate.js";
import type { Known } from "../reference/interpreter.js";
import { positionsOf } from "../reference/meanings.js";
import { systemOf } from "../reference/systems.js";
import type { Setback } from "../solvers/problem.js";

const MOST_KEPT_CELLS = 2 ** 22;

export const reducedBy = (node: Node): readonly Axis[] =>
  node.kind === "reduce"
    ? [node.axis]
    : node.kind === "quantile"
      ? node.over
      : node.kind === "whole"
        ? node.reads.flat()
        : [];

const isSolved = (node: Node): boolean => node.kind === "unknown" && node.role === "value" && isLarge(systemOf(node));

/** All such values on which some cells of a node depend. */
export async function knownFor(root: Node, cells: readonly Range[], evaluate: Evaluate): Promise<Known> {
  const requests = [...findRanges([{ node: root, ranges: cells }])]
    .filter(([node, ranges]) => (isSolved(node) || reducedBy(node).some(isLong)) && cellsIn(ranges) <= MOST_KEPT_CELLS)
    .map(([node, ranges]) => ({ node, axes: node.axes, ranges }));
  // The optimiser's copy of a system has the same list of unknowns. Of several setbacks, none is known to be this cell's.
  const setbacks = new Map<NodeOf<"system">["unknowns"], Setback | undefined>();
  const note: OnSetback = ({ unknowns }, { failure, value, residual }) => {
    if (failure !== "nan")
      setbacks.set(
        unknowns,
        setbacks.has(unknowns) ? undefined : { failure, value: value.slice(), residual: residual.slice() },
      );
  };
  const isSolving = requests.some(({ node }) => isSolved(node));
  const values = requests.length > 0 ? await evaluate(requests, isSolving ? note : undefined) : [];
  const found = new Map(requests.map(({ node, ranges }, at) => [node, { ranges, values: values[at] }]));
  return {
    value(node, cell) {
      const known = found.get(node);
      return known?.values[offsetOf(known.ranges, positionsOf(node.axes, cell))];
    },
    setback: (system) => (isLarge(system) ? setbacks.get(system.unknowns) : undefined),
  };
}
