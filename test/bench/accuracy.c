// Prints, as JSON, the worst relative error of each function of the C twins, and the moments of their normal draws.

#include <stdio.h>

#include "../../bench/c/random.h"

enum { POINTS = 20000 };

#define WORST(name, low, high, ours, exact)                                                                            \
  {                                                                                                                    \
    long double worst = 0;                                                                                             \
    for (int at = 0; at < POINTS; at++) {                                                                              \
      double x = (low) + ((high) - (low)) * (at + 0.5) / POINTS;                                                       \
      long double error = fabsl((ours) / (exact) - 1);                                                                 \
      if (error > worst || isnan(error)) worst = error;                                                                \
    }                                                                                                                  \
    printf("\"%s\": %Lg, ", name, worst);                                                                              \
  }

static long double cdf(long double x) { return erfcl(-x / sqrtl(2)) / 2; }

static long double inverse(long double p) {
  long double low = -10, high = 10;
  for (int turn = 0; turn < 80; turn++) *(cdf((low + high) / 2) < p ? &low : &high) = (low + high) / 2;
  return low;
}

int main(void) {
  printf("{");
  WORST("exp", -700., 700., vector_exp(x), expl(x));
  WORST("log", 0., 3., vector_log(x), logl(x));
  WORST("log of any size", -700., 700., vector_log(exp(x)), logl(exp(x)));
  WORST("sin", -M_PI_2, M_PI_2, vector_sin(x), sinl(x));
  WORST("cdf", -8., 8., normal_cdf(x), cdf(x));
  WORST("quantile of a PD", -24., -0.7, normal_quantile(exp(x)), inverse(exp(x)));
  WORST("upper quantile", 0.51, 0.999, normal_quantile(x), inverse(x));
  Streams streams = seeded(1);
  double first[LANES], second[LANES], sums[4] = {0};
  for (int at = 0; at < POINTS; at++) {
    draw_normals(&streams, first, second);
    for (int lane = 0; lane < LANES; lane++) {
      double a = first[lane], b = second[lane];
      sums[0] += (a + b) / 2, sums[1] += (a * a + b * b) / 2, sums[2] += (pow(a, 4) + pow(b, 4)) / 2, sums[3] += a * b;
    }
  }
  double pairs = (double)POINTS * LANES;
  printf("\"pairs\": %.0f, \"moments\": [%g, %g, %g, %g]}\n", pairs, sums[0] / pairs, sums[1] / pairs, sums[2] / pairs,
         sums[3] / pairs);
}
