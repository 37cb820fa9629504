// The inverse Gaussian distribution. Its cdf is a sum of two normal tails (Shuster 1968), here scaled by a common
// exponential so that neither overflows.

import type { Elementary } from "./elementary.js";
import type { Invert, Probe } from "./inversion.js";

export interface InverseGaussian {
  readonly cdf: (x: number, mean: number, shape: number) => number;
  readonly quantile: (p: number, mean: number, shape: number) => number;
}

export function makeInverseGaussian(
  { exp, normalQuantile, scaledNormalTail }: Elementary,
  invert: Invert,
): InverseGaussian {
  const NORMAL_PEAK = 0.3989422804014327;
  const NARROW = 0.02;

  const areParameters = (mean: number, shape: number): boolean =>
    mean > 0 && mean < Infinity && shape > 0 && shape < Infinity;

  /** scaledNormalTail(centre - half) - scaledNormalTail(centre + half) by Taylor's series, for a narrow half. */
  function narrowDifference(centre: number, half: number): number {
    let even = scaledNormalTail(centre);
    let odd = centre * even - NORMAL_PEAK;
    let sum = 0;
    for (let order = 1, power = half; order <= 7; order += 2) {
      sum += power * odd;
      even = centre * odd + order * even;
      odd = centre * even + (order + 1) * odd;
      power *= (half * half) / ((order + 1) * (order + 2));
    }
    return -2 * sum;
  }

  function cdf(x: number, mean: number, shape: number): number {
    if (!areParameters(mean, shape) || Number.isNaN(x)) return NaN;
    if (x <= 0 || x === Infinity) return x <= 0 ? 0 : 1;
    const half = Math.sqrt(shape) / Math.sqrt(x);
    const near = half * ((x - mean) / mean);
    const decay = exp(-0.5 * near * near);
    const far = scaledNormalTail(half * (x / mean + 1));
    return near < 0 ? Math.min(decay * (scaledNormalTail(-near) + far), 1) : 1 - decay * (scaledNormalTail(near) - far);
  }

  /** The distribution with mean 1. */
  function measure(probe: Probe, x: number, shape: number): void {
    const half = Math.sqrt(shape) / Math.sqrt(x);
    const near = half * (x - 1);
    const far = half * (x + 1);
    const decay = exp(-0.5 * near * near);
    if (half >= NARROW && near < 0) {
      probe.lower = decay * (scaledNormalTail(-near) + scaledNormalTail(far));
      probe.upper = 1 - probe.lower;
    } else {
      const scaled = half < NARROW ? narrowDifference(half * x, half) : scaledNormalTail(near) - scaledNormalTail(far);
      probe.upper = decay > 0 ? decay * scaled : 0;
      probe.lower = 1 - probe.upper;
    }
    probe.density = NORMAL_PEAK * half * decay;
    probe.third = probe.fifth = 0.5 * near * far;
    probe.second = probe.fourth = 0.25 * (near * near + far * far);
    probe.first = 0.5 + probe.third;
  }

  function guess(p: number, shape: number): number {
    if (shape < 0.25 && 1 - p > 0.5 * shape) {
      // For a small shape, all but the far upper tail is close to Levy's distribution.
      const z = normalQuantile(0.5 * p * exp(-shape));
      return shape / (z * z);
    }
    // sqrt(shape / x) (x - 1) is nearly a shifted normal variable. The shift is fitted for shapes from 0.25 up.
    const z = normalQuantile(p);
    const shifted = z - 1 / (Math.sqrt(4 * shape + 2.422 + z * (0.658 * z - 1.465)) - 0.32 * z);
    const sum = Math.abs(shifted) + Math.sqrt(shifted * shifted + 4 * shape);
    return shifted < 0 ? (4 * shape) / (sum * sum) : (sum * sum) / (4 * shape);
  }

  function quantile(p: number, mean: number, shape: number): number {
    const ratio = shape / mean;
    if (!(areParameters(mean, shape) && ratio > 0 && p >= 0 && p <= 1)) return NaN;
    if (p === 0 || p === 1) return p === 0 ? 0 : Infinity;
    return ratio === Infinity ? mean : mean * invert(measure, guess(p, ratio), p, 1 - p, ratio, 0);
  }

  return { cdf, quantile };
}
