// The reference interpreter: what each kind of node means, one cell at a time, on the unoptimised graph. The tests
// hold the kernels to it. A run uses it only after a failure, to follow one bad cell back to its cause.

import { cellsIn, isPosition, offsetOf, positionsAt, type Axis } from "../compiler/graph/axis.js";
import type { Node, NodeOf } from "../compiler/graph/node.js";
import { ARITHMETIC, calculate, IDENTITIES, isArithmetic } from "../compiler/graph/operators.js";
import { activePicks } from "../compiler/graph/primitives.js";
import type { Request } from "./engine/evaluate.js";
import { labelHash } from "./engine/label-hash.js";
import { SCALAR_MATHS, uniformDraw } from "./maths/scalar.js";

/** A position on each axis of a node, and perhaps on others. */
export type Cell = ReadonlyMap<Axis, number>;

/** Yields the values that it needs and returns its own, so that a long recursion needs no deep stack. */
type Meaning<Result = number> = Generator<[Node, Cell], Result, number>;

export function cellAt(axes: readonly Axis[], positions: readonly number[], base: Cell = new Map()): Cell {
  const cell = new Map(base);
  axes.forEach((axis, at) => cell.set(axis, positions[at]));
  return cell;
}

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

function* valuesOf(nodes: readonly Node[], cell: Cell): Meaning<number[]> {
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
    const [low, high] = labelHash(axis, cell.get(axis)!);
    if (axis.kind === "paths") path = cell.get(axis)! - axis.first;
    else name += (BigInt(high) << 32n) | BigInt(low);
  }
  const uniform = uniformDraw(key, BigInt.asUintN(64, name), path);
  const [p] = yield* valuesOf(operands, cell);
  return p === undefined ? uniform : p >= 0 && p <= 1 ? +(uniform < p) : NaN;
}

function* meaningOf(node: Node, cell: Cell): Meaning {
  switch (node.kind) {
    case "constant":
      return node.value;
    case "input":
      return (
        node.values[
          offsetOf(
            node.extents,
            node.over.map((axis) => cell.get(axis)!),
          )
        ] ?? NaN
      );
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
  }
}

export class Interpreter {
  private readonly remembered = new Map<Node, Map<string, number>>();

  /** `known` gives the values that have been worked out some other way. */
  constructor(private readonly known: (node: Node, cell: Cell) => number | undefined = () => undefined) {}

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
      const memory = this.memoryOf(node);
      const key = memory ? node.axes.map((axis) => cell.get(axis)).join() : "";
      const ready = memory?.get(key) ?? this.known(node, cell);
      if (ready !== undefined) value = ready;
      else stack.push({ meaning: meaningOf(node, cell), keep: memory && ((result) => memory.set(key, result)) });
    }
  }

  private memoryOf(node: Node): Map<string, number> | undefined {
    if (node.kind !== "variable" && node.kind !== "reduce" && node.kind !== "quantile") return undefined;
    if (!this.remembered.has(node)) this.remembered.set(node, new Map());
    return this.remembered.get(node);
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
