// Double-precision functions without branches or tables, so that the compiler vectorises the loops that call them.
// They serve finite arguments in the ranges stated, and test/bench holds them to 1e-14 of the C library's.
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))

/** The polynomial with these coefficients, the constant first. */
#define POLYNOMIAL(x, ...) horner(x, (const double[]){__VA_ARGS__}, sizeof((double[]){__VA_ARGS__}) / sizeof(double))

INLINE double horner(double x, const double *coefficients, int count) {
  double sum = coefficients[count - 1];
#pragma GCC unroll 32
  for (int at = count - 2; at >= 0; at--) sum = sum * x + coefficients[at];
  return sum;
}

INLINE uint64_t bits_of(double x) {
  uint64_t bits;
  memcpy(&bits, &x, sizeof bits);
  return bits;
}

INLINE double from_bits(uint64_t bits) {
  double x;
  memcpy(&x, &bits, sizeof x);
  return x;
}

/** Adding this rounds to a whole number, which then stands in the low bits. */
static const double ROUNDER = 0x1.8p52;
static const double LN2_HIGH = 0x1.62e42feep-1, LN2_LOW = 0x1.a39ef35793c76p-33;

/** For |x| < 708. */
INLINE double vector_exp(double x) {
  double shifted = x * M_LOG2E + ROUNDER, power = shifted - ROUNDER;
  double rest = x - power * LN2_HIGH - power * LN2_LOW;
  double series = POLYNOMIAL(rest, 1, 1, 1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320,
                             1. / 362880, 1. / 3628800, 1. / 39916800, 1. / 479001600);
  return from_bits(bits_of(series) + (bits_of(shifted) << 52));
}

/** For a positive x that is not subnormal. */
INLINE double vector_log(double x) {
  uint64_t exponent = (bits_of(x) + bits_of(1) - bits_of(M_SQRT1_2)) >> 52;
  double power = from_bits(bits_of(ROUNDER) + exponent) - (ROUNDER + 1023);
  double rest = from_bits(bits_of(x) + bits_of(1) - (exponent << 52)), ratio = (rest - 1) / (rest + 1);
  return power * M_LN2 + ratio * POLYNOMIAL(ratio * ratio, 2, 2. / 3, 2. / 5, 2. / 7, 2. / 9, 2. / 11, 2. / 13,
                                            2. / 15, 2. / 17, 2. / 19);
}

/** For |x| up to a quarter turn. */
INLINE double vector_sin(double x) {
  return x * POLYNOMIAL(-x * x, 1, 1. / 6, 1. / 120, 1. / 5040, 1. / 362880, 1. / 39916800, 1. / 6227020800,
                        1. / 1307674368000, 1. / 355687428096000, 1. / 121645100408832000);
}

/** For |x| < 37; beyond 8 the rounding of x * x costs a digit. The polynomial is a Chebyshev fit. */
INLINE double normal_cdf(double x) {
  double t = 5 / (5 + fabs(x));
  double tail = vector_exp(-0.5 * x * x) * t *
                POLYNOMIAL(2 * t - 1, 0.15383860995001258, 0.13307650057801135, 0.09906112319399482,
                           0.06270663133425942, 0.03300407323410014, 0.013823727741295963, 0.004159013359513971,
                           0.0005986753538188945, -0.00015957387497823867, -0.00010897981253917042,
                           -1.1875173233472142e-05, 9.952570633006027e-06, 3.3363407219545358e-06,
                           -7.962365483065155e-07, -5.540641888293904e-07, 6.749930407049264e-08,
                           8.688781452752917e-08, -8.75168319657115e-09, -1.3335058678455143e-08,
                           2.1236548348478752e-09, 1.5260820835746365e-09, -4.449877535432887e-10);
  return x < 0 ? tail : 1 - tail;
}

/** Wichura's (1988) AS 241, without its farthest tail: for p at least 1.4e-11 from 0 and from 1. */
INLINE double normal_quantile(double p) {
  double q = p - 0.5, inner = 0.180625 - q * q, outer = sqrt(-vector_log(q < 0 ? p : 1 - p)) - 1.6;
  double inner_top = POLYNOMIAL(inner, 3.387132872796366608, 133.14166789178437745, 1971.5909503065514427,
                                13731.693765509461125, 45921.953931549871457, 67265.770927008700853,
                                33430.575583588128105, 2509.0809287301226727);
  double inner_bottom = POLYNOMIAL(inner, 1, 42.313330701600911252, 687.1870074920579083, 5394.1960214247511077,
                                   21213.794301586595867, 39307.89580009271061, 28729.085735721942674,
                                   5226.495278852545925);
  double outer_top = POLYNOMIAL(outer, 1.42343711074968357734, 4.6303378461565452959, 5.7694972214606914055,
                                3.64784832476320460504, 1.27045825245236838258, 0.24178072517745061177,
                                0.0227238449892691845833, 7.7454501427834140764e-4);
  double outer_bottom = POLYNOMIAL(outer, 1, 2.05319162663775882187, 1.6763848301838038494, 0.68976733498510000455,
                                   0.14810397642748007459, 0.0151986665636164571966, 5.475938084995344946e-4,
                                   1.05075007164441684324e-9);
  return (inner >= 0 ? q * inner_top : copysign(outer_top, q)) / (inner >= 0 ? inner_bottom : outer_bottom);
}
