// paths.dur, with a path in each lane.

#include "random.h"
#include "workloads.h"

enum { PATHS = 1000000, QUARTERS = 12, FACTORS = 4, SECTORS = 10 };
_Static_assert(PATHS % LANES == 0, "the paths fill their lanes");

double paths(const Table *tables) {
  const double *intercept = tables[0].column[2], *exposure = tables[0].column[3], *loading = tables[1].column[2];
  const double *lag = tables[2].column[2], *impact = tables[2].column[3];
  static double losses[PATHS];
  Streams streams = seeded(1);
  for (int first = 0; first < PATHS; first += LANES) {
    double x[FACTORS][LANES] = {0}, z[FACTORS][LANES], moved[FACTORS][LANES], loss[LANES] = {0};
    for (int t = 0; t < QUARTERS; t++) {
      for (int factor = 0; factor < FACTORS; factor += 2) draw_normals(&streams, z[factor], z[factor + 1]);
      for (int factor = 0; factor < FACTORS; factor++)
        for (int lane = 0; lane < LANES; lane++) {  // vectorised
          double sum = 0;
          for (int source = 0; source < FACTORS; source++) {
            sum += lag[factor * FACTORS + source] * x[source][lane];
            sum += impact[factor * FACTORS + source] * z[source][lane];
          }
          moved[factor][lane] = sum;
        }
      memcpy(x, moved, sizeof x);
      for (int sector = 0; sector < SECTORS; sector++)
        for (int lane = 0; lane < LANES; lane++) {  // vectorised
          double score = intercept[sector];
          for (int factor = 0; factor < FACTORS; factor++)
            score += loading[sector * FACTORS + factor] * x[factor][lane];
          loss[lane] += exposure[sector] / (1 + vector_exp(-score));
        }
    }
    memcpy(losses + first, loss, sizeof loss);
  }
  return quantile(losses, PATHS, 0.999);
}
