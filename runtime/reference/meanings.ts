// What each kind of node means, for one cell, as plainly as it can be said.

import { cellsIn, isPosition, offsetOf, positionsAt, type Axis } from "../../compiler/graph/axis.js";
import type { Node, NodeOf } from "../../compiler/graph/node.js";
import { ARITHMETIC, calculate, IDENTITIES, isArithmetic, isSpecial } from "../../compiler/graph/operators.js";
import { activePicks } from "../../compiler/graph/primitives.js";
import { writeHashes } from "../engine/label-hash.js";
import { bernoulliParts, SCALAR_MATHS, uniformDraw } from "../maths/scalar.js";
import { SPECIAL } from "../special/index.js";

/** A position on each axis of a node, and perhaps on others. */
export type Cell = ReadonlyMap<Axis, number>;

/** Yields the values that it needs and returns its own, so that a long recursion needs no deep stack. */
export type Meaning<Result = number> = Generator<[Node, Cell], Result, number>;

export function cellAt(axes: readonly Axis[], positions: readonly number[], base: Cell = new Map()): Cell {
  const cell = new Map(base);
  axes.forEach((axis, at) => cell.set(axis, positions[at]));
  return cell;
}

export const positionsOf = (axes: readonly Axis[], cell: Cell): number[] => axes.map((axis) => cell.get(axis)!);

export function* cellsOver(axes: readonly Axis[], base: Cell): Generator<Cell> {
  for (let offset = 0; offset < cellsIn(axes); offset++) yield cellAt(axes, positionsAt(axes, offset), base);
}

/** The cell of its source that a gather reads, if there is one. */
export function* sourceCell(node: NodeOf<"gather">, cell: Cell): Meaning<Cell | undefined> {
  const source = new Map(cell);
  for (const pick of activePicks(node)) {
    if (pick.kind === "step") source.set(pick.axis, cell.get(pick.from)! + pick.offset);
    else if (pick.kind === "fixed") source.set(pick.axis, pick.position);
    else {
      const position = yield [node.operands[pick.operand], cell];
      if (!isPosition(pick.axis, position)) return undefined;
      source.set(pick.axis, position);
    }
  }
  return source;
}

export function sideOf({ bounds, operands }: NodeOf<"splice">, cell: Cell): Node {
  return operands[bounds.every(({ axis, first, last }) => cell.get(axis)! >= first && cell.get(axis)! <= last) ? 0 : 1];
}

export function* valuesOf(nodes: readonly Node[], cell: Cell): Meaning<number[]> {
  const values: number[] = [];
  for (const node of nodes) values.push(yield [node, cell]);
  return values;
}

function* map({ operator, operands }: NodeOf<"map">, cell: Cell): Meaning {
  if (operator === "if") {
    const condition = yield [operands[0], cell];
    return Number.isNaN(condition) ? NaN : yield [operands[condition ? 1 : 2], cell];
  }
  const values = yield* valuesOf(operands, cell);
  if (isSpecial(operator)) return SPECIAL[operator](values[0], values[1] ?? 0, values[2] ?? 0);
  return isArithmetic(operator) ? calculate(operator, values) : SCALAR_MATHS[operator](...values);
}

function* reduce({ fold, axis, groups, operands: [value, ...keys] }: NodeOf<"reduce">, cell: Cell): Meaning {
  let total = IDENTITIES[fold];
  for (const each of cellsOver([axis], cell)) {
    const positions = yield* valuesOf(keys, each);
    if (groups.every((group, at) => positions[at] === cell.get(group)))
      total = ARITHMETIC[fold](total, yield [value, each]);
  }
  return total;
}

function* quantile({ over, operands: [value, level, counts] }: NodeOf<"quantile">, cell: Cell): Meaning {
  const values: number[] = [];
  for (const each of cellsOver(over, cell)) {
    const counted = yield [counts, each];
    if (counted !== 0) values.push(counted * (yield [value, each]));
  }
  const place = (values.length - 1) * (yield [level, cell]);
  if (values.length === 0 || Number.isNaN(place) || values.some(Number.isNaN)) return NaN;
  const sorted = Float64Array.from(values).toSorted();
  const [below, above] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
  return below === above ? below : below + (above - below) * (place % 1);
}

function* draw({ key, over, operands }: NodeOf<"draw">, cell: Cell): Meaning {
  let [name, path] = [0n, 0];
  for (const axis of over) {
    const [position, words] = [cell.get(axis)!, new Uint32Array(2)];
    writeHashes(axis, { first: position, last: position }, words);
    if (axis.kind === "paths") path = position - axis.first;
    else name += (BigInt(words[1]) << 32n) | BigInt(words[0]);
  }
  const [p] = yield* valuesOf(operands, cell);
  if (p === undefined) return uniformDraw(key, BigInt.asUintN(64, name), path);
  const { byte, fraction } = bernoulliParts(key, BigInt.asUintN(64, name), path);
  return p >= 0 && p <= 1 ? +(fraction < 256 * p - byte) : NaN;
}

export function* wholeOperands({ reads, operands }: NodeOf<"whole">, cell: Cell): Meaning<Float64Array[]> {
  const entries = operands.map((): number[] => []);
  for (const [at, operand] of operands.entries())
    for (const each of cellsOver(reads[at], cell)) entries[at].push(yield [operand, each]);
  return entries.map((values) => Float64Array.from(values));
}

/** Unknowns and whole arrays are the interpreter's own affair: it works out all their cells at once. */
export function* meaningOf(node: Node, cell: Cell): Meaning {
  switch (node.kind) {
    case "constant":
      return node.value;
    case "input":
      return node.values[offsetOf(node.extents, positionsOf(node.over, cell))] ?? NaN;
    case "index":
      return cell.get(node.axis)!;
    case "variable":
      return yield [node.operands[0], cell];
    case "splice":
      return yield [sideOf(node, cell), cell];
    case "gather": {
      const source = yield* sourceCell(node, cell);
      return source ? yield [node.operands[0], source] : NaN;
    }
    case "map":
      return yield* map(node, cell);
    case "reduce":
      return yield* reduce(node, cell);
    case "quantile":
      return yield* quantile(node, cell);
    case "draw":
      return yield* draw(node, cell);
    case "whole":
    case "unknown":
    case "system":
    case "implicit":
      throw new Error(`a ${node.kind} has no meaning by itself`);
  }
}
