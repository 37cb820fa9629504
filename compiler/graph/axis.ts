// An axis is a dimension once its labels are known. Cells are addressed by position: a period's ordinal, a number of
// a range, or a label's place from zero.

import { formatPeriod, type Frequency } from "../../grammar/period.js";
import type { Dimension } from "../model.js";
import { merged } from "../ordered.js";

/** Positions `first` to `last`, both included. */
export interface Range {
  readonly first: number;
  readonly last: number;
}

export interface Axis extends Range {
  readonly name: string;
  /** Absent for an axis that the compiler adds for its own use. */
  readonly dimension?: Dimension;
  /** Sorts the axes of a node, as dimensions are sorted. */
  readonly order: number;
  readonly kind: "labels" | "rows" | "numbers" | "periods" | "paths";
  /** Absent where the positions are the labels, and for rows without a key. */
  readonly labels?: readonly string[];
  readonly frequency?: Frequency;
}

export const sizeOf = ({ first, last }: Range): number => last - first + 1;
export const hull = (a: Range, b: Range): Range => ({
  first: Math.min(a.first, b.first),
  last: Math.max(a.last, b.last),
});
export const covers = (outer: Range, inner: Range): boolean => outer.first <= inner.first && outer.last >= inner.last;
const timesSize = (cells: number, range: Range): number => cells * sizeOf(range);
export const cellsIn = (ranges: readonly Range[]): number => ranges.reduce(timesSize, 1);

export function labelAt(axis: Axis, position: number): string {
  if (axis.frequency) return formatPeriod(position, axis.frequency);
  if (axis.labels) return axis.labels[position] ?? (position < 0 ? "(before the first)" : "(after the last)");
  return String(axis.kind === "rows" ? position + 1 : position);
}

const spelt = new WeakMap<Axis, readonly string[]>();

export function labelsOf(axis: Axis): readonly string[] {
  if (axis.labels) return axis.labels;
  if (!spelt.has(axis))
    spelt.set(
      axis,
      Array.from({ length: sizeOf(axis) }, (_, at) => labelAt(axis, axis.first + at)),
    );
  return spelt.get(axis)!;
}

export function unionOf(...lists: (readonly Axis[])[]): readonly Axis[] {
  return lists.reduce(merged, []);
}

const LONG_FROM = 256;

/** A long axis is cut into tiles and vectorised. */
export function isLong(axis: Axis): boolean {
  return axis.kind === "paths" || axis.kind === "rows" || (axis.kind !== "periods" && sizeOf(axis) >= LONG_FROM);
}

/**
 * The order of loops, outermost first: paths, other long axes, periods, the rest. It depends on the axes alone, and
 * reductions follow it, so a sum's bits do not depend on what else is computed.
 */
export function loopOrder(a: Axis, b: Axis): number {
  const rank = (axis: Axis): number => (axis.kind === "paths" ? 0 : isLong(axis) ? 1 : axis.kind === "periods" ? 2 : 3);
  return rank(a) - rank(b) || (rank(a) === 1 ? sizeOf(b) - sizeOf(a) : 0) || a.order - b.order;
}

/** The positions of the cell at `offset` in an array whose last axis varies fastest. */
export function positionsAt(ranges: readonly Range[], offset: number): number[] {
  const positions = ranges.map(({ first }) => first);
  for (let at = ranges.length - 1, rest = offset; at >= 0; rest = Math.floor(rest / sizeOf(ranges[at--]))) {
    positions[at] += rest % sizeOf(ranges[at]);
  }
  return positions;
}

/** The inverse of `positionsAt`; -1 outside the ranges. */
export function offsetOf(ranges: readonly Range[], positions: readonly number[]): number {
  let offset = 0;
  for (const [at, range] of ranges.entries()) {
    if (!(positions[at] >= range.first && positions[at] <= range.last)) return -1;
    offset = offset * sizeOf(range) + positions[at] - range.first;
  }
  return offset;
}

/** Periods have no ends; on any other axis a computed position must be one of its own. */
export function isPosition(axis: Axis, position: number): boolean {
  return Number.isInteger(position) && (axis.kind === "periods" || (position >= axis.first && position <= axis.last));
}

/** `beta[energy, 2026]`, or the bare name if there are no axes. */
export function cellName(name: string, axes: readonly Axis[], offset: number): string {
  const labels = positionsAt(axes, offset).map((position, at) => labelAt(axes[at], position));
  return labels.length > 0 ? `${name}[${labels.join(", ")}]` : name;
}
