// The logarithm of the gamma function, and the forms of it that stay accurate where a plain difference would cancel.

import type { Elementary } from "./elementary.js";

export interface LogGamma {
  readonly logGamma: (x: number) => number;
  /** logGamma(1 + x). */
  readonly logFactorial: (x: number) => number;
  /** logGamma(x) less Stirling's (x - 1/2) log(x) - x + log(2 pi) / 2. */
  readonly stirlingError: (x: number) => number;
  /** logGamma(x + step) - logGamma(x) - step log(x), with an error in proportion to a small step. */
  readonly logGammaRise: (x: number, step: number) => number;
}

export function makeLogGamma({ log, log1p }: Elementary): LogGamma {
  const LOG_ROOT_TWO_PI = 0.9189385332046728;
  const STIRLING_START = 10;
  /** B(2k) / (2k (2k - 1)), from the Bernoulli numbers. */
  const STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188, -691 / 360360, 1 / 156, -3617 / 122400];
  /** The Taylor series at 2: one less Euler's constant, then (-1)^k (zeta(k) - 1) / k from k = 2. */
  const TAYLOR = [
    0.42278433509846713, 0.3224670334241132, -0.0673523010531981, 0.020580808427784546, -0.007385551028673986,
    0.0028905103307415234, -0.001192753911703261, 0.0005096695247430425, -0.00022315475845357939, 9.945751278180853e-5,
    -4.492623673813314e-5, 2.050721277567069e-5, -9.439488275268397e-6, 4.374866789907488e-6, -2.039215753801366e-6,
    9.55141213040742e-7, -4.492469198764566e-7, 2.1207184805554665e-7, -1.0043224823968099e-7, 4.7698101693639804e-8,
    -2.2711094608943164e-8, 1.0838659214896955e-8, -5.183475041970047e-9, 2.4836745438024785e-9, -1.1921401405860912e-9,
    5.731367241678862e-10,
  ];

  /** logGamma(2 + x), for |x| <= 1/2. */
  function nearTwo(x: number): number {
    const square = x * x;
    let even = 0;
    let odd = 0;
    for (let index = TAYLOR.length - 2; index >= 0; index -= 2) {
      even = even * square + TAYLOR[index];
      odd = odd * square + TAYLOR[index + 1];
    }
    return x * (even + x * odd);
  }

  function logGamma(x: number): number {
    if (!(x > 0 && x < Infinity)) return x >= 0 ? Infinity : NaN;
    if (x >= STIRLING_START) return (x - 0.5) * (log(x) - 1) + (LOG_ROOT_TWO_PI - 0.5 + stirlingError(x));
    if (x < 0.5) return logFactorial(x) - log(x);
    if (x < 1.5) return nearTwo(x - 1) - log(x);
    let product = 1;
    while (x > 2.5) product *= --x;
    return nearTwo(x - 2) + log(product);
  }

  function logFactorial(x: number): number {
    return x < 0.5 ? nearTwo(x) - log1p(x) : x < 1.5 ? nearTwo(x - 1) : logGamma(x + 1);
  }

  function stirlingError(x: number): number {
    if (!(x >= STIRLING_START)) return logGamma(x) - (x - 0.5) * log(x) + x - LOG_ROOT_TWO_PI;
    const inverseSquare = 1 / (x * x);
    let sum = 0;
    for (let index = STIRLING.length - 1; index >= 0; index--) sum = sum * inverseSquare + STIRLING[index];
    return sum / x;
  }

  /** stirlingError(x + step) - stirlingError(x), by Horner's rule for a divided difference. */
  function stirlingChange(x: number, step: number): number {
    const before = 1 / x;
    const after = 1 / (x + step);
    let value = 0;
    let slope = 0;
    for (let index = STIRLING.length - 1; index >= 0; index--) {
      slope = slope * after * after + value * (before + after);
      value = value * before * before + STIRLING[index];
    }
    return -step * before * after * (value + after * slope);
  }

  function logGammaRise(x: number, step: number): number {
    let shifted = x;
    // The product of 1 + step / shifted, less one.
    let growth = 0;
    for (; shifted < STIRLING_START; shifted++) growth += (1 + growth) * (step / shifted);
    const rise = (shifted + step - 0.5) * log1p(step / shifted) - step + stirlingChange(shifted, step);
    return shifted === x ? rise : rise + step * log(shifted / x) - log1p(growth);
  }

  return { logGamma, logFactorial, stirlingError, logGammaRise };
}
