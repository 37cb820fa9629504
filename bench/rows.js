// Turns runs into the figures and rows of the benchmark's tables.

/** @typedef {{ measure: string, from: string, figure: string, target?: string, met?: boolean }} Row */
/** @typedef {{ most?: number, least?: number }} Bound */

/** @type {(value: number) => string} */
export const seconds = (value) => `${value.toFixed(3)} s`;

/** @type {(bytes: number) => string} */
export const megabytes = (bytes) => `${Math.round(bytes / 1e6)} MB`;

/** @type {(runs: Record<string, any>[], key?: string) => number} */
export const best = (runs, key = "run") => Math.min(...runs.map((run) => run[key]));

/** @type {(runs: { peak: number }[]) => number} */
export const peak = (runs) => Math.max(...runs.map((run) => run.peak));

/**
 * The largest relative difference from a result. It is NaN if a run has no result.
 * @type {(runs: { result: number }[], expected: number) => number}
 */
export const difference = (runs, expected) => Math.max(...runs.map(({ result }) => Math.abs(result / expected - 1)));

/** @type {(bound: Bound) => string | undefined} */
export const targetOf = ({ most, least }) => (most ? `≤ ${most}` : least ? `≥ ${least}` : undefined);

/** @type {(value: number, bound: Bound) => boolean} */
export const meets = (value, { most = Infinity, least = -Infinity }) => value <= most && value >= least;

/** @type {(measure: string, parts: number[], options?: Bound & { show?: (value: number) => string }) => Row} */
export function ratio(measure, [top, bottom], { show = seconds, ...bound } = {}) {
  const value = top / bottom;
  const from = `${show(top)} / ${show(bottom)}`;
  return { measure, from, figure: value.toFixed(2), target: targetOf(bound), met: meets(value, bound) };
}

/**
 * Lets the benchmark finish, but fail.
 * @type {(message: string) => void}
 */
export function disagree(message) {
  console.error(message);
  process.exitCode = 1;
}
