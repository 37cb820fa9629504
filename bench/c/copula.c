// copula.dur, with a path in each lane. Every obligor has a draw of its own, compared with its chance as an integer.

#include "random.h"
#include "workloads.h"

enum { PATHS = 100000, RATINGS = 20 };
_Static_assert(PATHS % (2 * LANES) == 0, "the paths fill their lanes, which draw normals in pairs");

double copula(const Table *tables) {
  const double rho = 0.2, *rating = tables[0].column[0], *size = tables[0].column[1], *pd = tables[1].column[1];
  static double economy[PATHS], losses[PATHS];
  Streams streams = seeded(1);
  for (int first = 0; first < PATHS; first += 2 * LANES)
    draw_normals(&streams, economy + first, economy + first + LANES);
  for (int first = 0; first < PATHS; first += LANES) {
    int64_t bound[RATINGS][LANES];
    double loss[LANES] = {0};
    for (int grade = 0; grade < RATINGS; grade++) {
      double threshold = normal_quantile(pd[grade]);
      for (int lane = 0; lane < LANES; lane++) {  // vectorised
        double chance = normal_cdf((threshold - sqrt(rho) * economy[first + lane]) / sqrt(1 - rho));
        // The chance in units of 2^-52, moved to the range of a signed draw.
        bound[grade][lane] = (int64_t)(bits_of(1 + chance) << 12 ^ UINT64_C(1) << 63);
      }
    }
    for (int obligor = 0; obligor < tables[0].rows; obligor++) {
      const int64_t *own = bound[(int)rating[obligor]];
      const double amount = size[obligor];
      for (int lane = 0; lane < LANES; lane++)  // vectorised
        loss[lane] += (int64_t)next_bits(&streams, lane) < own[lane] ? amount : 0;
    }
    memcpy(losses + first, loss, sizeof loss);
  }
  return quantile(losses, PATHS, 0.99);
}
