// Iterates all the lanes of a tile to their fixed points. The kernels measure each turn's change. A lane that has settled
// is swapped to the end, so that they compute only those still going; in the end all are swapped back.

import type { SystemLayout } from "./driver.js";
import type { Progress, Tools } from "./problem.js";

/** Returns how many lanes the kernels must compute next, from the first; zero when all is done. Imports nothing. */
export function iterateTile(
  tools: Tools,
  heap: Float64Array,
  { operands, movable }: SystemLayout,
): (first: number, count: number, addresses: Uint32Array, table: number) => number {
  const [START, NEXT, CHANGE, PARTS] = [2, 5, 6, 7];
  /** The place among the operands of each unknown's value. */
  const unknowns = operands.flatMap((_, at) => (at % PARTS === 0 ? [at] : []));
  const size = unknowns.reduce((sum, at) => sum + operands[at].cells.length, 0);
  /** The index in the heap of each operand's first cell. */
  const bases = new Int32Array(operands.length);
  const held = new Float64Array(size);
  /** By lane, for those still going. */
  let progress: (Progress | undefined)[] = [];
  /** Pairs of lanes. */
  let swaps: number[] = [];
  let turn = 0;
  let computed = 0;
  let lane = 0;
  /** Whether the body must run once more on all lanes, to bring what else it computes in line with the solution. */
  let isStale = false;

  function read(part: number): Float64Array {
    for (let unknown = 0, place = 0; unknown < unknowns.length; unknown++) {
      const { cells, lane: stride } = operands[unknowns[unknown] + part];
      const base = bases[unknowns[unknown] + part] + lane * stride;
      for (let cell = 0; cell < cells.length; cell++) held[place++] = heap[base + cells[cell]];
    }
    return held;
  }
  const copyOfNext = (): Float64Array => read(NEXT).slice();

  function assign(values: Float64Array): void {
    for (let unknown = 0, place = 0; unknown < unknowns.length; unknown++) {
      const { cells, lane: stride } = operands[unknowns[unknown]];
      const base = bases[unknowns[unknown]] + lane * stride;
      for (let cell = 0; cell < cells.length; cell++) heap[base + cells[cell]] = values[place++];
    }
  }

  function swap(table: number, a: number, b: number): void {
    for (const { offset, rows, stride } of movable!.buffers) {
      for (let row = 0, base = (table + offset) >>> 3; row < rows; row++, base += stride) {
        const value = heap[base + a];
        heap[base + a] = heap[base + b];
        heap[base + b] = value;
      }
    }
  }

  function begin(count: number, addresses: Uint32Array): number {
    for (let at = 0; at < bases.length; at++) bases[at] = addresses[at + 1] >>> 3;
    const isAlike = unknowns.every((at) => operands[at + START].lane === 0);
    progress = [];
    swaps = [];
    turn = 0;
    isStale = false;
    for (lane = 0; lane < count; lane++) {
      progress.push({ before: Infinity, shrink: 1, kept: undefined });
      assign(isAlike && lane > 0 ? held : read(START));
    }
    return (computed = count);
  }

  function advance(own: Progress): void {
    let change = 0;
    for (let at = CHANGE; at < bases.length; at += PARTS)
      change = Math.max(change, heap[bases[at] + lane * operands[at].lane]);
    const verdict = tools.judgeTurn(own, turn, change, copyOfNext);
    if (!verdict) return assign(read(NEXT));
    progress[lane] = undefined;
    if (verdict === "solved") return;
    assign(held.fill(NaN));
    isStale = true;
  }

  return (first, count, addresses, table) => {
    if (first) return begin(count, addresses);
    if (computed === 0) return 0;
    turn++;
    for (lane = 0; lane < computed; lane++) if (progress[lane]) advance(progress[lane]!);
    for (let hole = 0; ; hole++) {
      while (computed > 0 && !progress[computed - 1]) computed--;
      if (!movable || hole >= computed) break;
      if (progress[hole]) continue;
      swaps.push(hole, computed - 1);
      swap(table, hole, computed - 1);
      progress[hole] = progress[computed - 1];
      progress[computed - 1] = undefined;
    }
    if (computed > 0 && !movable) return count;
    if (computed > 0) {
      isStale ||= computed < count && movable!.hasByproducts;
      return computed;
    }
    while (swaps.length > 0) swap(table, swaps.pop()!, swaps.pop()!);
    return isStale ? count : 0;
  };
}
