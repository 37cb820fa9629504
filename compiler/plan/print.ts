// The plan as text, for `--emit plan`. Nodes have the names that `--emit graph` gives them.

import { grouped } from "../../diagnostics/wording.js";
import { labelAt } from "../graph/axis.js";
import type { Node } from "../graph/node.js";
import { describeNode } from "../graph/primitives.js";
import { nameNodes } from "../graph/print.js";
import type { Plan } from "./plan.js";
import { isLoop, isTask, type Loop, type Step } from "./steps.js";
import type { Task } from "./tasks.js";

export function printPlan(plan: Plan, roots: readonly Node[]): string {
  const names = nameNodes(roots);

  function taskLine(task: Task): string {
    const { extents, area } = plan.buffers.get(task)!;
    const sizes = extents
      .filter(({ length }) => length > 1)
      .map(({ axis, length }) => `${grouped(length)} ${axis.name}`);
    const sources = [...new Set(task.reads.map((read) => names.get(read.source.node)))];
    const from = sources.length > 0 ? ` from ${sources.join(", ")}` : "";
    const keeps = `${sizes.join(" x ") || "one value"}${area === "thread" ? " a thread" : ""}`;
    return `${names.get(task.node)} = ${describeNode(task.node)}${from}; keeps ${keeps}`;
  }

  function loopLine(loop: Loop): string {
    const { axis, range } = loop;
    const pass = plan.passes.get(loop);
    const [first, last] = [range.first, range.last].map((end) => (axis.labels ? end + 1 : labelAt(axis, end)));
    return `for ${axis.name} in ${first}..${last}${loop.backward ? ", backward" : ""}${pass ? `, ${pass.chunks} chunks in tiles of ${pass.tileWidth}` : ""}:`;
  }

  function lines(steps: readonly Step[]): string[] {
    return steps.flatMap((step) => {
      if (isTask(step)) return [taskLine(step)];
      const head = isLoop(step) ? loopLine(step) : `until ${names.get(step.system.node)} is solved:`;
      return [head, ...lines(step.body).map((line) => `  ${line}`)];
    });
  }

  return [...lines([...plan.inputs, ...plan.steps]), ""].join("\n");
}
