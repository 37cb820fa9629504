// The Poisson and binomial distributions. A quantile is exactly the least count whose cdf, as computed here, reaches
// the level. It is found by adding up probabilities, and by a search on the cdf itself when that is too close to call.

import type { Elementary } from "./elementary.js";
import type { IncompleteBeta } from "./incomplete-beta.js";
import type { IncompleteGamma } from "./incomplete-gamma.js";

export interface Counts {
  readonly poissonCdf: (count: number, mean: number) => number;
  readonly poissonQuantile: (level: number, mean: number) => number;
  readonly binomialCdf: (count: number, trials: number, p: number) => number;
  readonly binomialQuantile: (level: number, trials: number, p: number) => number;
}

export function makeCounts(
  { exp, log1p, normalQuantile }: Elementary,
  gamma: IncompleteGamma,
  beta: IncompleteBeta,
): Counts {
  /** Up to this mean, adding from 0 is faster than one evaluation of the cdf. */
  const SMALL_MEAN = 100;
  const FEW_TRIALS = 50;
  const LONGEST_WALK = 300;
  /** Well above the relative error of a cdf or of a sum of probabilities. */
  const MARGIN = 1e-11;
  const reciprocals = Float64Array.from({ length: LONGEST_WALK }, (_, count) => 1 / (count + 1));
  const poissonZero = { mean: NaN, mass: NaN };
  const binomialZero = { trials: NaN, p: NaN, mass: NaN };

  const isMean = (mean: number): boolean => mean >= 0 && mean < Infinity;
  const isProbability = (p: number): boolean => p >= 0 && p <= 1;
  const areTrials = (trials: number, p: number): boolean => Number.isInteger(trials) && trials >= 0 && isProbability(p);

  /** Rounds 1 - upper down, so that comparing it with a level near 1 is comparing their complements. */
  function fromTails(lower: number, upper: number): number {
    if (lower <= 0.5) return lower;
    const rounded = 1 - upper;
    return rounded < 1 && 1 - rounded < upper ? rounded - Number.EPSILON / 2 : rounded;
  }

  function poissonCdf(count: number, mean: number): number {
    if (!isMean(mean) || Number.isNaN(count)) return NaN;
    if (count < 0) return 0;
    if (mean === 0 || count === Infinity) return 1;
    const { lower, upper } = gamma.tails(mean, Math.floor(count) + 1);
    return fromTails(upper, lower);
  }

  /** A plain sum is exact for fair coins and the like, where a level such as 1/2 ties with the cdf. */
  function fewTrialsCdf(count: number, trials: number, p: number): number {
    let mass = 1;
    for (let trial = 0; trial < trials; trial++) mass *= 1 - p;
    let lower = 0;
    let upper = 0;
    for (let k = 0; k <= trials; k++) {
      if (k <= count) lower += mass;
      else upper += mass;
      mass = (mass * (trials - k) * p) / ((k + 1) * (1 - p));
    }
    return fromTails(lower, upper);
  }

  function binomialCdf(count: number, trials: number, p: number): number {
    if (!areTrials(trials, p) || Number.isNaN(count)) return NaN;
    if (count < 0) return 0;
    if (count >= trials || p === 0) return 1;
    if (p === 1) return 0;
    const k = Math.floor(count);
    if (trials <= FEW_TRIALS && p < 0.9999) return fewTrialsCdf(k, trials, p);
    const { lower, upper } = beta.tails(p, 1 - p, k + 1, trials - k);
    return fromTails(upper, lower);
  }

  /** Widens a bracket from `start` and then halves it. */
  function search(cdf: (count: number) => number, level: number, start: number): number {
    let low = start - 1;
    let high = start;
    for (let width = 1; cdf(high) < level; width *= 2) [low, high] = [high, high + width];
    for (let width = 1; cdf(low) >= level; width *= 2) [low, high] = [low - width, low];
    for (;;) {
      const middle = Math.floor(low + 0.5 * (high - low));
      if (!(middle > low && middle < high)) return high;
      if (cdf(middle) < level) low = middle;
      else high = middle;
    }
  }

  /**
   * Adds probabilities from 0 up to the level; NaN where the error `margin` leaves the count in doubt. In both
   * distributions mass(k + 1) = mass(k) (rate - decline k) / (k + 1).
   */
  function countUp(level: number, mass: number, margin: number, rate: number, decline: number): number {
    let excess = mass - level;
    let count = 0;
    for (; excess < 0 && count < LONGEST_WALK; count++) {
      mass *= rate * reciprocals[count];
      rate -= decline;
      excess += mass;
    }
    return excess > margin && (count === 0 || mass - excess > margin) ? count : NaN;
  }

  /**
   * Moves to the quantile from a nearby count, with its probability and its cdf `lower` = 1 - `upper`; NaN when in
   * doubt. The Poisson distribution has endless trials, and its mean in place of the odds.
   */
  function walk(
    level: number,
    count: number,
    mass: number,
    lower: number,
    upper: number,
    trials: number,
    odds: number,
  ): number {
    if (!(mass > 1e-300 && count < 1e15)) return NaN;
    const margin = MARGIN * (level <= 0.5 ? Math.max(lower, level) : Math.max(upper, 1 - level));
    let excess = level <= 0.5 ? lower - level : 1 - level - upper;
    let steps = 0;
    for (; excess < 0 && steps < LONGEST_WALK; steps++, count++) {
      mass *= (trials < Infinity ? odds * (trials - count) : odds) / (count + 1);
      excess += mass;
    }
    for (; excess >= mass && count > 0 && steps < LONGEST_WALK; steps++, count--) {
      excess -= mass;
      mass *= count / (trials < Infinity ? odds * (trials - count + 1) : odds);
    }
    return excess > margin && mass - excess > margin ? count : NaN;
  }

  /** The expansion of Cornish and Fisher (1938), with a continuity correction. p is 0 for the Poisson. */
  function guess(level: number, mean: number, p: number): number {
    const z = normalQuantile(level);
    return Math.max(Math.floor(mean + z * Math.sqrt(mean * (1 - p)) + ((1 - 2 * p) * (z * z - 1)) / 6 + 0.5), 0);
  }

  function quickPoisson(level: number, mean: number): number {
    if (mean > SMALL_MEAN) {
      const count = guess(level, mean, 0);
      const { lower, upper, density } = gamma.tails(mean, count + 1);
      return walk(level, count, density / mean, upper, lower, Infinity, mean);
    }
    if (mean !== poissonZero.mean) {
      poissonZero.mean = mean;
      poissonZero.mass = exp(-mean);
    }
    return countUp(level, poissonZero.mass, MARGIN * level, mean, 0);
  }

  function quickBinomial(level: number, trials: number, p: number): number {
    const odds = p / (1 - p);
    if (trials * Math.min(p, 1 - p) > SMALL_MEAN) {
      const count = Math.min(guess(level, trials * p, p), trials - 1);
      const { lower, upper, density } = beta.tails(p, 1 - p, count + 1, trials - count);
      return walk(level, count, density / (p * (trials - count)), upper, lower, trials, odds);
    }
    if (trials !== binomialZero.trials || p !== binomialZero.p) {
      binomialZero.trials = trials;
      binomialZero.p = p;
      binomialZero.mass = exp(trials * log1p(-Math.min(p, 1 - p)));
    }
    const { mass } = binomialZero;
    if (p <= 0.5) return countUp(level, mass, MARGIN * level, trials * odds, odds);
    // Failures are the rarer outcome, so they are counted.
    return trials - countUp(1 - level, mass, MARGIN, trials / odds, 1 / odds);
  }

  const searchPoisson = (level: number, mean: number): number =>
    search((count) => poissonCdf(count, mean), level, guess(level, mean, 0));

  const searchBinomial = (level: number, trials: number, p: number): number =>
    search((count) => binomialCdf(count, trials, p), level, guess(level, trials * p, p));

  function poissonQuantile(level: number, mean: number): number {
    if (!(isMean(mean) && isProbability(level))) return NaN;
    if (level === 0 || mean === 0) return 0;
    if (level === 1) return Infinity;
    const count = quickPoisson(level, mean);
    return count >= 0 ? count : searchPoisson(level, mean);
  }

  function binomialQuantile(level: number, trials: number, p: number): number {
    if (!(areTrials(trials, p) && isProbability(level))) return NaN;
    if (level === 0 || p === 0 || trials === 0) return 0;
    if (level === 1 || p === 1) return trials;
    const count = quickBinomial(level, trials, p);
    return count >= 0 && count <= trials ? count : searchBinomial(level, trials, p);
  }

  return { poissonCdf, poissonQuantile, binomialCdf, binomialQuantile };
}
