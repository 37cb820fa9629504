// The periods in which a change applies.

import type { Frequency, Period } from "../../grammar/period.js";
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
  /** Whether it starts before the change is announced. */
  readonly early: boolean;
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
  const dates = [change.during?.first, change.during?.last, change.announced];
  const [from, to, known] = dates.map((date) => date && asPeriod(constants(date)));
  if ([from, to, known].some((date) => date && date.frequency > domain.frequency)) return undefined;
  const [written, announced] = [from, known].map((date) => (date ? startOf(date, domain.frequency) : -Infinity));
  const first = from ? written : announced;
  const last = to ? startOf({ ...to, ordinal: to.ordinal + 1 }, domain.frequency) - 1 : Infinity;
  const outside = first > domain.last || last < domain.first;
  return {
    dimension,
    first: Math.max(first, domain.first),
    last,
    backward: first > last,
    outside,
    early: first < announced,
  };
}

export const startOf = (period: Period, frequency: Frequency): number =>
  Math.floor((period.ordinal * frequency) / period.frequency);
