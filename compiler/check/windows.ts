// The periods in which a change applies.

import type { Change, Dimension } from "../model.js";
import { asPeriod, type Constants } from "./constants.js";
import { frequencyOf, type Typing } from "./types.js";

export interface Window {
  readonly dimension: Dimension;
  /** Never before the horizon: history is not changed. */
  readonly first: number;
  /** Infinite for an open end. */
  readonly last: number;
  /** Whether it was written with its end before its start. */
  readonly backward: boolean;
  /** Whether it misses the horizon altogether. */
  readonly outside: boolean;
}

/**
 * The window runs along `t`, or along the variable's own periods if it has others instead. A longer period covers all
 * of the shorter ones in it, so `during 2027` is four quarters. Undefined if the window's periods are too short.
 */
export function windowOf(change: Change, typing: Typing, time: Dimension, constants: Constants): Window | undefined {
  const dimensions = typing.types.get(change.variable)?.dimensions ?? [];
  const dimension = dimensions.includes(time) ? time : (dimensions.find(frequencyOf) ?? time);
  const { domain } = dimension;
  if (domain.kind !== "periods") return undefined;
  const [from, to] = [change.during?.first, change.during?.last].map((end) => end && asPeriod(constants(end)));
  if ([from, to].some((end) => end && end.frequency > domain.frequency)) return undefined;
  const first = from ? (from.ordinal * domain.frequency) / from.frequency : -Infinity;
  const last = to ? ((to.ordinal + 1) * domain.frequency) / to.frequency - 1 : Infinity;
  return {
    dimension,
    first: Math.max(first, domain.first),
    last,
    backward: first > last,
    outside: first > domain.last || last < domain.first,
  };
}
