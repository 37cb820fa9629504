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
  let going = new Int32Array(0);
  /** Pairs of lanes. */
  let swaps: number[] = [];
  let turn = 0;
  let computed = 0;
  let lane = 0;
  /** Whether the body must run once more on all lanes, to bring what else it computes in line with the solution. */
  let isStale = false;
  /** Whether an unknown's next value is another's present one, as in `y = x`, so that all must be read before any is written. */
  let isTangled = false;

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

  /** A cell's lanes lie side by side, so a few at a time share their lines of the cache. */
  function copy(
    memory: Float64Array,
    lanes: Int32Array,
    count: number,
    to: number,
    targets: Uint32Array,
    from: number,
    sources: Uint32Array,
    stride: number,
  ): void {
    let at = 0;
    for (; at + 4 <= count; at += 4) {
      const a = lanes[at],
        b = lanes[at + 1],
        c = lanes[at + 2],
        d = lanes[at + 3];
      for (let cell = 0; cell < targets.length; cell++) {
        const target = (to + targets[cell]) | 0;
        const source = (from + sources[cell]) | 0;
        memory[target + a] = memory[source + a * stride];
        memory[target + b] = memory[source + b * stride];
        memory[target + c] = memory[source + c * stride];
        memory[target + d] = memory[source + d * stride];
      }
    }
    for (; at < count; at++) {
      const [target, source] = [to + lanes[at], from + lanes[at] * stride];
      for (let cell = 0; cell < targets.length; cell++) memory[target + targets[cell]] = memory[source + sources[cell]];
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
    if (going.length < count) going = new Int32Array(count);
    isTangled = unknowns.some((at) => unknowns.some((other) => bases[at + NEXT] === bases[other]));
    progress = [];
    swaps = [];
    turn = 0;
    isStale = false;
    for (lane = 0; lane < count; lane++) {
      progress.push({ before: Infinity, shrink: 1, kept: undefined });
      going[lane] = lane;
    }
    take(START, count);
    return (computed = count);
  }

  /** Returns whether the lane goes on. */
  function judge(own: Progress): boolean {
    let change = 0;
    for (let at = CHANGE; at < bases.length; at += PARTS)
      change = Math.max(change, heap[bases[at] + lane * operands[at].lane]);
    const verdict = tools.judgeTurn(own, turn, change, copyOfNext);
    if (!verdict) return true;
    progress[lane] = undefined;
    if (verdict === "solved") return false;
    assign(held.fill(NaN));
    isStale = true;
    return false;
  }

  /** Gives the first `count` lanes of `going` one part as their value. */
  function take(part: number, count: number): void {
    for (let unknown = 0; unknown < unknowns.length; unknown++) {
      const at = unknowns[unknown];
      const { cells: sources, lane: stride } = operands[at + part];
      copy(heap, going, count, bases[at], operands[at].cells, bases[at + part], sources, stride);
    }
  }

  return (first, count, addresses, table) => {
    if (first) return begin(count, addresses);
    if (computed === 0) return 0;
    turn++;
    let left = 0;
    for (lane = 0; lane < computed; lane++) if (progress[lane] && judge(progress[lane]!)) going[left++] = lane;
    if (!isTangled) take(NEXT, left);
    else for (lane of going.subarray(0, left)) assign(read(NEXT));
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
