// The code for reductions. The order of the additions is fixed by the axis alone: in sequence along an ordinary loop,
// and along a tiled one in blocks of eight, chunk by chunk.

import type { NodeOf } from "../../compiler/graph/node.js";
import { IDENTITIES } from "../../compiler/graph/operators.js";
import type { Buffer } from "../../compiler/plan/plan.js";
import { CELL_BYTES } from "../../compiler/plan/storage.js";
import { f64, f64x2, i32, i32x4, v128, type I32 } from "../wasm/instructions.js";
import { FOLD_CODE } from "./arithmetic.js";
import { displacement, isPlace, shiftOf } from "./reads.js";
import { NO_LANES, only } from "./site.js";
import type { TaskWriter } from "./tasks.js";
import { inMemory, type Values } from "./values.js";

type Reduce = NodeOf<"reduce">;

const BLOCK_BYTES = 8 * CELL_BYTES;
const times = (value: I32, factor: number): I32 => i32.mul(value, i32.const(factor));

function cellsAt(writer: TaskWriter, address: I32): Values {
  if (writer.site.tile) return inMemory(address);
  return { at: () => v128.loadSplat(address), uniform: false, size: 1 };
}

function accumulate(writer: TaskWriter, node: Reduce, target: I32): void {
  const { expressions } = writer;
  writer.store(target, expressions.arithmetic(node.fold, [cellsAt(writer, target), expressions.of(node.operands[0])]));
}

/** Loading the total that the last position stored would take longer than the arithmetic. */
function foldInRegister({ site, expressions }: TaskWriter, node: Reduce, target: I32, isFirst: I32): void {
  const { code } = site;
  const total = code.local("v128");
  const values = expressions.of(node.operands[0]);
  const term = code.let(values.at(NO_LANES));
  const operands = [
    { at: () => total, uniform: false, size: 0 },
    { ...values, at: () => term },
  ];
  site.if(
    isFirst,
    () => code.set(total, term),
    () => code.set(total, expressions.arithmetic(node.fold, operands).at(NO_LANES)),
  );
  site.put(target, NO_LANES, total);
}

function foldLanes(writer: TaskWriter, node: Reduce, partial: Buffer): void {
  const { site } = writer;
  const { code } = site;
  const { count, bytes } = site.tile!;
  const { vector, scalar } = FOLD_CODE[node.fold];
  const values = site.temporary(0);
  writer.store(values, writer.expressions.of(node.operands[0]));
  code.if(i32.lt(times(count, CELL_BYTES), bytes), () => {
    code.loop(times(count, CELL_BYTES), bytes, CELL_BYTES, (at) =>
      code.emit(f64.store(i32.add(values, at), f64.const(IDENTITIES[node.fold]))),
    );
  });
  const target = site.address(partial);
  const total = code.let(f64.load(target));
  code.loop(i32.const(0), bytes, BLOCK_BYTES, (at) => {
    const [a, b, c, d] = [0, 1, 2, 3].map((pair) => v128.load(i32.add(values, at), pair * 2 * CELL_BYTES));
    const halves = code.let(vector(vector(a, b), vector(c, d)));
    code.set(total, scalar(total, scalar(f64x2.lane(halves, 0), f64x2.lane(halves, 1))));
  });
  code.emit(f64.store(target, total));
}

function clearGroups(writer: TaskWriter, node: Reduce, extents: Buffer["extents"], address: I32): void {
  const { site } = writer;
  const [extent, ...rest] = extents;
  if (!extent) {
    const identity = f64x2.const(IDENTITIES[node.fold]);
    return writer.store(address, { at: () => identity, uniform: true, size: 0 });
  }
  site.code.loop(i32.const(0), i32.const(extent.length), 1, (at) =>
    clearGroups(writer, node, rest, site.code.let(i32.add(address, times(at, extent.stride)))),
  );
}

/** Adds each value to the cell that its keys name. A key outside the result is passed over; the graph guards that. */
function scatter(writer: TaskWriter, node: Reduce, partial: Buffer | undefined): void {
  const { site, expressions } = writer;
  const { code, tile } = site;
  const buffer = partial ?? writer.buffer;
  const extents = node.groups.map((axis) => buffer.extents.find((extent) => extent.axis === axis)!);
  const start = site.address(
    buffer,
    only(site.positions, (axis) => !node.groups.includes(axis)),
  );
  if (!partial)
    site.if(site.isWithin(node.axis, node.axis.first, node.axis.first), () =>
      clearGroups(writer, node, extents, start),
    );
  const shifts = extents.map((extent, at) =>
    displacement(site, expressions.of(node.operands[at + 1]), extent, extent.first, extent.first + extent.length - 1),
  );
  const shift = shiftOf(site, shifts);
  if (shift.uniform && !partial) {
    const bytes = code.let(i32x4.lane(shift.at(NO_LANES), 0));
    return site.if(isPlace(bytes), () => accumulate(writer, node, code.let(i32.add(start, bytes))));
  }
  const [places, values] = [shift, expressions.of(node.operands[0])].map((part, at) => writer.asArray(part, at));
  code.loop(i32.const(0), times(tile!.count, CELL_BYTES), CELL_BYTES, (lane) => {
    const bytes = code.let(i32.load(i32.add(places, lane)));
    code.if(isPlace(bytes), () => {
      const cell = code.let(i32.add(partial ? start : i32.add(start, lane), bytes));
      code.emit(f64.store(cell, FOLD_CODE[node.fold].scalar(f64.load(cell), f64.load(i32.add(values, lane)))));
    });
  });
}

export function writeFold(writer: TaskWriter, node: Reduce): void {
  const { site, task, plan } = writer;
  const tiled = plan.nests.get(task)!.find((loop) => loop.tiled);
  const partial = tiled && plan.passes.get(tiled)!.partials.get(task);
  if (node.groups.length > 0) return scatter(writer, node, partial);
  if (partial) return foldLanes(writer, node, partial);
  const target = site.address(writer.buffer);
  const isFirst = site.isWithin(node.axis, node.axis.first, node.axis.first);
  if (site.tile?.isPair && plan.nests.get(task)!.at(-1)!.axis === node.axis)
    return foldInRegister(writer, node, target, isFirst);
  site.if(
    isFirst,
    () => writer.store(target, writer.expressions.of(node.operands[0])),
    () => accumulate(writer, node, target),
  );
}
