// The code for draws. Probabilities that serve many Bernoulli draws, such as those of a rating, are digested once.

import type { NodeOf } from "../../compiler/graph/node.js";
import type { Buffer } from "../../compiler/plan/plan.js";
import { CELL_BYTES, LANE_GROUP } from "../../compiler/plan/storage.js";
import { chancesOf, type Task } from "../../compiler/plan/tasks.js";
import { callBernoulli, callBounds } from "../maths/bernoulli.js";
import { callUniform } from "../maths/draws.js";
import { i32, i64, type I32, type I64 } from "../wasm/instructions.js";
import { NOWHERE } from "./memory.js";
import { plus, valueOf } from "./site.js";
import type { TaskWriter } from "./tasks.js";

/** The bytes from the start of each of a task's tiles to its bounds, if it has them. */
function boundsOffset({ isDrawnFrom }: Task, { extents: [tile] }: Buffer): number | undefined {
  return isDrawnFrom && tile?.keeps === "tile" && tile.axis.kind === "paths" ? tile.length * CELL_BYTES : undefined;
}

export function writeBounds({ module, site, task, buffer }: TaskWriter): void {
  const offset = task.isDrawnFrom && boundsOffset(task, buffer);
  if (!offset) return;
  const tile = site.address(buffer);
  site.code.emit(callBounds(module, plus(tile, offset), tile, site.tile!.bytes));
}

function cellOf({ memory, site, task }: TaskWriter): I64 {
  return [...memory.hashes.get(task)!].reduce((sum, [axis, table]) => {
    const index = plus(valueOf(site.positions.get(axis)!), -task.rangeOf(axis).first);
    return i64.add(sum, i64.load(i32.mul(index, i32.const(CELL_BYTES)), table));
  }, i64.const(0n));
}

/** The addresses of a draw's probabilities, and of their bounds. */
function probabilitiesOf(writer: TaskWriter, node: NodeOf<"draw">, bytes: I32): [I32, I32] {
  const { module, site, task, plan } = writer;
  const values = writer.expressions.of(node.operands[0]);
  const probabilities = writer.asArray(values, 0, LANE_GROUP);
  const sources = new Map(task.reads.map(({ source }) => [source.node, source]));
  const source = sources.get(chancesOf(node, (operand) => sources.has(operand))!);
  const offset = values.address && source && boundsOffset(source, plan.buffers.get(source)!);
  const bounds = site.code.let(site.temporary(2));
  const digest = (): void => site.code.emit(callBounds(module, bounds, probabilities, bytes));
  if (offset)
    site.code.if(i32.eq(probabilities, i32.const(NOWHERE)), digest, () =>
      site.code.set(bounds, plus(probabilities, offset)),
    );
  else digest();
  return [probabilities, bounds];
}

export function writeDraw(writer: TaskWriter, node: NodeOf<"draw">): void {
  const { module, site } = writer;
  const paths = node.over.find((axis) => axis.kind === "paths")!;
  const path = site.code.let(plus(valueOf(site.positions.get(paths)!), -paths.first));
  const target = site.tile ? site.address(writer.buffer) : site.temporary(1);
  const group = i32.and(path, i32.const(-LANE_GROUP));
  const bytes = site.tile?.bytes ?? i32.const(LANE_GROUP * CELL_BYTES);
  const draw = [group, i64.const(node.key), cellOf(writer)] as const;
  site.code.emit(
    node.operands.length > 0
      ? callBernoulli(module, target, ...probabilitiesOf(writer, node, bytes), bytes, ...draw)
      : callUniform(module, target, bytes, ...draw),
  );
  if (!site.tile) writer.copyCell(i32.add(target, i32.mul(i32.sub(path, group), i32.const(CELL_BYTES))));
}
